"""The real pyam, against a simulated Scenario Explorer."""

import json
import os
import subprocess
import sys

import fake_services as fake
import pandas as pd
import pytest
from fake_services import needs_pyam
from loopback import Reply

from climrisk_dagster.errors import InputError, SourceError
from climrisk_dagster.settings import Settings
from climrisk_dagster.sources.iamc import carbon_price_paths, macro_paths
from climrisk_dagster.sources.live import iiasa
from climrisk_dagster.sources.live.network import Network
from climrisk_dagster.sources.live.pull import Request

DEFAULTS = Settings().scenarios
PRICE, GDP, WARMING = "Price|Carbon", DEFAULTS.gdp_variable, DEFAULTS.temperature_variable
DOWNSCALED = "Downscaling[A 1.0 (median)]"
BULK = fake.IIASA_VALUES
PATHS = pd.DataFrame(
    [
        (model, scenario, region, variable, unit, year, value * (year - 2019))
        for model, region, variable, unit, value in [
            ("A 1.0", "World", PRICE, "US$2010/t CO2", 1.5),
            ("A 1.0", "A 1.0|EU", PRICE, "US$2010/t CO2", 2.0),
            ("B", "World", PRICE, "US$2010/t CO2", 3.0),
            ("A 1.0", "World", WARMING, "K", 0.125),
            ("B", "World", WARMING, "K", 0.25),
            ("A 1.0", "World", "Emissions|CO2", "Mt CO2/yr", 9.0),
            (DOWNSCALED, "DEU", GDP, "billion US$2010/yr", 4.0),
            (DOWNSCALED, "FRA", GDP, "billion US$2010/yr", 5.0),
        ]
        for scenario in ("Net Zero 2050", "Below 2°C")
        for year in (2020, 2050)
    ],
    columns=["model", "scenario", "region", "variable", "unit", "year", "value"],
)


@pytest.fixture
def pull(server, tmp_path):
    fake.iiasa(server, PATHS)

    def run(database="ngfs_phase_5", offline=False, timeout=30.0, **choice):
        network = {"mirrors": {"iiasa": server.url}, "retries": 1, "backoff_seconds": 1e-3}
        network |= {"requests_per_second": 1e4, "timeout_seconds": timeout}
        sources = {"scenarios": {"database": database}}
        settings = Settings(network=network, sources=sources, scenarios=choice)
        pulled = iiasa.pull(Network(settings.network, tmp_path, offline=offline), Request(settings))
        rows = pulled.tables["scenarios"].assign(source_file="iiasa", source_row=1)
        return rows, settings.scenarios, pulled.notes

    return run


@needs_pyam
def test_only_what_is_chosen_is_asked_for(pull, server):
    environment = dict(os.environ)
    rows, choice, notes = pull(model="a 1.0", region="A 1.0|EU", gdp_region="DEU")
    expected = PATHS[PATHS["value"].isin([2, 62, 0.125, 3.875, 4, 124])]
    pd.testing.assert_frame_equal(
        rows[list(PATHS)], expected.sort_values(list(PATHS), ignore_index=True)
    )
    asked = [json.loads(call.body)["filters"] for call in server.calls if call.path == BULK]
    assert asked[0]["runs"] == [0, 1]
    assert all(len(filters["variables"]) == 1 for filters in asked)
    assert list(carbon_price_paths(rows, choice)[0]["carbon_price"]) == [2, 62, 2, 62]
    macro, warnings = macro_paths(rows, choice)
    assert (set(macro["variable"]), warnings, notes) == ({"gdp", "temperature"}, [], [])
    assert dict(os.environ) == environment


@needs_pyam
@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({}, "several models.*holds: A 1.0; B"),
        ({"model": "C"}, "no model 'C'.*holds: A 1.0; B"),
        ({"model": "A*"}, r"no model 'A\*'"),
        ({"model": DOWNSCALED}, "no model .*holds: A 1.0; B"),
        ({"model": "A 1.0", "region": "Mars"}, r"no region 'Mars'.*holds: A 1.0\|EU; World"),
        ({"model": "A 1.0", "region": "DEU"}, r"no region 'DEU'.*holds: A 1.0\|EU; World"),
        ({"carbon_price_variable": "Price|CO2"}, r"carbon_price_variable.*holds: Price\|Carbon;"),
        ({"gdp_variable": "GDP|PPP"}, r"Set gdp_variable.*GDP\|PPP\|including"),
        ({"database": "ngfs5"}, r"Set database under \[sources.scenarios\].*ngfs_phase_5"),
    ],
)
def test_an_open_or_wrong_choice_lists_what_there_is(pull, choice, message):
    with pytest.raises(InputError, match=message):
        carbon_price_paths(*pull(**choice)[:2])


@needs_pyam
def test_gdp_without_a_world_path_lists_its_regions(pull, caplog):
    (note,) = macro_paths(*pull(model="B")[:2])[1]
    assert "holds: DEU; FRA" in note.detail
    assert "empty" not in caplog.text  # pyam's word on the reply for World


@needs_pyam
def test_a_real_export_comes_back_as_it_was_served(pull, server, publishers):
    paths = fake.long_paths(pd.read_csv(publishers / "ngfs_explorer_regional_price.csv"))
    fake.iiasa(server, paths)
    rows, _, notes = pull()
    pd.testing.assert_frame_equal(
        rows[list(PATHS)], paths.sort_values(list(PATHS), ignore_index=True), rtol=1e-10
    )
    assert notes == []


@needs_pyam
def test_the_cache_serves_offline_without_the_client(pull, server, monkeypatch):
    first = pull(model="B")[0]
    server.calls.clear()
    monkeypatch.setitem(sys.modules, "pyam", None)
    pd.testing.assert_frame_equal(pull(model="B", offline=True)[0], first)
    with pytest.raises(InputError, match="has not been downloaded"):
        pull(model="A 1.0", offline=True)
    assert not server.calls


@needs_pyam
def test_a_passing_fault_repeats_that_request_alone(pull, server):
    bulk, faults = server.routes[BULK], [Reply("", 429, {"Retry-After": "0"})]
    server.routes[BULK] = lambda call: faults.pop() if faults else bulk(call)
    assert PRICE in set(pull(model="B")[0]["variable"])
    assert not faults
    assert [call.path for call in server.calls].count("/legacy/anonym/") == 1


@needs_pyam
@pytest.mark.parametrize(
    ("path", "reply", "cause"),
    [
        ("/legacy/anonym/", Reply("Oops", 500), "HTTP 500"),
        ("/legacy/anonym/", '"no token"', "pyam cannot use"),
        ("/legacy/applications", "<html></html>", "not JSON"),
        ("/db/runs", "[]", "lists no scenarios"),
        (BULK, Reply("", 429, {"Retry-After": "3600"}), "a pause of 3600 s"),
        (BULK, Reply("No", 403), "refused with HTTP 403"),
        (BULK, "", "empty"),
        (BULK, "[]", "no values of Price"),
        (BULK, Reply("[{}, {}]", cut=True), "connection failed"),
        (BULK, Reply("[{}, {}]", cut=True, headers={"Content-Length": ""}), "cut off"),
        (BULK, PATHS.to_json(orient="records"), "another variable"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_outage_is_not_kept(pull, server, tmp_path, path, reply, cause):
    server.routes[path] = reply
    with pytest.raises(SourceError, match=cause):
        pull(model="B")
    assert not [each for each in tmp_path.iterdir() if each.is_file()]


@needs_pyam
def test_a_query_times_out(pull, server):
    server.routes[BULK] = Reply("[]", delay=10)
    with pytest.raises(SourceError, match="did not answer in time"):
        pull(timeout=0.3)


@needs_pyam
def test_nothing_is_written_outside_the_cache(server, tmp_path):
    fake.iiasa(server, PATHS)
    script = """
import pathlib, sys
from climrisk_dagster.settings import Settings
from climrisk_dagster.sources.live import iiasa, network, pull
assert "pyam" not in sys.modules
settings = Settings(network={"mirrors": {"iiasa": sys.argv[1]}, "requests_per_second": 1e4})
iiasa.pull(network.Network(settings.network, pathlib.Path("cache")), pull.Request(settings))
"""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment = kept | dict.fromkeys(("HOME", "TMPDIR"), str(tmp_path))
    command = [sys.executable, "-c", script, server.url]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert [each.name for each in tmp_path.iterdir()] == ["cache"]


def test_the_missing_client_has_a_cure(pull, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyam", None)
    with pytest.raises(InputError, match=r"\.\[iiasa\]"):
        pull()
