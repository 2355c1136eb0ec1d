"""One scenario's clock, warming, growth gap and price gaps, from its published paths."""

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from climrisk_dagster.books.projection.derived import named_scenarios
from climrisk_dagster.books.projection.money import Money
from climrisk_dagster.models import drivers
from climrisk_dagster.numerics import Floats
from climrisk_dagster.settings.sections import (
    DerivedScenarioSettings,
    ProjectionSettings,
    ScenariosSettings,
)
from climrisk_dagster.sources import scenario_key

_YEARS_UNLESS_SET = 10
_OFF = {
    "price": "no carbon price, so the carbon and demand channels are off",
    "temperature": "no warming, so the chronic and acute channels are off",
    "gdp": "no GDP without climate damage beside the baseline's, so the macro channel is off",
}


class PriceGaps(NamedTuple):
    """A region's price gap in the central case, and in the case catch_up."""

    central: Floats
    catch_up: Floats


class ScenarioPaths:
    """The rows of projection_scenarios. ``lacks`` has the scenarios of which each warning holds."""

    def __init__(
        self,
        paths: pd.DataFrame,
        money: Money,
        choice: ScenariosSettings,
        projection: ProjectionSettings,
        *,
        is_calibrated: bool,
    ) -> None:
        self._money = money
        self._overrides = choice.overrides
        self._settings = projection
        self._is_calibrated = is_calibrated
        self._baseline = scenario_key(projection.baseline)
        self._paths = dict(iter(paths.groupby(["scenario", "variable"])))
        self._nothing = paths.iloc[:0]
        named = named_scenarios(projection)
        self._derived = {
            key: named[key] for key in paths["scenario"][paths["derived_from"].notna()]
        }
        self.lacks: dict[tuple[str, str], list[str]] = defaultdict(list)

    def clock(self, key: str, years: pd.Series, as_of: dt.date, *, is_short_term: bool) -> Floats:
        """Today and each horizon, of which there is at least one.

        ``years`` are those of the scenario's paths. Only a short-term scenario ends with them.
        """
        first, last = (years.min(), years.max()) if len(years) else (-np.inf, np.inf)
        start = drivers.clock(as_of, first, max(as_of.year, first) + 2)[0]
        # Half a year more keeps rounding from dropping the last horizon.
        end = self._settings.end_year or start + _YEARS_UNLESS_SET + 0.5
        if is_short_term:
            end = min(end, last)
        times = drivers.clock(as_of, first, start + 1.5 if end < start + 1 else end)
        if max(times[-1], self._economy_times(key, times)[-1]) > last:
            detail = f"the paths end in {last:.0f}, and the projection holds them level from there"
            self.lacks["short_scenario", detail].append(key)
        if first >= as_of.year + 1:
            detail = f"the paths start in {first:.0f}, which the projection takes for today"
            self.lacks["late_scenario", detail].append(key)
        return times

    def warming(self, key: str, times: Floats) -> Floats:
        path = self._series(key, "temperature")
        return drivers.warming(times, path) if len(path) else self._off(key, "temperature", times)

    def growth_gap(self, key: str, times: Floats) -> Floats:
        added = np.zeros(times.size)
        points = self._changes(key).growth_gap[: times.size - 1]
        added[1 : len(points) + 1] = points
        own = self._series(key, "gdp")
        usual = self._series(self._baseline, "gdp")
        if len(own) and len(usual):
            first = max(own.index.min(), usual.index.min())
            last = min(own.index.max(), usual.index.max())
            if first < last:
                return drivers.growth_gap(self._economy_times(key, times), own, usual) + added
        return added if points else self._off(key, "gdp", times)

    def price_gaps(self, key: str, times: Floats, region: str) -> PriceGaps:
        gaps = self._unmultiplied_gaps(key, self._economy_times(key, times), region)
        multiple = self._changes(key).price_multiple
        return PriceGaps(multiple * gaps.central, multiple * gaps.catch_up)

    def price_index(self, key: str, region: str) -> float:
        """What the region's prices are restated by, or NaN if it has none."""
        rows = self._rows(key, "price")
        years = rows["base_year"][rows["region"] == region]
        return self._money.index(years.iloc[0]) if len(years) else np.nan

    def _changes(self, key: str) -> DerivedScenarioSettings:
        derived = self._derived.get(key)
        return derived.changes if derived else DerivedScenarioSettings(base=key)

    def _economy_times(self, key: str, times: Floats) -> Floats:
        """Where each horizon stands on the paths of prices and GDP."""
        start = self._changes(key).starts_in
        return times if start is None else start + np.arange(float(times.size))

    def _rows(self, key: str, variable: str) -> pd.DataFrame:
        return self._paths.get((key, variable), self._nothing)

    def _series(self, key: str, variable: str) -> pd.Series:
        return self._rows(key, variable).set_index("year")["value"]

    def _off(self, key: str, variable: str, times: Floats) -> Floats:
        self.lacks["missing_driver", f"the projection has {_OFF[variable]}"].append(key)
        return np.zeros(times.size)

    def _unmultiplied_gaps(self, key: str, times: Floats, region: str) -> PriceGaps:
        step = self._step(key)
        if step is not None:
            rise = np.nan_to_num(max(step - (self._step(self._baseline) or 0), 0))
            gap = rise * np.arange(float(times.size))
            return PriceGaps(gap, gap)
        rows = self._rows(key, "price")
        own = self._prices(key, rows[rows["region"] == region])
        if own is None:
            none = self._off(key, "price", times) if rows.empty else np.zeros(times.size)
            return PriceGaps(none, none)
        baseline = self._baseline_prices(key, region)
        whole_gap = drivers.price_gap(times, own, baseline, ramp=self._settings.ramp_years)
        if not self._is_calibrated:
            return PriceGaps(whole_gap, whole_gap)
        gap = drivers.price_rise(times, own, baseline)
        if not gap.any() and drivers.price_difference(times, own, baseline)[0] > 0:
            detail = (
                f"its price in {region} is above the baseline's today and rises no further above "
                "it. A price that is already in force is no stress: see the case catch_up"
            )
            self.lacks["price_already_in_force", detail].append(key)
        return PriceGaps(gap, whole_gap)

    def _baseline_prices(self, key: str, region: str) -> pd.Series | None:
        every = self._rows(self._baseline, "price")
        rows = every[every["region"] == region]
        if rows.empty:
            rows = every[every["is_world"].astype(bool)]
            if len(rows):
                world = rows["region"].iloc[0]
                detail = f"the baseline lacks a region, whose gap is from that of {world}"
                self.lacks["no_baseline", detail].append(key)
        prices = self._prices(self._baseline, rows)
        if prices is None:
            detail = (
                f"{self._settings.baseline} has no price, so the projection measures each price "
                "from its own level today. projection.baseline can name another scenario"
            )
            self.lacks["no_baseline", detail].append(key)
        return prices

    def _step(self, key: str) -> float | None:
        """The yearly rise in price that the settings give a scenario, or its base."""
        override = self._overrides.get(self._derived[key].base if key in self._derived else key)
        if override is None or override.carbon_step is None:
            return None
        unit = override.carbon_step_currency or self._money.currency
        return override.carbon_step * self._rate(key, unit)

    def _prices(self, key: str, rows: pd.DataFrame) -> pd.Series | None:
        """One path's prices by year, in the portfolio's money. None if there are none."""
        rate = self._rate(key, rows["currency"].iloc[0]) if len(rows) else np.nan
        if np.isnan(rate):
            return None
        return rows.set_index("year")["value"] * rate * self._money.index(rows["base_year"].iloc[0])

    def _rate(self, key: str, unit: str) -> float:
        rate = self._money.rate(unit)
        if np.isnan(rate):
            detail = f"fx_rates has no rate for {unit}, so the projection has {_OFF['price']}"
            self.lacks["missing_driver", detail].append(key)
        return rate
