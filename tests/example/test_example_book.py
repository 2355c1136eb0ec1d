"""The simulated book, the settings template and new project folders."""

import errno
import os
import re
import tomllib
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import make, open_project, start_build

from climrisk_dagster.books import library
from climrisk_dagster.books.corporate.example.faults import PLANTED
from climrisk_dagster.books.corporate.example.simulation import simulate_book
from climrisk_dagster.errors import InputError
from climrisk_dagster.example.template import settings_reference, settings_template
from climrisk_dagster.files.disk import bundled
from climrisk_dagster.pipeline.books import declarations
from climrisk_dagster.settings import Settings, load_settings

_NOT_SIMULATED = ("industries", "emission_plans", "country_regions", "supply_chain")
TABLES = {
    name: table
    for name, table in declarations(library().books).inputs.items()
    if ("corporate" in table.books and name not in _NOT_SIMULATED) or name == "fx_rates"
}


@pytest.fixture(scope="module")
def tables():
    return simulate_book()


def test_the_seed_decides_the_book(tables):
    for name, table in simulate_book().items():
        pd.testing.assert_frame_equal(table, tables[name])
    assert not simulate_book(seed=1)["prices"].equals(tables["prices"])


def test_tables_follow_their_declarations(tables):
    assert set(tables) == set(TABLES)
    for name, table in tables.items():
        assert list(table) == list(TABLES[name].columns)
        assert not table.duplicated(list(TABLES[name].key or ("issuer_id", "date"))).any()


def test_the_shape_of_the_book(tables):
    issuers, holdings = tables["issuers"].set_index("issuer_id"), tables["holdings"]
    assert (len(issuers), issuers["sector"].nunique(), len(holdings)) == (350, 10, 500)
    assert issuers.loc["SIM017", "name"] == "Simulated Utilities 017"
    assert set(holdings["issuer_id"]) == set(issuers.index)
    assert tables["emissions"]["issuer_id"].nunique() == 308
    assert tables["yields"].groupby("country")["yield_pct"].last().lt(0).sum() == 1
    per_eur = tables["fx_rates"].groupby("currency")["per_eur"].last().to_dict() | {"EUR": 1}
    total = (holdings["exposure"] / holdings["currency"].map(per_eur)).sum()
    assert total == pytest.approx(5e9, rel=1e-4)
    (defaulted,) = issuers.index[issuers["pd"] == 1]
    assert set(holdings.dropna(subset="elbe")["issuer_id"]) == {defaulted}
    fallbacks = issuers.loc[list(PLANTED), ["pd", "rating"]].notna()
    assert set(fallbacks.sum(axis=1)) == {0, 1, 2}


def test_prices_and_shares_multiply_out_to_reported_market_caps(tables):
    def at_year_end(name, by, column):
        return tables[name].set_index(["date", by]).sort_index()[column].loc["2025-12-31"]

    issuers = tables["issuers"].set_index("issuer_id").drop(list(PLANTED))
    per_eur = at_year_end("fx_rates", "currency", "per_eur").to_dict() | {"EUR": 1}
    per_eur["GBp"] = 100 * per_eur["GBP"]
    fx = issuers["currency"].map(per_eur) / issuers["quote_currency"].map(per_eur)
    caps = at_year_end("prices", "issuer_id", "close") * at_year_end(
        "shares", "issuer_id", "shares"
    )
    assert ((caps[issuers.index] * fx / issuers["market_cap"] - 1).abs() < 0.035).all()
    assert {"GBp", "EUR"} <= set(issuers.query("currency != quote_currency")["quote_currency"])


@pytest.mark.parametrize("seed", range(4))
def test_only_splits_move_a_price_like_a_split(seed):
    book = simulate_book(seed)
    closes = book["prices"].query("close > 0").pivot(index="date", columns="issuer_id")["close"]
    jumpy = closes.columns[np.log(closes).diff().abs().max() > np.log(1.6)]
    unrecorded = {issuer for issuer, reason in PLANTED.items() if reason == "suspected_split"}
    assert set(jumpy) == set(book["splits"]["issuer_id"]) | unrecorded


def test_the_template_sets_nothing():
    settings = Settings.model_validate(tomllib.loads(settings_template()))
    assert settings == Settings(as_of=settings.as_of)


def test_the_template_is_valid_with_every_line_uncommented():
    text = re.sub("(?m)^# ", "", settings_template())
    settings = Settings.model_validate(tomllib.loads(text))
    assert len(re.findall(r"(?m)^\w+ = ", text)) == len(settings_reference())
    assert (settings.merton, settings.climate) == (Settings().merton, Settings().climate)
    assert settings.sources.prices.path == "prices.csv"
    assert settings.scenarios.overrides["net_zero_2050"].jump_intensity == 8


def test_the_reference_describes_every_setting():
    defaults = {key: default for key, default, _ in settings_reference()}
    assert all(description for *_, description in settings_reference())
    assert defaults["as_of"] == "today"
    assert defaults["merton.returns"] == '"log"'
    assert defaults["sources.<table>.path"] == "unset"
    assert defaults["sources.prices.split_adjusted"] == "false"
    assert defaults["scenarios.overrides.<scenario>.carbon_step"] == "unset"


def test_an_empty_project(tmp_path):
    folder = tmp_path / "new" / "project"
    library().create_project(folder, example=False)
    assert {path.stem: path.read_text() for path in folder.glob("*.csv")} == {
        name: ",".join(table.columns) + "\n"
        for name, table in declarations(library().books).inputs.items()
        if name != "scenarios"
    }
    suites = {path.name for path in bundled("expectations").glob("*/*.yml")}
    copied = {path.name for path in (folder / "expectations").iterdir()}
    assert copied == {name for name in suites if not name.startswith("raw_")}
    assert not load_settings(folder).simulated
    assert load_settings(folder).preset == "calibrated"
    assert "# default_lgd = 0.4\n" in (folder / "climrisk.toml").read_text()


def test_the_workbook_of_a_new_project_is_enough(tmp_path):
    library().create_project(tmp_path, example=False)
    book = openpyxl.load_workbook(tmp_path / "corporate_loans.xlsx")
    columns = list(TABLES["corporate_loans"].columns)
    assert [cell.value for cell in book.active[1]] == columns
    assert [row[0] for row in book["Guide"].values if row[1]][1:] == columns
    book.active.append([{"exposure": 1e6, "pd": 0.01}.get(name) for name in columns])
    book.save(tmp_path / "corporate_loans.xlsx")
    build = make(start_build(open_project(tmp_path)), "marts.projection_inputs")
    assert not build.problems
    assert build.entries["marts.projection_inputs", None].rows == 1


def test_the_loans_are_mostly_to_small_firms(tables):
    book = tables["corporate_loans"]
    assert set(book["approach"].dropna()) == {"standardised", "irb"}
    assert book["collateral_type"].notna().any()
    assert (book["exposure_class"] == "sovereign").sum() == 1
    loans = book[book["exposure_class"] == "corporate"]
    assert (len(loans), loans["issuer_id"].nunique()) == (2_000, 1_500)
    assert 0.9 < (loans["revenue"] < 50e6).mean() < 1
    assert set(loans["stage"]) == {1, 2, 3}


def test_the_example_project(tmp_path, tables):
    library().create_project(tmp_path, example=True)
    settings = load_settings(tmp_path)
    assert settings.simulated
    assert settings.bank.cet1 / settings.bank.rwa == 0.15
    assert set(tables["issuers"]["rating"].dropna()) <= {*settings.capital.rating_pds, "D"}
    assert pd.read_csv(tmp_path / "prices.csv")["date"].max() == str(settings.as_of) == "2026-02-27"
    assert "SIMULATED" in (tmp_path / "README.txt").read_text()


@pytest.mark.parametrize(
    "name", ["climrisk.toml", "yields.csv", "expectations", "expectations/missing_debt.yml"]
)
def test_nothing_is_overwritten(tmp_path, name):
    mine = tmp_path / name
    mine.parent.mkdir(exist_ok=True)
    mine.write_text("mine")
    before = set(tmp_path.rglob("*"))
    with pytest.raises(InputError, match=name):
        library().create_project(tmp_path, example=False)
    assert set(tmp_path.rglob("*")) == before
    assert mine.read_text() == "mine"


@pytest.mark.parametrize("name", ["file", "file/project"])
def test_a_file_is_not_a_folder(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="file: is not a folder"):
        library().create_project(tmp_path / name, example=False)


def test_an_unwritable_folder(tmp_path):
    tmp_path.chmod(0o500)
    try:
        if os.access(tmp_path, os.W_OK):
            pytest.skip("permissions do not bind this user")
        with pytest.raises(InputError, match="cannot be written to"):
            library().create_project(tmp_path / "project", example=False)
    finally:
        tmp_path.chmod(0o700)


def test_a_failed_write_leaves_nothing(tmp_path, monkeypatch):
    real_open = Path.open

    def full_disk(path, *args, **kwargs):
        if path.name == "climrisk.toml":
            raise OSError(errno.ENOSPC, "No space left on device")
        return real_open(path, *args, **kwargs)

    monkeypatch.setattr(Path, "open", full_disk)
    with pytest.raises(InputError, match="No space left"):
        library().create_project(tmp_path / "project", example=False)
    assert not list(tmp_path.iterdir())
