"""The projection's worksheets, recomputed from the printed text alone."""

import pytest
from awkward_book import published
from projection_support import GDP, WARMING, Bank
from report_support import altered
from support import cli
from worksheets import explained, recompute

STORED = {"PD": "pd", "provision": "provision", "climate_loss": "cumulative_climate_loss"}


@pytest.fixture(scope="module", params=["standard", "paper"])
def awkward(request, tmp_path_factory):
    return published(tmp_path_factory.getbasetemp(), request.param)


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    bank = Bank(tmp_path_factory.mktemp("bank"), 'preset = "prudent"\n')
    bank.path("Tax", {2020: 0, 2025: 0, 2030: 400, 2050: 900})
    bank.path("Tax", {2025: 1.4, 2050: 3.9}, WARMING, "K")
    for name, gdp in {"Tax": 120, "Current Policies": 150}.items():
        bank.path(name, {2025: 100, 2050: gdp}, GDP, "index")
    bank.path("Current Policies", {2020: 0, 2050: 0})
    for variable, points in {"baseline_pd|Coal": 5, "pd_adjustment|Coal": 20}.items():
        bank.path("Quick", {2025: points, 2030: points}, variable, "pp")
    bank.loan("planner", origination_pd=0.004)
    bank.add("emission_plans", issuer_id="planner", year=2031, reduction=0.6)
    bank.loan("coal", sector="B05.10", ebitda=4e7, total_assets=5e7, country="ID")
    bank.loan("oil", sector="B06.10", scope1=None, scope2=None, pd=None, rating="BB+")
    bank.loan("accounts", pd=None, total_liabilities=2e8, ebit=1e7, stage=2, country=None)
    bank.loan("bond", accounting="fair value", revenue=None, total_assets=None)
    bank.loan("insurer", sector="K65", total_assets=1e11)
    bank.loan("failed", stage=3, elbe=0.3)
    bank.loan("unknown", sector="Whatever", scope1=None)
    bank.loan("no pd", pd=None)
    bank.loan("state", exposure_class="sovereign", pd=None)
    return bank.publish()


def worked(book, key, kind, *options):
    return explained(book, key, *options)[f"Projection of {kind} {key}"]


def test_each_holdings_lines_end_at_its_stored_pd_provision_loss_and_rwa(bank):
    rows = bank.sql("from marts.holding_projection where scenario = 'tax' and horizon_years = 10")
    assert {*rows["status"]} == {"stressed", "defaulted", "held"}
    for row in rows.to_dict("records"):
        seen = recompute(
            worked(bank, row["holding_id"], "holding", "--scenario", "tax", "--horizon", 10)
        )
        assert seen["RWA"][-1] == pytest.approx(row["rwa"])
        assert seen["provision_0"] == pytest.approx([row["start_provision"]])
        for name, column in STORED.items() if row["status"] == "stressed" else ():
            assert seen[name][-1] == pytest.approx(row[column])


def test_a_holding_says_what_stood_in_and_why_it_did_not_move(bank):
    for key, words in {
        "oil": "ESTIMATED",
        "coal": "It is at a cap",
        "planner": "the share that it plans to cut",
        "unknown": "no_firm_costs",
        "state": "HELD: it stays as it is today (sovereign)",
        "no pd": "It is in no result of the projection (missing_pd)",
    }.items():
        assert words in worked(bank, key, "holding", "--scenario", "tax")


def test_a_short_term_scenario_is_worked_to_its_end(bank):
    seen = recompute(worked(bank, "coal", "holding", "--scenario", "quick", "--horizon", 10))
    odds = 0.01 / 0.99 * (0.25 / 0.75) / (0.05 / 0.95)
    assert seen["PD"] == pytest.approx([0.01, *[odds / (1 + odds)] * 5])


def test_a_share_loses_its_part_of_the_burden(awkward):
    seen = recompute(worked(awkward, "share", "holding", "--scenario", "net_zero_2050"))
    stored = awkward.sql(
        """from marts.holding_projection
        where holding_id = 'share' and scenario = 'net_zero_2050' and horizon_years = 3"""
    )
    assert seen["climate_loss"] == pytest.approx(list(stored["cumulative_climate_loss"]))
    assert seen["climate_loss"][0] > 0


def test_the_mortgages_lines_add_up_to_the_stored_totals(awkward):
    loans = awkward.table("staging.projection_homes", "loan_id").index
    sheets = [
        recompute(worked(awkward, key, "loan", "--scenario", "net_zero_2050")) for key in loans
    ]
    total = awkward.sql(
        """from marts.projection
        where book = 'mortgages' and scenario = 'net_zero_2050' and horizon_years = 3"""
    ).iloc[0]
    assert any("dLGD_added" in seen for seen in sheets)
    assert sum(seen["RWA"][-1] for seen in sheets) == pytest.approx(total["rwa"])
    losses = (seen.get("climate_loss", [0])[0] for seen in sheets)
    assert sum(losses) == pytest.approx(total["cumulative_climate_loss"])


def test_a_stored_figure_that_the_working_does_not_reach_is_flagged(bank, tmp_path):
    queries = {
        "marts.holding_projection": "select * replace (1.01 * provision as provision) from own"
    }
    output = altered(bank.output, tmp_path / "copy", queries)
    assert "differs from the run in provision" in cli("explain", "coal", "--output", output).stderr
