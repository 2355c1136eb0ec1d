"""Merton's (1974) model: equity is a call on the firm's assets, struck at its default threshold."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from climrisk_dagster.models._arrays import Floats, floats, positive, within

__all__ = ["distance_to_default", "equity_value", "merton_pd", "project_threshold"]


def _call(moneyness: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    """Value and delta of a call, with the asset and the value in units of the discounted strike."""
    d1 = np.log(moneyness) / deviation + deviation / 2
    delta = ndtr(d1)
    return moneyness * delta - ndtr(d1 - deviation), delta


def equity_value(
    asset_value: ArrayLike,
    threshold: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """E = A N(d1) - D exp(-rT) N(d2), in the money unit of the arguments; ``horizon`` in years."""
    assets, years = positive("asset_value", asset_value), positive("horizon", horizon)
    strike = within("threshold", threshold, 0) * np.exp(-floats(rate) * years)
    with np.errstate(divide="ignore", invalid="ignore"):
        value, _ = _call(assets / strike, positive("volatility", volatility) * np.sqrt(years))
        return np.where(strike == 0, assets, value * strike)


def distance_to_default(
    asset_value: ArrayLike,
    threshold: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """(ln(A / D) + (r - sigma^2 / 2) T) / (sigma sqrt(T)). Infinite for a firm without debt."""
    sigma, years = positive("volatility", volatility), positive("horizon", horizon)
    with np.errstate(divide="ignore"):
        cushion = np.log(positive("asset_value", asset_value) / within("threshold", threshold, 0))
    return floats((cushion + (floats(rate) - sigma**2 / 2) * years) / (sigma * np.sqrt(years)))


def merton_pd(
    asset_value: ArrayLike,
    threshold: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """The risk-neutral chance that assets end below the threshold. Precise down to 1e-300."""
    return floats(ndtr(-distance_to_default(asset_value, threshold, volatility, rate, horizon)))


def project_threshold(
    first: ArrayLike,
    last: ArrayLike,
    years: ArrayLike,
    *,
    min_growth: float = 0.5,
    max_growth: float = 2.0,
) -> Floats:
    """The threshold a year after ``last``, on the line from ``first``, ``years`` earlier.

    The trend is Maneschijn's (2025, section 3.2.2). The bounds, as multiples of ``last``, are an
    assumption: without them one repayment could be extrapolated to a negative threshold.
    """
    latest, span = within("last", last, 0), within("years", years, 0)
    trend = (latest - within("first", first, 0)) / np.where(span == 0, np.inf, span)
    return np.clip(latest + trend, min_growth * latest, max_growth * latest)
