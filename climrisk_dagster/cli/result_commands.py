"""``explain``, ``export``, ``report`` and ``data-docs``. Each imports late, for ``--help``."""

import datetime as dt
from pathlib import Path

import click

from climrisk_dagster.books import library
from climrisk_dagster.cli.options import (
    PATH,
    chosen_run,
    folder_argument,
    output_option,
    run_as_of_option,
    run_option,
    verbatim_option,
)

_FORMATS = ("xlsx", "csv", "parquet", "duckdb", "geojson")


@click.command("explain")
@click.argument("words", metavar="[DIR] ID", nargs=-1, required=True)
@click.option("--scenario", metavar="KEY", help="The scenario.  [default: the record's worst]")
@click.option(
    "--horizon",
    type=click.IntRange(1, 100),
    default=3,
    show_default=True,
    metavar="YEARS",
    help="How far to work through the projection.",
)
@click.option("--full", is_flag=True, help="Add every method's working, and print long lists.")
@output_option
@run_option
@run_as_of_option
def _explain(
    words: tuple[str, ...],
    scenario: str | None,
    horizon: int,
    full: bool,
    output: Path | None,
    run: int | None,
    as_of: dt.datetime | None,
) -> None:
    """Follow an issuer, holding, loan or sector row from its inputs to its figures."""
    if len(words) > 2:
        raise click.UsageError("Give one id, in quotes if it has a space.")
    from climrisk_dagster.cli.explain import print_explanation

    folder = output or Path(*words[:-1], "output")
    print_explanation(folder, chosen_run(run, as_of), words[-1], scenario, horizon, full)


@click.command("export")
@folder_argument
@click.option(
    "--format", "form", type=click.Choice(_FORMATS), help="[default: as --to ends, or xlsx]"
)
@click.option(
    "--to", type=PATH, help="A file, or for CSV and Parquet a folder.  [default: in OUT/exports]"
)
@click.option(
    "--table",
    multiple=True,
    metavar="NAME",
    help="A table, or a pattern such as 'raw.*'; repeatable.  [default: the marts]",
)
@output_option
@run_option
@run_as_of_option
@verbatim_option
def _export(
    folder: Path,
    form: str | None,
    to: Path | None,
    table: tuple[str, ...],
    output: Path | None,
    run: int | None,
    as_of: dt.datetime | None,
    verbatim: bool,
) -> None:
    """Write the results as an Excel workbook, CSV, Parquet, a DuckDB file or GeoJSON."""
    from climrisk_dagster.cli.export import export_run

    ending = to.suffix.lower()[1:] if to else ""
    form = form or (ending if ending in _FORMATS else "xlsx")
    export_run(output or folder / "output", chosen_run(run, as_of), form, to, table, verbatim)


@click.command("report")
@folder_argument
@click.option("--to", type=PATH, help="The file to write.  [default: OUT/report.html]")
@output_option
@run_option
@run_as_of_option
def _report(
    folder: Path, to: Path | None, output: Path | None, run: int | None, as_of: dt.datetime | None
) -> None:
    """Write the report again, or that of an earlier run."""
    from climrisk_dagster.report import write_report
    from climrisk_dagster.warehouse import Store

    click.echo(
        write_report(
            Store(output or folder / "output"), library().report, chosen_run(run, as_of), to
        )
    )


@click.command("data-docs")
@folder_argument
@click.option("--to", type=PATH, help="The folder to write.  [default: in OUT/exports]")
@output_option
@run_option
@run_as_of_option
def _data_docs(
    folder: Path, to: Path | None, output: Path | None, run: int | None, as_of: dt.datetime | None
) -> None:
    """Write Great Expectations' Data Docs of a run, with each suite's result as JSON."""
    from climrisk_dagster.cli.opening import open_run
    from climrisk_dagster.outputs.export import write_data_docs

    opened = open_run(output or folder / "output", chosen_run(run, as_of), aside=True)
    click.echo(write_data_docs(opened.store, opened.manifest, to))


COMMANDS: tuple[click.Command, ...] = (_explain, _export, _report, _data_docs)
