"""Splitting a large, clean text file with DuckDB.

It only splits. Cells are typed by the same code on either path, and a file is taken only if it has
one record on each line, so the results and the row numbers are those of the careful reader.
"""

import csv
import io

import duckdb
import pandas as pd
import pyarrow.compute as pc

from climrisk_dagster.sources._grids import strings
from climrisk_dagster.sources._limits import CELL_CHARACTERS, COLUMNS

LEAST_BYTES = 2**20  # a smaller file is read before DuckDB has started


def split_clean(
    content: bytes, start: int, delimiter: str, named: int, first: int
) -> pd.DataFrame | None:
    """The first ``named`` cells of each row after ``start``, or None if the file needs care."""
    if len(content) < LEAST_BYTES:
        return None
    end = len(content) - len(tail := content[-1000:]) + len(tail.rstrip(b"\r\n"))
    body, mark = content[start:end], delimiter.encode()
    lines, quoted = body.count(b"\n") + 1, b'"' in body
    if b"\r" in body and not body.count(b"\r") == body.count(b"\r\n") == lines - 1:
        return None
    # The two readers differ on a space beside a quote.
    if body.startswith(b"\xef\xbb\xbf") or (quoted and (b' "' in body or b'" ' in body)):
        return None
    try:
        line = body[:CELL_CHARACTERS].partition(b"\n")[0].decode(errors="ignore")
        width = len(next(csv.reader([line], delimiter=delimiter)))
        if not named <= width <= COLUMNS:
            return None
        config: dict[str, str | bool | int | float | list[str]] = {
            "autoinstall_known_extensions": False,
            "temp_directory": "",
        }
        with duckdb.connect(config=config) as db:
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
    except (duckdb.Error, csv.Error):
        return None

    if table.num_rows != lines or any(part.null_count < lines for part in table.columns[named:]):
        return None
    # DuckDB passes over a spare delimiter at the end of a row, so each one is accounted for.
    inside = sum(
        pc.sum(pc.count_substring(column, delimiter)).as_py() or 0
        for column in (table.columns if quoted else ())
    )
    longest = max(pc.max(pc.binary_length(column)).as_py() or 0 for column in table.columns)
    if body.count(mark) != lines * (width - 1) + inside or longest > CELL_CHARACTERS:
        return None
    del body
    cells = pd.DataFrame(dict(enumerate(map(strings, table.columns[:named]))))
    return cells.set_axis(pd.RangeIndex(first, first + lines))
