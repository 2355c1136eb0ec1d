"""Tables that are not laid out a record a row: wide series, a file a ticker, and grids."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from climrisk_dagster.sources._containers import stem
from climrisk_dagster.sources._context import Context
from climrisk_dagster.sources._dates import looks_like_date, spelled_date
from climrisk_dagster.sources._grids import STORED, Grid, as_text, is_filled
from climrisk_dagster.sources._headers import candidates, squash
from climrisk_dagster.sources._numbers import Numbers, is_blank
from climrisk_dagster.tables._schema import Table

_BAR = {"open", "high", "low", "close", "adjclose", "volume", "dividends", "stocksplits"}
_BAR |= {"capitalgains", "repaired", "vol", "change%", ""}
_YEAR = re.compile(r"(?:[XY]|FY ?)?(\d{4})(?:[.,]0)?(?: \[YR\d{4}\])?")
_RATING = re.compile(r"(?i)(a{1,3}|b{1,3}|c{1,3}|baa|ba|caa|ca)[-+123]?|ccc/c|d|default|nr|wr")
_WITHDRAWN = ("withdrawals", "withdrawn")
_MARGINS = ("total", "sum", "all")

Found = dict[str, int]


def shape_score(table: Table) -> Callable[[list[str]], int]:
    """Headings that are themselves data: ratings or dates across the top."""
    across = _RATING.fullmatch if table.name == "transitions" else looks_like_date

    def score(row: list[str]) -> int:
        cells = [cell.strip() for cell in row[1:9] if cell.strip()]
        wide = table.name == "transitions" or _series(table)
        return 2 if wide and len(cells) > 2 and all(map(across, cells[:3])) else 0

    return score


def _series(table: Table) -> tuple[str, str] | None:
    """The identifier and the value, of a table that has one value for each of them and date."""
    others = [name for name in table.required if name != "date"]
    return (others[0], others[1]) if len(table.required) == 3 and len(others) == 2 else None


def years_of(header: list[str]) -> dict[int, str]:
    return {i: found[1] for i, text in enumerate(header) if (found := _YEAR.fullmatch(text))}


def stack(grid: Grid, labels: dict[int, str], key: str, value: str, blanks: bool = False) -> Grid:
    """A row for each cell of the ``labels`` columns, in reading order. The other columns repeat."""
    parts = [grid.cells[i] for i in labels]
    if len({str(part.dtype) for part in parts}) > 1:
        parts = [STORED + as_text(part) if part.dtype == "float64" else part for part in parts]
    count, values = len(grid.cells), pd.concat(parts, ignore_index=True)
    order = np.arange(len(values)).reshape(len(parts), count).T.ravel()
    if not blanks:
        given = is_filled(values) if values.dtype == "float64" else ~is_blank(values, ()).to_numpy()
        order = order[given[order]]
    across, down = np.divmod(order, max(count, 1))
    rest = grid.only({i: text for i, text in enumerate(grid.header) if i not in labels})
    cells = rest.cells.iloc[down].copy(deep=False)
    cells[cells.shape[1]] = pd.array(list(labels.values()), dtype="str").take(across)
    cells[cells.shape[1]] = values.array.take(order)
    titles = pd.array([grid.header[i].replace("\n", " ") for i in labels], dtype="str")
    places = pd.Series(titles.take(across))
    return replace(grid, header=[*rest.header, key, value], cells=cells, places=places)


def reshape(grid: Grid, context: Context) -> Grid:
    """The grid with a record a row. One that has that already, or is unknown, stays as it is."""
    table = context.table
    if _series(table) and not grid.header[0] and _dated(grid):
        grid = replace(
            grid, header=["" if "date" in _found(grid, context) else "date", *grid.header[1:]]
        )
    found = _found(grid, context)
    if table.name == "scenarios":
        return _by_year(grid, found, "year", "value", context)
    if table.name == "transitions":
        return _matrix(grid, found, context)
    if len(table.required) == 2 and table.required[0] == "date" and "date" not in found:
        return _by_year(grid, found, "date", table.required[1], context)
    if series := _series(table):
        for shape in (_downloaded, _one_ticker, _column_each, _row_each):
            if shaped := shape(grid, found, *series, context):
                return shaped
    return grid


def _found(grid: Grid, context: Context) -> Found:
    named = {name: found[0].position for name, found in candidates(grid.header, context).items()}
    return dict.fromkeys([*context.source.constants, *context.source.columns], -1) | named


def _dated(grid: Grid) -> bool:
    return len(grid.cells) > 0 and all(map(looks_like_date, as_text(grid.cells[0][:5])))


def _by_year(grid: Grid, found: Found, key: str, value: str, context: Context) -> Grid:
    years = years_of(grid.header)
    if value in found or not years:
        return grid
    for i, year in years.items():
        if list(years.values()).count(year) > 1 and i == min(j for j in years if years[j] == year):
            context.fault("appears twice", "Remove or rename one.", grid.header_row, year)
    context.how["layout"] = "a column a year"
    header = ["" if i == found.get(key) else text for i, text in enumerate(grid.header)]
    return stack(replace(grid, header=header), years, key, value, blanks=key == "year")


def _downloaded(grid: Grid, found: Found, key: str, value: str, context: Context) -> Grid | None:
    """What ``yfinance.download`` saves: a column for each field and ticker."""
    pairs = {i: text.split("\n") for i, text in enumerate(grid.header) if text.count("\n") == 1}
    if key != "issuer_id" or key in found or found.get("date", -1) < 0:
        return None
    fields = sorted({name for name, _ in pairs.values()})
    if value not in (known := candidates(fields, context)):
        return None
    field = fields[known[value][0].position]
    tickers = {i: ticker for i, (name, ticker) in pairs.items() if name == field}
    context.how["layout"] = f"yfinance, with {field} for each ticker"
    chosen = grid.only({i: grid.header[i] for i in (found["date"], *tickers)})
    stacked = stack(chosen, dict(enumerate(tickers.values(), 1)), key, field)
    return _from_yfinance(stacked, fields, 2, context)


def _one_ticker(grid: Grid, found: Found, key: str, value: str, context: Context) -> Grid | None:
    if key != "issuer_id" or key in found or not {"date", value} <= found.keys():
        return None
    ticker = stem(context.file.removesuffix(f" [{context.how.get('sheet')}]"))
    others = [text for i, text in enumerate(grid.header) if i not in found.values()]
    # Another column may be the identifier under a heading that is not known.
    if squash(ticker) in ("", squash(context.table.name)) or not set(map(squash, others)) <= _BAR:
        return None
    if min(found["date"], found[value]) < 0:
        return None
    context.how["layout"] = "one ticker, from the file's name"
    chosen = grid.only({found[name]: grid.header[found[name]] for name in ("date", value)})
    return _from_yfinance(chosen.adding(issuer_id=ticker), grid.header, 1, context)


def _from_yfinance(grid: Grid, fields: list[str], value: int, context: Context) -> Grid:
    words = set(map(squash, fields))
    if squash(grid.header[value]) == "stocksplits":  # 0 on a day without one
        return grid.where(~grid.text(value).str.fullmatch("0?([.,]0*)?"))
    if context.table.name == "prices" and {"close", "volume"} <= words:
        if "split_adjusted" not in context.source.model_fields_set:
            setting = context.setting("split_adjusted")
            detail = f"if it is from Yahoo, its closes are adjusted for splits: set {setting}"
            context.warn("adjusted_close", detail)
        if "adjclose" not in words and ("dividends" in words or value == 2):
            detail = (
                "has no Adj Close, so Close is net of dividends: save it with auto_adjust=False"
            )
            context.warn("adjusted_close", detail)
    return grid


def _column_each(grid: Grid, found: Found, key: str, value: str, context: Context) -> Grid | None:
    labels = {i: text for i, text in enumerate(grid.header) if text and i not in found.values()}
    if found.get("date", -1) < 0 or key in found or value in found or not labels:
        return None
    if len((_BAR - {"low"}) & set(map(squash, labels.values()))) > (len(labels) > 10):
        return None  # LOW and OPEN are tickers too
    if key == "currency" and not all(re.fullmatch("[A-Z]{3}", text) for text in labels.values()):
        return None
    if 2 * grid.cells[found["date"]].nunique() < len(grid.cells):
        return None
    first = as_text(grid.cells[next(iter(labels))][:20]).reset_index(drop=True)
    if context.table.columns[value].type == "number" and len(first):
        marks = (Numbers(first, context.source.missing).read(mark, 0, 0)[1] for mark in ".,")
        if np.logical_and(*marks).all():
            return None  # names, so this is a long table with headings that are not known
    if value == "per_eur" and "EUR" in labels.values():
        euro = grid.text(grid.header.index("EUR"))
        if not (euro.str.fullmatch("1([.,]0*)?") | is_blank(euro, ())).all():
            message = "has rates for EUR, so its rates are not for one euro"
            raise context.refusal(message, "Give units of each currency for one euro.")
    context.how["layout"] = f"a column for each {key}"
    return stack(grid, labels, key, value)


def _row_each(grid: Grid, found: Found, key: str, value: str, context: Context) -> Grid | None:
    dates = {i: text for i, text in enumerate(grid.header) if looks_like_date(text)}
    if "date" in found or value in found or not dates:
        return None
    context.how["layout"] = "a column a date"
    header = [key if i == 0 and not text else text for i, text in enumerate(grid.header)]
    return stack(replace(grid, header=header), dates, "date", value)


def _matrix(grid: Grid, found: Found, context: Context) -> Grid:
    """Counts from the rating of each row to the rating of each column."""
    side = found.get("from_rating", next((i for i in range(9) if i not in found.values()), 0))
    if "to_rating" in found or "count" in found or not 0 <= side < len(grid.header):
        return grid
    others = {i: text for i, text in enumerate(grid.header) if i not in (side, *found.values())}
    if len(set(others.values()) & set(grid.text(side))) < min(2, max(len(grid.cells), 1)):
        return grid
    if re.match(r"(?i)to\W+from", grid.header[side]):
        message = f"has {grid.header[side]!r} in its corner"
        raise context.refusal(message, "Put the starting ratings in the rows.", grid.header_row)
    labels = {
        i: "NR" if squash(text) in _WITHDRAWN else text
        for i, text in others.items()
        if text and squash(text) not in _MARGINS
    }
    header = ["" if i in others and i not in labels else text for i, text in enumerate(grid.header)]
    header[side] = header[side] if "from_rating" in context.source.columns else "from_rating"
    grid = replace(grid, header=header).where(~grid.text(side).map(squash).isin(_MARGINS))
    if not labels:
        return grid
    grid = stack(grid, labels, "to_rating", "count")
    _require_counts(grid, context)
    context.how["layout"] = "a matrix, from rows to columns"
    if not {"period_start", "period_end"} & found.keys():
        return _with_period(grid, context)
    return grid


def _require_counts(grid: Grid, context: Context) -> None:
    cells = grid.cells.iloc[:, -1].reset_index(drop=True)
    numbers = Numbers(cells, context.source.missing)
    values = pd.Series(numbers.read(context.source.decimal or numbers.mark or ".", 0, 0)[0])
    sums = values.groupby(grid.cells.index.to_numpy()).sum()
    shares = any(np.allclose(sums[sums > 0], whole, rtol=0.02) for whole in (1, 100))
    if as_text(cells).str.endswith("%").any() or (shares and (values % 1 > 0).any()):
        message = "holds transition rates, and lacks the number of obligors behind them"
        raise context.refusal(message, "Give counts: each rate times the obligors of its row.")


def _with_period(grid: Grid, context: Context) -> Grid:
    spelled = r"\d{4}-\d\d-\d\d|\b\d\d? [A-Za-z]{3,9} \d{4}"
    for title in grid.titles:
        days = [day for text in re.findall(spelled, title) if (day := spelled_date(text))]
        if len(days) == 2 and days[0] < days[1]:
            context.record("layout", f"{days[0]} to {days[1]} by its title")
            return grid.adding(period_start=str(days[0]), period_end=str(days[1]))
    setting = context.setting("constants = { period_start = 2024-01-01, period_end = 2024-12-31 }")
    cure = f"Add the columns period_start and period_end, or set {setting}."
    raise context.refusal("is a transition matrix that does not state its period", cure)
