"""A one-sheet loan book on the built-in scenarios: each borrower's figures, and what is missing."""

import numpy as np
import pytest
from projection_support import Bank
from support import make

NOTHING = dict.fromkeys(("revenue", "total_assets", "scope1", "scope2"))
DOLLARS = 1.13  # a euro, the ECB's mean of 2025


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    overrides = "[carbon_tax.issuer_sectors]\nsteel = { pass_through = 0.9 }\n"
    bank = Bank(tmp_path_factory.mktemp("sheet"), f'books = ["corporate"]\n{overrides}')
    bank.loan("whole")
    bank.loan("india", country="India", sector="D35.11")
    bank.loan("steel", sector="Steel", scope2=None)
    bank.loan("by revenue", **NOTHING | {"revenue": 2e8})
    bank.loan("by assets", **NOTHING | {"total_assets": 2e8})
    bank.loan("by ratios", **NOTHING | {"scope1": 5e5, "ebitda": 1e6})
    bank.loan("kilograms", scope1=1.5e8)
    bank.loan("odd sector", sector="Whatever")
    bank.loan("nothing", sector="Whatever", **NOTHING)
    bank.loan("nowhere", country=None)
    bank.loan("island", country="NR", sector="B06.10")
    bank.loan("no pd", pd=None)
    bank.loan("no rate", currency="CHF")
    bank.loan("rated", pd=None, rating="BBB")
    bank.loan("failed", pd=1, sector="Whatever", **NOTHING)
    build = make(bank.start(reuse=True), scenarios=["net_zero_2050"])
    assert not build.problems, build.problems
    build.publish()
    return bank


@pytest.fixture(scope="module")
def inputs(bank):
    return bank.table("marts.projection_inputs", "holding_id")


@pytest.mark.parametrize(
    ("loan", "expected"),
    [
        ("whole", ["reported", "reported", "reported", "reported", 2, False]),
        ("steel", ["reported", "reported", "reported", "missing", 2, False]),
        ("by revenue", ["revenue", "reported", "industry", "missing", 4, True]),
        ("by assets", ["reported", "assets", "industry", "missing", 5, True]),
        ("by ratios", ["unit", "unit", "industry", "missing", 5, True]),
        ("kilograms", ["reported", "reported", "industry", "missing", 4, True]),
    ],
)
def test_each_figure_says_where_it_came_from(inputs, loan, expected):
    sources = [f"{name}_source" for name in ("assets", "revenue", "scope1", "scope2")]
    assert list(inputs.loc[loan, [*sources, "pcaf_score", "estimated"]]) == expected


def test_only_ratios_matter_to_an_estimate(bank, inputs):
    in_2022 = 2e8 * DOLLARS / 1e6 * 292.655 / 321.943
    assert inputs.loc["by revenue", "emissions"] == pytest.approx(646.0 * in_2022)
    pds = bank.sql(
        "from marts.holding_projection where holding_id like 'by %' and horizon_years = 10"
    )
    assert list(pds["pd"]) == pytest.approx([pds["pd"][0]] * 3)
    assert pds["pd"][0] > 0.02


def test_industry_and_country_set_the_response(bank, inputs):
    passed = inputs["pass_through"]
    assert list(passed[["whole", "india", "steel", "odd sector"]]) == [0.5, 0.25, 0.9, 0.5]
    assert list(inputs.index[inputs["fossil"]]) == ["island"]
    climates = inputs.loc[["whole", "island", "nowhere"], "climate_source"]
    assert list(climates) == ["country", "region", "missing"]
    assert np.isnan(inputs.loc["nowhere", "temperature"])
    gaps = bank.sql(
        """select country, price_gap / dollar as gap from staging.scenario_regions
        join marts.projection_drivers using (scenario, region)
        where scenario = 'net_zero_2050' and year = 2030"""
    ).set_index("country")["gap"]
    published = {"NLD": 282.21 - 23.28, "IND": 121.49 - 4.95, "(none)": 183.3 - 10.3}
    assert gaps[list(published)].to_dict() == pytest.approx(published)


def test_what_cannot_be_projected_is_listed_and_stays_in_the_exposure(bank, inputs):
    left = inputs[inputs["status"] != "stressed"].fillna({"reason": ""})
    assert {key: (row["status"], row["reason"]) for key, row in left.iterrows()} == {
        "no pd": ("unassessed", "missing_pd"),
        "no rate": ("unassessed", "missing_fx"),
        "failed": ("defaulted", ""),
    }
    total = bank.sql("from marts.projection where book = 'all' and horizon_years = 10").iloc[0]
    amounts = total[["exposure", "not_stressed_exposure", "unassessed_exposure"]]
    assert list(amounts) == [13e7, 0, 1e7]


def test_a_loan_with_no_industry_takes_the_wider_economy_alone(bank, inputs):
    assert not inputs.loc["nothing", "takes_costs"]
    pds = bank.sql("from marts.holding_projection where horizon_years = 3").set_index("holding_id")
    assert 0.01 < pds.loc["nothing", "pd"] < 0.012 < pds.loc["whole", "pd"]
    warned = bank.warnings()["record_id"]
    assert (warned["no_firm_costs"], warned["emissions_replaced"]) == ("nothing", "kilograms")
    assert warned["no_country"] == "nowhere"


def test_the_share_that_rests_on_estimates(bank):
    shares = bank.sql("from marts.projection_estimates").set_index(["figure", "source"])["share"]
    assert shares["any", "estimated"] == pytest.approx(4 / 12)
    assert shares["pcaf_score", "5"] == pytest.approx(2 / 12)


def test_without_the_banks_capital_there_are_losses_and_rwa(bank):
    path = bank.sql("from marts.capital_path order by horizon_years")
    assert path[["cet1", "cet1_ratio"]].isna().all(axis=None)
    assert (path[["cumulative_climate_loss", "rwa"]].diff()[1:6] > 0).all(axis=None)
    assert bank.sql("from marts.reverse_stress").empty


def test_the_cases_lie_where_they_should(bank):
    cases = bank.sql("from marts.projection_cases where book = 'all' and horizon_years = 3")
    loss = cases.set_index("case")["cumulative_climate_loss"]
    assert (
        loss["high_pass_through"] < loss["central"] < loss["no_abatement"] < loss["no_pass_through"]
    )
    assert loss["run_off"] < loss["central"] < loss["stressed_lgd"]
    assert loss.idxmax() == "sudden_repricing"


def test_it_can_be_left_out_and_needs_no_naming(tmp_path):
    bank = Bank(tmp_path, 'books = ["projection"]\n')
    bank.loan("one")
    assert "marts.capital_path" in bank.project().steps
    bank.settings = 'leave_out = ["projection"]\n'
    steps = bank.project().steps
    assert not {"marts.capital_path", "raw.emission_plans", "raw.country_regions"} & set(steps)


def test_bad_plans_and_countries_are_refused_but_anothers_file_is_not(tmp_path):
    bank = Bank(tmp_path, '[projection]\nhome_country = "Narnia"\n')
    bank.loan("one")
    bank.file("country_regions.csv", "land,desk\nNL,Benelux\n")
    assert (
        bank.warnings("raw.country_regions").loc["unused_file", "record_id"]
        == "country_regions.csv"
    )
    assert "home_country names no country" in bank.problems("marts.projection_inputs")[0]
    bank.add("emission_plans", issuer_id="one", year=2030, reduction=40)
    (problem,) = bank.problems("raw.emission_plans")
    assert "emission_plans.csv, row 2" in problem
    assert "40% is 0.4" in problem
