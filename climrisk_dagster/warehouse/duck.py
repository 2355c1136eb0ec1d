"""DuckDB connections that download nothing, and quoting for where no parameter can be bound."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import duckdb

Connection = duckdb.DuckDBPyConnection
OLDEST_CLIENT = "v1.4.0"  # of the database files that we write


def connect(scratch: Path, database: str = ":memory:") -> Connection:
    """``scratch`` is where DuckDB may spill; it makes that folder only if it has to."""
    connection = duckdb.connect(
        database,
        config={
            "autoinstall_known_extensions": False,
            "enable_external_file_cache": False,
            "python_enable_replacements": False,
            "storage_compatibility_version": OLDEST_CLIENT,
            "temp_directory": str(scratch),
        },
    )
    connection.execute("set enable_progress_bar = false")
    return connection


def column_names(result: Connection) -> list[str]:
    return [column[0] for column in result.description or ()]


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def qualified(table: str) -> str:
    """``schema.name`` as a quoted SQL name."""
    return ".".join(map(identifier, table.split(".")))


def exact_path(path: Path) -> str:
    """A path as a SQL string that DuckDB will not take for a pattern."""
    return literal(re.sub(r"([*?\[])", r"[\1]", path.as_posix()))


def scan(files: list[str]) -> str:
    """A table function on Parquet files, each given as a SQL expression."""
    return f"read_parquet([{', '.join(files)}], hive_partitioning = false, union_by_name = true)"


def no_rows(types: Mapping[str, str]) -> str:
    """A query that has columns of these names and SQL types, and no rows."""
    columns = ", ".join(f"null::{kind} as {identifier(name)}" for name, kind in types.items())
    return f"select {columns} where false"


def fill_table(
    connection: Connection, table: str, columns: str, rows: Iterable[Sequence[object]]
) -> None:
    """Make a table. Its rows travel as one JSON text, which is far quicker than binding each."""
    connection.execute(f"create table {table} ({columns})")
    cells = ", ".join(f"cells[{i + 1}]" for i in range(columns.count(",") + 1))
    text = literal(json.dumps(list(rows), default=str))
    connection.execute(
        f"""insert into {table} select {cells}
        from (select unnest(from_json({text}, '[["varchar"]]')) as cells)"""
    )
