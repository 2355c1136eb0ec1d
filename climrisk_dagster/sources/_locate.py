"""Finding the files that hold an input table."""

import glob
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
    if source.path or source.url:
        return True
    try:
        return any(
            len(file.content) > _TEMPLATE_BYTES or not read_table(file, table, source).frame.empty
            for file in load_files(folder, replace(table, optional=True), source)
        )
    except InputError:
        return True  # the table's own step reports the fault


def matches(folder: Path, pattern: str) -> list[Path]:
    """The file of that name, or else all that it matches, less spreadsheets' lock files."""
    if (folder / pattern).exists() or not set(pattern) & set("*?["):
        return [folder / pattern]
    found = (folder / name for name in glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
    return sorted(path for path in found if path.is_file() and not path.name.startswith("~$"))


def load_files(
    folder: Path, table: Table, source: _Source, built_in: bool = True
) -> list[InputFile]:
    """The files that hold a table: none, for an optional table that is not given."""
    if source.path is not None:
        if not (paths := matches(folder, source.path)):
            cure = f"Correct path under [sources.{table.name}]; it starts at the project folder."
            raise InputError(Problem(f"no file matches {source.path!r}", cure, "climrisk.toml"))
        return [InputFile(_label(path, folder), read_bytes(path)) for path in paths]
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
        return [InputFile(found[0].name, read_bytes(found[0]))]
    if unread := [path.name for path in files if heading(path.name.split(".")[0]) == table.name]:
        message = f"is not read, as it is not named {' or '.join(names)}"
        raise InputError(Problem(message, f"Save it in such a form, or {cure}", unread[0]))
    if built_in and table.name in _BUILT_IN:
        return [InputFile("built-in NGFS Phase V", read_bytes(_BUILT_IN[table.name]))]
    if table.optional:
        return []
    columns = ", ".join(table.required) or "ticker"
    add = f"Add it (or .xlsx, or .parquet) with the columns {columns}, or {cure}"
    raise InputError(Problem("is missing", add, names[0]))


def _label(path: Path, folder: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
