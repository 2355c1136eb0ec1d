"""The rows of a user's file as a panel of borrowers and years, on which to test the response."""

import numpy as np
import pandas as pd

from climrisk_dagster.books.projection.backtest.sample import is_in_default, leave_out
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.models.follow_ups import Panel
from climrisk_dagster.numerics import floats

_NEEDED = ("issuer_id", "year", "total_assets", "ebitda", "revenue")
_KEY = ["issuer_id", "year"]
_FIGURES = ["defaulted", "total_assets", "total_liabilities", "ebitda", "revenue", "start_pd"]
_MOST_PROBLEMS = 10_000
# The median of EBITDA or revenue over assets lies well within these, unless one of the two columns
# is in thousands and the other is not.
_LEAST_RATIO = 0.003
_MOST_RATIO = 30.0


def lacking_columns(rows: pd.DataFrame) -> list[str]:
    """The columns that the response needs, and that the file lacks or leaves blank throughout."""
    return [name for name in _NEEDED if rows[name].isna().all()]


def panel_rows(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """One row for each borrower and year, and lines that say what is left out.

    Raises ``InputError`` if a borrower's rows of one year disagree, or if the amounts are not in
    one unit.
    """
    reasons = {
        "issuer_id or year is blank": rows[_KEY].isna().any(axis=1),
        "ebitda or defaulted is blank": rows[["ebitda", "defaulted"]].isna().any(axis=1),
        "in default from the start": is_in_default(rows),
        "repeats an earlier row of that borrower and year": rows.duplicated([*_KEY, *_FIGURES]),
    }
    kept, lines = leave_out(rows, reasons)
    problems = [*_disagreements(kept), *_other_units(kept)]
    if problems:
        raise InputError(*problems)
    return kept, [*lines, *_breaks(kept)]


def as_panel(rows: pd.DataFrame) -> Panel:
    """The rows that ``panel_rows`` kept, as arrays."""
    return Panel(
        borrower=pd.factorize(rows["issuer_id"])[0],
        year=rows["year"].to_numpy(np.int64),
        defaulted=floats(rows["defaulted"]),
        start_pd=floats(rows["start_pd"]),
        assets=floats(rows["total_assets"]),
        liabilities=floats(rows["total_liabilities"]),
        ebitda=floats(rows["ebitda"]),
        revenue=floats(rows["revenue"]),
    )


def _disagreements(rows: pd.DataFrame) -> list[Problem]:
    repeated = rows[rows.duplicated(_KEY, keep=False)]
    first_rows = repeated.groupby(_KEY)["source_row"].transform("first")
    later = repeated.assign(first_row=first_rows)[repeated.duplicated(_KEY)]
    return [
        Problem(
            f"{row['issuer_id']} has other figures for {row['year']} in row {row['first_row']}",
            "Give one row for each borrower and year.",
            row["source_file"],
            row["source_row"],
            "year",
        )
        for row in later.head(_MOST_PROBLEMS).to_dict("records")
    ]


def _other_units(rows: pd.DataFrame) -> list[Problem]:
    problems = []
    for name in ("ebitda", "revenue"):
        ratios = rows[name] / rows["total_assets"]
        typical = ratios[ratios > 0].median()
        if typical < _LEAST_RATIO or typical > _MOST_RATIO:
            message = f"is typically {typical:.2g} times total_assets, so the units seem to differ"
            cure = f"Give amounts in one unit, or a factor: --read 'scale = {{ {name} = ... }}'."
            problems.append(Problem(message, cure, rows["source_file"].iloc[0], column=name))
    return problems


def _breaks(rows: pd.DataFrame) -> list[str]:
    """Lines on the borrowers that can't be followed from each year to the next."""
    years = rows.groupby("issuer_id")["year"].agg(["min", "max", "size"])
    with_gaps = years.index[years["max"] - years["min"] >= years["size"]]
    with_one_year = years.index[years["size"] == 1]
    lines = []
    if len(with_gaps):
        lines.append(
            f"Borrowers that skip a year: {len(with_gaps):,}, such as {with_gaps[0]}. "
            "No borrower is followed across a gap."
        )
    if len(with_one_year):
        lines.append(
            f"Borrowers with one year only: {len(with_one_year):,}, such as {with_one_year[0]}. "
            "To be followed, a borrower needs the same issuer_id in each year."
        )
    return lines
