"""``climrisk.toml``: every setting, its default, and the two presets."""

import contextlib
import datetime as dt
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from climrisk_dagster._files import Strict, read_text, validate
from climrisk_dagster.errors import InputError, Problem

__all__ = ["Settings", "load_settings"]

_PAPER_PRESET: dict[str, dict[str, object]] = {
    "merton": {"window": "fiscal_year", "returns": "simple", "tolerance": 1e-5},
    "climate": {"jump_weights": "paper"},
}


def _currency_code(code: str) -> str:
    if not re.fullmatch("[A-Z]{3}", code):
        raise ValueError(f"{code!r} is not a currency code. Use three capitals, such as EUR.")
    return code


def _not_a_number(value: object) -> object:
    # pydantic would take a number for a Unix time.
    if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
        raise ValueError(f"{value!r} is not a date. Write it as YYYY-MM-DD.")
    return value


_Currency = Annotated[str, AfterValidator(_currency_code)]
_Whole = Annotated[int, Field(strict=True)]
_Fraction = Annotated[float, Field(ge=0, le=1, strict=True)]
_Positive = Annotated[float, Field(gt=0, strict=True)]
_Intensity = Annotated[float, Field(ge=0, le=365, strict=True)]


class _Source(Strict):
    path: str | None = Field(None, description="The file, relative to the project folder")
    sheet: str | None = Field(None, description="The sheet of a workbook that has several")
    encoding: str | None = Field(None, description='Of a CSV file not in Unicode, as "cp1252"')
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark of numbers")
    date_format: str | None = Field(None, description='Of dates not year first, as "%d/%m/%Y"')

    @field_validator("date_format")
    @classmethod
    def _a_whole_date(cls, pattern: str) -> str:
        day = dt.datetime(2025, 11, 28)
        with contextlib.suppress(ValueError, re.error):
            if dt.datetime.strptime(day.strftime(pattern), pattern) == day:
                return pattern
        raise ValueError(f'{pattern!r} does not spell a date. Use %d, %m and %Y, as in "%d/%m/%Y".')


class _PriceSource(_Source):
    split_adjusted: bool = Field(
        False, description="Closes are adjusted for every split in the splits table"
    )


class _Sources(Strict):
    issuers: _Source = _Source()
    holdings: _Source = _Source()
    prices: _PriceSource = _PriceSource()
    shares: _Source = _Source()
    splits: _Source = _Source()
    balance_sheets: _Source = _Source()
    emissions: _Source = _Source()
    yields: _Source = _Source()
    fx_rates: _Source = _Source()
    scenarios: _Source = _Source()


class _Merton(Strict):
    window: Literal["trailing_year", "fiscal_year"] = Field(
        "trailing_year", description="The year of prices ends at as_of, or at the latest accounts"
    )
    returns: Literal["log", "simple"] = Field("log", description="The returns behind a volatility")
    trading_days: _Whole = Field(252, gt=0, description="Days a year, to annualise log returns")
    tolerance: _Positive = Field(1e-8, le=1e-3, description="The fit's tolerance on volatility")
    long_term_debt_weight: _Fraction = Field(
        0.5, description="The share of long-term debt in the default threshold"
    )
    blank_short_term_debt_is_zero: bool = Field(
        False, description="Read a blank short-term debt as 0, and keep the issuer"
    )
    min_threshold_growth: _Positive = Field(
        0.5, le=1, description="The least multiple of today's threshold in a year"
    )
    max_threshold_growth: _Positive = Field(
        2.0, ge=1, description="The greatest multiple of today's threshold in a year"
    )
    largest_split: _Whole = Field(
        20, ge=2, description="The largest n of a suspected n-for-1 split"
    )
    real_moves: tuple[str, ...] = Field(
        (), description="Issuers whose split-like move in market cap was real"
    )


class _ScenarioOverride(Strict):
    jump_intensity: _Intensity | None = Field(None, description="Carbon shocks a year")
    carbon_step: float | None = Field(
        None, ge=0, strict=True, description="A yearly rise a tonne, in place of the price path's"
    )
    carbon_step_currency: _Currency | None = Field(
        None, description="The currency of carbon_step, if not the portfolio's"
    )


class _Scenarios(Strict):
    model: str | None = Field(None, description="The model to read, where the file has several")
    region: str | None = Field(None, description="The region to read: World, or the only one")
    carbon_price_variable: str = Field("Price|Carbon", description="The carbon price's variable")
    start_year: _Whole = Field(2020, description="The first year of the carbon step's span")
    end_year: _Whole = Field(2050, description="The last year of the carbon step's span")
    price_index: _Positive = Field(1.0, description="Restates the file's prices in today's money")
    default_jump_intensity: _Intensity = Field(
        4.0, description="Carbon shocks a year in a scenario that has no figure of its own"
    )
    overrides: dict[str, _ScenarioOverride] = Field({})

    @model_validator(mode="after")
    def _span(self) -> Self:
        if self.end_year <= self.start_year:
            raise ValueError("end_year is not after start_year. Change either.")
        return self


class _Climate(Strict):
    scope3_weight: _Fraction = Field(0.0, description="The share of scope 3 emissions priced")
    jump_weights: Literal["poisson", "paper"] = Field(
        "poisson", description="The weights of the sum over jumps"
    )


class _Capital(Strict):
    pd_floor: _Fraction = Field(0.0005, lt=1, description="The least base PD; 0 switches it off")
    default_lgd: _Fraction = Field(0.45, description="The LGD of a holding that gives none")
    default_maturity_years: _Positive = Field(
        2.5, description="The maturity of a holding that gives none"
    )
    sme_adjustment: bool = Field(
        True, description="Lower the correlation of firms with sales under EUR 50 million"
    )
    rating_pds: dict[str, _Fraction] = Field(
        {}, description="Long-run default rates by rating, for issuers with no other PD"
    )


class _Bank(Strict):
    cet1: _Positive | None = Field(None, description="CET1 capital, in the portfolio's currency")
    rwa: _Positive | None = Field(None, description="The whole bank's RWA, in that currency")

    @model_validator(mode="after")
    def _both(self) -> Self:
        if (self.cet1 is None) != (self.rwa is None):
            raise ValueError("only one of cet1 and rwa is set. Set both, or neither.")
        return self

    @field_validator("cet1")
    @classmethod
    def _an_amount(cls, cet1: float | None) -> float | None:
        if cet1 is not None and cet1 < 1:
            raise ValueError(f"{cet1} looks like a ratio. Give the amount of capital.")
        return cet1


class Settings(Strict):
    """A project's settings. Attributes mirror the keys and sections of ``climrisk.toml``."""

    as_of: Annotated[dt.date, BeforeValidator(_not_a_number)] = Field(
        default_factory=dt.date.today,
        description="Nothing dated later is used, scenario paths aside",
    )
    currency: _Currency = Field("EUR", description="The currency of portfolio totals")
    preset: Literal["standard", "paper"] = Field(
        "standard", description="Standard conventions, or the source paper's"
    )
    simulated: bool = Field(False, description="Label the inputs and results as simulated")
    sources: _Sources = _Sources()
    merton: _Merton = _Merton()
    scenarios: _Scenarios = _Scenarios()
    climate: _Climate = _Climate()
    capital: _Capital = _Capital()
    bank: _Bank = _Bank()

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("preset") == "paper":
            data = dict(data)
            for section, defaults in _PAPER_PRESET.items():
                if isinstance(given := data.get(section, {}), dict):
                    data[section] = defaults | given
        return data


def load_settings(folder: Path | str, *, as_of: dt.date | None = None) -> Settings:
    """Read ``folder/climrisk.toml``, or take the defaults if there is none.

    ``as_of`` wins over the file's. Raises ``InputError`` if the file is wrong.
    """
    path = Path(folder) / "climrisk.toml"
    # Notepad adds .txt unseen, and the defaults would then pass for the user's settings.
    if not path.exists() and (misnamed := path.with_suffix(".toml.txt")).exists():
        raise InputError(Problem("is not read", "Rename it to climrisk.toml.", str(misnamed)))
    try:
        data = tomllib.loads(read_text(path)) if path.exists() else {}
    except tomllib.TOMLDecodeError as error:
        cure = 'Write text in quotes (currency = "EUR") and dates as 2025-12-31.'
        if "\\" in str(error) or "hex value" in str(error):
            cure = "Write paths with forward slashes, as in C:/data/prices.csv."
        raise InputError(Problem(f"is not valid TOML: {error}", cure, str(path))) from None
    return validate(Settings, data | ({"as_of": as_of} if as_of else {}), path)
