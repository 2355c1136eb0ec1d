"""The PD under Merton's (1976) jump diffusion, with carbon shocks as jumps (Maneschijn 2025)."""

from itertools import count
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, ndtr, ndtri, xlogy

from climrisk_dagster.models._arrays import Floats, floats, positive, within
from climrisk_dagster.models.merton import distance_to_default

__all__ = ["anchored_pd", "climate_pd"]

_Weights = Literal["poisson", "paper"]
_MAX_EXPECTED_JUMPS = 10_000


def climate_pd(
    asset_value: ArrayLike,
    threshold: ArrayLike,
    volatility: ArrayLike,
    rate: ArrayLike,
    jump_intensity: ArrayLike,
    jump_mean: ArrayLike,
    jump_std: ArrayLike,
    horizon: ArrayLike = 1.0,
    *,
    priced: bool = True,
    weights: _Weights = "poisson",
) -> Floats:
    """The chance that assets end below the threshold when they also jump.

    Jumps come ``jump_intensity`` times a year, and each changes log assets by a normal amount with
    mean ``jump_mean`` (negative for a loss) and standard deviation ``jump_std``.

    If ``priced``, the drift makes up for the expected jump, as it does when the share price already
    allows for it. ``weights="paper"`` counts jumps at lambda (1 + k), as equation 3.16 of
    Maneschijn (2025) does; the result is then not the model's probability.
    """
    distance = distance_to_default(asset_value, threshold, volatility, rate, horizon)
    deviation = floats(volatility) * np.sqrt(floats(horizon))
    expected = within("jump_intensity", jump_intensity, 0) * floats(horizon)
    return _jump_pd(distance, deviation, expected, jump_mean, jump_std, priced, weights)


def anchored_pd(
    base_pd: ArrayLike,
    volatility: ArrayLike,
    jump_intensity: ArrayLike,
    jump_mean: ArrayLike,
    jump_std: ArrayLike,
    *,
    priced: bool = True,
    weights: _Weights = "poisson",
) -> Floats:
    """The one-year climate PD of a firm whose Merton PD is ``base_pd``, and no less than that.

    The threshold is moved until the Merton PD equals ``base_pd``. That fixes the distance to
    default, so the asset value and the rate drop out.
    """
    base = within("base_pd", base_pd, 0, 1)
    sigma, expected = (
        positive("volatility", volatility),
        within("jump_intensity", jump_intensity, 0),
    )
    stressed = _jump_pd(floats(-ndtri(base)), sigma, expected, jump_mean, jump_std, priced, weights)
    no_jumps = (expected == 0) | ((floats(jump_mean) == 0) & (floats(jump_std) == 0))
    return np.where(no_jumps, base, np.maximum(base, stressed))


def _jump_pd(
    distance: Floats,
    deviation: Floats,
    expected: Floats,
    jump_mean: ArrayLike,
    jump_std: ArrayLike,
    priced: bool,
    weights: _Weights,
) -> Floats:
    if weights not in ("poisson", "paper"):
        raise ValueError(f"weights must be 'poisson' or 'paper', not {weights!r}")
    mean, variance = floats(jump_mean), within("jump_std", jump_std, 0) ** 2
    with np.errstate(over="ignore", invalid="ignore"):
        k = np.expm1(mean + variance / 2)
        cushion = distance * deviation - (expected * k if priced else 0)
    counts = expected * (1 + k) if weights == "paper" else expected
    within("the expected number of jumps", counts, 0, _MAX_EXPECTED_JUMPS)
    arrays = np.broadcast_arrays(cushion, deviation**2, counts, mean, variance)
    return _poisson_sum(*(array.ravel() for array in arrays)).reshape(arrays[0].shape)


def _poisson_sum(
    cushion: Floats, diffusion: Floats, counts: Floats, mean: Floats, variance: Floats
) -> Floats:
    """Sum Poisson(i; counts) N(-(cushion + i mean) / sqrt(diffusion + i variance)) over i.

    A safe firm's PD comes almost wholly from improbably many jumps, so a sum ends only when all the
    Poisson mass that is left is negligible beside the total so far.
    """
    known = np.isfinite(diffusion + counts + mean + variance) & ~np.isnan(cushion)
    total = np.where(known, np.where(cushion == -np.inf, 1.0, 0.0), np.nan)
    rows = np.flatnonzero(known & np.isfinite(cushion))
    for i in count():
        if not rows.size:
            break
        rate = counts[rows]
        weight = np.exp(xlogy(i, rate) - rate - gammaln(i + 1))
        spread = np.sqrt(diffusion[rows] + i * variance[rows])
        total[rows] += weight * ndtr(-(cushion[rows] + i * mean[rows]) / spread)
        # Past the peak, the mass left is at most weight * rate / (i + 1 - rate).
        done = (i + 1 > rate) & (weight * rate <= 1e-15 * total[rows] * (i + 1 - rate))
        rows = rows[~done]
    return np.minimum(total, 1.0)
