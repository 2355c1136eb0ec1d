"""A grid's cells as typed columns. What the file leaves open is a fault that names a setting."""

import numpy as np
import pandas as pd

from climrisk_dagster.sources._context import MOST_PROBLEMS, Context
from climrisk_dagster.sources._dates import Dates
from climrisk_dagster.sources._grids import UNCALCULATED, Grid, as_text
from climrisk_dagster.sources._headers import Match
from climrisk_dagster.sources._numbers import Numbers
from climrisk_dagster.sources._units import SIGNS, is_money, percent_power, powers

_DTYPES = {
    "text": "str",
    "number": "float64",
    "integer": "Int64",
    "date": "datetime64[us]",
}
_SPREADSHEET_ERRORS = ["#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"]
_SAMPLE = 10_000
_MARKS = {".": "decimal point", ",": "decimal comma"}


def typed_frame(grid: Grid, matches: dict[str, Match], context: Context) -> pd.DataFrame:
    """Every column of the table. A cell that cannot be typed is null, and a fault."""
    typist = _Typist(grid, matches, context)
    frame = pd.DataFrame({name: typist.column(name) for name in context.table.columns}, copy=False)
    for name in typist.numbers:
        typist.check_signs(name, frame)
    return frame


class _Typist:
    def __init__(self, grid: Grid, matches: dict[str, Match], context: Context) -> None:
        self.grid, self.matches, self.context = grid, matches, context
        self.columns, self.missing = context.table.columns, context.source.missing
        self.cells = {
            name: grid.cells[match.position].reset_index(drop=True)
            for name, match in matches.items()
        }
        if "year" in self.cells and self.cells["year"].dtype != "float64":
            self.cells["year"] = self.cells["year"].str.replace("^FY ?", "", regex=True)
        self.numbers = {
            name: Numbers(cells, self.missing)
            for name, cells in self.cells.items()
            if self.columns[name].type in ("number", "integer")
        }
        self.dates = {
            name: Dates(cells, self.missing)
            for name, cells in self.cells.items()
            if self.columns[name].type == "date"
        }
        units = {name: matches[name].unit for name in self.numbers}
        self.powers = powers(units, grid.titles, context)
        # A constant is typed in the settings, so it says nothing of the file's habits.
        self.own = [name for name in matches if name not in context.source.constants]

    def column(self, name: str) -> pd.Series:
        kind = self.columns[name].type
        if name not in self.cells:
            return pd.Series(index=pd.RangeIndex(len(self.grid.cells)), dtype=_DTYPES[kind])
        read = {"text": self._text, "date": self._date}
        return read.get(kind, self._number)(name).astype(pd.api.types.pandas_dtype(_DTYPES[kind]))

    def _report(self, name: str, bad: np.ndarray, fault: str, cure: str) -> None:
        places = np.flatnonzero(bad)
        listed, grid = places[:MOST_PROBLEMS], self.grid
        stacked = grid.places is not None and self.columns[name].type == "number"
        for i, text in zip(listed, as_text(self.cells[name].iloc[listed]), strict=True):
            row = int(grid.cells.index[i])
            title = grid.places.iloc[i] if stacked and grid.places is not None else name
            if text == UNCALCULATED:
                message = "is a formula with no saved value"
                self.context.fault(message, "Recalculate and save the file.", row, title)
            else:
                self.context.fault(f"{text[:60]!r} {fault}", cure, row, title)
        if len(places) > len(listed):
            message = f"has {len(places) - len(listed):,} more cells of which each {fault}"
            self.context.fault(message, cure, int(grid.cells.index[places[len(listed)]]), name)

    def _text(self, name: str) -> pd.Series:
        cells = self.cells[name]
        # Each spelling is cleaned once, unless they all seem to differ.
        if len(cells) > _SAMPLE and cells[:_SAMPLE].is_unique:
            codes, distinct = np.arange(len(cells)), cells
        else:
            codes, spellings = pd.factorize(cells, use_na_sentinel=False)
            distinct = pd.Series(spellings)
        text = as_text(distinct)
        # Text that looks the same must join: one form of each accent, and one kind of space.
        if not text.str.isascii().all():
            text = text.str.normalize("NFC").str.replace("[\u200b\u2060\ufeff]", "", regex=True)
            text = text.str.replace("[\u00a0\u202f]", " ", regex=True).str.strip()
        text = text.str.replace(r'^="([^"]*)"$', r"\1", regex=True)  # keeps Excel off 007
        bad = text.isin([*_SPREADSHEET_ERRORS, UNCALCULATED])
        cure = "Mend the formula, or type the value."
        self._report(name, bad.to_numpy()[codes], "is a spreadsheet error", cure)
        if name.endswith("_id") or name in ("sector", "rating"):
            sums = text.str.fullmatch("(?i)(grand|sub)[ -]?totals?:?( .*)?").to_numpy(bool)
            self._report(name, sums[codes], "is a total of other rows", "Remove the row.")
            if len(rounded := text[text.str.fullmatch(r"\d[.,]\d+E\+\d\d")]):
                detail = f"{name} {rounded.iloc[0]!r} looks rounded by a spreadsheet"
                self.context.warn("rounded_id", detail)
        text = text.where(~bad & ~text.isin(["", "#N/A", *self.missing]))
        if text.equals(distinct):
            return cells  # which spares a copy
        return pd.Series(text.array.take(codes))

    def _file_marks(self) -> set[str]:
        marks = (self.numbers[name].mark for name in self.own if name in self.numbers)
        return set(filter(None, marks))

    def _mark(self, name: str) -> str | None:
        """The setting; else what the column shows; else what all the file's other columns show."""
        own, setting = self.numbers[name].mark, self.context.source.decimal
        if name not in self.own:
            return own or "."
        if setting and (self.grid.delimiter or not own):
            return setting
        if own or len(marks := self._file_marks()) != 1:
            return own
        return marks.pop()

    def _number(self, name: str) -> pd.Series:
        numbers, column, context = self.numbers[name], self.columns[name], self.context
        mark, unclear = self._mark(name), np.zeros(len(self.grid.cells), bool)
        if mark is None:
            unclear = numbers.doubtful(",")
            if self.grid.delimiter == ";" or unclear.any() or "," in self._file_marks():
                unclear = unclear | numbers.doubtful(".")
            setting = context.setting('decimal = "," or decimal = "."')
            cure = f"Its mark may part decimals or thousands: set {setting}."
            self._report(name, unclear, "is not clearly a number", cure)
        elif _MARKS[mark] not in context.how.get("numbers", ""):
            context.record("numbers", _MARKS[mark])
        mark = mark or "."
        values, bad = numbers.read(mark, self.powers[name], percent_power(column))
        fault, cure = "is not a number", f"Write it as 1234{mark}5, or leave it blank."
        if column.type == "integer":
            bad = bad | (values % 1 > 0) | (np.abs(values) >= 1e15)
            fault, cure = "is not a whole number", "Write it as 2025."
        elif bad.any():
            cure += f" The column is read with a {_MARKS[mark]}; see {context.setting('decimal')}."
        self._report(name, bad & ~unclear, fault, cure)
        if (unread := bad | unclear).any() or not values.flags.writeable:
            values = np.where(unread, np.nan, values)
        return pd.Series(values, copy=False)

    def _day_first(self, name: str) -> bool | None:
        """The column's order; else the publisher's; else that of the file's other columns."""
        dates = self.dates[name]
        orders = {self.dates[other].day_first for other in self.own if other in self.dates} - {None}
        for order in (dates.day_first, self.grid.day_first):
            if order is not None:
                return order
        if len(orders) == 1 and name in self.own:
            return orders.pop()
        # Where dates have dots and lists have semicolons, the day comes first.
        return True if dates.dotted and self.grid.delimiter == ";" and not orders else None

    def _date(self, name: str) -> pd.Series:
        dates, context = self.dates[name], self.context
        pattern = context.source.date_format
        day_first = None if pattern else self._day_first(name)
        edge = "last" if "last day" in self.columns[name].description else None
        edge = "first" if name == "period_start" else edge
        values, bad = dates.read(day_first, pattern, edge, self.grid.day_zero)
        setting = context.setting('date_format, such as "%d/%m/%Y" or "%m/%d/%Y",')
        if not pattern and (unclear := dates.doubtful(day_first)) is not None:
            cure = f"The column does not show the order of day, month and year: set {setting}."
            self._report(name, unclear, "is not clearly one date", cure)
            values, bad = np.where(unclear, np.datetime64("NaT", "us"), values), bad & ~unclear
        elif dates.forms:
            context.record("dates", f"{name} {' and '.join(sorted(dates.forms))}")
        order = {True: " that has the day first", False: " that has the month first", None: ""}
        cure = f"Write it as YYYY-MM-DD, or set {setting}."
        self._report(name, bad, f"is not a date{order[None if pattern else dates.day_first]}", cure)
        return pd.Series(values)

    def check_signs(self, name: str, frame: pd.DataFrame) -> None:
        """A currency sign converts nothing, so it must agree with the currency that is used."""
        signs, stated = self.numbers[name].signs(), self.matches[name].unit.sign
        if signs is None and not stated:
            return
        signs = pd.Series(stated, frame.index) if signs is None else signs.replace("", stated)
        money, signed = is_money(self.columns[name]), (signs != "").to_numpy()
        if not money and name not in ("gdp", "value", "per_eur"):
            self._report(name, signed, "is not an amount of money", "Remove the currency sign.")
            return
        currency = pd.Series(index=frame.index, dtype="str")
        for source in (f"{name}_currency", "currency"):
            if source in frame and money:
                currency = currency.fillna(frame[source])
        pairs = [f"{sign} {code}" for sign, codes in SIGNS.items() for code in codes]
        known = currency.notna().to_numpy()
        wrong = signed & known & ~(signs + " " + currency).isin(pairs).to_numpy()
        self._report(name, wrong, "is not in its row's currency", "Correct one or the other.")
        loose = sorted(set(signs[signed & ~known]))
        shared = set.intersection(*(set(SIGNS[sign]) for sign in loose)) if loose else set()
        if loose and not shared and "issuer_id" not in self.context.table.key:
            cure = "Give each row its currency in a column." if "currency" in frame else "Use one."
            self._report(name, signed & ~known, "is in one of several currencies", cure)
        elif loose and money:
            meant = "the issuer's" if "issuer_id" in self.context.table.key else "the portfolio's"
            detail = f"{name} is marked {', '.join(loose)}, and is read in {meant} currency"
            self.context.warn("currency_sign", detail)
