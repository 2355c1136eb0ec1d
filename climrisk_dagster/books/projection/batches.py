"""Stored rows of loans, as the batches that the projection's models take."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from climrisk_dagster.books.common import best_estimate, lgd_curve, shock_of
from climrisk_dagster.books.projection.acute import SiteCosts
from climrisk_dagster.books.projection.scenario import Scenario
from climrisk_dagster.models.climate_costs import planned_abatement
from climrisk_dagster.models.firm_stress import Firms
from climrisk_dagster.models.home_stress import Homes
from climrisk_dagster.models.loan_batches import Loans
from climrisk_dagster.models.standardised import RETAIL_WEIGHT
from climrisk_dagster.numerics import Floats, floats
from climrisk_dagster.settings.sections import MortgagesSettings

# The columns of projection_inputs that are arguments of Firms, under the same names.
_OF_FIRMS = (
    "assets",
    "pass_through",
    "fossil",
    "fuel_factor",
    "fossil_margin",
    "margin",
    "liabilities",
    "warming_ratio",
    "equity",
    "asset_value",
    "asset_volatility",
    "correlation_multiplier",
    "collateral_value",
)
# All the columns that ``firms`` reads, and those by which the totals are split.
FIRM_COLUMNS = (
    *_OF_FIRMS,
    *("holding_id", "issuer_id", "kind", "status", "exposure_class", "sector", "country", "rating"),
    *("exposure", "start_pd", "lgd", "maturity_years", "given_stage", "origination_pd", "elbe"),
    *("accounting", "approach", "own_rwa", "booked_provision", "guaranteed_share"),
    *("borrower_weight", "small_firm_factor", "sales_eur_m"),
    *("takes_costs", "revenue", "ebitda", "emissions", "scope1", "benchmark_emissions"),
    *("temperature", "collateral_type", "collateral_emissions", "pcaf_score", "estimated"),
)


def _loan_terms(rows: pd.DataFrame) -> dict[str, Any]:
    """The arguments of ``Loans`` that holdings and mortgages both have."""
    return {
        "exposure": rows["exposure"],
        "lgd": rows["lgd"],
        "maturity": rows["maturity_years"],
        "stage": rows["given_stage"].astype(float),
        "elbe": rows["elbe"],
        "standardised": rows["approach"] == "standardised",
        "own_rwa": rows["own_rwa"],
        "booked_provision": rows["booked_provision"],
        "guaranteed_share": rows["guaranteed_share"],
    }


def firms(
    rows: pd.DataFrame, plans: pd.DataFrame | None, scenario: Scenario, sites: SiteCosts | None
) -> Firms:
    """The batch of some assessed rows of projection_inputs."""
    region, is_reached = scenario.place(rows["country"], rows["sector"])
    is_share = rows["kind"] == "shares"
    is_held = rows["status"] == "held"
    if scenario.is_short_term:
        is_reached &= ~is_share.to_numpy()  # it has paths of PDs alone
    loans = Loans(
        **_loan_terms(rows),
        start_pd=rows["start_pd"].mask(is_held & rows["start_pd"].isna(), 0),
        pd_floored=~is_held,
        origination_pd=rows["origination_pd"],
        fair_value=rows["accounting"] == "fair_value",
        share=is_share,
        stressed=(rows["status"] == "stressed") & is_reached,
        borrower_weight=rows["borrower_weight"],
        small_firm_factor=rows["small_firm_factor"],
    )
    takes_costs = rows["takes_costs"]
    arguments: dict[str, Any] = {name: floats(rows[name]) for name in _OF_FIRMS}
    if sites:
        arguments |= sites.of(rows)
    return Firms(
        loans,
        region=region,
        revenue=rows["revenue"].where(takes_costs, 0),
        ebitda=rows["ebitda"].where(takes_costs),
        emissions=rows["emissions"].where(takes_costs, 0),
        above_benchmark=(rows["scope1"] - rows["benchmark_emissions"]).where(takes_costs),
        temperature=rows["temperature"].where(takes_costs),
        sales=rows["sales_eur_m"],
        retail=rows["exposure_class"] == "retail",
        residential=rows["collateral_type"] == "residential",
        collateral_emissions=rows["collateral_emissions"].fillna(0),
        plan=None if plans is None else _plans(rows["issuer_id"], plans, scenario.drivers.times),
        **arguments,
    )


def _plans(issuers: pd.Series, plans: pd.DataFrame, times: Floats) -> Floats | None:
    """Each loan's planned cuts, or None if no borrower here has a plan."""
    if len(plans):
        plans = plans[plans["issuer_id"].isin(issuers)]
    if plans.empty:
        return None
    owner, planners = pd.factorize(plans["issuer_id"])
    # One more borrower, with no plan, stands last for all the others.
    cuts = planned_abatement(times, owner, plans["year"], plans["reduction"], len(planners) + 1)
    return floats(cuts[planners.get_indexer(pd.Index(issuers))])


def homes(
    rows: pd.DataFrame,
    shocks: Sequence[tuple[pd.DataFrame, float]],
    coefficients: pd.DataFrame,
    scenario: Scenario,
    mortgages: MortgagesSettings,
    severe: pd.DataFrame | None = None,
) -> Homes:
    """The batch of consecutive rows of projection_homes.

    ``shocks`` has each hazard's rows of mortgage_shocks for them, and its warming factor.
    """
    countries = rows["country"].astype("str").fillna(scenario.home_country or "")
    region, _ = scenario.place(countries, pd.Series("", rows.index))
    terms = coefficients[coefficients["is_used"]].set_index("term")["estimate"]
    loans = Loans(
        **_loan_terms(rows),
        start_pd=rows["start_pd"],
        stressed=not scenario.is_short_term,
        borrower_weight=np.full(len(rows), RETAIL_WEIGHT),
    )
    first = int(rows["loan_number"].iloc[0])
    return Homes(
        loans,
        value=rows["collateral_value"],
        income=rows["income"],
        log_odds=rows["log_odds"],
        emissions=rows["emissions"],
        unfloored_lgd=rows["unfloored_lgd"],
        lti_slope=terms["lti"],
        region=region,
        lti_cap=mortgages.income.lti_cap,
        lgd_curve=lgd_curve(mortgages.lgd),
        lgd_floor=mortgages.lgd.floor,
        shocks=[shock_of(reached, first) for reached, _ in shocks],
        warming_factors=[factor for _, factor in shocks],
        mix=best_estimate(mortgages),
        severe=[] if severe is None or severe.empty else [shock_of(severe, first)],
    )
