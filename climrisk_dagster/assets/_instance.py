"""Dagster's home inside the output folder, which `climrisk run` and `climrisk ui` share."""

import os

import dagster as dg
import yaml

from climrisk_dagster.assets._schedules import WHOLE_RUN_TAG
from climrisk_dagster.warehouse._store import Store

_WORKSPACE = {
    "load_from": [
        {
            "python_module": {
                "module_name": "climrisk_dagster.definitions",
                "attribute": "defs",
                "location_name": "climrisk",
            }
        }
    ]
}


def open_instance(store: Store) -> dg.DagsterInstance:
    """Files that are already there are kept, so an engineer can edit them."""
    home = store.root / "dagster"
    config = {
        "telemetry": {"enabled": False},
        "nux": {"enabled": False},
        "concurrency": {
            "runs": {
                "max_concurrent_runs": os.cpu_count() or 1,
                "tag_concurrency_limits": [{"key": WHOLE_RUN_TAG, "limit": 1}],
            }
        },
        "run_monitoring": {"enabled": True, "start_timeout_seconds": 600},
        # Capturing each step's output would take over the terminal's.
        "compute_logs": {
            "module": "dagster._core.storage.noop_compute_log_manager",
            "class": "NoOpComputeLogManager",
        },
    }
    with store.lock():  # two first runs must not both create Dagster's tables
        for name, content in (("dagster.yaml", config), ("workspace.yaml", _WORKSPACE)):
            if not (home / name).exists():
                store.write_text(home / name, yaml.safe_dump(content))
        return dg.DagsterInstance.from_config(str(home))
