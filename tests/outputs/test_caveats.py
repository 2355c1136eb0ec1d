"""The price's region, the cap and the retracted study are named wherever their results are."""

import pandas as pd
import pytest
from report_support import blocks
from support import Book, cli, sql

from climrisk_dagster.books.common.scenarios import scenario_macro
from climrisk_dagster.settings import Settings

STUDY = "Kotz et al. (2024)"
DAMAGED = Settings().scenarios.gdp_variable


def exported_notes(folder, to, *tables):
    named = (word for table in tables for word in ("--table", table))
    cli("export", folder, "--format", "csv", "--to", to, *named)
    return pd.read_csv(to / "meta.contents.csv").set_index("table_name")["notes"].fillna("")


def test_a_lone_region_is_named(tmp_path):
    book = Book(tmp_path / "project")
    book.tables = {"scenarios": [book.tables["scenarios"][0] | {"Region": "M|Ruritania"}]}
    firm = {"leverage": 0.6, "maturity_years": 5, "asset_volatility": 0.2, "asset_shock": 0.9}
    book.add("sectors", sector="D35.1", debt_exposure=1e6, **firm)
    printed = " ".join(cli("run", book.write()).stdout.split())
    page = (book.output / "report.html").read_text(encoding="utf-8")
    explained = " ".join(cli("explain", book.folder, "D35.1").stdout.split())
    notes = exported_notes(book.folder, tmp_path / "out", "*_tax_summary")
    for text in (printed, page, explained, notes["marts.carbon_tax_summary"]):
        assert "the region Ruritania (M)" in text
    assert not notes["marts.flat_tax_summary"]
    assert blocks(book.output / "report.html")["scenarios-price"]["title"].endswith("Ruritania")
    assert "at cap" in printed
    assert "100% of that exposure is at the cap" in page
    assert "AT THE CAP" in explained
    assert "DIFFERS" not in explained


def test_the_example_names_its_sources_beside_the_figures(example_output, tmp_path):
    folder, shown = example_output.parent, blocks(example_output / "report.html")
    for name in ("scenarios-gdp", "migration-expected_loss", "migration-totals"):
        assert STUDY in shown[name]["note"]
    assert STUDY not in shown["migration-cycle"]["note"]
    assert "above that of Current Policies" in shown["carbon_tax-books"]["note"]
    assert "retracted_study" in {*sql(example_output, "from marts.warnings")["reason"]}

    notes = exported_notes(folder, tmp_path / "out", "scenario_summary", "weighted_ecl", "credit_*")
    assert notes[notes.str.contains("Kotz")].index.tolist() == ["marts.weighted_ecl"]
    assert notes[notes.str.contains("region World")].index.tolist() == ["marts.scenario_summary"]
    query = "select min(position_id) from marts.expected_credit_loss where portfolio = 'holdings'"
    explained = " ".join(
        cli("explain", folder, sql(example_output, query).iloc[0, 0], "--full").stdout.split()
    )
    assert STUDY in explained
    assert "Climate PDs use the carbon price of the region World" in explained


@pytest.mark.parametrize(
    ("model", "variable", "is_retracted"),
    [
        ("Downscaling[REMIND-MAgPIE 3.3-4.8]", DAMAGED, True),
        ("REMIND-MAgPIE 3.3-4.8 IntegratedPhysicalDamages (median)", "GDP|PPP", True),
        ("Downscaling[REMIND-MAgPIE 3.3-4.8]", "GDP|PPP|Counterfactual without damage", False),
        ("REMIND-MAgPIE 3.2-4.6 IntegratedPhysicalDamages (median)", DAMAGED, False),
        ("Our own", DAMAGED, False),
    ],
)
def test_only_phase_5s_gdp_with_damage_rests_on_the_study(model, variable, is_retracted):
    row = {"model": model, "scenario": "S", "region": "World", "variable": variable}
    row |= {"unit": "index", "year": 2030, "value": 100.0, "source_file": "f", "source_row": 2}
    choice = Settings.model_validate({"scenarios": {"gdp_variable": variable}}).scenarios
    paths, _ = scenario_macro(pd.DataFrame([row]), choice)
    assert paths["caveat"].notna().tolist() == [is_retracted]
