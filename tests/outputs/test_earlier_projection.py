"""A projection that commit 3864682 stored, of four made-up loans and a mortgage.

It stressed a state as a company, held a loan of no known industry level, charged the best energy
label for gas, and took lost demand from an EBITDA of 1,000. Its figures must stay its own.
"""

import zipfile
from pathlib import Path

import pandas as pd
import pytest
from support import cli, report
from worksheets import recompute

from climrisk_dagster import notebook


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("earlier") / "output"
    with zipfile.ZipFile(
        Path(__file__).parents[1] / "fixtures" / "first_projection.zip"
    ) as archive:
        archive.extractall(folder)
    return folder


def stored(output, table):
    return notebook.open_run(output.parent).table(table).query("horizon_years == 3")


def worked(output, key):
    shown = cli("explain", key, "--output", output, "--full").stdout
    assert "DIFFERS" not in shown
    return recompute(shown.split("\n== ")[1])


@pytest.mark.parametrize("key", ["cement", "coal", "state", "unknown"])
def test_each_loan_is_explained_by_the_method_that_made_it(output, key):
    loan = stored(output, "holding_projection").set_index("holding_id").loc[key]
    seen = worked(output, key)
    assert seen["PD"][-1] == pytest.approx(loan["pd"])
    assert seen["RWA"][-1] == pytest.approx(loan["rwa"])
    assert (loan["cumulative_climate_loss"] > 0) == (key != "unknown")


def test_so_is_its_mortgage(output):
    book = stored(output, "projection").set_index("book").loc["mortgages"]
    seen = worked(output, "M1")
    assert seen["climate_loss"][-1] == pytest.approx(book["cumulative_climate_loss"])
    assert seen["RWA"][-1] == pytest.approx(book["rwa"])


def test_its_report_and_export_have_its_own_figures(output, tmp_path):
    page = report(output, path=tmp_path / "report.html").read_text(encoding="utf-8")
    assert "by 75 basis points, from 15.00% to 14.25% in 2028." in page
    assert 'id="unreadable"' not in page
    cli("export", "--output", output, "--to", tmp_path / "old.xlsx", "--table", "capital_path")
    path = pd.read_excel(tmp_path / "old.xlsx", "capital_path", header=2, engine="openpyxl")
    assert path["cumulative_climate_loss"][3] == pytest.approx(704_576, abs=1)
