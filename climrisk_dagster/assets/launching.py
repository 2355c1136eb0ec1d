"""A whole run: pull, calibrate what is out of date, stress each scenario, publish, and report."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Protocol

import dagster as dg

from climrisk_dagster.assets.event_log import held_open
from climrisk_dagster.assets.jobs import CALIBRATE, COMBINE, PULL, REPORT, STRESS, job_of
from climrisk_dagster.assets.liveness import fail_killed_runs
from climrisk_dagster.assets.postgres import pooled
from climrisk_dagster.assets.site import AS_OF_TAG, PUBLISHED, REPORT_ASSET, Site, WholeRun
from climrisk_dagster.assets.stages import RunError, Stage, StageRunner
from climrisk_dagster.pipeline import Build, Crew, Downloads, pull, require_scenarios, start_crew
from climrisk_dagster.sources import scenario_key
from climrisk_dagster.warehouse import add_history

# The run that a stage belongs to, or "command".
PART_OF_TAG = "climrisk/part_of"


class ReportError(RunError):
    """The results are published, and report.html is still an earlier run's."""


@dataclass(frozen=True)
class Order:
    """``scenarios`` are rebuilt even if current, and the others left alone. None named is all."""

    scenarios: tuple[str, ...] = ()
    force: bool = False
    calibrate_only: bool = False
    history: bool = False
    downloads: Downloads = field(default_factory=Downloads)
    part_of: str = "command"


class Observer(Protocol):
    """``pause`` is the seconds between what it is told of a long step."""

    pause: float

    def planned(self, stages: list[Stage]) -> None: ...
    def stepped(self, count: int = 1) -> None: ...
    def finished(self, stage: Stage, seconds: float) -> None: ...
    def told(self, message: str) -> None: ...


def launch(
    site: Site,
    builds: Iterable[Build],
    order: Order,
    instance: dg.DagsterInstance,
    observer: Observer,
) -> None:
    """Store each build's tables, and publish them all at once.

    Builds for the ``history`` come in rising as_of. If one fails, those before it are published.
    """
    done: list[Build] = []
    is_published, last = False, None

    def publish() -> None:
        nonlocal is_published
        if order.history:
            runs = ((each.entries, each.project.settings) for each in done)
            add_history(done[-1].store, runs, done[-1].project.idle_columns)
        else:
            done[-1].publish()
        is_published = True

    fail_killed_runs(site.output, instance)
    with held_open(instance), pooled(instance):
        try:
            for build in builds:
                build.anew = order.force
                as_of = build.project.settings.as_of.isoformat()
                tags = {AS_OF_TAG: as_of, PART_OF_TAG: order.part_of}
                whole = WholeRun(
                    build, publish, order.downloads, observer.stepped, observer.told, observer.pause
                )
                runner = StageRunner(site, whole, instance, tags)
                _store(runner, order, observer)
                done.append(build)
                last = runner
        finally:
            try:
                if last:
                    stage = Stage(REPORT, None, [PUBLISHED, REPORT_ASSET])
                    observer.finished(stage, last.run(stage))
            except Exception as error:
                if not is_published:
                    raise
                message = f"the results are published, but not the report.\n{error}"
                raise ReportError(message) from None


def _store(runner: StageRunner, order: Order, observer: Observer) -> None:
    def run(stage: Stage) -> None:
        observer.finished(stage, runner.run(stage))

    build, project = runner.build, runner.build.project
    # A pull that is only reused is not recorded, or its source would seem fresher than it is.
    reused = [feed for feed in project.feeds.values() if order.downloads.reuses(feed)]
    for feed in reused:
        pull(project, feed, order.downloads, observer.told)
    if feeds := [feed.id for feed in project.feeds.values() if feed not in reused]:
        run(Stage(PULL, None, feeds))
    stages = plan(build, order)
    observer.planned(stages)
    slots = [(table, stage.scenario) for stage in stages for table in stage.tables]
    with start_crew(build, slots) as crew:
        runner.whole_run.crew = crew
        for stage in stages:
            left = _less_unaffected(stage, build, crew)
            observer.stepped(len(stage.tables) - len(left.tables))
            run(left)


def _less_unaffected(stage: Stage, build: Build, crew: Crew) -> Stage:
    """Carry over what the earlier stages have left unaffected. Dagster has its content already."""
    left: list[str] = []
    for table in stage.tables:
        is_known = set(left).isdisjoint(build.project.steps[table].inputs)
        if is_known and build.is_unaffected(table, stage.scenario):
            crew.run(table, stage.scenario)
        else:
            left.append(table)
    return replace(stage, tables=left)


def plan(build: Build, order: Order) -> list[Stage]:
    steps, known = build.project.steps, build.project.scenarios()
    named = list(dict.fromkeys(map(scenario_key, order.scenarios)))
    require_scenarios(named, known)

    def stage(job: str, scenario: str | None = None, *, redo: bool = order.force) -> Stage:
        tables = [table for table, step in steps.items() if job_of(step) == job]
        tables = [table for table in tables if build.project.has(table, scenario)]
        return Stage(job, scenario, [t for t in tables if redo or not build.current(t, scenario)])

    stages = [stage(CALIBRATE)]
    if order.calibrate_only:
        return stages
    stages += [stage(STRESS, key, redo=order.force or bool(named)) for key in named or known]
    # Scenarios are combined only when none of them is left out of date.
    others = (stage(STRESS, key, redo=False) for key in known if named and key not in named)
    if any(step.combines for step in steps.values()) and not any(left.tables for left in others):
        stages.append(stage(COMBINE))
    return stages
