"""Time the three kernels on seeded, simulated inputs: python benchmarks/kernels.py.

Each figure is a ratio of two times from this run, each the least of several tries. The targets are
for wall time on two idle cores. CPU time adds up the threads, and depends less on other load.
"""

import resource
import sys
from itertools import count

import numpy as np
import peer
from peer import seconds
from scipy.special import ndtr
from scipy.stats import poisson

from climrisk_dagster.models.irb import corporate_risk_weight
from climrisk_dagster.models.jumps import climate_pd
from climrisk_dagster.models.merton import distance_to_default, equity_value
from climrisk_dagster.models.miva import fit_assets

ISSUERS, PEER_ISSUERS, DAYS, RATE = 5_000, 3, 252, 0.03
EXPOSURES, MATURITY = 1_000_000, 2.5
JUMP_ISSUERS, INTENSITY = 200_000, 8


def report(name: str, ratio: np.ndarray, target: float | None = None) -> None:
    verdict = f"at most {target:g}: {'met' if ratio[0] <= target else 'MISSED'}" if target else ""
    print(f"{name:66}{ratio[0]:11,.2f}{ratio[1]:11,.2f}  {verdict}", flush=True)


def normal_seconds() -> np.ndarray:
    """One evaluation of ndtr, on an array of standard normal draws that fits in the cache."""
    draws = np.random.default_rng(0).standard_normal(50_000)
    return seconds(lambda: ndtr(draws), 100) / draws.size


def firms(rng: np.random.Generator, number: int) -> tuple[np.ndarray, np.ndarray]:
    """Volatility and debt of firms whose assets are 100."""
    return rng.uniform(0.15, 0.45, number), rng.uniform(30, 85, number)


def panel(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Equity and debt, issuers x days."""
    sigma, debt = (column[:, None] for column in firms(rng, ISSUERS))
    shocks = rng.standard_normal((ISSUERS, DAYS))
    moves = (RATE - sigma**2 / 2) / DAYS + sigma * shocks / np.sqrt(DAYS)
    moves[:, 0] = 0
    return equity_value(100 * np.exp(moves.cumsum(axis=1)), debt, sigma, RATE), np.tile(debt, DAYS)


def jump_pd(rng: np.random.Generator) -> None:
    """An issuer needs terms until the Poisson mass that is left is 1e-15 of its PD."""
    sigma, debt = firms(rng, JUMP_ISSUERS)
    mean, std = rng.uniform(-0.05, 0, JUMP_ISSUERS), rng.uniform(0, 0.03, JUMP_ISSUERS)
    arguments = (100, debt, sigma, RATE, np.full(JUMP_ISSUERS, INTENSITY), mean, std)
    cushion = sigma * distance_to_default(100, debt, sigma, RATE)
    cushion -= INTENSITY * np.expm1(mean + std**2 / 2)
    negligible, terms = 1e-15 * climate_pd(*arguments), []
    for i in count():
        unfinished = poisson.sf(i - 1, INTENSITY) > negligible
        if not unfinished.any():
            break
        terms.append((-(cushion + i * mean) / np.sqrt(sigma**2 + i * std**2))[unfinished])

    def evaluate() -> None:
        for term in terms:
            ndtr(term)

    each = sum(map(len, terms)) / JUMP_ISSUERS
    name = f"Jump PD of {JUMP_ISSUERS:,} issuers, over ndtr on its {each:.1f} terms each"
    report(name, seconds(lambda: climate_pd(*arguments)) / seconds(evaluate), 2)


def main() -> None:
    rng = np.random.default_rng(0)
    equity, debt = panel(rng)
    fit = fit_assets(equity, debt, RATE)
    if not fit.converged.all():
        sys.exit(f"{(~fit.converged).sum()} issuers did not converge, so the time means nothing")
    print(f"{'Ratio of times, on simulated inputs':66}{'wall':>11}{'CPU':>11}  target")
    ours, normal = seconds(lambda: fit_assets(equity, debt, RATE)) / equity.size, normal_seconds()
    report(f"Asset fit of {ISSUERS:,} issuers x {DAYS} days, ndtr an issuer-day", ours / normal, 12)
    jump_pd(rng)

    pd, lgd = 10 ** rng.uniform(-3.3, -0.7, EXPOSURES), rng.uniform(0.1, 0.6, EXPOSURES)
    few = slice(PEER_ISSUERS)
    try:
        theirs = peer.measure(
            equity=equity[few], debt=debt[few, 0], rate=RATE, pd=pd, lgd=lgd, maturity=MATURITY
        )
    except peer.UnavailableError as error:
        print(f"No comparison with {peer.REQUIREMENT}, which could not be set up or run: {error}")
        theirs = None
    capital = seconds(lambda: corporate_risk_weight(pd, lgd, MATURITY))
    name = f"IRB capital on {EXPOSURES:,} exposures"
    report(f"{name}, ndtr an exposure", capital / EXPOSURES / normal)
    if theirs:
        report(f"{name}, over basel_irb_capital", capital / theirs["capital_seconds"], 1)
        report(
            f"vassalou_xing on {PEER_ISSUERS} of the issuers, ndtr an issuer-day",
            theirs["fit_seconds"] / equity[few].size / normal,
        )
        k = corporate_risk_weight(pd, lgd, MATURITY) / 12.5
        # The peer takes the sample standard deviation, where fit_assets takes the population's.
        days = DAYS * (DAYS - 1) / (DAYS - 2)
        alike = fit_assets(equity[few], debt[few], RATE, trading_days=days)
        print(
            f"Largest relative difference from {peer.REQUIREMENT}: "
            f"capital {np.abs(theirs['capital'] / k - 1).max():.1e}, "
            f"volatility {np.abs(theirs['volatility'] / alike.asset_volatility - 1).max():.1e}"
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else kilobytes
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(f"One ndtr takes {1e9 * normal[0]:.1f} ns. Peak memory: {gigabytes:.2f} GB")


if __name__ == "__main__":
    main()
