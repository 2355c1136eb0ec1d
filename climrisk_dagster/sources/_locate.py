"""Finding the files that hold an input table."""

from dataclasses import replace
from pathlib import Path

from climrisk_dagster._files import read_bytes
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.settings._sources import _Source
from climrisk_dagster.sources._reader import InputFile, heading, read_table
from climrisk_dagster.tables._schema import Table

_ENDINGS = (".csv", ".xlsx", ".parquet")
_BUILT_IN = {"scenarios": Path(__file__).with_name("ngfs_phase5.csv")}
_TEMPLATE_BYTES = 20_000


def is_given(folder: Path, table: Table, source: _Source) -> bool:
    """Whether the user supplies a table. A template with no rows does not count."""
    if source != type(source)():
        return True
    try:
        file = load_file(folder, replace(table, optional=True), source)
        return file is not None and (
            len(file.content) > _TEMPLATE_BYTES or not read_table(file, table, source).frame.empty
        )
    except InputError:
        return True  # the table's own step reports the fault


def load_file(folder: Path, table: Table, source: _Source) -> InputFile | None:
    """The file that holds a table, or None for an optional table that has none."""
    if source.path is not None:
        return InputFile(source.path, read_bytes(folder / source.path))
    names = [table.name + ending for ending in _ENDINGS]
    try:
        files = sorted(path for path in folder.iterdir() if not path.is_dir())
    except OSError as error:
        message = f"cannot be listed ({error.strerror})"
        raise InputError(Problem(message, "Name a project folder.", str(folder))) from None
    found = [path for path in files if path.name.lower() in names]
    cure = f"set path under [sources.{table.name}] in climrisk.toml."
    if len(found) > 1:
        message = f"{' and '.join(path.name for path in found)} both hold {table.name}"
        raise InputError(Problem(message, f"Remove one, or {cure}"))
    if found:
        return InputFile(found[0].name, read_bytes(found[0]))
    if unread := [path.name for path in files if heading(path.name.split(".")[0]) == table.name]:
        message = f"is not read, as it is not named {' or '.join(names)}"
        raise InputError(Problem(message, f"Save it in such a form, or {cure}", unread[0]))
    if table.name in _BUILT_IN:
        return InputFile("built-in NGFS Phase V", read_bytes(_BUILT_IN[table.name]))
    if table.optional:
        return None
    add = f"Add it (or .xlsx, or .parquet) with the columns {', '.join(table.required)}, or {cure}"
    raise InputError(Problem("is missing", add, names[0]))
