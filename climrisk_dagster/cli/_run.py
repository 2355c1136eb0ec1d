"""``climrisk run``."""

import datetime as dt
import time
from pathlib import Path

import click
import duckdb
from rich.console import Console
from rich.progress import Progress

from climrisk_dagster._files import suggest
from climrisk_dagster.assets._launch import RunError, Stage, launch, plan
from climrisk_dagster.cli import _summary
from climrisk_dagster.cli._terminal import command, say, warn_if_stale
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.pipeline._build import Build
from climrisk_dagster.pipeline._project import Project
from climrisk_dagster.sources._iamc import scenario_key
from climrisk_dagster.warehouse._store import Store
from climrisk_dagster.warehouse._views import WAREHOUSE

_STAGES = {"calibrate": "calibration", "combine": "all scenarios"}
_KEPT = "Nothing was published, so any earlier results stand."


def run(
    folder: Path, names: tuple[str, ...], as_of: dt.date | None, output: Path | None, force: bool
) -> None:
    project = Project(folder, as_of)
    project.require_inputs()
    named = _keys(names, project.scenarios())
    scenarios = named or project.scenarios()
    root = output or folder / "output"
    build = Build(project, Store(root))
    _summary.print_heading(project)
    try:
        _launch(build, plan(build, scenarios, redo={None, *scenarios} if force else {*named}))
    except InputError:
        _summary.print_exclusions_of_failed(build)
        say(_KEPT, err=True)
        raise
    except (RunError, duckdb.Error) as error:
        raise click.ClickException(f"the run failed. {_KEPT}\n{error}") from None

    with build.store.open(build.entries) as db:
        _summary.print_results(db, project)
        _summary.print_quality(db, project)
    warn_if_stale(build.store.published())
    say(f"\nResults: {root / WAREHOUSE}")
    example = "select scenario, sector, el, stressed_el from marts.sector_summary"
    say(f'  {command("query", folder, output)} "{example}"')
    say(f"  {command('ui', folder, output)}")


def _keys(names: tuple[str, ...], known: list[str]) -> list[str]:
    keys = list(dict.fromkeys(map(scenario_key, names)))
    if unknown := [key for key in keys if key not in known]:
        raise InputError(*(Problem(f"no scenario is {k!r}", suggest(k, known)) for k in unknown))
    return keys


def _launch(build: Build, stages: list[Stage]) -> None:
    console, clock = Console(stderr=True), [time.monotonic()]

    def report(stage: Stage) -> None:
        clock.append(time.monotonic())
        built = f"{len(stage.tables)} tables in {clock[-1] - clock[-2]:.1f} s"
        state = built if stage.tables else "up to date"
        console.print(
            f"  {stage.scenario or _STAGES[stage.job]}: {state}", markup=False, highlight=False
        )

    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("Running", total=sum(len(stage.tables) for stage in stages))
        launch(build, stages, lambda: progress.advance(task), report)
