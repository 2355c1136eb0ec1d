"""IIASA's provider gives the results of a full export of its database, and downloads less."""

import fake_services as fake
import pandas as pd
import pytest
from projection_support import BANK, GDP, WARMING, Bank
from provider_support import PRESET, assert_same, network, results

from climrisk_dagster.books.migration import example
from climrisk_dagster.errors import InputError
from climrisk_dagster.settings import Settings
from climrisk_dagster.sources import driver_paths, macro_paths, scenario_paths
from climrisk_dagster.sources.live import Network, Request, choose_feeds, iiasa

pytestmark = fake.needs_pyam

PRICE = "Price|Carbon"
DAMAGED_GDP = Settings().scenarios.gdp_variable
DOWNSCALED = "Downscaling[A 1.0]"
DAMAGES = "Downscaling[A 1.0 IntegratedPhysicalDamages (median)]"
AMBITION = {"Current Policies": 0, "Net Zero 2050": 1}
UNITS = {PRICE: "US$2010/t CO2", WARMING: "K", "Emissions|CO2": "Mt CO2/yr"}


def path(model, region, variable, start, growth, more_growth):
    """Rows of both scenarios. Net Zero's yearly growth is higher by ``more_growth``."""
    rows = []
    for scenario, ambition in AMBITION.items():
        for year in range(2020, 2051, 5):
            value = start * (1 + growth + ambition * more_growth) ** (year - 2020)
            unit = UNITS.get(variable, "billion US$2010/yr")
            rows.append((model, scenario, region, variable, unit, year, round(value, 4)))
    return pd.DataFrame(rows, columns=fake.IAMC_COLUMNS)


def table(*parts):
    return pd.concat(parts, ignore_index=True)


# As in NGFS's database, GDP is by country, under models of its own and with no World.
PRICES = table(
    path("A 1.0", "World", PRICE, 10, 0.01, 0.12),
    path("A 1.0", "OECD & EU (R5)", PRICE, 25, 0.01, 0.11),
    path("A 1.0", "Asia (R5)", PRICE, 5, 0.01, 0.14),
    path("A 1.0", "A 1.0|India", PRICE, 2, 0.01, 0.15),
)
NEEDED = table(
    PRICES,
    path("A 1.0", "World", WARMING, 1.2, 0.02, -0.01),
    path(DOWNSCALED, "DEU", GDP, 4000, 0.015, -0.004),
    path(DOWNSCALED, "IND", GDP, 9000, 0.05, -0.006),
    path(DAMAGES, "World", DAMAGED_GDP, 1e5, 0.025, 0.002),
)
UNNEEDED = table(
    path("A 1.0", "World", "Emissions|CO2", 4e4, 0, -0.1),
    path("A 1.0", "World", "GDP|MER", 8e4, 0.03, -0.002),
    path("A 1.0", "Asia (R5)", WARMING, 1.4, 0.02, -0.01),
    path(DAMAGES, "DEU", DAMAGED_GDP, 4000, 0.01, 0.001),
    path("B", "World", PRICE, 20, 0.01, 0.1),
    path("B", "World", WARMING, 1.1, 0.02, -0.01),
    path("Downscaling[B]", "DEU", GDP, 4000, 0.02, -0.001),
)
DATABASE = table(NEEDED, UNNEEDED)
SHORT_TERM = pd.DataFrame(
    [
        ("CLIMACRED", "SWUC", region, f"{name}|Power Supply", "percentage points", year, value)
        for region, size in {"World": 1.0, "India": 2.0}.items()
        for year in range(2023, 2031)
        for name, value in {
            "baseline_pd": 4.0,
            "pd_adjustment": size * (year - 2023),
            "wacc_adjustment": 0.5,
        }.items()
    ],
    columns=fake.IAMC_COLUMNS,
)


def banks(folder, server, paths, settings=""):
    """A bank with borrowers in several regions: once with the provider, and once with an export."""
    fake.iiasa(server, paths)
    pulled = Bank(folder / "pulled")
    saved = Bank(folder / "saved")
    for bank in (pulled, saved):
        bank.settings = PRESET + BANK + settings
        for country in ("DE", "IN", "CN", "BR"):
            bank.loan(country, country=country, sector="D35.11")
    pulled.settings += '[sources.scenarios]\nprovider = "iiasa"\n' + network({"iiasa": server.url})
    saved.tables["scenarios"] = paths.to_dict("records")
    return pulled, saved


def test_a_banks_losses_and_capital_and_the_other_books(tmp_path, server):
    pulled, saved = banks(tmp_path, server, DATABASE, '[scenarios]\nmodel = "A 1.0"\n')
    for bank in (pulled, saved):
        bank.tables |= {name: rows.to_dict("records") for name, rows in example.tables().items()}
    tables = [
        "marts.capital_path",
        "marts.projection",
        "marts.projection_channels",
        "staging.scenario_regions",
        "marts.carbon_steps",
        "staging.tax_paths",
        "staging.cycle_paths",
        "staging.scenario_macro",
    ]
    expected = results(saved, *tables, scenarios=["net_zero_2050"])
    regions = set(expected.tables["staging.scenario_regions"]["region"])
    assert regions == set(PRICES["region"])
    assert not {"missing_driver", "unusable_path"} & set(expected.warnings["reason"])
    assert_same(results(pulled, *tables, scenarios=["net_zero_2050"]), expected)


def test_short_term_scenarios_come_beside_the_built_in_ones(tmp_path, server):
    pulled, saved = banks(tmp_path, server, SHORT_TERM)
    tables = ["marts.capital_path", "staging.scenario_prices", "staging.projection_scenarios"]
    expected = results(saved, *tables, scenarios=["swuc"])
    assert expected.tables["marts.capital_path"]["cet1_ratio"].nunique() > 1
    assert_same(results(pulled, *tables, scenarios=["swuc"]), expected)


def settings_of(server, **sections):
    access = {"mirrors": {"iiasa": server.url}, "retries": 0, "requests_per_second": 1e6}
    return Settings(preset="prudent", network=access, **sections)


def pull(settings, cache):
    return iiasa.pull(Network(settings.network, cache), Request(settings))


def picks(paths, settings, notes=()):
    """What each picker takes from these rows or why it refuses them, and all of the warnings."""
    paths = paths.assign(source_file="iiasa", source_row=1)
    pickers = {
        "prices": lambda: scenario_paths(paths, settings.scenarios),
        "macro": lambda: macro_paths(paths, settings.scenarios),
        "drivers": lambda: driver_paths(
            paths, settings.scenarios, settings.projection.gdp_variable
        ),
    }
    found = {}
    notes = list(notes)
    for name, pick in pickers.items():
        try:
            rows, more = pick()
        except InputError as error:
            found[name] = str(error)
        else:
            found[name] = sorted(rows.to_csv(index=False, float_format="%.10g").splitlines())
            notes += more
    # A list of the variables that there are can name only those that were downloaded.
    found["warnings"] = sorted(
        (note.record_id, note.reason, note.detail.partition("_variable under")[0]) for note in notes
    )
    return found


def without(*variables):
    return DATABASE[~DATABASE["variable"].isin(variables)]


def choice(**settings):
    return {"scenarios": {"model": "A 1.0"} | settings}


FREE_IN_INDIA = DATABASE.assign(
    value=DATABASE["value"].mask(DATABASE["region"] == "A 1.0|India", 0)
)
CASES = {
    "no model is chosen": (DATABASE, {}),
    "no model is chosen, and one has the region": (DATABASE, {"scenarios": {"region": "IND"}}),
    "a region by its country's code": (DATABASE, choice(region="IND")),
    "a region whose price is 0": (FREE_IN_INDIA, choice(region="India")),
    "a stand-in for World": (DATABASE, choice(world="Asia (R5)")),
    "GDP of one country": (DATABASE, choice(gdp_region="Germany")),
    "other models": (DATABASE, choice(gdp_model="Downscaling[B]", temperature_model="b")),
    "the projection's own GDP": (DATABASE, choice() | {"projection": {"gdp_variable": "GDP|MER"}}),
    "the other books' GDP stands in": (without(GDP), choice(gdp_variable="GDP|MER")),
    "only GDP with damage": (without(GDP), choice()),
    "only GDP under another name": (without(GDP, DAMAGED_GDP), choice()),
    "only prices": (PRICES, choice()),
    "no prices": (without(PRICE), choice()),
    "a scenario of another model": (
        table(DATABASE, path("C", "World", "Population", 8, 0, 0).assign(scenario="Baseline")[:7]),
        choice(),
    ),
    "short-term scenarios too": (table(DATABASE, SHORT_TERM), choice()),
}


@pytest.mark.parametrize(("paths", "sections"), CASES.values(), ids=CASES)
def test_the_same_paths_are_picked_with_the_same_warnings(tmp_path, server, paths, sections):
    fake.iiasa(server, paths)
    settings = settings_of(server, **sections)
    pulled = pull(settings, tmp_path)
    assert picks(pulled.tables["scenarios"], settings, pulled.notes) == picks(paths, settings)


def test_real_exports_with_gdp_by_country(tmp_path, server, publishers):
    exports = [pd.read_csv(file) for file in publishers.glob("ngfs_explorer_*.csv")]
    paths = table(*map(fake.long_paths, exports)).query("year in (2020, 2050)")
    fake.iiasa(server, paths)
    settings = settings_of(server)
    pulled = pull(settings, tmp_path)
    expected = picks(paths, settings)
    assert any(" countries," in row for row in expected["drivers"])
    assert picks(pulled.tables["scenarios"], settings, pulled.notes) == expected


@pytest.mark.parametrize(
    ("sections", "needed"),
    [
        (choice(), NEEDED),
        (choice(region="World"), NEEDED.drop(PRICES.index[PRICES["region"] != "World"])),
        (choice() | {"leave_out": ["projection"]}, NEEDED[NEEDED["variable"] != GDP]),
    ],
    ids=["every region", "one region", "no projection"],
)
def test_no_more_is_downloaded_than_is_needed(tmp_path, server, sections, needed):
    sent = fake.iiasa(server, DATABASE)
    pull(settings_of(server, **sections), tmp_path)
    assert sorted(table(*sent).to_numpy().tolist()) == sorted(needed.to_numpy().tolist())


def asked(**sections):
    source = {"provider": "iiasa"} | sections.pop("source", {})
    settings = Settings(preset="prudent", sources={"scenarios": source}, **sections)
    return repr(choose_feeds(settings, ["scenarios"])["iiasa"].asked(Request(settings)))


def test_each_setting_that_shapes_the_request_makes_another_pull():
    names = type(Settings().scenarios).model_fields
    shaping = [name for name in names if name.endswith(("model", "region", "variable"))]
    requests = [
        asked(),
        asked(source={"database": "other"}),
        asked(projection={"gdp_variable": "other"}),
        asked(leave_out=["projection"]),
        *(asked(scenarios={name: "other"}) for name in shaping),
    ]
    assert len(set(requests)) == len(requests)
    # Every region's price is pulled, so any of them can stand in for World.
    assert asked(scenarios={"world": "EU", "price_index": 2}) == asked()
