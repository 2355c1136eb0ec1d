"""A project with its own copies of the SQL models, their YAML and the suites of commit 3864682.

The archive holds those that have changed since.
"""

import zipfile
from pathlib import Path

import pytest
from projection_support import BANK, Bank

RULES = Path(__file__).parents[1] / "fixtures" / "second_rules.zip"
RATIOS = "select cet1_ratio from marts.capital_path where scenario = 'tax' order by year"


def test_it_gives_the_same_path_and_names_the_copies_that_are_older(tmp_path):
    bank = Bank(tmp_path, f'preset = "prudent"\n{BANK}[projection]\ncases = []\n')
    bank.flat_tax()
    bank.loan("cement")
    bank.add("mortgages", loan_id="M", outstanding=2e5, collateral_value=2.2e5, pd=0.01)
    ours = list(bank.ask(RATIOS)["cet1_ratio"])
    with zipfile.ZipFile(RULES) as archive:
        archive.extractall(tmp_path)

    bank.publish()

    assert list(bank.sql(RATIOS)["cet1_ratio"]) == pytest.approx(ours, rel=1e-12)
    older = set(bank.warnings().loc["older_model", "record_id"])
    assert {"capital_path.sql", "projection_firms.sql", "projection_homes.sql"} <= older
