"""A CSV, xlsx or Parquet file as rows of text, numbered as the user sees them."""

import csv
import datetime as dt
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath
from typing import Any

import pandas as pd

from climrisk_dagster._files import marked_encoding
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.settings._reading import ReadOptions

_HEADER_SEARCH_ROWS = 30
UNCALCULATED = "<a formula with no saved value>"

HeaderScore = Callable[[list[str]], int]


@dataclass(frozen=True)
class Grid:
    """``cells`` is indexed by row number, has a column for each heading, and no blank rows."""

    header: list[str]
    header_row: int | None
    cells: pd.DataFrame
    delimiter: str | None = None


def read_grid(
    file: str, content: bytes, table: str, source: ReadOptions, score: HeaderScore
) -> Grid:
    """``score`` counts the known headings in a row: it finds the header and the delimiter."""
    suffix = PurePath(file).suffix.lower()
    if suffix == ".parquet":
        return _parquet(file, content)
    if suffix in (".xlsx", ".xlsm"):
        return _grid(file, _sheet_rows(file, content, table, source.sheet, score), score)
    if content.startswith((b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        cure = "Save it as CSV, xlsx or Parquet, with that ending."
        raise InputError(Problem("is not a text file", cure, file))
    text = _decode(file, content, table, source.encoding)
    top = text[:100_000].splitlines()[:_HEADER_SEARCH_ROWS]

    def best_score(mark: str) -> int:
        return max((score(line.replace('"', "").split(mark)) for line in top), default=0)

    delimiter = max(",;\t|", key=best_score)
    return _grid(file, _csv_rows(file, text, delimiter), score, delimiter)


def _decode(file: str, content: bytes, table: str, encoding: str | None) -> str:
    codec = marked_encoding(content) or encoding or "utf-8"
    cure = f'Save it as UTF-8, or set encoding (such as "cp1252") under [sources.{table}].'
    try:
        text = content.decode(codec)
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise InputError(Problem(f"is not {codec} text", cure, file, row)) from None
    except LookupError:
        raise InputError(Problem(f"the encoding {codec!r} is unknown", cure, file)) from None
    if "\0" in text:
        raise InputError(Problem(f"is not {codec} text", cure, file))
    return text


def _csv_rows(file: str, text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    # A space after a closing quote is harmless, but the strict reader would refuse it.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
    lines = io.StringIO(text, newline="")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error as error:
        cure = 'Close the quote that opens there, and write a quote inside a cell as "".'
        raise InputError(Problem(f"is not CSV ({error})", cure, file, len(rows) + 1)) from None
    return rows


def _grid(
    file: str, rows: list[list[str]], score: HeaderScore, delimiter: str | None = None
) -> Grid:
    filled = (i for i in reversed(range(len(rows))) if any(rows[i]))
    last = next(filled, None)
    if last and rows[last][0].startswith("©") and not any(rows[last][1:]):
        rows = rows[:last]  # the notice that ends a Scenario Explorer export
    if last is None:
        raise InputError(Problem("is empty", "Give it a header and its rows.", file))
    top = rows[:_HEADER_SEARCH_ROWS]
    at = max(range(len(top)), key=lambda i: (score(top[i]), any(top[i])))
    header = [cell.strip() for cell in rows[at]]
    named = max((i + 1 for i, cell in enumerate(header) if cell), default=0)
    # Spare delimiters at the end are harmless only if every row has them.
    even = len({len(row) for row in rows[at + 1 :] if any(row)}) == 1
    numbers, body, problems = [], [], []
    for number, row in enumerate(rows[at + 1 :], at + 2):
        cells = [cell.strip() for cell in row]
        if not any(cells):
            continue
        # A delimiter too many or too few puts the cells after it in the wrong columns.
        spare = cells[len(header) :]
        shifted = len(cells) < named or (any(spare) if even else bool(spare))
        if delimiter and shifted and score(header):
            message = f"has {len(cells)} cells, but the header has {len(header)}"
            cure = f"Give each row a cell for each column, and quote any that holds {delimiter!r}."
            problems.append(Problem(message, cure, file, number))
        numbers.append(number)
        body.append(cells if len(cells) == named else (cells + [""] * named)[:named])
    if problems:
        raise InputError(*problems)
    frame = pd.DataFrame(body, index=numbers, columns=range(named), dtype="str")
    return Grid(header[:named], at + 1, frame, delimiter)


def _sheet_rows(
    file: str, content: bytes, table: str, sheet: str | None, score: HeaderScore
) -> list[list[str]]:
    import openpyxl

    def sheets(data_only: bool) -> dict[str, Any]:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
        return {worksheet.title: worksheet for worksheet in book.worksheets}

    def rows(worksheet: Any) -> Iterator[tuple[Any, ...]]:
        worksheet.reset_dimensions()  # some programs save too small a size, which would drop rows
        yield from worksheet.iter_rows()

    def has_header(worksheet: Any) -> bool:
        top = islice(rows(worksheet), _HEADER_SEARCH_ROWS)
        return any(score([str(cell.value) for cell in row]) >= 2 for row in top)

    try:
        # openpyxl warns of styles and extensions that it drops, none of which holds a value.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            saved = sheets(True)
            name = _pick_sheet(file, saved, table, sheet, has_header)
            return [
                [
                    UNCALCULATED
                    if formula.data_type == "f" and cell.value is None and cell.data_type != "str"
                    else _cell_text(cell.value, cell.number_format or "")
                    for cell, formula in zip(values, formulas, strict=True)
                ]
                for values, formulas in zip(
                    rows(saved[name]), rows(sheets(False)[name]), strict=True
                )
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, the XML parser or openpyxl
        message = f"is not a readable workbook ({error})"
        raise InputError(Problem(message, "Save it again as xlsx.", file)) from None


def _pick_sheet(
    file: str,
    sheets: dict[str, Any],
    table: str,
    sheet: str | None,
    has_header: Callable[[Any], bool],
) -> str:
    matches = [name for name in sheets if name.strip().lower() == (sheet or table).strip().lower()]
    if not matches and sheet is None:
        matches = [name for name in sheets if len(sheets) == 1 or has_header(sheets[name])]
    if len(matches) == 1:
        return matches[0]
    message = f"has no sheet {sheet or table!r}, only {', '.join(sheets)}"
    raise InputError(Problem(message, f"Set sheet under [sources.{table}].", file))


def _cell_text(value: object, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
            return f"{value * 100:.15g}%"
        if re.fullmatch("00+", number_format) and value == int(value):
            return str(int(value)).zfill(len(number_format))  # 7, shown as 007
    return str(value)


def _parquet(file: str, content: bytes) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        data = pq.ParquetFile(pa.BufferReader(content)).read()
        flat = [i for i, field in enumerate(data.schema) if not pa.types.is_nested(field.type)]
        columns = [data.column(i).cast(pa.string()).to_pandas() for i in flat]
    except (pa.ArrowException, OSError) as error:
        message = f"is not a readable Parquet file ({error})"
        raise InputError(Problem(message, "Write it again.", file)) from None
    cells = pd.DataFrame({i: text.fillna("").str.strip() for i, text in enumerate(columns)})
    cells.index = pd.RangeIndex(1, len(cells) + 1)
    return Grid([data.schema.names[i] for i in flat], None, cells[(cells != "").any(axis=1)])
