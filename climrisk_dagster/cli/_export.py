"""``climrisk export``."""

import datetime as dt
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from pathlib import Path

from climrisk_dagster.cli._opening import open_run
from climrisk_dagster.cli._query import write_csv
from climrisk_dagster.cli._terminal import say
from climrisk_dagster.outputs.export._export import export


def export_run(
    output: Path,
    wanted: int | dt.date | None,
    form: str,
    to: Path | None,
    tables: Sequence[str],
    verbatim: bool,
) -> None:
    def csv(path: Path, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        with path.open("w", encoding="utf-8", newline="") as file, redirect_stdout(file):
            write_csv(names, rows, verbatim)

    done = export(*open_run(output, wanted), form, to, tables, csv)
    for note in done.notes:
        say(note, "yellow", err=True)
    earlier = ", in place of an earlier export" * done.replaced
    say(f"Wrote {done.tables} table{'s' * (done.tables != 1)} to {done.path}{earlier}")
