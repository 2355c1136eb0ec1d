"""Incomes, LGD, hazards and behaviours, against De Heus (2025) and by their properties."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from climrisk_dagster.models import hazards, repairs
from climrisk_dagster.models.mortgages import lgd_from_ltv, loan_to_income, project_income


def test_income_grows_by_the_years_spent_at_each_age():
    through_all = 1.06**5 * 1.01**20 * 0.99**10 * 0.97**3 * 1.02**38
    actual = project_income(100, [68, 50, 40, np.nan], [38, 2.5, 0, 10])
    np.testing.assert_allclose(actual / 100, [through_all, 1.0302**2.5, 1, 1.02**10])


def test_lti_is_held_within_its_cap():
    actual = loan_to_income(300, [100, 40, 0, -5, np.nan])
    np.testing.assert_array_equal(actual, [3, 6, 6, 6, np.nan])


def test_lgd_against_simulated_sales():
    sales = 0.9 * np.exp(0.1 * np.random.default_rng(1).standard_normal(400_000) - 0.005)
    for ltv in (0.7, 0.9, 1.0, 1.5):
        simulated = 0.85 * np.maximum(0, 1 - sales / ltv).mean() + 0.012
        assert lgd_from_ltv(ltv) == pytest.approx(simulated, abs=3e-4)
    np.testing.assert_allclose(lgd_from_ltv([0, np.inf]), [0.012, 0.862])


def test_the_flood_example():
    damage = hazards.flood_damage(3.25, 120, 600_000, curve=[(0, 0), (3.25, 0.4)])
    assert damage == pytest.approx(138_000)
    assert damage / 600_000 == pytest.approx(0.23)

    def lgd(count_twice):
        loan = {"loan": 360_000, "value": 600_000, "income": np.nan, "pd": 0.01, "lgd": 0.012}
        return repairs.after_damage(
            damage,
            **loan,
            log_odds=-5,
            lti_slope=0.1,
            lgd_curve=lambda ltv: lgd_from_ltv(ltv, sale_volatility=0),
            count_twice=count_twice,
        ).lgd_no_repair

    assert (lgd(True) - 0.012) / 0.85 == pytest.approx(1 - 0.693 * 0.77 / 0.6)  # 0.1106
    assert lgd(True) == pytest.approx(0.1061, abs=5e-5)
    assert lgd(False) == pytest.approx(0.012)


def test_the_jrc_curve():
    depths = [-1, 0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 9]
    shares = hazards.flood_damage(depths, 1, 10, max_damage=1, price_index=1)
    np.testing.assert_allclose(shares, [0, 0, 0.125, 0.25, 0.4, 0.5, 0.6, 0.75, 0.85, 0.95, 1, 1])
    assert hazards.flood_damage(6, 1000, 50_000) == 50_000


def test_hazard_damage_and_warming():
    assert hazards.hazard_damage(300_000, 0.1, insured=0.6) == pytest.approx(12_000)
    np.testing.assert_array_equal(hazards.hazard_damage([5000, 1e6], amount=9963), [5000, 9963])
    np.testing.assert_allclose(hazards.warming_multiplier(4, [0, 0.5, -1]), [1, 2, 0.25])


def test_table_c2():
    shares = repairs.damage_dependent_shares([4, 5, 14], 100, 20)
    np.testing.assert_allclose(shares[0], [0.016, 0.020, 0.060], atol=5e-4)
    borrow = 0.94 * (1 - np.exp(-1.4))
    np.testing.assert_allclose(
        shares[1:, 2], [0.94 - borrow, 0.875 * borrow, 0.125 * borrow], atol=1e-4
    )


def test_shares_at_their_limits():
    shares = repairs.damage_dependent_shares([0, 70, 500, 1e-9, 1e-9], 100, [0, 9, 9, 0, np.nan]).T
    expected = [(0, 1, 0, 0), (1, 0, 0, 0), (1, 0, 0, 0), (0, 0, 0.875, 0.125), (0, 0.2, 0.7, 0.1)]
    np.testing.assert_allclose(shares, expected, atol=1e-9)


def test_the_mixes():
    grid = repairs.mix_grid()
    assert len(np.unique(grid, axis=0)) == len(grid) == 35
    assert set(grid.flat) == {0, 0.25, 0.5, 0.75, 1}
    assert (grid.sum(axis=1) == 1).all()
    np.testing.assert_allclose(repairs.BEST_ESTIMATE, [0.02, 0.98 * 0.2, 0.98 * 0.7, 0.98 * 0.1])


@settings(derandomize=True, deadline=None, database=None)
@given(
    loan=st.just(0) | st.floats(1, 1e7),
    value=st.floats(1, 1e7),
    income=st.sampled_from([0, np.nan]) | st.floats(1, 1e6),
    pd=st.floats(0, 1),
    lgd=st.floats(0, 1),
    log_odds=st.floats(-800, 80),
)
def test_more_damage_gives_no_lower_and_bounded_parameters(**loan):
    damage = np.r_[0, np.geomspace(1, 1e9, 40)]
    after = repairs.after_damage(damage, **loan, lti_slope=0.2, lgd_floor=0.05)
    assert after.damage[-1] == loan["value"]
    for name in after._fields[1:6]:
        values = getattr(after, name)
        assert values[0] == (loan["pd"] if name.startswith("pd") else max(loan["lgd"], 0.05))
        assert (np.diff(values) >= -1e-15).all()
        assert values[-1] <= 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: hazards.hazard_damage(0, 0.1),
        lambda: hazards.flood_damage(1, 1, 1, curve=[(0, 0.5), (1, 0.2)]),
        lambda: project_income(1, 40, 1, ages=(55, 35, 65)),
        lambda: repairs.after_damage(
            1, loan=1, value=2, income=1, pd=2.5, lgd=0.1, log_odds=0, lti_slope=0.1
        ),
    ],
)
def test_impossible_arguments_are_refused(call):
    with pytest.raises(ValueError, match="must"):
        call()
