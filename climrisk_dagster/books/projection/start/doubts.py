"""The warnings about the holdings' starting points. Each is given once, and names the records."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from climrisk_dagster.books.common import listed
from climrisk_dagster.books.projection.start.rules import Rules
from climrisk_dagster.tables import Finding

# These two hold of mortgages too.
APPROACH_ASSUMED = (
    "no approach is given, so RWA moves by the IRB formula. A standardised loan's does not move "
    "with its PD: set approach under [bank], or give the column"
)
MATURED = (
    "with a maturity of 0, or in the past, they have no provision and are gone at once in the case "
    "run_off. For a loan on demand, give the years that it is expected to stay"
)
_DETAILS = {
    "approach_assumed": APPROACH_ASSUMED,
    "no_country": "with no country, the projection gives them the World's price and no chronic "
    "cost. Give one, or set projection.home_country",
    "no_country_climate": "no temperature is known there, so the projection has no chronic cost",
    "no_firm_costs": "with no known industry or usable emissions, they take the wider economy but "
    "no carbon or climate cost. Give a sector that is a NACE code or has a row in industries",
    "missing_dollar_rate": "their industry's emissions are by the dollar, so they take no carbon "
    "or climate cost. Add USD to fx_rates, or give scope1",
    "missing_euro_rate": "a floor area is estimated in euros, so their property takes no carbon "
    "cost. Add the portfolio's currency to fx_rates, or give floor_area",
    "reported_figures_unused": "their reported emissions, EBITDA or liabilities are not used, "
    "since their size is unknown. Give revenue or total_assets",
    "production_unused": "production is used only beside a reported scope1, and revenue or "
    "total_assets. Give those",
    "power_emissions_estimated": "their scope 1 is the power industry's mean, or a small share of "
    "it for grids and renewables, while plants differ a hundredfold. Give scope1 with revenue",
    "needs_calibrated": 'only preset = "calibrated" uses their financed_emissions or production',
    "matured": MATURED,
    "unused_plan": "emission_plans names them, but no holding or loan does",
}


class Doubts:
    """Looks at the rows of projection_inputs, a batch at a time."""

    def __init__(self, plans: pd.DataFrame, rules: Rules, *, has_own_supply_chain: bool) -> None:
        self._unknown_planners = plans["issuer_id"]
        self._is_calibrated = rules.is_calibrated
        self._has_own_supply_chain = has_own_supply_chain
        self._names: dict[str, list[pd.Series]] = defaultdict(list)

    def look_at(self, rows: pd.DataFrame) -> None:
        planners = self._unknown_planners
        if len(planners):
            self._unknown_planners = planners[~planners.isin(rows["issuer_id"])]
        is_stressed = rows["status"] == "stressed"
        is_debt = rows["kind"] != "shares"
        for reason, (column, holds) in self._conditions(rows, is_debt).items():
            self._names[reason].append(rows[column][is_stressed & holds].drop_duplicates())

    def _conditions(
        self, rows: pd.DataFrame, is_debt: pd.Series
    ) -> dict[str, tuple[str, pd.Series]]:
        """For each warning, the column that names a record, and the rows of which it holds."""
        takes_costs = rows["takes_costs"]
        has_property = rows["collateral_value"].notna()
        lacks_industry = ~takes_costs & ~rows["lacks_dollar_rate"]
        is_household = (rows["exposure_class"] == "retail") & rows["sector"].isna()
        is_unplaced = rows["country"].isna() & (takes_costs | has_property)
        lacks_climate = (rows["climate_source"] == "missing") & rows["country"].notna()
        is_power = rows["nace_code"].isin(["D", "D35"]) | rows["nace_code"].str.startswith("D351")
        for_calibrated = rows[["financed_intensity", "electricity", "steel", "cement"]].notna()
        by_borrower = {
            "approach_assumed": rows["approach_assumed"] & is_debt,
            "no_country": is_unplaced,
            "no_firm_costs": lacks_industry & ~is_household,
            "missing_dollar_rate": rows["lacks_dollar_rate"],
            "missing_euro_rate": has_property & rows["floor_area"].isna(),
            "reported_figures_unused": rows["has_unscaled_amounts"] & ~is_household,
            "production_unused": rows["has_unused_production"],
            "power_emissions_estimated": is_power & (rows["scope1_source"] == "industry"),
            "needs_calibrated": for_calibrated.any(axis=1) & (not self._is_calibrated),
        }
        return {reason: ("issuer_id", holds) for reason, holds in by_borrower.items()} | {
            "no_country_climate": ("country", lacks_climate),
            "matured": (
                "holding_id",
                is_debt & (rows["maturity_years"] == 0) & (rows["exposure"] > 0),
            ),
        }

    def findings(self) -> Iterator[Finding]:
        found = {reason: pd.concat(parts) for reason, parts in self._names.items()}
        found["unused_plan"] = self._unknown_planners
        for reason, names in found.items():
            if len(names):
                yield Finding(listed(names), reason, _DETAILS[reason])
        if self._has_own_supply_chain and not self._is_calibrated:
            detail = 'only preset = "calibrated" uses this table'
            yield Finding("supply_chain", "needs_calibrated", detail)
