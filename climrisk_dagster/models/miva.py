"""Market-implied value of assets (MIVA), after Vassalou and Xing (2004) and Maneschijn (2025)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from climrisk_dagster.models._arrays import Floats, floats
from climrisk_dagster.models.merton import _call

__all__ = ["AssetFit", "fit_assets"]

_BLOCK = 256  # issuers solved together: enough to vectorise, few enough to stay in cache
_NEWTON_STEPS = 100


@dataclass(frozen=True)
class AssetFit:
    """Asset values (issuers x days) and volatilities. Both are NaN where ``converged`` is false."""

    asset_value: Floats
    asset_volatility: Floats
    converged: NDArray[np.bool_]


def fit_assets(
    equity: ArrayLike,
    debt: ArrayLike,
    rate: ArrayLike,
    *,
    returns: Literal["log", "simple"] = "log",
    trading_days: int = 252,
    tolerance: float = 1e-8,
    max_iterations: int = 200,
) -> AssetFit:
    """Find the asset values whose own volatility prices the observed equity on every day.

    ``equity`` and ``debt`` (the default threshold) are issuers x days, in any one money unit for
    each issuer, with NaN where it has no observation. Returns run from one observation to the
    next. ``rate`` is each issuer's continuous one-year rate.

    Volatility is the population standard deviation of daily log returns times
    sqrt(``trading_days``), or with ``returns="simple"``, as in Maneschijn (2025), that of simple
    returns times the square root of the number of observations.

    An issuer that cannot be fitted (under three observations, equity at or below zero, negative
    debt, no rate, no movement) has ``converged`` false and does not affect the others.
    """
    caps = floats(equity)
    if caps.ndim != 2:
        raise ValueError(f"equity must be issuers x days, not of shape {caps.shape}")
    if returns not in ("log", "simple"):
        raise ValueError(f"returns must be 'log' or 'simple', not {returns!r}")
    rates = np.broadcast_to(floats(rate), caps.shape[:1])
    strikes = np.broadcast_to(floats(debt), caps.shape) * np.exp(-rates)[:, None]

    observed = ~np.isnan(caps) & ~np.isnan(strikes)
    sound = (caps > 0) & (strikes >= 0) & np.isfinite(caps) & np.isfinite(strikes)
    usable = np.flatnonzero((sound | ~observed).all(axis=1) & (observed.sum(axis=1) >= 3))

    assets, sigma = np.full(caps.shape, np.nan), np.full(len(caps), np.nan)
    measure = partial(_volatility, returns=returns, trading_days=trading_days)
    for start in range(0, len(usable), _BLOCK):
        rows = usable[start : start + _BLOCK]
        # Each issuer's observations move to the front of its row, so that returns span its gaps.
        packed = (rows[:, None], np.argsort(~observed[rows], axis=1, kind="stable"))
        block = np.where(observed[packed], caps[packed], np.nan)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            assets[packed], sigma[rows] = _fit_block(
                block, strikes[packed], measure, tolerance, max_iterations
            )
    return AssetFit(assets, sigma, ~np.isnan(sigma))


def _volatility(values: Floats, returns: str, trading_days: int) -> Floats:
    growth = values[:, 1:] / values[:, :-1]
    if returns == "log":
        return floats(np.nanstd(np.log(growth), axis=1) * np.sqrt(trading_days))
    return floats(np.nanstd(growth - 1, axis=1) * np.sqrt((~np.isnan(values)).sum(axis=1)))


def _fit_block(
    equity: Floats,
    strike: Floats,
    measure: Callable[[Floats], Floats],
    tolerance: float,
    max_iterations: int,
) -> tuple[Floats, Floats]:
    """Solve measure(assets(sigma)) = sigma for each row.

    Plain substitution crawls for distressed firms, so a secant step is taken whenever it stays
    inside the interval that is known to hold the root.
    """
    assets, fitted = equity + strike, np.full(len(equity), np.nan)
    sigma = measure(equity)
    low, high = np.zeros_like(sigma), np.full_like(sigma, np.inf)
    last_sigma, last_gap = np.full_like(sigma, np.nan), np.full_like(sigma, np.nan)
    rows = np.flatnonzero(sigma > 0)
    for _ in range(max_iterations):
        if not rows.size:
            break
        trial = sigma[rows]
        assets[rows], solved = _invert(equity[rows], strike[rows], trial, assets[rows])
        implied = measure(assets[rows])
        gap = implied - trial
        # Below 1% the tolerance shrinks with the volatility, or any tiny value would pass.
        done = solved & (np.abs(gap) < tolerance * np.minimum(1, 100 * trial))
        fitted[rows[done]] = implied[done]

        low[rows] = np.where(gap > 0, trial, low[rows])
        high[rows] = np.where(gap < 0, trial, high[rows])
        secant = trial - gap * (trial - last_sigma[rows]) / (gap - last_gap[rows])
        inside = [(low[rows] < step) & (step < high[rows]) for step in (secant, implied)]
        sigma[rows] = np.select(inside, [secant, implied], (low[rows] + high[rows]) / 2)
        last_sigma[rows], last_gap[rows] = trial, gap
        rows = rows[solved & ~done & (implied > 0)]
    assets[np.isnan(fitted)] = np.nan
    return assets, fitted


def _invert(
    equity: Floats, strike: Floats, sigma: Floats, start: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """Each day's asset value by Newton's method, and whether all days of a row were solved.

    The call is rising and convex in the assets, with its root in [E, E + strike], so capping a step
    at that upper end makes the method converge from any start. It works in units of the strike.
    """
    cells = np.flatnonzero(~np.isnan(equity) & (strike > 0))
    scale = strike.ravel()[cells]
    target, root = equity.ravel()[cells] / scale, start.ravel()[cells] / scale
    deviation = sigma[cells // equity.shape[1]]
    unsolved = np.arange(cells.size)
    for _ in range(_NEWTON_STEPS):
        if not unsolved.size:
            break
        guess, goal = root[unsolved], target[unsolved]
        value, delta = _call(guess, deviation[unsolved])
        better = np.clip(guess - (value - goal) / delta, goal, goal + 1)
        root[unsolved] = better
        unsolved = unsolved[~(np.abs(better - guess) <= 1e-12 * better)]
    assets = equity.copy()
    assets.flat[cells] = root * scale
    solved = np.ones(len(equity), dtype=np.bool_)
    solved[cells[unsolved] // equity.shape[1]] = False
    return assets, solved
