"""Time the loss simulation on a seeded, simulated book: `python benchmarks/loss_simulation.py`."""

import resource
import sys
import time

import numpy as np

from climrisk_dagster.models.credit_loss import migration_loss_rates
from climrisk_dagster.models.loss_simulation import simulate_losses
from climrisk_dagster.models.transitions import rates

OBLIGORS, PATHS, THREADS = 10_000, 100_000, 2
TARGET_SECONDS, TARGET_GB = 30, 2


def main() -> None:
    rng = np.random.default_rng(0)
    # About one obligor in seven changes grade in a year.
    matrix = rates(0.08 ** np.abs(np.arange(8) - np.arange(7)[:, None]))
    grade, exposure = rng.integers(0, 7, OBLIGORS), rng.lognormal(14, 1.2, OBLIGORS)
    lgd, maturity = rng.uniform(0.2, 0.7, OBLIGORS), rng.uniform(1, 10, OBLIGORS)
    moves = migration_loss_rates(grade, maturity, lgd, np.geomspace(0.005, 0.1, 7), 0.03)
    print(f"simulate_losses on {OBLIGORS:,} simulated obligors x {PATHS:,} paths, with migration,")
    print(f"cyclical LGD and contributions, on {THREADS} threads")
    for copula, freedom in (("Gaussian", None), ("Student-t", 8)):
        wall, cpu = time.perf_counter(), time.process_time()
        _, total = simulate_losses(
            matrix,
            grade,
            exposure,
            lgd,
            0.15,
            migration_losses=exposure[:, None] * moves,
            degrees_of_freedom=freedom,
            lgd_sensitivity=0.2,
            paths=PATHS,
            threads=THREADS,
        )
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        shortfall = total.expected_shortfall
        if not np.isclose(shortfall.contributions.sum(), shortfall.value):
            sys.exit("the contributions do not add up, so the time means nothing")
        print(f"{copula}: {wall:.1f} s, {cpu:.1f} s of CPU (target: at most {TARGET_SECONDS} s)")
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    print(f"Peak memory {peak:.2f} GB (target: at most {TARGET_GB} GB)")


if __name__ == "__main__":
    main()
