"""What must hold of any bank under the preset calibrated, on seeded books."""

import pytest
from numpy.testing import assert_allclose
from projection_support import BANK, CALIBRATED, Bank, answers

seeds = pytest.mark.parametrize("seed", [1, 2])
CASES = (
    """from marts.projection_cases where book = 'all' order by scenario, "case", horizon_years"""
)


def seeded(folder, seed, settings="", **columns):
    bank = Bank(folder, CALIBRATED + BANK + settings)
    bank.random_loans(seed, 80)
    bank.random_terms(seed)
    for row in bank.tables["corporate_loans"]:
        row |= {name: rule(row) for name, rule in columns.items()}
    return bank


def cases(bank, *scenarios):
    scenarios = scenarios or ["net_zero_2050"]
    return answers(bank.write(), "marts.projection_cases", scenarios=scenarios)(CASES)


@seeds
def test_a_standardised_book_with_no_property_has_constant_rwa(tmp_path, seed):
    bank = seeded(tmp_path, seed, approach=lambda _: "SA", collateral_type=lambda _: None)
    found = cases(bank).query("case != 'run_off'")
    assert found["cumulative_climate_loss"].max() > 0
    assert_allclose(found[["rwa_change", "from_rwa"]], 0, atol=1e-12)


@seeds
def test_losses_and_rwa_add_up_to_the_change_before_earnings(tmp_path, seed):
    settings = "standardised_rwa = 400e6\n[projection]\ntax_rate = 0.25\n"
    found = cases(seeded(tmp_path / "plain", seed, settings))
    assert_allclose(
        found["from_losses"] + found["from_rwa"], found["cet1_ratio_change"], atol=1e-15
    )
    assert_allclose(found["from_losses"], -0.75 * found["cumulative_climate_loss"] / 200e6)

    earning = cases(seeded(tmp_path / "earning", seed, f"{settings}retained_earnings = 1e6\n"))
    split = ["from_losses", "from_rwa"]
    assert_allclose(earning[split], found[split], atol=1e-15)
    assert (earning["cet1_ratio"] > found["cet1_ratio"])[found["horizon_years"] > 0].all()


@seeds
def test_scaling_every_own_rwa_scales_the_change_in_rwa(tmp_path, seed):
    once = cases(seeded(tmp_path / "once", seed, rwa=lambda row: 0.4 * row["exposure"]))
    thrice = cases(seeded(tmp_path / "thrice", seed, rwa=lambda row: 1.2 * row["exposure"]))
    assert once["rwa_change"].max() > 0
    assert_allclose(thrice["rwa_change"], 3 * once["rwa_change"], rtol=1e-9, atol=1e-6)
    assert_allclose(thrice["cumulative_climate_loss"], once["cumulative_climate_loss"], rtol=1e-12)


@seeds
def test_a_price_multiple_of_one_gives_the_base(tmp_path, seed):
    settings = '[projection.derived_scenarios.same]\nbase = "Net Zero 2050"\nprice_multiple = 1\n'
    found = cases(seeded(tmp_path, seed, settings), "net_zero_2050", "same").set_index("scenario")
    figures = ["cumulative_climate_loss", "rwa_change", "cet1_ratio"]
    assert found.loc["same", "cumulative_climate_loss"].max() > 0
    assert_allclose(found.loc["same", figures], found.loc["net_zero_2050", figures], rtol=1e-12)
