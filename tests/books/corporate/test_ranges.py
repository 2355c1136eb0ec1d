"""Every numeric input column has a plausible range."""

import pytest

from climrisk_dagster.books import library
from climrisk_dagster.files.disk import bundled
from climrisk_dagster.pipeline import declarations
from climrisk_dagster.quality.suites import load_suite

LEAN = True

# The staging tables whose suites see a raw table's columns, and those that they rename.
STAGED = {
    "holdings": "corporate_exposures",
    "corporate_loans": "corporate_exposures",
    "mortgages": "mortgages",
    "sectors": "sector_buckets",
}
RENAMED = {("mortgages", "collateral_value"): "original_value"}
# Its limit is a setting, and its step warns with implausible_arrears.
BY_SETTING = ("mortgages", "arrears")
# The hazards' own table of places has these. Coordinates beyond their limits stop no run: the
# place is listed with impossible_coordinates.
PLACES, DEGREES = ("sites", "mortgages"), ("latitude", "longitude")
# Its step has the limits, so as to name all the list's faults at once. test_map_inputs tries them.
BY_STEP = "hazard_maps"


def test_every_numeric_input_column_has_both_limits():
    limits = set()
    for path in bundled("expectations").glob("*/*.yml"):
        suite = load_suite(path, True).content
        for rule in suite.expectations:
            if rule.type == "expect_column_values_to_be_between":
                limits |= {(suite.meta.table, rule.kwargs["column"], end) for end in rule.kwargs}
    wanted = [
        (name, column, end)
        for name, table in declarations(library().books).inputs.items()
        for column, declared in table.columns.items()
        if declared.type in ("number", "integer") and (name, column) != BY_SETTING
        if column not in table.lenient
        if name != BY_STEP and not (name in PLACES and column in DEGREES)
        for end in ("min_value", "max_value")
    ]
    assert len(wanted) > 140
    assert [
        (name, column, end)
        for name, column, end in wanted
        if (f"raw.{name}", column, end) not in limits
        and (f"staging.{STAGED.get(name)}", RENAMED.get((name, column), column), end) not in limits
        and not (name in PLACES and ("staging.hazard_points", column, end) in limits)
    ] == []


@pytest.mark.parametrize("value", [-1, 1e30])
@pytest.mark.parametrize("name", ["corporate_loans", "holdings", "mortgages"])
def test_a_loans_term_beyond_its_limits_is_read_as_blank_with_a_warning(book, name, value):
    table = declarations(library().books).inputs[name]
    columns = [each for each in table.lenient if table.columns[each].type in ("number", "integer")]
    if value < 0:
        columns.remove("provision")  # which Pillar 3 writes with a minus sign
    rows = {
        "corporate_loans": {"exposure": 1e6, "pd": 0.01},
        "holdings": {"issuer_id": "A", "exposure": 1e6},
        "mortgages": {"loan_id": "M", "outstanding": 1e5, "collateral_value": 2e5, "pd": 0.01},
    }
    words = {"collateral_type": "commercial", "product": "steel"} if name != "mortgages" else {}
    book.add(name, **rows[name], **words, **dict.fromkeys(columns, value))
    terms = "staging.mortgage_terms" if name == "mortgages" else "staging.loan_terms"
    warned = " ".join(book.ask("from marts.warnings", terms)["detail"])
    assert [column for column in columns if f"column {column}:" not in warned] == []


@pytest.mark.parametrize("years", [2046, 360])
def test_a_mortgage_whose_maturity_is_no_count_of_years_is_listed(book, years):
    for key, maturity in {"sound": 20, "slip": years}.items():
        book.add(
            "mortgages", loan_id=key, outstanding=1e5, collateral_value=2e5, maturity_years=maturity
        )
    found = book.ask("from staging.mortgages_exclusions")
    assert found[["record_id", "reason"]].to_numpy().tolist() == [["slip", "invalid_maturity"]]
