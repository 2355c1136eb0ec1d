"""The main job: calibrate what is out of date, stress each scenario, and publish all at once."""

from collections.abc import Callable
from dataclasses import dataclass

import dagster as dg

from climrisk_dagster.assets._instance import open_instance
from climrisk_dagster.assets._jobs import CALIBRATE, COMBINE, STRESS, assemble, job_of
from climrisk_dagster.assets._metadata import asset_key
from climrisk_dagster.assets._session import AS_OF_TAG, SharedSession
from climrisk_dagster.errors import InputError
from climrisk_dagster.pipeline._build import Build

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


class RunError(Exception):
    """A step failed for a reason other than its input."""


@dataclass(frozen=True)
class Stage:
    """One Dagster run: a job, its scenario if it has one, and its tables to build."""

    job: str
    scenario: str | None
    tables: list[str]


def plan(build: Build, scenarios: list[str], *, redo: set[str | None]) -> list[Stage]:
    """A stage builds what is out of date, or all its tables if it is in ``redo``."""
    steps = build.project.steps

    def stage(job: str, scenario: str | None = None) -> Stage:
        tables = [table for table, step in steps.items() if job_of(step) == job]
        return Stage(
            job, scenario, [t for t in tables if scenario in redo or not build.current(t, scenario)]
        )

    stages = [stage(CALIBRATE), *(stage(STRESS, scenario) for scenario in scenarios)]
    # Scenarios are combined only when none of them is left out of date.
    others = (key for key in build.project.scenarios() if key not in scenarios)
    if any(step.combines for step in steps.values()) and not any(
        stage(STRESS, key).tables for key in others
    ):
        stages.append(stage(COMBINE))
    return stages


def launch(
    build: Build,
    stages: list[Stage],
    on_step: Callable[[], None],
    on_stage: Callable[[Stage], None],
) -> None:
    session = dg.ResourceDefinition.hardcoded_resource(SharedSession(build, on_step))
    definitions = assemble(build.project, session)
    with open_instance(build.store) as instance:
        for stage in stages:
            if stage.tables:
                job = definitions.resolve_job_def(stage.job)
                _execute(job, stage, build, instance)
            on_stage(stage)
    build.publish()


def _execute(
    job: dg.JobDefinition, stage: Stage, build: Build, instance: dg.DagsterInstance
) -> None:
    result = job.execute_in_process(
        run_config=_QUIET,
        instance=instance,
        partition_key=stage.scenario,
        asset_selection=[asset_key(table) for table in stage.tables],
        tags={AS_OF_TAG: build.project.settings.as_of.isoformat()},
        raise_on_error=False,
    )
    if build.problems:
        raise InputError(*build.problems)
    if not result.success:
        causes = [
            f"{event.step_key}: {(error.cause or error).message.strip()}"
            for event in result.get_step_failure_events()
            if (error := event.step_failure_data.error)
        ]
        raise RunError("\n".join([*causes, f"`climrisk ui` shows the log of run {result.run_id}."]))
