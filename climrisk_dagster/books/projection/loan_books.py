"""The stored books, a batch at a time. Every step of a scenario gets its batches here."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from climrisk_dagster.books.projection import batches
from climrisk_dagster.books.projection.acute import SiteCosts
from climrisk_dagster.books.projection.scenario import Scenario
from climrisk_dagster.models.loan_batches import Borrowers
from climrisk_dagster.process import progress
from climrisk_dagster.settings.sections import MortgagesSettings
from climrisk_dagster.warehouse import Rows

_BATCH_LOANS = 2**15
_HOMES_READ = 2**18


class Batch(NamedTuple):
    """Some stored ``rows`` of a book, and the same loans as the models take them."""

    rows: pd.DataFrame
    borrowers: Borrowers


@dataclass(frozen=True)
class CorporateBook:
    """The tables of the holdings and loans. A project with no such book has none of them."""

    projection_inputs: Rows | None = None
    raw_emission_plans: pd.DataFrame | None = None
    borrower_hazards: pd.DataFrame | None = None

    def batches(self, scenario: Scenario) -> Iterator[Batch]:
        """The assessed holdings. A book has at least one batch, which may be empty."""
        inputs = self.projection_inputs
        if inputs is None:
            return
        sites = None
        if self.borrower_hazards is not None:
            sites = SiteCosts(self.borrower_hazards, scenario.drivers.warming)
        for number, rows in enumerate(inputs.batches(*batches.FIRM_COLUMNS, most=_BATCH_LOANS)):
            progress(number * _BATCH_LOANS, len(inputs))
            is_assessed = rows["status"] != "unassessed"
            assessed = rows if is_assessed.all() else rows[is_assessed]
            yield Batch(assessed, batches.firms(assessed, self.raw_emission_plans, scenario, sites))


@dataclass(frozen=True)
class MortgageBook:
    """The tables of the mortgage tape. A project with no tape has none of them."""

    mortgages: MortgagesSettings
    projection_homes: Rows | None = None
    mortgage_shocks: Rows | None = None
    mortgage_hazards: pd.DataFrame | None = None
    mortgage_pd_coefficients: pd.DataFrame | None = None
    severe_home_shocks: Rows | None = None

    def batches(self, scenario: Scenario) -> Iterator[Batch]:
        """The assessed mortgages."""
        if self.projection_homes is None:
            return
        count = len(self.projection_homes)
        for first in range(0, count, _HOMES_READ):
            yield from self._batches_in(range(first, min(first + _HOMES_READ, count)), scenario)

    def _batches_in(self, numbers: range, scenario: Scenario) -> Iterator[Batch]:
        """The batches of the loans with these numbers, whose rows are read together."""
        assert self.projection_homes is not None and self.mortgage_shocks is not None
        assert self.mortgage_hazards is not None and self.mortgage_pd_coefficients is not None
        loans = self.projection_homes.frame(loan_number=numbers)
        factors = self.mortgage_hazards.set_index("hazard_number")["warming_factor"]
        shocks = [
            (self.mortgage_shocks.frame(hazard_number=hazard, loan_number=numbers), factor)
            for hazard, factor in zip(factors.index, factors, strict=True)
        ]
        severe = None
        if self.severe_home_shocks is not None:
            severe = self.severe_home_shocks.frame(loan_number=numbers)
        for first in numbers[::_BATCH_LOANS]:
            progress(first, len(self.projection_homes))
            rows = _batch_from(first, loans)
            homes = batches.homes(
                rows,
                [(_batch_from(first, reached), factor) for reached, factor in shocks],
                self.mortgage_pd_coefficients,
                scenario,
                self.mortgages,
                None if severe is None else _batch_from(first, severe),
            )
            yield Batch(rows, homes)


def _batch_from(first: int, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the batch that starts with this loan, of a table in order of loan_number."""
    start, stop = table["loan_number"].searchsorted([first, first + _BATCH_LOANS])
    return table.iloc[start:stop]
