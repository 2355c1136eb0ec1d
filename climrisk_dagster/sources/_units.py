"""The unit that a heading, a title or a setting gives a column."""

import math
import re
from dataclasses import dataclass

from climrisk_dagster.sources._context import Context
from climrisk_dagster.tables._schema import Column

_DOLLARS = "USD CAD AUD NZD SGD HKD TWD MXN CLP COP ARS BRL"
CURRENCIES = (
    f"{_DOLLARS} EUR GBP CHF JPY CNY SEK NOK DKK ISK PLN CZK HUF RON BGN TRY RUB ZAR INR KRW ILS "
    "IDR MYR THB PHP AED SAR"
).split()
# Each sign, and the currencies that it may stand for.
SIGNS = {code: [code] for code in CURRENCIES} | {
    "€": ["EUR"],
    "£": ["GBP"],
    "$": _DOLLARS.split(),
    "US$": ["USD"],
    "C$": ["CAD"],
    "A$": ["AUD"],
    "HK$": ["HKD"],
    "R$": ["BRL"],
    "¥": ["JPY", "CNY"],
    "₹": ["INR"],
    "₩": ["KRW"],
    "zł": ["PLN"],
    "Kč": ["CZK"],
    "kr": ["SEK", "NOK", "DKK", "ISK"],
    "kr.": ["DKK", "ISK"],
}
SIGN = "|".join(re.escape(sign) for sign in sorted(SIGNS, key=len, reverse=True))
_MULTIPLES = {
    "": 0,
    **dict.fromkeys(["k", "000", "000s", "1000", "thousand", "thousands", "tsd"], 3),
    **dict.fromkeys(["m", "mn", "mm", "mln", "mio", "million", "millions"], 6),
    **dict.fromkeys(["bn", "billion", "billions", "mrd"], 9),
}
_TONNES = re.compile(r"(.*?)(?:metric)?(?:tonnes?|tons?|t)(?:of)?(?:co2(?:eq?)?)?")
_TONNE_MULTIPLES = _MULTIPLES | {"kilo": 3, "mega": 6}
_SHARES = {"%": -2, "pct": -2, "percent": -2, "bp": -4, "bps": -4, "fraction": 0, "decimal": 0}
_ABBREVIATIONS = {
    "years": ("y", "yr", "yrs"),
    "metres": ("m", "meters"),
    "square metres": ("m2", "m²", "sqm"),
    "degrees C": ("c", "°c", "k", "degc"),
}
_SCALED_TITLE = re.compile(
    rf"(?i:\bin (\S{{1,4}} )?(thousands?|millions?|billions?|tausend|mio)\b)"
    r"|(?i:\bkilotonnes\b|\bkt ?co2)"
    rf"|(?:{SIGN}) ?(?i:k|m|mn|mio|bn|thousands?|millions?|billions?|['\u2019]?000s?)\b"
    r"|\b[TkM]EUR\b|\(['\u2019]?000s?\)"
)


@dataclass(frozen=True)
class Unit:
    """The file's figures are the table's once multiplied by ten to this ``power``."""

    power: int | None = None
    sign: str = ""


def percent_power(column: Column) -> int | None:
    """What a percent sign does to a figure, in a column where it makes sense."""
    if column.unit.startswith(("fraction", "percent")):
        return -2 if column.unit.startswith("fraction") else 0
    return None


def is_money(column: Column) -> bool:
    return "currency" in column.unit


def measure(name: str, column: Column) -> str | None:
    """What a table's ``scale`` may multiply. A share price is not stated in thousands."""
    if column.type != "number" or column.unit == "quote_currency":
        return None
    if column.unit.startswith("tonnes"):
        return "tonnes"
    return "money" if is_money(column) else name if name in ("shares", "gdp") else None


def stated_unit(text: str, name: str, column: Column) -> Unit | None:
    """The unit in a heading's brackets. None if it is not understood, as it may mean anything."""
    if column.type == "date":
        return Unit() if re.fullmatch(r"(?i)utc|y{4}-?mm-?dd", text) else None
    if column.type != "number":
        return None
    sign = found[0] if is_money(column) and (found := re.search(SIGN, text)) else ""
    word = re.sub(r"^\s*in\b|[\s.,'\u2019]", "", text.replace(sign, "").lower()).replace("₂", "2")
    if (percent := percent_power(column)) is not None:
        return Unit(_SHARES[word] + 2 + percent) if word in _SHARES else None
    if column.unit.startswith("tonnes"):
        # MT is a metric ton to some, and Mt a million of them to others.
        if (found := _TONNES.fullmatch(word)) and (found[1] != "m" or "Mt" in text):
            return Unit(_TONNE_MULTIPLES[found[1]]) if found[1] in _TONNE_MULTIPLES else None
        return None
    if is_money(column) or measure(name, column):
        return Unit(_MULTIPLES[word] or None, sign) if word in _MULTIPLES else None
    spellings = (column.unit.lower().replace(" ", ""), *_ABBREVIATIONS.get(column.unit, ()))
    return Unit() if word in spellings else None


def powers(units: dict[str, Unit], titles: list[str], context: Context) -> dict[str, int]:
    """The power of ten for each column that the file has. A setting outranks a heading."""
    scale, columns = context.source.scale, context.table.columns
    measures = {name: kind for name in units if (kind := measure(name, columns[name]))}
    unstated = [name for name in measures if units[name].power is None]
    found = {name: unit.power or 0 for name, unit in units.items()}
    by_column = context.setting("scale = { column = 1000 }")
    if scale is None:
        said = next(filter(None, (_SCALED_TITLE.search(title) for title in titles)), None)
        if said and set(unstated) - {"gdp"}:  # GDP may be in any one unit
            cure = f"Set {context.setting('scale')}: 1000 for thousands, or 1 for whole units."
            context.fault(f"says {said[0]!r} above its header", cure, None)
    elif not isinstance(scale, dict):
        if scale != 1 and len(set(measures.values())) != 1:
            what = "both money and tonnes" if measures else "no amounts"
            context.fault(f"has {what}, so one scale does not fit", f"Set {by_column}.", None)
        scale = dict.fromkeys(unstated or measures, scale)
    found |= {name: round(math.log10(factor)) for name, factor in (scale or {}).items()}
    for name in units:
        if found[name]:
            context.record("scale", f"{name} x {10.0 ** found[name]:,.12g}")
    return found
