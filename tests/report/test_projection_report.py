"""The report's opening, against the projection's tables."""

import re
from collections import Counter

import pandas as pd
import pytest
from awkward_book import published
from projection_support import BANK, GDP, Bank
from report_support import blocks, cells, clean_sections, switch, text, traces
from support import cli, report, sql

from climrisk_dagster.books import library


def rows_of(block, scenario=None):
    rows = pd.DataFrame(block["data"])
    return rows[rows["scenario"] == scenario] if scenario else rows


def test_it_opens_with_the_capital_path_and_its_range(show, example_output):
    page = show(example_output)
    cases = sql(example_output, "from marts.projection_cases where book = 'all' order by year")
    cases["points"] = 1e4 * cases["cet1_ratio_change"]
    in_range = cases[~cases["case"].isin(["sudden_repricing", "severe_event"])]
    paths = cases[cases["case"] == "central"].pivot_table("points", "horizon_years", "scenario")
    worst = paths[paths.loc[1:3].min().idxmin()]
    lowest = worst.loc[1:3].min()
    assert text(page, "h1").endswith(
        f"by {-lowest:.0f} basis points, from 15.00% to {0.15 + lowest / 1e4:.2%} in 2028."
    )
    assert page.locator("#answer-cet1_path .plot").bounding_box()["y"] < 700
    for trace, key in zip(traces(page, "answer-cet1_path")[2:], paths, strict=True):
        assert trace["y"] == pytest.approx(list(paths[key]), abs=1e-3)

    def lowest_by_case(rows, scenario, years):
        within = rows[(rows["scenario"] == scenario) & rows["horizon_years"].between(1, years)]
        return within.groupby("case")["points"].min()

    near = lowest_by_case(in_range, worst.name, 3)
    first_row = cells(page, "projected-scenarios")[0]
    assert first_row[1] == f"{lowest:.0f}"
    assert first_row[6] == f"{near.max():.0f} to {near.min():.0f}"
    event = lowest_by_case(cases, worst.name, 3)["sudden_repricing"]
    assert f"sudden repricing would give {event:.0f} basis" in text(page, "#projected-range")
    assert "%" not in text(page, "#projected-far"), "ten years is a change, and never a level"

    switch(page, "ndcs")
    band = in_range[in_range["scenario"] == "ndcs"].groupby("horizon_years")["points"]
    lower, upper, *_ = traces(page, "answer-cet1_path")
    assert lower["y"] + upper["y"] == pytest.approx([*band.min(), *band.max()], abs=1e-3)
    far = lowest_by_case(in_range, "ndcs", 10)
    drawn = traces(page, "answer-cet1_range")[1]["x"]
    assert sorted(drawn) == pytest.approx(sorted(far), abs=1e-3)


def test_every_split_adds_up_to_the_whole(example_output):
    drawn, key = blocks(example_output / "report.html"), "net_zero_2050"
    totals = sql(example_output, f"from marts.projection where scenario = '{key}'")
    totals = totals.set_index(["book", "horizon_years"])
    loss = totals["cumulative_climate_loss"]
    for name in ("channels", "sectors", "countries"):
        sums = rows_of(drawn[f"projection-{name}"], key).groupby("series")["y"].sum()
        assert dict(sums) == pytest.approx({f"{t} years": loss["all", t] for t in (3, 10)})
    stages = rows_of(drawn["projection-stages"], key).set_index("measure")["far"]
    assert stages.drop("Their provisions").sum() == pytest.approx(totals["exposure"]["all", 10])
    assert stages["Stage 2"] == pytest.approx(totals["stage2_exposure"]["all", 10])
    losers = sql(
        example_output,
        f"""select issuer_id, sum(cumulative_climate_loss) as loss from marts.holding_projection
        where scenario = '{key}' and horizon_years = 3 group by 1 order by 2 desc limit 100""",
    )
    shown = rows_of(drawn["projection-borrowers"], key)
    assert list(shown["issuer_id"]) == list(losers["issuer_id"])
    assert list(shown["near_loss"]) == pytest.approx(list(losers["loss"]))
    methods = rows_of(drawn["methods-questions"], key)
    assert methods["method"].nunique() == 6
    assert methods["amount"].iloc[0] == pytest.approx(loss["corporate", 3])


def test_the_bridge_leads_from_one_starting_point_to_the_other(tmp_path_factory, tmp_path):
    book = published(tmp_path_factory.getbasetemp(), "standard")
    bridge = rows_of(blocks(report(book.output, path=tmp_path / "page.html"))["methods-bridge"])
    assert "From the Merton PD to the logit of the distance to default" in set(bridge["step"])
    before = book.sql("from marts.scenario_summary").iloc[0]
    after = book.sql("from marts.projection where book = 'corporate' and horizon_years = 0").iloc[0]
    assert list(bridge["rwa"].iloc[[0, -1]]) == pytest.approx([before["rwa"], after["rwa"]])
    assert bridge["el"].iloc[0] == pytest.approx(before["el"])
    for name in ("el", "rwa"):
        assert bridge[name][:-1].sum() == pytest.approx(bridge[name].iloc[-1])


@pytest.fixture
def bank(tmp_path):
    """One scenario bites early and one late, and a short-term one ends in 2030."""
    bank = Bank(tmp_path / "bank")
    bank.loan("cement")
    bank.loan("coal", sector="B05.10")
    bank.loan("unknown", sector="Whatever", scope1=None)
    bank.loan("no pd", pd=None)
    bank.path("Early", {2020: 0, 2025: 0, 2028: 100, 2050: 100})
    bank.path("Late", {2020: 0, 2029: 0, 2031: 600, 2050: 600})
    for variable, points in {"baseline_pd|Coal": 5, "pd_adjustment|Coal": 0.1}.items():
        bank.path("Quick", {2025: points, 2030: points}, variable, "pp")
    return bank


def test_without_the_banks_capital_it_gives_losses_and_the_way_to_the_ratio(show, bank):
    printed = cli("run", bank.publish().folder).stdout
    loss = bank.sql("from marts.capital_path").set_index(["scenario", "horizon_years"])
    loss = loss["cumulative_climate_loss"]
    assert re.search(rf"\nearly +{loss['early', 3]:,.0f} +{loss['early', 10]:,.0f} ", printed)
    assert "set cet1 and rwa under [bank]" in printed
    assert "no_firm_costs" in printed
    page = show(bank.output)
    assert clean_sections(page)[:3] == ["answer", "projection", "methods"]
    assert f"costs EUR {loss['early', 3]:,.0f} in three years" in text(page, "h1")
    assert "Set cet1 and rwa under [bank]" in text(page, "#projected-cet1")
    assert text(page, "#projected-exposure .big") == "75.0%"
    assert "the worst is Late" in text(page, "#worst-later")
    assert cells(page, "projected-scenarios")[1][::4] == ["Quick", "The scenario ends sooner"]
    assert traces(page, "answer-loss_path")[0]["y"] == pytest.approx(list(loss["early"][:11]))
    page.select_option("#answer-loss_path select", "All years (exploratory)")
    assert traces(page, "answer-loss_path")[0]["x"][-1] == 25


def test_a_projection_of_two_years_leads_with_those(show, bank):
    bank.settings += f"{BANK}[projection]\nend_year = 2027\n"
    assert not bank.upto(
        "marts.capital_path", "marts.projection_cases", "marts.projection_channels"
    )
    page = show(bank.output)
    assert "projection" in clean_sections(page)
    assert re.search(r"from 15.00% to [\d.]+% in 2027\.$", text(page, "h1"))
    assert "its lowest within two years" in text(page, "#projected-ranking")


def test_the_headline_is_a_trough_and_says_what_it_leaves_out(show, tmp_path):
    """One small loan of a large bank, with no maps or earnings, in a recession that passes."""
    settings = 'preset = "prudent"\n[bank]\ncet1 = 1.5e8\nrwa = 1e9\ntotal_assets = 2.5e9\n'
    bank = Bank(tmp_path, f"{settings}cet1_requirement = 0.11\n")
    bank.loan("power", sector="D35.11", revenue=None, total_assets=None, scope1=None, scope2=None)
    for name, gdp in {"Current Policies": (100, 100, 100), "Recession": (97, 91, 91)}.items():
        bank.path(name, dict(zip((2025, 2026, 2027, 2050), (100, *gdp), strict=True)), GDP, "index")
    bank.path("Current Policies", {2020: 0, 2050: 0})
    bank.path("Recession", {2020: 0, 2030: 0, 2050: 2000})
    printed = " ".join(cli("run", bank.publish().folder).stdout.split())
    path = bank.sql("from marts.capital_path where scenario = 'recession'").set_index("year")
    trough = path["cet1_ratio"][2027]
    assert trough < path["cet1_ratio"][2028]

    page = show(bank.output)

    for shown in (printed, text(page, "#answer")):
        assert f"from 15.00% to {trough:.2%} in 2027" in shown
        assert "acute physical risk is not measured" in shown
    coverage = text(page, "#projected-exposure")
    assert f"{path['projected_share'][2025]:.1%}" in coverage
    assert "0.4% of the bank's assets" in coverage
    assert "low_coverage" in printed
    assert f"{1e4 * (trough - 0.11):+.0f} basis points" in text(page, "#projected-headroom")
    assert "Earnings are assumed" in text(page, "#projected-basis")
    assert "Acute hazards: not measured" in text(page, "#projection-channels")
    assert "corporate" not in clean_sections(page), "the one-year method stressed nothing"


def test_no_two_books_give_a_macro_one_name():
    names = Counter(re.findall(r"macro (\w+)", library().report.macros))
    assert max(names.values()) == 1, names.most_common(1)
