"""The resource through which assets reach the warehouse, and when a run's results are published."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

import dagster as dg

from climrisk_dagster.pipeline._build import Build, Outcome
from climrisk_dagster.pipeline._project import Project
from climrisk_dagster.pipeline._step import Step
from climrisk_dagster.warehouse._store import Store

AS_OF_TAG = "climrisk/as_of"


class Session(Protocol):
    def run(self, context: dg.AssetExecutionContext, step: Step) -> Outcome: ...


def _scenario(context: dg.AssetExecutionContext, step: Step) -> str | None:
    return context.partition_key if step.partitioned else None


class SharedSession:
    """For several runs that add to one build, which their caller publishes."""

    def __init__(self, build: Build, on_step: Callable[[], None]) -> None:
        self._build, self._on_step = build, on_step

    def run(self, context: dg.AssetExecutionContext, step: Step) -> Outcome:
        outcome = self._build.run(step.table.id, _scenario(context, step))
        self._on_step()
        return outcome


class RunSession:
    """For one run that Dagster launched. Its last step publishes, if every step succeeded."""

    def __init__(self, folder: Path, output: Path) -> None:
        self._folder, self._output = folder, output
        self._build: Build | None = None
        self._waiting: set[str] = set()

    def run(self, context: dg.AssetExecutionContext, step: Step) -> Outcome:
        if self._build is None:
            nodes = context.run.step_keys_to_execute or [n.name for n in context.job_def.nodes]
            self._waiting = {node.replace("__", ".", 1) for node in nodes}
            self._build = self._start(context)
        outcome = self._build.run(step.table.id, _scenario(context, step))
        if outcome.entry:
            self._waiting.discard(step.table.id)
            if not self._waiting:
                self._build.publish()
        return outcome

    def _start(self, context: dg.AssetExecutionContext) -> Build:
        """Take as_of from the run's tag, else from the published tables that the run builds on."""
        store, project = Store(self._output), Project(self._folder)
        inputs = {table for name in self._waiting for table in project.steps[name].inputs}
        scenario = context.partition_key if context.has_partition_key else None
        dates = [
            entry.as_of
            for entry in store.published().values()
            if entry.table in inputs - self._waiting and entry.scenario in (None, scenario)
        ]
        tagged = context.run.tags.get(AS_OF_TAG)
        as_of = dt.date.fromisoformat(tagged) if tagged else max(dates, default=None)
        return Build(Project(self._folder, as_of) if as_of else project, store)
