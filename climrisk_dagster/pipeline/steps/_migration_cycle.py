"""The credit cycle's history, and its regressions on GDP and temperature."""

import contextlib
from itertools import product

import numpy as np
import pandas as pd

from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.models import credit_cycle
from climrisk_dagster.models.ratings import GRADES
from climrisk_dagster.models.regression import (
    Dynamics,
    Regression,
    fit_regression,
    out_of_sample_r2,
)
from climrisk_dagster.pipeline.steps._migration_frames import stack, to_frame
from climrisk_dagster.pipeline.steps._migration_matrices import counts_by_period, limits
from climrisk_dagster.settings._migration import _Migration

_SIGNS = {"gdp_growth": 1, "temperature_growth": -1}
VARIANTS: dict[str, tuple[list[str], Dynamics]] = {
    "gdp_temperature": (list(_SIGNS), "static"),
    "gdp_only": (["gdp_growth"], "static"),
    "ar1": (list(_SIGNS), "ar1"),
    "ma1": (list(_SIGNS), "ma1"),
}
_SPLITS = {"all": 1.0, "80/20": 0.8, "70/30": 0.7}


def cycle_factors(
    transition_counts: pd.DataFrame, average_matrix: pd.DataFrame, migration: _Migration
) -> pd.DataFrame:
    ends, counts = counts_by_period(transition_counts)
    data, rescale = (counts, limits(average_matrix)), migration.rescale_thresholds
    cure = "Check the counts."
    try:
        cycle = credit_cycle.fit_cycle(*data, rescale=rescale)
        cure = "Check the counts, or lower migration.components."
        pca = credit_cycle.fit_components(
            *data,
            migration.components,
            rescale=rescale,
            standardise=migration.standardise_components,
        )
    except ValueError as error:
        raise InputError(Problem(str(error), cure, "transitions")) from None
    factors = {("one_factor", "z"): cycle, ("pca", "z"): pca.cycle}
    factors |= {("pca", name): own for name, own in zip(GRADES, pca.by_grade, strict=True)}
    for rank, weight in enumerate(pca.weights):
        factors["pca", f"pc{rank + 1}"] = credit_cycle.Cycle(weight, pca.scores[:, rank])
    return pd.concat(
        ends.to_frame().assign(model=model, factor=factor, z=each.z, alpha=each.alpha)
        for (model, factor), each in factors.items()
    )


def cycle_components(cycle_factors: pd.DataFrame) -> pd.DataFrame:
    pca, ranks = cycle_factors[cycle_factors["model"] == "pca"], range(1, len(GRADES) + 1)
    cycles = pca.pivot(index="period_end", columns="factor", values="z")[list(GRADES)]
    values, vectors = credit_cycle.principal_components(cycles)
    return to_frame(
        {"grade": GRADES, "component": ranks},
        loading=vectors,
        explained_variance=values / values.sum(),
        weight=pca.groupby("factor")["alpha"].first().reindex([f"pc{rank}" for rank in ranks]),
    )


def cycle_regressions(
    cycle_factors: pd.DataFrame, cycle_drivers: pd.DataFrame, migration: _Migration
) -> pd.DataFrame:
    frames = []
    factors = cycle_factors[~cycle_factors["factor"].isin(GRADES)].groupby(["model", "factor"])
    for ((model, factor), series), variant, split in product(factors, VARIANTS, _SPLITS):
        used = (factor, variant, split) == ("z", migration.regression, "all")
        if used:
            chosen_fit(series, cycle_drivers, migration)
        # A variant that is not in use has no rows if it lacks temperatures or periods.
        with contextlib.suppress(ValueError):
            terms = _terms(series, cycle_drivers, variant, _SPLITS[split])
            terms = terms.assign(model=str(model), factor=str(factor), variant=variant)
            frames.append(terms.assign(split=split, is_used=used))
    result = stack("cycle_regressions", frames)
    sign = result["term"].map(_SIGNS).where(result["is_used"])
    return result.assign(
        used_insignificant=sign.notna() & (result["p_value"] > migration.significance),
        used_wrong_sign=sign * result["estimate"] < 0,
    )


def chosen_fit(series: pd.DataFrame, drivers: pd.DataFrame, migration: _Migration) -> Regression:
    """The regression of a model's cycle that the forecasts use."""
    cure = "Check gdp and temperature, or set another migration.regression."
    try:
        fit = _fit(_sample(series, drivers), migration.regression)
    except ValueError as error:
        raise InputError(Problem(f"the credit cycle cannot be regressed: {error}", cure)) from None
    if fit.dynamics == "ar1" and abs(fit.coefficients[-1]) >= 1:
        message = f"the AR(1) term is {fit.coefficients[-1]:.2f}, so its forecast would explode"
        raise InputError(Problem(message, cure))
    return fit


def _sample(series: pd.DataFrame, drivers: pd.DataFrame) -> pd.DataFrame:
    return drivers.merge(series[["period_end", "z"]], how="left", on="period_end")


def _fit(sample: pd.DataFrame, variant: str) -> Regression:
    names, dynamics = VARIANTS[variant]
    return fit_regression(sample["z"], sample[names], dynamics)


def _terms(series: pd.DataFrame, drivers: pd.DataFrame, variant: str, share: float) -> pd.DataFrame:
    names, dynamics = VARIANTS[variant]
    sample = _sample(series, drivers)
    early = sample["period_end"] <= series["period_end"].iloc[round(share * len(series)) - 1]
    past, later = sample[early], sample[~early]
    fit = _fit(past, variant)
    r2 = out_of_sample_r2(fit, past["z"], later["z"], later[names]) if len(later) else np.nan
    return pd.DataFrame(
        {
            "term": ["intercept", *names, dynamics][: len(fit.coefficients)],
            "estimate": fit.coefficients,
            "std_error": fit.std_errors,
            "p_value": fit.p_values,
            "periods": fit.observations,
            "r2": fit.r2,
            "r2_out_of_sample": r2,
        }
    )


STEPS = (cycle_factors, cycle_components, cycle_regressions)
