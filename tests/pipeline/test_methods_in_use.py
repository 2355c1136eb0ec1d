"""Under the preset calibrated, a paper's method runs only on its own inputs or when asked for."""

import pytest
from projection_support import BANK, CALIBRATED, Bank
from support import Book, cli, publish

from climrisk_dagster import notebook

REUSE = True


def one_sheet(folder, settings=CALIBRATED):
    bank = Bank(folder)
    bank.settings = f"{settings}{BANK}[projection]\ncases = []\n"
    bank.loan("cement")
    bank.loan("unsized", revenue=None, total_assets=None)
    return bank


def methods(book):
    return {step.method for step in book.project().steps.values()} - {None}


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    bank = one_sheet(tmp_path_factory.mktemp("sheet"))
    publish(bank.write(), scenarios=["net_zero_2050"])
    return bank


def test_one_sheet_runs_the_projection_alone(bank):
    assert methods(bank) == {"projection"}
    assert set(bank.sql("from marts.warnings")["method"].dropna()) == {"Projection"}


def test_no_table_of_its_lineage_is_empty_but_the_lists_of_exclusions(bank):
    tables = bank.sql("select table_name, sum(row_count) as rows from meta.tables group by all")
    assert all("exclusions" in name for name in tables.query("rows == 0")["table_name"])


@pytest.mark.parametrize("table", ["marts.scenario_summary", "marts.merton_pd", "raw.prices"])
def test_a_table_that_left_the_lineage_can_be_queried_and_is_empty(bank, table):
    assert table not in bank.project().steps
    assert bank.sql(f"from {table}").empty
    assert notebook.open_run(bank.folder).table(table).empty
    assert "0" in cli("query", bank.folder, f"select count(*) from {table}").output


def test_a_method_runs_when_it_is_asked_for_and_its_warnings_name_it(tmp_path):
    bank = one_sheet(tmp_path, f'{CALIBRATED}methods = ["carbon_shocks"]\n')
    assert "carbon_shocks" in methods(bank)
    assert "share_shocks" not in methods(bank)
    warnings = bank.ask("from marts.warnings", "marts.scenario_summary").set_index("reason")
    assert set(warnings.loc[["not_stressed"], "method"]) == {"Merton PD and carbon shocks"}
    assert "one-year" in warnings.loc[["not_stressed"], "detail"].iloc[0]


def test_prices_bring_their_methods(tmp_path):
    book = Book(tmp_path)
    book.settings = CALIBRATED
    assert {"projection", "carbon_shocks"} <= methods(book)
    assert "migration" not in methods(book)


def test_an_older_preset_runs_what_it_ran(tmp_path):
    steps = one_sheet(tmp_path, 'preset = "prudent"\n').project().steps
    assert {"marts.scenario_summary", "marts.merton_pd", "raw.prices"} <= set(steps)
