"""The one reader of input tables: match a file's headings, and type its cells."""

import difflib
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.settings._reading import ReadOptions
from climrisk_dagster.sources._grids import UNCALCULATED, Grid, read_grid
from climrisk_dagster.sources._values import Notation, parse
from climrisk_dagster.tables._findings import Finding
from climrisk_dagster.tables._schema import Table

_TOTAL = r"(?i)((grand|sub)[ -]?)?(totals?|sum):?"


@dataclass(frozen=True)
class InputFile:
    """A file's bytes, read once, so that what is hashed is what is parsed."""

    label: str
    content: bytes


@dataclass
class Reading:
    """Cells that could not be typed are null in ``frame`` and listed in ``problems``."""

    frame: pd.DataFrame
    problems: list[Problem] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)


def read_table(file: InputFile | None, table: Table, source: ReadOptions) -> Reading:
    """Read a file as the declared table, plus ``source_file`` and ``source_row``."""
    if file is None:
        file = InputFile("", ",".join(table.required).encode())

    def score(row: list[str]) -> int:
        return len({heading(cell) for cell in row} & table.columns.keys())

    grid = read_grid(file.label, file.content, table.name, source, score)
    text, notes = _match_columns(grid, table, file.label)
    notation = Notation(
        table.name,
        (grid.delimiter and source.decimal) or ".",
        dot_unclear=source.decimal is None and grid.delimiter == ";",
        date_format=source.date_format,
        typed=grid.delimiter is None,
    )
    rows, columns, problems = text.index, {}, []
    text = text.reset_index(drop=True)
    for name, column in table.columns.items():
        cells = text[name] if name in text else pd.Series("", index=text.index, dtype="str")
        parsed = parse(cells, column, notation)
        columns[name] = parsed.values
        for i in cells.index[parsed.bad | (cells == UNCALCULATED)]:
            message, cure = f"{cells[i][:60]!r} {parsed.fault}", parsed.cure
            if cells[i] == UNCALCULATED:
                message, cure = "is a formula with no saved value", "Recalculate and save the file."
            title = text["year"][i] if "wide" in text and name == "value" else name
            problems.append(Problem(message, cure, file.label, int(rows[i]), title))
    frame = pd.DataFrame(columns).assign(source_file=file.label, source_row=rows.astype("int64"))
    problems += _total_row(frame, table, file.label)
    # A row of dashes, such as a rule under the header, holds no record.
    frame = frame[~text.isin(["", "-"]).all(axis="columns")].reset_index(drop=True)
    return Reading(frame, sorted(problems, key=lambda problem: problem.row or 0), notes)


def _total_row(frame: pd.DataFrame, table: Table, file: str) -> list[Problem]:
    """Total is a company's name too, so the last row must also add up those above it."""
    if len(frame) < 2:
        return []
    last = frame.iloc[-1]
    for label in table.columns:
        if isinstance(last[label], str) and re.fullmatch(_TOTAL, last[label]):
            for name, column in table.columns.items():
                above = frame[name].iloc[:-1].sum() if column.type == "number" else 0
                if above and np.isclose(last[name], above, rtol=1e-3, atol=0):
                    message = "is a total of the rows above it"
                    return [
                        Problem(message, "Remove the row.", file, int(last["source_row"]), name)
                    ]
    return []


def heading(text: str) -> str:
    name = re.sub(r"[\s_-]+", "_", text.strip().lower())
    return re.sub(r"^scope_(?=\d$)", "scope", name)


def _match_columns(grid: Grid, table: Table, file: str) -> tuple[pd.DataFrame, list[Finding]]:
    names = [heading(cell) for cell in grid.header]
    wide = table.name == "scenarios" and "value" not in names
    years = [name for name in names if wide and re.fullmatch("[0-9]{4}", name)]
    present = {*names, *(("year", "value") if years else ())}
    problems = [
        Problem("appears twice", "Remove or rename one.", file, grid.header_row, name)
        for name in dict.fromkeys([*table.columns, *years])
        if names.count(name) > 1
    ] + [
        Problem(
            "is missing",
            f"Add it, or rename the column that holds it. Found: {', '.join(grid.header)[:200]}.",
            file,
            grid.header_row,
            name,
        )
        for name in table.required
        if name not in present
    ]
    if problems:
        raise InputError(*problems)

    absent = [name for name in table.columns if name not in present]
    ignored = [name for name in names if name and name not in (*table.columns, *years)]
    notes = [Finding(file, "unused_column", _unused(name, absent)) for name in ignored]
    text = grid.cells.set_axis(names, axis="columns")
    text = text[[name for name in names if name and name not in ignored]]
    if years:
        labels = [name for name in text if name not in (*years, "year")]
        text = text.melt(labels, years, "year", "value", ignore_index=False).astype("str")
        text = text.sort_index(kind="stable").assign(wide="")
    return text, notes


def _unused(name: str, absent: list[str]) -> str:
    close = [other for other in absent if name in other or other in name]
    close += difflib.get_close_matches(name, absent, n=1)
    return f"the column {name!r} is not read" + (f"; is it {close[0]!r}?" if close else "")
