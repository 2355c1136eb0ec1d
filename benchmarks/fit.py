"""Time the asset fit on a seeded, simulated panel. Run it with `make bench`."""

import statistics
import sys
import time

import numpy as np

from climrisk_dagster.models.merton import equity_value
from climrisk_dagster.models.miva import fit_assets

ISSUERS, DAYS, RATE = 5_000, 252, 0.03
RUNS, TARGET_MS = 3, 2.0


def simulate() -> tuple[np.ndarray, np.ndarray]:
    """Equity and debt, issuers x days, of firms whose assets start at 100."""
    rng = np.random.default_rng(0)
    sigma, debt = rng.uniform(0.15, 0.45, (ISSUERS, 1)), rng.uniform(30, 85, (ISSUERS, 1))
    shocks = rng.standard_normal((ISSUERS, DAYS))
    moves = (RATE - sigma**2 / 2) / DAYS + sigma * shocks / np.sqrt(DAYS)
    moves[:, 0] = 0
    assets = 100 * np.exp(moves.cumsum(axis=1))
    return equity_value(assets, debt, sigma, RATE), np.tile(debt, DAYS)


def main() -> None:
    equity, debt = simulate()
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        fit = fit_assets(equity, debt, RATE)
        times.append(1000 * (time.perf_counter() - start) / ISSUERS)
    if not fit.converged.all():
        sys.exit(f"{(~fit.converged).sum()} issuers did not converge, so the time means nothing")
    print(f"fit_assets on {ISSUERS:,} simulated issuers x {DAYS} days, median of {RUNS} runs")
    print(f"{statistics.median(times):.2f} ms an issuer (target: at most {TARGET_MS:g} ms)")


if __name__ == "__main__":
    main()
