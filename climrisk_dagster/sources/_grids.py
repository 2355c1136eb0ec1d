"""A file's cells under their headings, numbered as the user sees them."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from climrisk_dagster.sources._context import Context
from climrisk_dagster.sources._limits import check_columns

HEADER_SEARCH_ROWS = 100
UNCALCULATED = "<a formula with no saved value>"
# Leads a cell that its file stores as a number, and that so has a decimal point in any locale.
STORED = "\x02"
_BAR_FIELDS = ("Open", "High", "Low", "Close", "Adj Close", "Volume", "Dividends", "Stock Splits")
_BATCH_CELLS = 200_000

HeaderScore = Callable[[list[str]], int]


class NeedsCareError(Exception):
    """A quick way of reading does not suit this file, so the careful way must take over."""


@dataclass(frozen=True)
class Grid:
    """``cells`` is indexed by row number and has a column for each heading: text, or floats.

    ``ragged`` holds the rows with too few or too many cells, and ``width`` is what they should
    have. Once columns are stacked into one, ``places`` is the heading that each value stood under.
    """

    header: list[str]
    header_row: int | None
    cells: pd.DataFrame
    titles: list[str] = field(default_factory=list)
    delimiter: str | None = None
    ragged: dict[int, list[str]] = field(default_factory=dict)
    width: int = 0
    places: pd.Series | None = None
    day_zero: dt.datetime = dt.datetime(1899, 12, 30)
    day_first: bool | None = None

    def text(self, column: int) -> pd.Series:
        return as_text(self.cells[column])

    def where(self, keep: pd.Series | np.ndarray) -> Self:
        keep = np.asarray(keep, bool)
        if keep.all():
            return self
        places = None if self.places is None else self.places[keep]
        return replace(self, cells=self.cells[keep], places=places)

    def without(self, rows: Iterable[int]) -> Self:
        if not (rows := set(rows)):
            return self
        ragged = {number: row for number, row in self.ragged.items() if number not in rows}
        return replace(self.where(~self.cells.index.isin(rows)), ragged=ragged)

    def adding(self, **columns: str | pd.Series) -> Self:
        cells = self.cells.copy(deep=False)
        for values in columns.values():
            given = values if isinstance(values, str) else values.array
            cells[cells.shape[1]] = pd.Series(given, index=cells.index, dtype="str")
        return replace(self, header=[*self.header, *columns], cells=cells)

    def only(self, columns: dict[int, str]) -> Self:
        """These columns, under these headings."""
        cells = self.cells[list(columns)].set_axis(range(len(columns)), axis="columns")
        return replace(self, header=list(columns.values()), cells=cells)


def strings(values: pa.Array | pa.ChunkedArray) -> pd.Series:
    """Arrow text without its outer spaces, and with no nulls."""
    return pd.Series(pc.utf8_trim_whitespace(values.fill_null("")), dtype="str")


def as_text(cells: pd.Series) -> pd.Series:
    if cells.dtype != "float64":
        return cells.str.removeprefix(STORED)
    return strings(pa.array(cells, from_pandas=True).cast(pa.string())).set_axis(cells.index)


def is_filled(cells: pd.Series) -> np.ndarray:
    return (cells.notna() if cells.dtype == "float64" else cells != "").to_numpy(bool)


def find_header(
    top: Sequence[list[str]], score: HeaderScore, context: Context
) -> tuple[int, list[str], list[str]]:
    """The header's place among the first rows, its headings, and the lines above it."""
    rows = [[cell.strip().removeprefix(STORED) for cell in row] for row in top]
    if not any(map(any, rows)):
        raise context.refusal("is empty", "Give it a header and its rows.")
    scores = [score(row) for row in rows]
    if any(scores):  # of rows that know as many headings, a title is the shorter
        at = max(range(len(rows)), key=lambda i: (scores[i], sum(map(bool, rows[i]))))
    else:
        at = max(range(len(rows)), key=lambda i: (any(rows[i][1:]), any(rows[i])))
    for last in range(max(at, 2), min(at + 3, len(rows))):
        if joined := _three_row_header(*rows[last - 2 : last + 1]):
            check_columns(len(joined), context.file, last + 1)
            return last, joined, []
    check_columns(len(rows[at]), context.file, at + 1)
    return at, rows[at], [" ".join(filter(None, row)) for row in rows[:at] if any(row)]


def _three_row_header(first: list[str], second: list[str], third: list[str]) -> list[str] | None:
    """yfinance writes a row of fields, a row of tickers, and a row with Date alone."""
    if third[:1] not in (["Date"], ["Datetime"]) or any(third[1:]):
        return None
    # In a workbook, each cell of the top row spans the columns under it.
    upper = [*first[1:], *[""] * len(second)]
    for i in range(1, len(upper)):
        upper[i] = upper[i] or upper[i - 1]
    pairs = zip(upper, second[1:], strict=False)
    header = ["Date", *(bar_heading(*pair) if pair[1] else "" for pair in pairs)]
    return header if any(text.startswith(("Close\n", "Adj Close\n")) for text in header) else None


def bar_heading(upper: str, lower: str) -> str:
    """One heading for a field and a ticker, which come in either order."""
    return f"{lower}\n{upper}" if lower in _BAR_FIELDS else f"{upper}\n{lower}"


def named_width(header: list[str]) -> int:
    return max((i + 1 for i, cell in enumerate(header) if cell), default=0)


def frame_of(rows: Iterable[tuple[int, list[str]]], width: int) -> pd.DataFrame:
    """Numbered rows of one width, packed a batch at a time to spare memory."""
    numbers, chunks = [np.zeros(0, "int64")], []
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH_CELLS // width + 1)):
        numbers.append(np.array([number for number, _ in batch]))
        chunks.append(pa.array([cell for _, row in batch for cell in row], pa.large_string()))
    columns = (
        pa.chunked_array([chunk[i::width] for chunk in chunks], pa.large_string())
        for i in range(width)
    )
    return pd.DataFrame(dict(enumerate(map(strings, columns)))).set_axis(
        pd.Index(np.concatenate(numbers))
    )
