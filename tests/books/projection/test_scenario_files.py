"""Scenario files: a user's own, many regions, missing drivers, and the short-term ones."""

import shutil

import pandas as pd
import pytest
from projection_support import GDP, WARMING, Bank
from scipy.special import expit, logit
from support import cli

DRIVERS = "marts.projection_drivers"


@pytest.fixture
def bank(tmp_path):
    bank = Bank(tmp_path / "bank")
    bank.loan("cement")
    return bank


def gaps(bank, year=2030):
    return bank.ask(f"from {DRIVERS} where year = {year}").set_index("scenario")


def test_a_missing_driver_switches_off_its_channel_and_drops_no_scenario(bank):
    bank.path("Our tax", {2025: 50, 2035: 250})
    bank.path("Heat", {2025: 1.4, 2050: 3.9}, WARMING, "K")
    bank.settings += "[scenarios.overrides.step]\ncarbon_step = 12.0\n"
    assert gaps(bank)[["price_gap", "warming", "growth_gap"]].round(9).to_dict("split")["data"] == [
        [0, 0.5, 0],
        [100, 0, 0],
        [60, 0, 0],
    ]
    losses = bank.ask("from marts.projection_channels where book = 'all' and year = 2030")
    is_measured = losses["cumulative_climate_loss"].notna()
    assert set(losses["channel"][~is_measured]) == {"acute"}
    losses = losses[is_measured]
    moved = losses[losses["cumulative_climate_loss"] != 0].groupby("scenario")["channel"].agg(set)
    assert moved.to_dict() == {"heat": {"chronic"}, "our_tax": {"carbon"}, "step": {"carbon"}}
    warned = bank.warnings(DRIVERS)["record_id"]
    assert set(warned["missing_driver"]) == {"heat", "our_tax, step", "heat, our_tax, step"}
    assert warned["no_baseline"] == warned["short_scenario"] == "our_tax"
    assert bank.project().scenarios("marts.corporate_capital") == ["our_tax", "step"]


def test_the_baseline_can_be_named_and_growth_is_measured_against_it(bank):
    bank.settings += '[projection]\nbaseline = "As now"\n'
    for name, price, gdp in (("As now", 30, 150), ("Shock", 130, 120)):
        bank.path(name, {2025: 30, 2030: price, 2050: price})
        bank.path(name, {2025: 100, 2050: gdp}, GDP, "index")
    shock = gaps(bank).loc["shock"]
    assert (shock["price_gap"], shock["growth_gap"]) == pytest.approx((100, -0.892574))


def test_prices_are_restated_by_cpi_unless_an_index_is_set(bank):
    bank.add("fx_rates", currency="USD", date=bank.as_of, per_eur=1.25)
    bank.path("Tax", {2025: 0, 2030: 75, 2050: 75}, unit="US$2010/t CO2")
    by_cpi = gaps(bank).loc["tax"]
    bank.settings += "[scenarios]\nprice_index = 1.0\n"
    as_given = gaps(bank).loc["tax"]
    assert (by_cpi["price_gap"], as_given["price_gap"]) == pytest.approx((60 * 1.476424, 60))
    assert (by_cpi["abatement"], as_given["abatement"]) == pytest.approx((0.1, 0.1))


def test_a_book_with_no_dollar_rate_pays_without_abating(bank):
    bank.settings += 'currency = "GBP"\n'
    bank.loan("estimated", scope1=None)
    bank.path("Tax", {2025: 0, 2030: 75, 2050: 75}, unit="GBP/t CO2")
    assert list(gaps(bank).loc["tax", ["price_gap", "abatement"]]) == [75, 0]
    rows = bank.ask(
        """from marts.holding_projection join marts.projection_inputs using (holding_id)
        where year = 2030"""
    )
    assert rows["pd"][0] > rows["pd"][1] == 0.01
    assert (
        bank.warnings("marts.projection_inputs")["record_id"]["missing_dollar_rate"] == "estimated"
    )


def test_each_borrower_meets_its_own_region(bank, publishers):
    regions = {"DEU": 1, "REMIND-MAgPIE 3.3-4.8|EU 28": 2, "OECD & EU (R5)": 3, "World": 4}
    for region, price in regions.items():
        bank.path("Tax", {2025: 0, 2030: price, 2050: price}, region=region)
    bank.path("Tax", {2025: 0, 2050: 9}, region="Asia (R5)", unit="percent")
    for country in ("Germany", "US", "CN"):
        bank.loan(country, country=country)
    bank.write()
    shutil.copy(
        publishers.parent / "drivers/country_to_region.csv", bank.folder / "country_regions.csv"
    )
    query = f"from staging.scenario_regions join {DRIVERS} using (region) where year = 2030"
    prices = bank.ask(query).set_index("country")["price_gap"]
    assert prices.to_dict() == {"DEU": 1, "NLD": 2, "USA": 3, "CHN": 4}
    warned = bank.warnings(DRIVERS)
    assert warned.loc["no_own_region", "record_id"] == "CHN"
    assert "unknown_country" not in warned.index

    bank.settings += '[scenarios]\nregion = "EU 28"\n'
    assert set(bank.ask(query)["price_gap"]) == {2}
    bank.tables["scenarios"] = [row for row in bank.tables["scenarios"] if row["region"] != "World"]
    bank.settings = bank.settings.replace("region =", "world =")
    prices = bank.ask(query).set_index("country")["price_gap"]
    assert prices.to_dict() == {"DEU": 1, "NLD": 2, "USA": 3, "CHN": 2}


def test_exports_of_one_region_and_of_countries_load_as_downloaded(bank, publishers):
    bank.settings += f"[sources.scenarios]\npath = '{publishers}/ngfs_explorer_*.csv'\n"
    exported = gaps(bank, 2035)
    bank.settings = bank.settings.partition("[sources")[0]
    built_in = gaps(bank, 2035)
    assert exported["growth_gap"].to_dict() == pytest.approx(
        built_in["growth_gap"].to_dict(), abs=0.01
    )
    below = exported.loc["below_2c"]
    assert below["price_gap"] / below["dollar"] == pytest.approx(53.8075317 - 12.1495191)


def short_term(bank, publishers, *names):
    for name in names:
        (bank.folder / "ngfs").mkdir(parents=True, exist_ok=True)
        shutil.copy(
            publishers.parent / f"ngfs-short-term/climacred_{name}.csv", bank.folder / "ngfs"
        )
    bank.settings += '[sources.scenarios]\npath = "ngfs"\n'
    bank.loan("coal", sector="B05.10", pd=0.005)
    bank.loan("asian coal", sector="B05.10", pd=0.005, country="ID")
    bank.loan("coal from nowhere", sector="B05.10", pd=0.005, country=None)


def test_short_term_scenarios_are_partitions_of_the_projection_alone(bank, publishers):
    short_term(bank, publishers, "world", "disasters")
    bank.add("mortgages", loan_id="M", outstanding=2e5, collateral_value=3e5, income=6e4)
    project = bank.project()
    assert len(project.scenarios("marts.corporate_capital")) == 7
    assert len(project.scenarios("marts.capital_path")) == len(project.scenarios()) == 16
    cli("run", bank.folder, "--scenario", "HWTP", "--scenario", "DAPS_EUR")
    assert bank.sql("from duckdb_views() where view_name = 'corporate_capital'").empty

    rows = pd.read_csv(bank.folder / "ngfs/climacred_world.csv").query(
        "scenario == 'HWTP' and year == 2028"
    )
    usual, rise = (
        rows.set_index("variable")["value"][["baseline_pd|Coal", "pd_adjustment|Coal"]] / 100
    )
    loans = bank.sql("from marts.holding_projection").set_index(
        ["scenario", "horizon_years", "holding_id"]
    )
    assert loans["pd"]["hwtp", 3, "coal"] == pytest.approx(
        expit(logit(0.005) + logit(usual + rise) - logit(usual))
    )
    assert loans.loc["hwtp"]["year"].max() == 2030

    disaster = loans.loc["daps_eur"].groupby("holding_id").agg({"pd": "max", "status": "first"})
    assert list(disaster.index[disaster["pd"] > [0.005, 0.01, 0.005, 0.005]]) == ["coal"]
    assert list(disaster.index[disaster["status"] == "not_stressed"]) == [
        "cement",
        "coal from nowhere",
    ]
    total = bank.sql(
        "from marts.projection where scenario = 'hwtp' and book = 'all' and year = 2030"
    )
    assert total["not_stressed_exposure"][0] == 1e7 + 2e5


def test_a_disaster_needs_a_baseline(bank, publishers):
    short_term(bank, publishers, "disasters")
    query = f"select max(pd_shift) as shift from {DRIVERS} where scenario = 'daps_asia'"
    assert bank.ask(query)["shift"][0] == 0
    assert "stresses nobody" in bank.warnings(DRIVERS).loc["no_baseline_pd", "detail"].iloc[0]
    bank.settings += "[projection]\nshort_term_baseline_pd = 0.05\n"
    bank.settings += 'short_term_sectors = { "B05" = "Agriculture" }\n'
    rows = pd.read_csv(bank.folder / "ngfs/climacred_disasters.csv")
    rise = rows.query("region == 'Asia' and variable == 'pd_adjustment|Agriculture'")["value"].max()
    assert bank.ask(query)["shift"][0] == pytest.approx(logit(0.05 + rise / 100) - logit(0.05))


def test_a_date_past_the_paths_still_has_a_year(bank):
    bank.as_of = "2051-06-30"
    bank.path("Tax", {2025: 0, 2050: 75})
    assert list(bank.ask("from marts.capital_path")["horizon_years"]) == [0, 1]
