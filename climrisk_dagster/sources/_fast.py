"""Splitting a large, clean text file with DuckDB.

It only splits. Cells are typed by the same code on either path, and a file is taken only if it has
one record on each line, so the results and the row numbers are those of the careful reader.
"""

import csv
import io
from collections.abc import Iterator

import duckdb
import pandas as pd
import pyarrow.compute as pc

from climrisk_dagster.sources._grids import strings
from climrisk_dagster.sources._limits import CELL_CHARACTERS, COLUMNS

LEAST_BYTES = 2**20  # a smaller file is read before DuckDB has started
SLICE_BYTES = 2**25  # split at a time, so that no second copy of a file is held


def split_clean(
    content: bytes, start: int, delimiter: str, named: int, first: int
) -> pd.DataFrame | None:
    """The first ``named`` cells of each row after ``start``, or None if the file needs care."""
    if len(content) < LEAST_BYTES:
        return None
    end = len(content) - len(tail := content[-1000:]) + len(tail.rstrip(b"\r\n"))
    returns = content.count(b"\r", start, end)
    if returns and not returns == content.count(b"\r\n", start, end) == content.count(
        b"\n", start, end
    ):
        return None
    config: dict[str, str | bool | int | float | list[str]] = {
        "autoinstall_known_extensions": False,
        "temp_directory": "",
    }
    parts = []
    try:
        line = content[start : min(start + CELL_CHARACTERS, end)].partition(b"\n")[0]
        width = len(next(csv.reader([line.decode(errors="ignore")], delimiter=delimiter)))
        if not named <= width <= COLUMNS:
            return None
        for body in _slices(content, start, end):
            with duckdb.connect(config=config) as db:
                if (part := _split(db, body, delimiter, named, width)) is None:
                    return None
            parts.append(part)
    except (duckdb.Error, csv.Error):
        return None
    if not parts:
        return None
    cells = pd.concat(parts, ignore_index=True)
    return cells.set_axis(pd.RangeIndex(first, first + len(cells)))


def _slices(content: bytes, start: int, end: int) -> Iterator[bytes]:
    """Whole lines, without the last one's end."""
    while start < end:
        cut = content.find(b"\n", start + SLICE_BYTES, end)
        stop = end if cut < 0 else cut
        yield content[start : stop - (content[stop - 1 : stop] == b"\r")]
        start = stop + 1


def _split(
    db: duckdb.DuckDBPyConnection, body: bytes, delimiter: str, named: int, width: int
) -> pd.DataFrame | None:
    lines, quoted = body.count(b"\n") + 1, b'"' in body
    # The two readers differ on a space beside a quote.
    if body.startswith(b"\xef\xbb\xbf") or (quoted and (b' "' in body or b'" ' in body)):
        return None
    db.execute("set enable_progress_bar = false")
    table = db.read_csv(
        io.BytesIO(body),
        header=False,
        auto_detect=False,
        columns={f"c{i}": "VARCHAR" for i in range(width)},
        sep=delimiter,
        quotechar='"',
        escapechar='"',
        strict_mode=True,
    ).to_arrow_table()
    if table.num_rows != lines or any(part.null_count < lines for part in table.columns[named:]):
        return None
    # DuckDB passes over a spare delimiter at the end of a row, so each one is accounted for.
    inside = sum(
        pc.sum(pc.count_substring(column, delimiter)).as_py() or 0
        for column in (table.columns if quoted else ())
    )
    marks = body.count(delimiter.encode())
    longest = max(pc.max(pc.binary_length(column)).as_py() or 0 for column in table.columns)
    if marks != lines * (width - 1) + inside or longest > CELL_CHARACTERS:
        return None
    return pd.DataFrame(dict(enumerate(map(strings, table.columns[:named]))))
