"""The step that takes each corporate holding through a scenario's central case."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from climrisk_dagster.books.projection.loan_books import Batch, CorporateBook
from climrisk_dagster.books.projection.scenario import Scenario
from climrisk_dagster.models.drivers import Drivers
from climrisk_dagster.models.loan_batches import Borrowers
from climrisk_dagster.models.projection import central_loans
from climrisk_dagster.models.projection_assumptions import Assumptions
from climrisk_dagster.numerics import THREADS, Shards, threaded


def statuses(batch: Batch) -> pd.Series:
    """Each holding's status in the scenario, which may not reach all that could be stressed."""
    status = batch.rows["status"]
    return status.mask((status == "stressed") & ~batch.borrowers.loans.moves, "not_stressed")


def holding_projection(
    scenario: Scenario, corporate: CorporateBook, shards: Shards | None = None
) -> Iterator[pd.DataFrame]:
    years = scenario.drivers.years
    last = len(years) - 1
    horizons = sorted({min(horizon, last) for horizon in (*scenario.projection.horizons, last)})
    # Only the models' batches go to the workers. Their rows wait here, in the same order.
    waiting: deque[pd.DataFrame] = deque()

    def borrowers() -> Iterator[Borrowers]:
        for batch in corporate.batches(scenario):
            rows = batch.rows[["holding_id", "issuer_id", "exposure"]]
            waiting.append(
                rows.assign(
                    status=statuses(batch),
                    has_pd=batch.rows["start_pd"].notna(),
                    has_property=batch.rows["collateral_value"].notna(),
                )
            )
            yield batch.borrowers

    work = partial(_figures, scenario.drivers, scenario.assumptions, horizons)
    for figures in (shards or threaded(THREADS))(work, borrowers()):
        rows = waiting.popleft()
        repeated = rows.take(np.arange(len(rows)).repeat(len(horizons)))
        figures["horizon_years"] = np.tile(horizons, len(rows))
        figures["year"] = np.tile(years[horizons], len(rows))
        for name in ("pd", "start_pd"):
            figures[name] = np.where(repeated["has_pd"], figures[name], np.nan)
        value = figures["collateral_value"]
        figures["collateral_value"] = np.where(repeated["has_property"], value, np.nan)
        yield pd.DataFrame({name: repeated[name].array for name in repeated} | figures, copy=False)


def _figures(
    drivers: Drivers, given: Assumptions, horizons: list[int], book: Borrowers
) -> dict[str, NDArray[Any]]:
    """The columns of a row for each loan and horizon."""
    loans = central_loans(book, drivers, given, horizons)
    loans["stage"] = np.where(loans["stage"] > 0, loans["stage"], np.nan)
    figures = {name: path[:, 1:].ravel() for name, path in loans.items()}
    for name in ("pd", "stage", "provision", "rwa"):
        figures[f"start_{name}"] = loans[name][:, 0].repeat(len(horizons))
    return figures


STEPS = (holding_projection,)
