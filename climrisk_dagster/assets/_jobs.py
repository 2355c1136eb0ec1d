"""The project's assets and its two jobs."""

import dagster as dg

from climrisk_dagster.assets._factory import build_asset
from climrisk_dagster.assets._metadata import asset_key
from climrisk_dagster.pipeline._project import Project

CALIBRATE, STRESS = "calibrate", "stress"


def assemble(project: Project, session: dg.ResourceDefinition) -> dg.Definitions:
    scenarios = dg.StaticPartitionsDefinition(project.scenarios())

    def selection(partitioned: bool) -> dg.AssetSelection:
        steps = [step for step in project.steps.values() if step.partitioned == partitioned]
        return dg.AssetSelection.assets(*(asset_key(step.table.id) for step in steps))

    return dg.Definitions(
        assets=[build_asset(step, project, scenarios) for step in project.steps.values()],
        jobs=[
            dg.define_asset_job(
                CALIBRATE, selection(False), description="From files to Merton PDs, once."
            ),
            dg.define_asset_job(
                STRESS, selection(True), description="Climate PDs and capital, a run a scenario."
            ),
        ],
        resources={"session": session},
        # A run's steps share one build, and a process for each would cost more than the step.
        executor=dg.in_process_executor,
    )
