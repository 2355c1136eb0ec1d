"""The step that seeks the carbon price at which the bank's CET1 ratio reaches a limit."""

import datetime as dt
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from climrisk_dagster.books.projection.bank import output_floor
from climrisk_dagster.books.projection.loan_books import CorporateBook, MortgageBook
from climrisk_dagster.books.projection.scenario import Scenario
from climrisk_dagster.books.projection.spool import spooled
from climrisk_dagster.models.capital_path import Bank, Breach, ReverseSearch
from climrisk_dagster.numerics import THREADS, Shards, threaded
from climrisk_dagster.settings.sections import BankSettings

_OF_A_BREACH = ("multiple", "outcome", "breach_year", "price_gap", "lowest_ratio")
_COLUMNS = (
    *("horizon_years", "year", "fall", "requirement"),
    *_OF_A_BREACH,
    *(f"requirement_{name}" for name in _OF_A_BREACH),
)


def reverse_stress(
    scenario: Scenario,
    corporate: CorporateBook,
    tape: MortgageBook,
    bank: BankSettings,
    as_of: dt.date,
    shards: Shards | None = None,
) -> pd.DataFrame:
    settings = scenario.projection
    if not (bank.cet1 and bank.rwa and settings.reverse_years) or scenario.is_short_term:
        return pd.DataFrame(columns=_COLUMNS)
    floor = output_floor(bank, as_of)
    capital = Bank(bank.cet1, bank.rwa, settings.retained_earnings, settings.tax_rate, floor)
    today = bank.cet1 / bank.rwa
    drivers = scenario.drivers
    periods = {min(years, drivers.times.size - 1) for years in settings.reverse_years}
    rows = []
    batches = chain(corporate.batches(scenario), tape.batches(scenario))
    with spooled(batch.borrowers for batch in batches) as books:
        shards = shards or threaded(THREADS)
        search = ReverseSearch(books, drivers, scenario.assumptions, capital, shards)
        # The longest first, since a shorter period can use its trials.
        for years in sorted(periods, reverse=True) if len(books) else ():
            row = {"horizon_years": years, "year": drivers.years[years]}
            row["fall"] = settings.reverse_fall
            row |= _described(search.breach(today - settings.reverse_fall, years), years, scenario)
            if bank.cet1_requirement is not None:
                row["requirement"] = bank.cet1_requirement
                found = _described(search.breach(bank.cet1_requirement, years), years, scenario)
                if today <= bank.cet1_requirement:
                    found = {"multiple": 0, "outcome": "breached_today"}
                row |= {f"requirement_{name}": value for name, value in found.items()}
            rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"requirement_outcome": "str"})


def _described(breach: Breach, years: int, scenario: Scenario) -> dict[str, Any]:
    """The columns ``_OF_A_BREACH``, of a search over these years."""
    drivers = scenario.drivers
    if np.isnan(breach.multiple):
        has_gap = drivers.price_gap[:, : years + 1].any()
        outcome = "out_of_reach" if has_gap else "no_price_gap"
        return {"multiple": np.nan, "outcome": outcome, "lowest_ratio": breach.lowest_ratio}
    return {
        "multiple": breach.multiple,
        "outcome": "found" if breach.multiple else "without_price",
        "breach_year": drivers.years[breach.horizon],
        "price_gap": breach.multiple * scenario.home_price_gap[breach.horizon],
        "lowest_ratio": breach.lowest_ratio,
    }


STEPS = (reverse_stress,)
