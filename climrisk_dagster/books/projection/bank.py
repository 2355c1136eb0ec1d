"""The step from the books' change in RWA to the bank's, through the output floor."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from climrisk_dagster.models.output_floor import OutputFloor
from climrisk_dagster.settings.sections import BankSettings, ProjectionSettings
from climrisk_dagster.tables import Finding

_KEY = ["case", "horizon_years"]
_CHANGES = ["rwa_change", "standardised_rwa_change"]
_FLOOR_TOLERANCE = 0.01


def output_floor(bank: BankSettings, as_of: dt.date) -> OutputFloor | None:
    """The bank's floor. It stays that of as_of's year, so that a path shows climate alone."""
    if bank.standardised_rwa is None or bank.rwa is None:
        return None
    unfloored = bank.unfloored_rwa or bank.rwa
    if bank.floor_factor is not None:
        return OutputFloor(unfloored, bank.standardised_rwa, bank.floor_factor)
    return OutputFloor.in_year(as_of.year, unfloored, bank.standardised_rwa)


def bank_rwa(
    projection_totals: pd.DataFrame,
    bank: BankSettings,
    projection: ProjectionSettings,
    as_of: dt.date,
) -> tuple[pd.DataFrame, list[Finding]]:
    books = projection_totals[projection_totals["part"] == "case"].rename(columns={"label": "case"})
    together = books.groupby(_KEY)[[*_CHANGES, "rwa"]].sum().reset_index().assign(book="all")
    table = pd.concat([books[together.columns], together], ignore_index=True)
    floor = output_floor(bank, as_of)
    if floor is not None:
        table["rwa_change"] = floor.rwa_change(*(table[name] for name in _CHANGES))
    today = together.query("case == 'central' and horizon_years == 0")
    return table, list(_doubts(bank, floor, today["rwa"].sum(), projection.least_coverage))


def _doubts(
    bank: BankSettings, floor: OutputFloor | None, projected_rwa: float, least_coverage: float
) -> Iterator[Finding]:
    if bank.rwa is None:
        return
    coverage = projected_rwa / bank.rwa
    if coverage < least_coverage:
        detail = (
            f"the projected exposures have {100 * coverage:.2g}% of it, and the rest of the bank "
            "is taken not to move. Add its other loans, or read the result as this book's alone"
        )
        yield Finding("bank.rwa", "low_coverage", detail)
    floored = bank.rwa if floor is None else float(floor.floored_rwa())
    if abs(floored / bank.rwa - 1) > _FLOOR_TOLERANCE:
        detail = (
            f"is {bank.rwa:,.0f}, but the output floor gives {floored:,.0f}. Check unfloored_rwa, "
            "standardised_rwa and floor_factor"
        )
        yield Finding("bank.rwa", "floor_mismatch", detail)


STEPS = (bank_rwa,)
