"""Which methods a project runs, and so which tables are idle.

An idle table is no step and no asset. It can still be read and queried, and has no rows.
"""

from collections.abc import Callable, Mapping

from climrisk_dagster.pipeline.step import Step
from climrisk_dagster.settings import Settings
from climrisk_dagster.tables import Declarations, Method, Table


def method_of(table: Table, methods: Mapping[str, Method]) -> str | None:
    """The name of the one method that a table serves, or None if the methods share it."""
    if table.schema == "raw":
        return None
    by_name = (name for name, method in methods.items() if table.name in method.tables)
    by_group = (name for name, method in methods.items() if table.group in method.groups)
    return next(by_name, None) or next(by_group, None)


def idle_tables(
    steps: Mapping[str, Step],
    declared: Declarations,
    settings: Settings,
    is_given: Callable[[str], bool],
) -> set[str]:
    """The tables that leave the graph of these ``steps``. ``is_given`` is asked about inputs.

    Under the preset calibrated, the projection gives the one answer. A method that names inputs of
    its own then runs only if one of them is given, or if the settings ask for it. Once a method is
    left out, so is each table that can have no rows, because its inputs are not given.
    """
    if settings.preset != "calibrated" or "projection" in settings.leave_out:
        return set()
    unused = {
        name
        for name, method in declared.methods.items()
        if method.inputs and name not in settings.methods and not any(map(is_given, method.inputs))
    }
    idle = {table for table, step in steps.items() if step.method in unused}
    # One method may build on another's tables. Each step here comes before its inputs.
    for table, step in reversed(list(steps.items())):
        is_optional = step.method and declared.methods[step.method].inputs
        if is_optional and table not in idle:
            idle.difference_update(step.inputs)
    if not idle:
        return idle
    for table, step in steps.items():
        sources = _sources(step.table, declared)
        if sources and not step.is_own and not any(map(is_given, sources)):
            idle.add(table)
    return idle


def _sources(table: Table, declared: Declarations) -> tuple[str, ...]:
    """The inputs without which a table has no rows. There are none if it always may have some."""
    if table.schema != "raw":
        return declared.filled_by.get(table.name, ())
    return (table.name,) if table.optional and not table.has_built_in_rows else ()
