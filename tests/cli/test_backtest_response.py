"""The part of ``climrisk backtest`` that tests and refits the response to lost earnings."""

import lzma
import re
import tomllib

import pandas as pd
import pytest
from simulated_panel import simulated_panel
from support import cli

from climrisk_dagster.books.projection.backtest import response_tables

PANEL = simulated_panel()
SMALL = simulated_panel(borrowers=300)
REFIT = ("--refit-to", 2017)


@pytest.fixture
def backtest(tmp_path):
    """What a successful backtest prints, on one line with single spaces."""

    def backtest(rows, *options):
        path = tmp_path / "panel.csv"
        path.write_text(rows if isinstance(rows, str) else rows.to_csv(index=False))
        return " ".join(cli("backtest", tmp_path, path, *options).output.split())

    return backtest


def slopes_in(printed):
    found = re.search(r"\[projection] (earnings_slope = \S+) (balance_sheet_weight = \S+)", printed)
    return list(tomllib.loads("\n".join(found.groups())).values())


def scores_in(printed):
    return re.search("no response .* observed - [0-9]+ [0-9]+", printed)[0]


def test_the_real_defaults_give_the_manuals_table(backtest, publishers):
    packed = publishers.parent / "defaults" / "us_bankruptcy_1999_2018.csv.xz"
    options = ("--refit-to", 2011, "--response-from", 2003, "--min-assets", 10)
    printed = backtest(lzma.decompress(packed.read_bytes()).decode(), *options)
    assert slopes_in(printed) == [1.85, 0.25]
    assert scores_in(printed) == (
        "no response 0.759 54 155 balance sheet only 0.858 112 156 fitted 0.880 187 157 "
        "refitted 0.880 187 157 observed - 218 91"
    )
    assert "are of 105 borrowers" in printed
    assert "6.3% defaulted" in printed


def test_a_refit_recovers_known_slopes_from_borrowers_with_assets_under_ten(backtest):
    assert PANEL["total_assets"].max() < 10
    printed = backtest(simulated_panel(1.2, 0.6, borrowers=30_000), *REFIT)
    assert slopes_in(printed) == pytest.approx([1.2, 0.6], abs=0.15)


def test_without_a_refit_all_years_are_tested(backtest):
    printed = backtest(SMALL)
    assert "All years, 2011 to 2020 (300 follow-ups" in printed
    assert "give --refit-to YEAR" in printed
    assert "[projection]" not in printed


@pytest.mark.parametrize(
    "setting", ["capital.pd_logit.leverage_slope = 9", "capital.pd_floor = 0.1"]
)
def test_the_projects_settings_reach_the_test(backtest, tmp_path, setting):
    usual = scores_in(backtest(SMALL))
    (tmp_path / "climrisk.toml").write_text(setting)
    assert scores_in(backtest(SMALL)) != usual


def test_lacking_columns_are_named(backtest):
    printed = backtest(SMALL.drop(columns=["issuer_id", "ebitda"]))
    assert "To test the response to lost earnings too, add: issuer_id, ebitda." in printed


def test_copies_count_once_and_gaps_and_blanks_are_named(backtest):
    first = SMALL[:1]
    extras = [
        first,
        first.assign(year=2030),
        first.assign(issuer_id=None),
        first.assign(issuer_id="Firm 0"),
    ]
    printed = backtest(pd.concat([SMALL, *extras]))
    assert scores_in(printed) == scores_in(backtest(SMALL))
    assert "from row 602 on: repeats an earlier row" in printed
    assert "from row 604 on: issuer_id or year is blank" in printed
    assert "Borrowers that skip a year: 1, such as firm 0" in printed
    assert "Borrowers with one year only: 1, such as Firm 0" in printed


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            pd.concat([SMALL, SMALL[:1].assign(ebitda=1.0)]),
            "panel.csv, row 602, column year: firm 0 has other figures for .* in row 2. Give one",
        ),
        (
            SMALL.assign(ebitda=["lots", *SMALL["ebitda"][1:]]),
            "panel.csv, row 2, column ebitda: 'lots' is not a number",
        ),
        (
            SMALL.assign(ebitda=1000 * SMALL["ebitda"]),
            "panel.csv, column ebitda: is typically .* units seem to differ. Give",
        ),
        (SMALL.assign(year=2 * SMALL["year"] - 2000), "need both defaults and survivors"),
        (SMALL.assign(ebitda=-SMALL["ebitda"].abs()), "need both defaults and survivors"),
    ],
)
def test_a_fault_in_the_panel_is_named_and_the_start_pds_are_still_tested(backtest, rows, message):
    printed = backtest(rows)
    assert re.search(f"response is not tested.*{message}", printed)
    assert "Ranking: the AUC" in printed
    assert "no response" not in printed


def test_own_headings_and_units_are_given_with_the_option(backtest):
    own = SMALL.assign(ebitda=1000 * SMALL["ebitda"]).rename(columns={"revenue": "Umsatz"})
    options = ("--read", 'columns = { revenue = "Umsatz" }', "--read", "scale = { ebitda = 0.001 }")
    assert scores_in(backtest(own, *options)) == scores_in(backtest(SMALL))
    assert "has no heading 'Umsatz'" in backtest(SMALL, *options)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (simulated_panel(borrowers=150), "a fit takes 30 borrowers that defaulted, and there are"),
        (PANEL.assign(pd=0.05), "the start PD is the same in every row"),
        (PANEL.assign(ebitda=PANEL["revenue"]), "the share of earnings lost is the same"),
        (simulated_panel(-1, 1), "negative earnings_slope, by which"),
        (simulated_panel(2, -1), "negative balance_sheet_weight, by which"),
    ],
)
def test_a_refit_that_is_unsound_is_not_offered(backtest, rows, message):
    printed = backtest(rows, *REFIT)
    assert message in printed
    assert "[projection]" not in printed


def test_a_refit_that_is_mostly_noise_is_not_offered(backtest, monkeypatch):
    monkeypatch.setattr(response_tables, "_MOST_ERROR", 0.01)
    printed = backtest(PANEL, *REFIT)
    assert "standard error above 0.01 for earnings_slope and balance_sheet_weight" in printed
    assert "[projection]" not in printed


def test_a_refit_needs_later_follow_ups(backtest):
    is_early = PANEL["year"] <= 2017
    printed = backtest(PANEL.assign(ebitda=PANEL["ebitda"].where(is_early)), *REFIT)
    assert "no defaults and survivors after 2017 to test it on" in printed
