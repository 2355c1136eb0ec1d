"""What a run prints at its end, from altered copies of the example's results."""

import re

import pytest
from report_support import altered
from support import open_project, sql

from climrisk_dagster.books import library
from climrisk_dagster.outputs.terminal import print_screen, summary
from climrisk_dagster.outputs.terminal.results import Results
from climrisk_dagster.warehouse.store import Store


@pytest.fixture(scope="module")
def project(example_output):
    return open_project(example_output.parent)


@pytest.fixture
def printed(project, tmp_path, capsys):
    """The summary, with single spaces, after some tables have been rewritten from ``own``."""

    def printed(**queries):
        tables = {f"marts.{name}": query for name, query in queries.items()}
        store = Store(altered(project.output, tmp_path / "copy", tables))
        with store.open(store.published()) as db:
            results = Results(db, project, library().report)
            summary.print_results(results, library().summaries)
            summary.print_quality(results, library().summaries)
        return re.sub(" +", " ", capsys.readouterr().out)

    return printed


def test_rounding_hides_no_change_no_gap_and_no_small_book(printed, example_output):
    text = printed(
        scenario_summary="select * replace (el / 1e8 as el, stressed_el / 1e8 as stressed_el) "
        "from own"
    )
    ndcs = sql(example_output, "from marts.scenario_summary where scenario = 'ndcs'").iloc[0]
    assert f"ndcs {ndcs.stressed_el / 1e8:.4f} {ndcs.stressed_el / ndcs.el - 1:+.2%} " in text
    assert "valued on over 99.9% of the mortgages book" in text


def test_every_books_tables_follow_the_projections(printed):
    titles = (
        "The CET1 ratio's change",
        "Each case at its lowest",
        "Most affected issuers",
        "Mortgages by",
    )
    places = list(map(printed().index, titles))
    assert places == sorted(places)


@pytest.mark.parametrize("first", [1, 2, 3])
def test_without_the_projection_the_next_book_gives_the_one_screen(project, capsys, first):
    store = Store(project.output)
    with store.open(store.published()) as db:
        print_screen(Results(db, project, library().report), library().summaries[first:])
    shown = capsys.readouterr().out
    assert "not all shown" not in shown
    assert re.search("(?s)ssessed .*Also run.*carbon tax.*Needs attention", shown)
    assert len(shown.splitlines()) <= 48


def test_a_record_that_leaves_two_books_counts_once_in_each(printed):
    both = """select own.* replace (other as book)
        from own, (values ('corporate'), ('migration')) as books(other)
        where reason = 'in_default' and record_id like 'H%'"""
    rows = re.findall(r"(\w+) in_default (\d+) holdings", printed(exclusions=both))
    assert rows == [("corporate", "1"), ("migration", "1")]


def test_a_list_that_is_cut_and_a_limit_that_is_not_reached_say_so(printed):
    text = printed(
        mortgage_flood_events="select own.* replace (event || i as event) from own, range(6) t(i)",
        reverse_stress_prices="select * replace (null::double as carbon_price) from own",
    )
    assert "The 10 most damaging of 12;" in text
    assert "No carbon price takes the loss to its limit of EUR 120,000,000." in text


def test_a_model_with_other_columns_costs_only_its_own_book(printed):
    text = printed(issuer_summary="select scenario, 1 as mine from own")
    assert "The corporate book's results are not all shown" in text
    assert "Mortgages by hazard" in text
