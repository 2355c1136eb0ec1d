"""The tables that end a run or a check."""

from types import ModuleType

from climrisk_dagster._files import modules
from climrisk_dagster.cli import books
from climrisk_dagster.cli._terminal import SIMULATED, print_table, say
from climrisk_dagster.pipeline._books import BOOKS
from climrisk_dagster.pipeline._build import Build
from climrisk_dagster.pipeline._project import Project
from climrisk_dagster.warehouse._duck import Connection

_MOST_RECORDS = 100


def print_heading(project: Project) -> None:
    settings = project.settings
    names = f"{', '.join(project.books).capitalize()} book{'s' * (len(project.books) > 1)}"
    say(f"{names} as of {settings.as_of}, in {settings.currency}, {settings.preset} preset")
    if left := [book for book in settings.books or BOOKS if book not in project.books]:
        say(f"Left out, for want of inputs: {', '.join(left)}.", "dim")
    if settings.simulated:
        say(SIMULATED, "yellow")


def _printers(project: Project) -> list[ModuleType]:
    return [
        module
        for book in project.books
        for module in modules(books)
        if book == module.BOOK
        and getattr(module, "ANALYSIS", None) not in project.settings.leave_out
    ]


def print_results(db: Connection, project: Project) -> None:
    for printer in _printers(project):
        printer.print_results(db, project.settings)


def print_quality(db: Connection, project: Project, *, each: bool = False) -> None:
    """Exclusions, warnings and coverage. ``each`` lists the excluded records, too."""
    if each and (records := _records(db)):
        title = f"Excluded records (the first {_MOST_RECORDS})"
        title = title if len(records) == _MOST_RECORDS else "Excluded records"
        print_table(title, ["record", "reason", "detail"], records)
    _print_reasons(db)
    warnings = db.sql(
        """select reason, count(distinct (record_id, scenario))::varchar,
            min(concat_ws(': ', record_id, detail))
        from marts.warnings group by reason order by reason"""
    ).fetchall()
    if warnings:
        print_table(
            "Warnings (all are in marts.warnings)", ["reason", "count", "such as"], warnings
        )
    for printer in _printers(project):
        printer.print_coverage(db)


def print_exclusions_of_failed(build: Build) -> None:
    """When no record could be assessed, the reasons are the diagnosis."""
    entry = build.entries.get(("marts.exclusions", None))
    corporate = "corporate" in build.project.books
    if entry and not (corporate and ("marts.merton_pd", None) in build.entries):
        with build.store.open({entry.slot: entry}) as db:
            _print_reasons(db)


def _records(db: Connection) -> list[tuple[str, ...]]:
    query = "select record_id, reason, detail from marts.exclusions order by all limit ?"
    return db.execute(query, [_MOST_RECORDS]).fetchall()


def _print_reasons(db: Connection) -> None:
    reasons = db.sql(
        """select reason, record_type || 's', count(*)::varchar, min(record_id || ': ' || detail)
        from marts.exclusions where is_first_reason
        group by reason, record_type order by count(*) desc, reason"""
    ).fetchall()
    if reasons:
        title = "Excluded, by first reason (all are in marts.exclusions)"
        print_table(title, ["reason", "of", "count", "such as"], reasons)
