"""``climrisk check``: every step that can run, in a scratch folder and without Dagster."""

import contextlib
import tempfile
from pathlib import Path

from climrisk_dagster.cli import _summary
from climrisk_dagster.cli._terminal import print_table, say
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.pipeline._build import Build
from climrisk_dagster.pipeline._project import Project
from climrisk_dagster.pipeline._pulling import Downloads, pull
from climrisk_dagster.sources._reader import read_table
from climrisk_dagster.warehouse._store import Store


def check(project: Project, downloads: Downloads) -> None:
    project.require_inputs()
    _summary.print_heading(project)
    for feed in project.feeds.values():
        pull(project, feed, downloads, lambda message: say(f"  {message}", err=True))
    with tempfile.TemporaryDirectory(prefix="climrisk-") as scratch:
        build = Build(project, Store(Path(scratch)))
        build.run_all()
        print_table("Inputs", ["table", "file", "rows"], _inputs(build))
        problems = dict.fromkeys([*build.problems, *_print_readings(project)])
        if problems:
            _summary.print_exclusions_of_failed(build)
            raise InputError(*problems)
        with build.store.open(build.entries) as db:
            _summary.print_quality(db, project, each=True)
    say(f"\nReady to run. Scenarios: {', '.join(project.scenarios())}.")


def _inputs(build: Build) -> list[list[str]]:
    rows = []
    for table in (
        step.table for step in build.project.steps.values() if step.table.schema == "raw"
    ):
        if entry := build.current(table.id):
            label = build.project.inputs.label(table.name)
            rows.append([table.name, label or "(none)", f"{entry.rows:,}"])
        else:
            rows.append([table.name, "(see the errors)", "-"])
    return rows


def _print_readings(project: Project) -> list[Problem]:
    """Show how each file was read. A run stops at a table's first refused file; this tries all."""
    rows, inputs = [], project.inputs
    problems: list[Problem] = []
    for name in (step.table.name for step in project.steps.values() if step.table.schema == "raw"):
        alike: dict[str, list[str]] = {}
        with contextlib.suppress(InputError):  # a file that is not found is among the build's
            for file in inputs.files(name):
                try:
                    reading = read_table(file, inputs.table(name), inputs.source(name))
                except InputError as error:
                    problems += error.problems
                    how = "refused: see the errors"
                else:
                    problems += reading.problems
                    how = "; ".join(f"{topic}: {choice}" for topic, choice in reading.how.items())
                alike.setdefault(how, []).append(file.label)
        for how, (first, *others) in alike.items():
            rows.append((f"{first} and {len(others):,} more" if others else first, how))
    if rows:
        say("\nHow each file was read", "bold")
    for label, how in rows:
        say(f"  {label}: {how}")
    return problems
