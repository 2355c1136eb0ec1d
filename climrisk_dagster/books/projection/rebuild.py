"""One loan's model inputs again, from a published run, for ``models.projection.workings``."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from climrisk_dagster.books.common import SHARE_LEVELS
from climrisk_dagster.books.projection import batches
from climrisk_dagster.books.projection.acute import SiteCosts
from climrisk_dagster.books.projection.scenario import Scenario
from climrisk_dagster.files import Strict
from climrisk_dagster.models.drivers import Drivers
from climrisk_dagster.models.loan_batches import Borrowers
from climrisk_dagster.models.projection_assumptions import Assumptions
from climrisk_dagster.outputs.explain import Published
from climrisk_dagster.settings.sections import (
    CapitalSettings,
    ClimateSettings,
    MortgagesSettings,
    ProjectionSettings,
)

_Section = TypeVar("_Section", bound=Strict)
# A run of an earlier release lacks these columns. With these values, it keeps its own method.
_LOAN_TERMS = {
    "approach": "irb",
    "own_rwa": np.nan,
    "booked_provision": np.nan,
    "guaranteed_share": np.nan,
}
_EARLIER_HOME = _LOAN_TERMS | {"given_stage": np.nan, "country": None}
_EARLIER_HOLDING = _LOAN_TERMS | {
    "exposure_class": "corporate",
    "borrower_weight": 1.0,
    "small_firm_factor": 1.0,
    "takes_costs": True,
    "fuel_factor": 1.0,
    "collateral_type": None,
    **dict.fromkeys(("liabilities", "margin", "upstream", "benchmark_emissions"), np.nan),
    **dict.fromkeys(("fossil_margin", "collateral_value", "collateral_emissions"), np.nan),
}
_EARLIER_SITES = dict.fromkeys(("severe_damage_share", *SHARE_LEVELS), 0.0)


class ModelInputs(NamedTuple):
    """The arguments of ``workings``, for a book of one loan."""

    book: Borrowers
    drivers: Drivers
    assumptions: Assumptions


def holding_rows(run: Published, key: str) -> pd.DataFrame:
    """A holding's row of projection_inputs, with all of today's columns."""
    stored = _frame(run, "marts.projection_inputs", "holding_id", key)
    rows = _with_defaults(stored, _EARLIER_HOLDING)
    if "fossil_margin" not in stored:
        # That release took lost demand from any EBITDA above 0, however small.
        margin = run.setting("projection.fossil_margin")
        rows["fossil_margin"] = np.where(rows["ebitda"] > 0, 0.0, margin)
    return rows


def home_rows(run: Published, key: str) -> pd.DataFrame:
    """A mortgage's row of projection_homes, with all of today's columns."""
    return _with_defaults(_frame(run, "staging.projection_homes", "loan_id", key), _EARLIER_HOME)


def model_inputs(
    run: Published, scenario: str, key: str, *, is_mortgage: bool = False
) -> ModelInputs | None:
    """The inputs of the holding or mortgage whose id is ``key``. None if it is not assessed."""
    paths = _scenario(run, scenario)
    book = _home(run, key, paths) if is_mortgage else _firm(run, key, paths)
    return None if book is None else ModelInputs(book, paths.drivers, paths.assumptions)


def _scenario(run: Published, key: str) -> Scenario:
    drivers = _frame(run, "marts.projection_drivers", "scenario", key)
    if "catch_up_gap" not in drivers:
        drivers["catch_up_gap"] = drivers["price_gap"]
    return Scenario(
        key,
        drivers,
        _frame(run, "staging.scenario_regions", "scenario", key),
        _frame(run, "staging.short_term_sectors", "scenario", key),
        _section(run, "projection", ProjectionSettings),
        _section(run, "capital", CapitalSettings),
        _section(run, "climate", ClimateSettings),
        run.setting("preset"),
    )


def _firm(run: Published, key: str, scenario: Scenario) -> Borrowers | None:
    rows = holding_rows(run, key)
    if (rows["status"] == "unassessed").all():
        return None
    issuer = rows["issuer_id"][0]
    plans = _frame(run, "raw.emission_plans", "issuer_id", issuer)
    sites = None
    if run.has("staging.borrower_hazards"):
        hazards = _frame(run, "staging.borrower_hazards", "issuer_id", issuer)
        sites = SiteCosts(_with_defaults(hazards, _EARLIER_SITES), scenario.drivers.warming)
    return batches.firms(rows, plans, scenario, sites)


def _home(run: Published, key: str, scenario: Scenario) -> Borrowers | None:
    rows = home_rows(run, key)
    if rows.empty:
        return None
    reached = _frame(run, "staging.mortgage_shocks", "loan_number", int(rows["loan_number"][0]))
    shocks = [
        (reached[reached["hazard_number"] == row["hazard_number"]], row["warming_factor"])
        for row in run.rows("from marts.mortgage_hazards order by hazard_number")
    ]
    coefficients = _frame(run, "marts.mortgage_pd_coefficients", "is_used", value=True)
    mortgages = _section(run, "mortgages", MortgagesSettings, "income", "lgd", "repair")
    return batches.homes(rows, shocks, coefficients, scenario, mortgages)


def _with_defaults(rows: pd.DataFrame, defaults: Mapping[str, object]) -> pd.DataFrame:
    missing = {name: [value] * len(rows) for name, value in defaults.items() if name not in rows}
    return rows.join(pd.DataFrame(missing, rows.index))


def _frame(run: Published, table: str, column: str, value: object) -> pd.DataFrame:
    run.rows(f"from {table} limit 0")  # which says so if the run lacks it
    return pd.DataFrame(run.db.execute(f"from {table} where {column} = ?", [value]).df())


def _section(run: Published, name: str, kind: type[_Section], *keys: str) -> _Section:
    given = run.setting(name)
    return kind.model_validate(_without_nulls({key: given[key] for key in keys or given}))


def _without_nulls(value: object) -> object:
    if not isinstance(value, dict):
        return value
    return {key: _without_nulls(item) for key, item in value.items() if item is not None}
