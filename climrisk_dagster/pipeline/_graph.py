"""All of a project's steps, in an order in which each follows its inputs."""

import graphlib
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

from pydantic import BaseModel

from climrisk_dagster._files import suggest
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.pipeline import _corporate, _scenarios
from climrisk_dagster.pipeline._step import Compute, Step, parameters, table_id
from climrisk_dagster.quality._checks import KEY_CHECK
from climrisk_dagster.quality._suites import load_suites
from climrisk_dagster.settings import Settings
from climrisk_dagster.tables._schema import ORIGIN, Table, computed_tables, glossary, input_tables
from climrisk_dagster.warehouse._sql_models import Renderer, Uses, load_models
from climrisk_dagster.warehouse._views import WARNINGS

_FUNCTIONS: tuple[Compute, ...] = (
    _corporate.asset_values,
    _corporate.issuer_fits,
    _corporate.climate_pd,
    _corporate.corporate_capital,
    _corporate.cet1_effect,
    _scenarios.scenario_prices,
    _scenarios.carbon_steps,
)


def build_steps(project: Path) -> dict[str, Step]:
    """The steps by table. Each of them that follows from a scenario is partitioned."""
    origin = {name: glossary()[name] for name in ORIGIN}
    steps = [
        Step(
            replace(table, group="raw", columns=table.columns | origin),
            name,
            settings=(f"sources.{name}",),
        )
        for name, table in input_tables().items()
    ]
    steps += [
        Step(computed_tables()[function.__name__], function.__name__, compute=function)
        for function in _FUNCTIONS
    ]
    steps += [
        Step(model.table, str(model.path), sql=model.template) for model in load_models(project)
    ]
    tables = _tables(steps)
    renderer = Renderer(project, tables)
    for step in steps:
        if step.table.schema != "raw":
            _wire(step, renderer, tables)
    ordered = _in_order({step.table.id: step for step in steps})
    for step in ordered.values():
        step.partitioned |= any(ordered[table].partitioned for table in step.inputs)
        step.table = _stamped(step)
    _attach_suites(ordered, project)
    return ordered


def _tables(steps: list[Step]) -> dict[str, Table]:
    taken = {WARNINGS.split(".")[1]}
    for step in steps:
        if step.table.schema != "raw":
            if step.table.name in taken:
                raise InputError(Problem("has another table's name", "Rename it.", step.origin))
            taken.add(step.table.name)
    return {step.table.id: step.table for step in steps}


def _wire(step: Step, renderer: Renderer, tables: dict[str, Table]) -> None:
    uses = Uses()
    if step.sql is not None:
        step.sql = renderer.render(step.sql, step.origin, uses)
    if step.compute is not None:
        names, settings, uses.scenario = parameters(step.compute)
        uses.settings.update(settings)
        uses.tables.update(table_id(name, tables) for name in names)
    for test in step.table.tests:
        step.tests[test.name] = renderer.render(test.holds, step.origin, uses)
    for setting in uses.settings if step.sql is not None else ():
        try:
            known = not isinstance(attrgetter(setting)(Settings()), BaseModel)
        except AttributeError:
            known = False
        if not known:
            cure = "Name a key of climrisk.toml, as in var('capital.pd_floor')."
            raise InputError(Problem(f"no setting is {setting!r}", cure, step.origin))
    step.inputs, step.excluded = tuple(sorted(uses.tables)), tuple(sorted(uses.excluded))
    step.settings, step.partitioned = tuple(sorted(uses.settings)), uses.scenario


def _in_order(steps: dict[str, Step]) -> dict[str, Step]:
    sorter = graphlib.TopologicalSorter({table: step.inputs for table, step in steps.items()})
    try:
        return {table: steps[table] for table in sorter.static_order()}
    except graphlib.CycleError as error:
        message = f"the SQL models form a loop: {' -> '.join(error.args[1])}"
        raise InputError(Problem(message, "Remove one of those ref() calls.")) from None


def _stamped(step: Step) -> Table:
    before = {"scenario": glossary()["scenario"]} if "scenario" in step.stamps else {}
    after = {"as_of": glossary()["as_of"]} if "as_of" in step.stamps else {}
    return replace(step.table, columns=before | step.table.columns | after)


def _attach_suites(steps: dict[str, Step], project: Path) -> None:
    heeded = sorted({table for step in steps.values() for table in step.excluded})
    for suite in load_suites(project):
        name, table, file = suite.content.name, suite.content.meta.table, str(suite.path)
        if table not in steps:
            raise InputError(Problem(f"no table is {table!r}", suggest(table, steps), file))
        step = steps[table]
        if name in (KEY_CHECK, *step.tests, *(other.content.name for other in step.suites)):
            cure = "Rename it, or give its file the name of the suite that it replaces."
            raise InputError(Problem(f"{table} already has a check {name!r}", cure, file))
        if table not in heeded and "exclude" in suite.actions("standard") | suite.actions("paper"):
            cure = f"Use block or warn, or check one of {', '.join(heeded)}."
            raise InputError(Problem(f"records of {table} cannot be excluded", cure, file))
        if table in heeded and suite.content.meta.record not in step.table.key:
            cure = f"Set meta.record to {step.table.key[0]}."
            raise InputError(Problem(f"meta.record is not the key of {table}", cure, file))
        step.suites.append(suite)
