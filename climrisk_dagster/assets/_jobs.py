"""The project's assets and the jobs that select them."""

import dagster as dg

from climrisk_dagster.assets._factory import build_asset
from climrisk_dagster.assets._metadata import asset_key
from climrisk_dagster.pipeline._project import Project
from climrisk_dagster.pipeline._step import Step

CALIBRATE, STRESS, COMBINE = "calibrate", "stress", "combine"
_DESCRIPTIONS = {
    CALIBRATE: "From files to fitted models and PDs, once.",
    STRESS: "Climate PDs, losses and capital, a run a scenario.",
    COMBINE: "The tables that read every scenario.",
}


def job_of(step: Step) -> str:
    return STRESS if step.partitioned else COMBINE if step.combines else CALIBRATE


def assemble(project: Project, session: dg.ResourceDefinition) -> dg.Definitions:
    scenarios = dg.StaticPartitionsDefinition(project.scenarios())
    selections: dict[str, list[dg.AssetKey]] = {}
    for table, step in project.steps.items():
        selections.setdefault(job_of(step), []).append(asset_key(table))

    return dg.Definitions(
        assets=[build_asset(step, project, scenarios) for step in project.steps.values()],
        jobs=[
            dg.define_asset_job(name, keys, description=_DESCRIPTIONS[name])
            for name, keys in selections.items()
        ],
        resources={"session": session},
        # A run's steps share one build, and a process for each would cost more than the step.
        executor=dg.in_process_executor,
    )
