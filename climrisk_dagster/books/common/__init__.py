"""What the books share: scenarios, exchange rates, and parts of steps and worksheets."""

from pathlib import Path

from climrisk_dagster.books.common.courses import AT_LEVELS, SHARE_LEVELS, course_lines, course_of
from climrisk_dagster.books.common.dollar import dollars_a_euro, euro_rate, price_rate
from climrisk_dagster.books.common.example import AS_OF, EXAMPLE, GRADES, MADE_UP
from climrisk_dagster.books.common.explain import capital, exchange, irb_lines, lgd_lines, per_euro
from climrisk_dagster.books.common.homes import SHARES, best_estimate, lgd_curve, shock_of
from climrisk_dagster.books.common.scenarios import require_prices
from climrisk_dagster.books.common.shared import (
    PART_ROWS,
    THIS_MACHINE,
    for_each_kind,
    in_parts,
    label_where,
    listed,
    scenario_keys,
    side_by_side,
    to_portfolio,
    unmatched,
    with_cet1,
)
from climrisk_dagster.books.common.sizes import borrower_sizes, by_section
from climrisk_dagster.books.common.tax import CASES, Losses, Tax
from climrisk_dagster.books.common.terms import TermReader
from climrisk_dagster.frames import Book
from climrisk_dagster.pipeline import steps_of

__all__ = [
    "AS_OF",
    "AT_LEVELS",
    "BOOK",
    "CASES",
    "GRADES",
    "MADE_UP",
    "PART_ROWS",
    "SHARES",
    "SHARE_LEVELS",
    "THIS_MACHINE",
    "Losses",
    "Tax",
    "TermReader",
    "best_estimate",
    "borrower_sizes",
    "by_section",
    "capital",
    "course_lines",
    "course_of",
    "dollars_a_euro",
    "euro_rate",
    "exchange",
    "for_each_kind",
    "in_parts",
    "irb_lines",
    "label_where",
    "lgd_curve",
    "lgd_lines",
    "listed",
    "per_euro",
    "price_rate",
    "require_prices",
    "scenario_keys",
    "shock_of",
    "side_by_side",
    "to_portfolio",
    "unmatched",
    "with_cet1",
]

BOOK = Book("common", Path(__file__).parent, steps=steps_of(__name__), example=EXAMPLE)
