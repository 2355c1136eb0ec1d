"""``climrisk query``, and what the other commands that read results share with it."""

import csv
import datetime as dt
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import SimpleNamespace

import duckdb

from climrisk_dagster.cli._terminal import SIMULATED, print_table, say, warn_if_stale
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.warehouse._duck import Connection
from climrisk_dagster.warehouse._manifest import Manifest, find_run
from climrisk_dagster.warehouse._store import Store

_MOST_ROWS = 100
_FORMULA = re.compile(r"\s*[=+@-].|[\t\r]", re.DOTALL)


def open_runs(output: Path) -> tuple[Store, list[Manifest]]:
    """The folder and its runs, of which it must have one."""
    store = Store(output)
    store.visit()
    if not (manifests := store.runs.manifests()):
        cure = "Use `climrisk run` first, or name the folder with --output."
        raise InputError(Problem("holds no results", cure, str(output)))
    for problem in store.runs.damaged:
        say(f"Warning: left out of the history: {problem}", "yellow", err=True)
    return store, manifests


def query(output: Path, sql: str, verbatim: bool, run: int | dt.date | None = None) -> None:
    store, manifests = open_runs(output)
    chosen = manifests[-1] if run is None else find_run(manifests, run)
    entries = store.catalog(chosen.run).slots
    if run is not None:
        say(f"Run {chosen.run}, as of {chosen.as_of}.", "dim", err=True)
    if chosen.simulated:
        say(SIMULATED, "yellow", err=True)
    warn_if_stale(entries)
    if len(dates := sorted({str(entry.as_of) for entry in entries.values()})) > 1:
        mixed = f"Warning: the tables are as of different dates: {', '.join(dates)}."
        say(f"{mixed} marts.warnings lists them.", "yellow", err=True)
    try:
        with store.open(entries, [kept for kept in manifests if kept.run <= chosen.run]) as db:
            if not db.extract_statements(sql):
                raise InputError(Problem("the query is empty", "Give SQL in quotes."))
            result = db.execute(sql)
            if sys.stdout.isatty():
                _print(result)
            else:
                write_csv(_names(result), _rows(result), verbatim)
    except duckdb.IOException as error:
        cure = "If a stored file is missing, `climrisk run` rebuilds it."
        raise InputError(Problem(str(error), cure)) from None
    except duckdb.Error as error:
        cure = '\nFor the tables: climrisk query "select distinct table_name from meta.tables"'
        raise InputError(Problem(str(error), cure)) from None


def _names(result: Connection) -> list[str]:
    return [column[0] for column in result.description or ()]


def _print(result: Connection) -> None:
    rows = result.fetchmany(_MOST_ROWS + 1)
    names, cells = _names(result), [list(map(_cell, row)) for row in rows[:_MOST_ROWS]]
    width = sum(max(map(len, column)) + 2 for column in zip(names, *cells, strict=True))
    if cells and len(names) > 4 and width > shutil.get_terminal_size().columns:
        for number, row in enumerate(cells, 1):  # too wide: a line for each column
            print_table(f"Row {number}", ["column", "value"], zip(names, row, strict=True))
    else:
        print_table("", names, cells)
    if len(rows) > _MOST_ROWS:
        say(f"The first {_MOST_ROWS} rows. Send the output to a file or a pipe for all.", "dim")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
    return "" if value is None else str(value)


def _rows(result: Connection) -> Iterator[Sequence[object]]:
    while rows := result.fetchmany(10_000):
        yield from rows


def write_csv(
    names: Iterable[str], rows: Iterable[Iterable[object]], verbatim: bool = False
) -> None:
    """An apostrophe before text such as =1+1 keeps a spreadsheet from running it."""

    def defuse(value: object) -> object:
        is_formula = isinstance(value, str) and not verbatim and _FORMULA.match(value)
        return f"'{value}" if is_formula else value

    # A cell is quoted if it holds a character of the line end, so that must have both kinds.
    lines = SimpleNamespace(write=lambda line: sys.stdout.write(line[:-2] + "\n"))
    writer = csv.writer(lines, lineterminator="\r\n")
    writer.writerow(map(defuse, names))
    writer.writerows(map(defuse, row) for row in rows)
