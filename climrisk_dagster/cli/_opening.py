"""Opening the run that is to be explained or exported."""

import datetime as dt
from pathlib import Path

from climrisk_dagster.cli._query import open_runs
from climrisk_dagster.cli._terminal import SIMULATED, say, warn_if_stale
from climrisk_dagster.warehouse._manifest import Manifest, find_run
from climrisk_dagster.warehouse._store import Store


def open_run(output: Path, wanted: int | dt.date | None) -> tuple[Store, Manifest]:
    """The run asked for, or the last. Says which it is, and whether it is simulated or stale."""
    store, manifests = open_runs(output)
    run = manifests[-1] if wanted is None else find_run(manifests, wanted)
    currency, preset = run.settings["currency"], run.settings["preset"]
    say(f"Run {run.run}, as of {run.as_of}, in {currency}, {preset} preset")
    if run.simulated:
        say(SIMULATED, "yellow")
    entries = store.catalog(run.run).slots
    warn_if_stale(entries)
    if others := sorted({str(entry.as_of) for entry in entries.values()} - {str(run.as_of)}):
        say(f"Warning: some tables are as of {', '.join(others)}.", "yellow", err=True)
    return store, run
