"""The standardised approach, retail IRB, the output floor and the LGD of property."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit, logit

from climrisk_dagster.models import irb
from climrisk_dagster.models.collateral import annuity, secured_lgd
from climrisk_dagster.models.output_floor import OutputFloor
from climrisk_dagster.models.standardised import (
    borrower_weight,
    secured_weight,
    small_firm_factor,
    weight_in_default,
)

GRADES_BY_STEP = {1: ("AAA", "AA"), 2: ("A",), 3: ("BBB",), 4: ("BB",), 5: ("B",), 6: ("CCC",)}
CLASSES = {
    "sovereign": "sovereign",
    "local_government": "regional_or_local_government",
    "institution": "institution",
    "corporate": "corporate",
    "covered_bond": "covered_bond",
}


@pytest.fixture(scope="module")
def capital(reference):
    return reference.parent / "data" / "capital"


@pytest.fixture(scope="module")
def calculator(capital):
    """The worked examples of OpenAfterHours/rwa_calculator, by number."""
    examples = json.loads((capital / "rwa_calculator_expected_values.json").read_text())["oracles"]
    return {int(example["exposure_id"][4:7]): example for example in examples}


@pytest.mark.parametrize("exposure_class", CLASSES)
def test_rated_weights_are_the_regulations(capital, exposure_class):
    table = pd.read_csv(capital / "standardised_risk_weights.csv", index_col=[0, 1])
    for step, grades in GRADES_BY_STEP.items():
        expected = table["risk_weight_pct"][CLASSES[exposure_class], f"step {step}"]
        for grade in grades:
            assert 100 * borrower_weight(exposure_class, grade) == pytest.approx(expected), grade


@pytest.mark.parametrize(
    ("exposure_class", "more", "weight"),
    [
        ("corporate", {}, 1),
        ("corporate", {"grade": "4b"}, 1),
        ("institution", {}, 0.4),
        ("retail", {"grade": "AAA"}, 0.75),
        ("sovereign", {}, 1),
        ("sovereign", {"grade": "BBB", "in_eu": True, "in_own_currency": True}, 0),
        ("sovereign", {"grade": "BBB", "in_eu": True}, 0.5),
        ("sovereign", {"grade": "BBB", "in_own_currency": True}, 0.5),
        ("local_government", {"in_eu": True}, 0.2),
        ("local_government", {}, 1),
        ("covered_bond", {}, 0.2),
    ],
)
def test_weights_that_no_rating_decides(exposure_class, more, weight):
    assert borrower_weight(exposure_class, **more) == weight


@pytest.mark.parametrize(("number", "property_weight"), [(65, 0.2), (66, 0.2), (69, 0.6)])
def test_loan_splitting_agrees_with_another_calculator(calculator, number, property_weight):
    example = calculator[number]
    value = 1 / example["inputs"]["ltv"]
    found = secured_weight(1, value, property_weight, borrower=0.75)
    assert found == pytest.approx(example["expected"]["risk_weight"])


@pytest.mark.parametrize("number", [98, 102])
def test_retail_irb_agrees_with_another_calculator(calculator, number):
    given = calculator[number]["inputs"]
    found = irb.retail_risk_weight(max(given["pd_value"], 0.0005), given["lgd"])
    assert found == pytest.approx(calculator[number]["expected"]["risk_weight"], rel=1e-6)


def test_property_never_raises_a_weight():
    assert secured_weight(100, 100, property_weight=0.6, borrower=0.2) == pytest.approx(0.2)
    assert secured_weight(100, 0, property_weight=0.6, borrower=1) == 1


def test_a_default_weighs_what_is_not_provided_for():
    found = weight_in_default(100, [0, 10, 20, 30, 150])
    assert_allclose(found, [1.5, 1.35, 0.8, 0.7, 0])


def test_the_small_firm_factor_blends_at_two_and_a_half_million():
    found = small_firm_factor([0, 1e6, 2.5e6, 5e6])
    assert_allclose(found, [0.7619, 0.7619, 0.7619, (0.7619 + 0.85) / 2])


def test_a_rating_takes_part_of_the_move_in_log_odds():
    assert irb.rated_pd(0.04, 0.01, 0.5) == pytest.approx(expit((logit(0.04) + logit(0.01)) / 2))
    assert irb.rated_pd(0.04, 0.01, 1) == pytest.approx(0.04)
    assert irb.rated_pd(0.04, 0.01, 0) == pytest.approx(0.01)


def test_the_floor_gives_three_banks_their_reported_rwa(capital):
    banks = pd.read_csv(capital / "output_floor_real_cases.csv")
    assert len(banks) == 3
    for bank in banks.itertuples():
        floor = OutputFloor.in_year(2025, bank.unfloored_trea, bank.standardised_trea)
        assert floor.floored_rwa() == pytest.approx(bank.reported_trea, abs=0.01), bank.name


@pytest.mark.parametrize(
    ("year", "rwa"),
    [(2024, 100), (2025, 100), (2026, 110), (2027, 120), (2028, 125), (2029, 125), (2030, 145)],
)
def test_the_floor_rises_by_the_year_and_its_cap_ends(year, rwa):
    assert OutputFloor.in_year(year, 100, 200).floored_rwa() == pytest.approx(rwa)


def test_a_binding_floor_absorbs_irb_growth_until_it_is_overtaken():
    floor = OutputFloor.in_year(2025, unfloored_rwa=100, standardised_rwa=220)
    assert_allclose(floor.rwa_change([5, 10, 25], 0), [0, 0, 15])
    assert floor.rwa_change(0, 10) == pytest.approx(5)


def test_lgd_moves_only_once_the_property_no_longer_covers_the_loan():
    found = secured_lgd(0.1, exposure=60, value=200, later=[200, 100, 50, 0])
    assert_allclose(found, [0.1, 0.1, 0.15, 0.2])
    assert secured_lgd(0.9, exposure=60, value=200, later=0) == 1


def test_the_annuity_is_paid_at_year_ends():
    assert annuity(50, 0.02) == pytest.approx((1 - 1.02**-50) / 0.02)
    assert np.isclose(annuity(50, 0), 50)
