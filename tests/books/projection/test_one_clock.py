"""The price gap under the preset calibrated, and scenarios that are derived from others."""

import pytest
from projection_support import BANK, CALIBRATED, GDP, WARMING, Bank, answers

DERIVED = """
[projection.derived_scenarios]
delayed_transition_now = false
doubled = { base = "Steady", price_multiple = 2 }
sooner = { base = "Late", starts_in = 2030 }
"With a recession" = { base = "steady", growth_gap = [-3, -1.5] }
orphan = { base = "Stedy" }
"""


def made(folder, settings):
    bank = Bank(folder, settings)
    bank.loan("cement")
    prices = {
        "Current Policies": {2020: 10, 2050: 10},
        "Steady": {2020: 10, 2050: 310},
        "Late": {2020: 10, 2030: 10, 2050: 610},
        "In force": {2020: 10, 2025: 90, 2050: 90},
    }
    for name, price in prices.items():
        bank.path(name, price)
        bank.path(name, {2020: 1.2, 2030: 1.3, 2050: 2.3}, WARMING, "K")
        bank.path(name, {2020: 100, 2030: 110, 2050: 120 if name == "Late" else 130}, GDP, "index")
    return bank


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    bank = made(tmp_path_factory.mktemp("clock"), CALIBRATED + BANK + DERIVED)
    assert not bank.upto("marts.capital_path")
    return bank


@pytest.fixture(scope="module")
def drivers(bank):
    rows = bank.sql("from marts.projection_drivers order by horizon_years")
    return {name: own.set_index("horizon_years") for name, own in rows.groupby("scenario")}


def test_only_the_rise_from_today_stresses_and_it_lasts_ten_years(drivers):
    assert list(drivers["steady"]["price_gap"]) == pytest.approx(range(0, 101, 10))
    assert (drivers["steady"]["catch_up_gap"] > drivers["steady"]["price_gap"])[1:].all()


def test_a_price_that_is_in_force_is_no_stress_and_is_warned_of(bank, drivers):
    assert (drivers["in_force"]["price_gap"] == 0).all()
    warned = bank.sql("from marts.warnings where reason = 'price_already_in_force'")
    assert list(warned["record_id"]) == ["in_force"]


def test_a_multiple_scales_the_gap(drivers):
    assert list(drivers["doubled"]["price_gap"]) == pytest.approx(range(0, 201, 20))


def test_a_later_start_moves_prices_and_growth_but_not_warming(drivers):
    late, sooner = drivers["late"], drivers["sooner"]
    for name in ("price_gap", "growth_gap"):
        assert list(sooner[name].loc[1:5]) == pytest.approx(list(late[name].loc[6:10]))
    assert sooner["growth_gap"][1] < 0
    assert list(sooner["warming"]) == list(late["warming"])
    assert list(sooner["year"]) == list(late["year"])


def test_a_recession_is_laid_under_its_base_and_the_headline_is_its_trough(bank, drivers):
    added = drivers["with_a_recession"]["growth_gap"] - drivers["steady"]["growth_gap"]
    assert list(added.loc[:3]) == pytest.approx([0, -3, -1.5, 0])
    path = bank.sql("from marts.capital_path where scenario = 'with_a_recession'")
    path = path.set_index("horizon_years").sort_index()
    trough = path["cet1_ratio"].loc[1:3].idxmin()
    assert trough < 3
    assert list(path.index[path["is_headline"]]) == [trough]


def test_one_whose_base_is_missing_is_left_out_with_a_warning(bank, drivers):
    assert "orphan" not in drivers
    warning = bank.warnings().loc["derived_scenario_left_out"]
    assert warning["record_id"] == "orphan"
    assert "steady" in warning["detail"]


def test_an_older_preset_keeps_its_ramp_and_derives_for_the_projection_alone(tmp_path):
    bank = made(tmp_path, 'preset = "prudent"\n' + DERIVED)
    project = bank.project()
    assert project.has("marts.capital_path", "doubled")
    assert not project.has("marts.carbon_steps", "doubled")
    ask = answers(tmp_path, "marts.projection_drivers", scenarios=["steady", "doubled"])
    gaps = ask("from marts.projection_drivers where horizon_years = 10").set_index("scenario")
    assert list(gaps["price_gap"][["steady", "doubled"]]) == pytest.approx([150, 300])
    assert list(ask("from marts.warnings")["reason"]).count("older_preset") == 1
