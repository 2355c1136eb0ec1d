"""Time `climrisk run` on a seeded, simulated loan tape: python benchmarks/mortgages.py [LOANS].

Every hazard has a warming factor, so each is worked out in every scenario and year. Linux only,
because each step's peak memory comes from /proc.
"""

import re
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from climrisk_dagster.cli import main as climrisk
from climrisk_dagster.example._assumptions import AS_OF
from climrisk_dagster.example.books._mortgages import tables
from climrisk_dagster.pipeline._build import Build, Outcome

LOANS, TARGET_SECONDS, TARGET_GB = 1_000_000, 120, 4
SETTINGS = f"""as_of = {AS_OF}
simulated = true
[mortgages]
warming_factors = {{ flood = 2.0, foundation = 1.5, earthquake = 1.1 }}
"""


def write_project(folder: Path, loans: int) -> None:
    (folder / "climrisk.toml").write_text(SETTINGS)
    for name, table in tables(loans).items():
        table.to_csv(folder / f"{name}.csv", index=False)


def peak_gb() -> float:
    """The most memory that the process has held since the last call."""
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    Path("/proc/self/clear_refs").write_text("5")
    return int(kilobytes) * 1024 / 1e9


def main() -> None:
    loans = int(sys.argv[1]) if sys.argv[1:] else LOANS
    steps: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    run_step = Build.run

    def timed(build: Build, table: str, scenario: str | None = None) -> Outcome:
        wall, cpu = time.perf_counter(), time.process_time()
        outcome = run_step(build, table, scenario)
        steps[table].append((time.perf_counter() - wall, time.process_time() - cpu, peak_gb()))
        return outcome

    Build.run = timed
    with tempfile.TemporaryDirectory() as scratch:
        with ProcessPoolExecutor(1) as other:  # so that simulating takes none of our memory
            other.submit(write_project, Path(scratch), loans).result()
        start = time.perf_counter(), time.process_time()
        climrisk(["run", scratch], standalone_mode=False)
        wall, cpu = time.perf_counter() - start[0], time.process_time() - start[1]

    print(f"\n{'step':38}{'runs':>5}{'wall s':>8}{'CPU s':>8}{'peak GB':>9}")
    for table, runs in steps.items():
        walls, cpus, peaks = zip(*runs, strict=True)
        print(f"{table:38}{len(runs):5}{sum(walls):8.1f}{sum(cpus):8.1f}{max(peaks):9.2f}")
    peak = max(peak_gb(), *(run[2] for runs in steps.values() for run in runs))
    print(f"{loans:,} simulated loans: {wall:.0f} s, {cpu:.0f} s of CPU, {peak:.2f} GB at the peak")
    print(f"Target for {LOANS:,} on two cores: at most {TARGET_SECONDS} s and {TARGET_GB} GB")


if __name__ == "__main__":
    main()
