"""A whole run: pull, calibrate what is out of date, stress each scenario, publish, and report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol

import dagster as dg

from climrisk_dagster._files import suggest
from climrisk_dagster.assets._event_log import held_open
from climrisk_dagster.assets._jobs import CALIBRATE, COMBINE, PULL, REPORT, STRESS, assemble, job_of
from climrisk_dagster.assets._liveness import fail_killed_runs
from climrisk_dagster.assets._metadata import asset_key
from climrisk_dagster.assets._postgres import pooled
from climrisk_dagster.assets._report import REPORT_ASSET
from climrisk_dagster.assets._session import AS_OF_TAG, SharedSession, session_resource
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.pipeline._build import Build
from climrisk_dagster.pipeline._pulling import Downloads, pull
from climrisk_dagster.sources._iamc import scenario_key

# The run that a stage belongs to, or "command".
PART_OF_TAG = "climrisk/part_of"
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


class RunError(Exception):
    """A step failed for a reason other than its input."""


class ReportError(RunError):
    """The results are published, and report.html is still an earlier run's."""


@dataclass(frozen=True)
class Order:
    """``scenarios`` are rebuilt even if current, and the others left alone. None named is all."""

    scenarios: tuple[str, ...] = ()
    force: bool = False
    calibrate_only: bool = False
    downloads: Downloads = field(default_factory=Downloads)
    part_of: str = "command"


@dataclass(frozen=True)
class Stage:
    """One Dagster run: a job, its scenario if it has one, and the assets to build."""

    job: str
    scenario: str | None
    tables: list[str]


class Observer(Protocol):
    def planned(self, stages: list[Stage]) -> None: ...
    def stepped(self) -> None: ...
    def finished(self, stage: Stage) -> None: ...
    def told(self, message: str) -> None: ...


def launch(build: Build, order: Order, instance: dg.DagsterInstance, observer: Observer) -> None:
    project = build.project
    fail_killed_runs(build.store.root, instance)
    shared = SharedSession(build, order.downloads, observer.stepped, observer.told)
    session = session_resource(build.store.root, lambda: shared)
    tags = {AS_OF_TAG: project.settings.as_of.isoformat(), PART_OF_TAG: order.part_of}

    @cache
    def defined(*scenarios: str) -> dg.Definitions:
        return assemble(project, scenarios, session)

    def execute(stages: list[Stage], scenarios: list[str]) -> None:
        definitions = defined(*scenarios)
        with held_open(instance), pooled(instance):
            for stage in stages:
                if stage.tables:
                    _execute(definitions.resolve_job_def(stage.job), stage, build, instance, tags)
                observer.finished(stage)

    # A pull that is only reused is not recorded, or its source would seem fresher than it is.
    reused = [feed for feed in project.feeds.values() if order.downloads.reuses(feed)]
    for feed in reused:
        pull(project, feed, order.downloads, observer.told)
    if feeds := [feed.id for feed in project.feeds.values() if feed not in reused]:
        execute([Stage(PULL, None, feeds)], [])
    stages = plan(build, order)
    observer.planned(stages)
    execute(stages, project.scenarios())
    build.publish()
    try:
        execute([Stage(REPORT, None, [REPORT_ASSET])], project.scenarios())
    except RunError as error:
        raise ReportError(f"the results are published, but not the report.\n{error}") from None


def plan(build: Build, order: Order) -> list[Stage]:
    steps, known = build.project.steps, build.project.scenarios()
    named = list(dict.fromkeys(map(scenario_key, order.scenarios)))
    if unknown := [key for key in named if key not in known]:
        raise InputError(*(Problem(f"no scenario is {k!r}", suggest(k, known)) for k in unknown))

    def stage(job: str, scenario: str | None = None, *, redo: bool = order.force) -> Stage:
        tables = [table for table, step in steps.items() if job_of(step) == job]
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


def _execute(
    job: dg.JobDefinition,
    stage: Stage,
    build: Build,
    instance: dg.DagsterInstance,
    tags: Mapping[str, str],
) -> None:
    result = job.execute_in_process(
        run_config=_QUIET,
        instance=instance,
        partition_key=stage.scenario,
        asset_selection=[asset_key(table) for table in stage.tables],
        tags=tags,
        raise_on_error=False,
    )
    if build.problems:
        raise InputError(*build.problems)
    if not result.success:
        causes = step_errors(result.get_step_failure_events())
        raise RunError(f"{causes}\n`climrisk ui` shows the log of run {result.run_id}.".strip())


def step_errors(failures: Iterable[dg.DagsterEvent]) -> str:
    """A line for each step that failed."""
    lines = (
        f"{event.step_key}: {(error.cause or error).message.strip()}"
        for event in failures
        if (error := event.step_failure_data.error)
    )
    return "\n".join(lines).replace(f"{dg.Failure.__module__}.Failure: ", "")
