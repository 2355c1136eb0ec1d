"""Text to numbers and dates, a column at a time. Nothing is guessed: what is unclear is a fault."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from climrisk_dagster.tables._schema import Column

_BLANKS = ["", "-", "na", "n/a", "#n/a", "nan", "null", "none"]
_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
_TIME = r"[T ][0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(Z|[+-][0-9]{2}:?[0-9]{2})?$"
_SPREADSHEET_ERRORS = ["#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"]
_PERCENT_DIVISOR = {"fraction": 100, "percent": 1}


@dataclass(frozen=True)
class Notation:
    """How one file writes its values. ``dot_unclear`` is for files where 1.234 may be 1234.

    ``typed`` is for xlsx and Parquet, which store numbers as such and so have no decimal mark.
    """

    table: str
    decimal: str
    dot_unclear: bool
    date_format: str | None
    typed: bool


@dataclass(frozen=True)
class Parsed:
    """``values`` is null where the cell is blank, and where it is ``bad``."""

    values: pd.Series
    bad: pd.Series
    fault: str = ""
    cure: str = ""


def parse(text: pd.Series, column: Column, notation: Notation) -> Parsed:
    if column.type == "text":
        return _texts(text)
    given = text.where(~text.str.lower().isin(_BLANKS))
    return _dates(given, notation) if column.type == "date" else _numbers(given, column, notation)


def _texts(text: pd.Series) -> Parsed:
    # Text that looks the same must join: one form of each accent, and one kind of space.
    text = text.str.normalize("NFC").str.replace("[\u200b\u2060\ufeff]", "", regex=True)
    text = text.str.replace("[\u00a0\u202f]", " ", regex=True).str.strip()
    bad = text.isin(_SPREADSHEET_ERRORS)
    values = text.where(~bad & ~text.isin(["", "#N/A"]))
    return Parsed(values, bad, "is a spreadsheet error", "Mend the formula, or type the value.")


def _numbers(given: pd.Series, column: Column, notation: Notation) -> Parsed:
    section = f"under [sources.{notation.table}]"
    text, divisor = given, np.ones(len(given))
    if column.unit in _PERCENT_DIVISOR:
        divisor[text.str.endswith("%").to_numpy(bool)] = _PERCENT_DIVISOR[column.unit]
        text = text.str.removesuffix("%").str.strip()
    if notation.decimal == ",":
        text = text.where(~text.str.contains(".", regex=False)).str.replace(",", ".")
    values = text.where(text.str.fullmatch(_NUMBER)).astype("float64") / divisor
    values = values.where(np.isfinite(values))

    if notation.dot_unclear:
        dotted = text.str.contains(".", regex=False)
        if dotted.any() and text[dotted].str.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}").all():
            cure = f'If the dot is a decimal mark, set decimal = "." {section}; if not, remove it.'
            bad = given.notna() & (dotted | values.isna())
            return Parsed(values.where(~bad), bad, "is not clearly a number", cure)
    if column.type == "integer":
        values = values.where((values % 1 == 0) & (values.abs() < 1e15))
        bad = given.notna() & values.isna()
        return Parsed(values.astype("Int64"), bad, "is not a whole number", "Write it as 2025.")
    cure = f"Write it as 1234{notation.decimal}5, with no thousands separator or currency sign."
    if notation.typed:
        cure = "Store it as a number, not as text."
    elif notation.decimal == "." and given.str.contains(",", regex=False).any():
        cure += f' For decimal commas set decimal = "," {section}.'
    return Parsed(values, given.notna() & values.isna(), "is not a number", cure)


def _dates(given: pd.Series, notation: Notation) -> Parsed:
    # A daily bar's date is the one written before its time: the exchange's own, not UTC's.
    text = given.str.replace(_TIME, "", regex=True)
    year_first = text.where(text.str.fullmatch(r"[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}"))
    year_first = year_first.str.replace("[/.]", "-", regex=True)
    values = pd.to_datetime(year_first, format="%Y-%m-%d", errors="coerce").dt.as_unit("us")
    if notation.date_format:
        timed = "%H" in notation.date_format or "%I" in notation.date_format
        own = pd.to_datetime(given if timed else text, format=notation.date_format, errors="coerce")
        values = own.dt.as_unit("us").dt.normalize().fillna(values)
    cure = (
        'Write it as YYYY-MM-DD, or set date_format (such as "%d/%m/%Y") '
        f"under [sources.{notation.table}]."
    )
    return Parsed(values, given.notna() & values.isna(), "is not a date", cure)
