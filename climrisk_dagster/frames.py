"""A book, and the books' parts gathered for each frame of the platform."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import click

from climrisk_dagster.example import Example, create_project
from climrisk_dagster.outputs.diff import Split
from climrisk_dagster.outputs.explain import RecordKind
from climrisk_dagster.outputs.terminal import Summary
from climrisk_dagster.pipeline import GraphPart, Project
from climrisk_dagster.report import Content, ReportPart


@dataclass(frozen=True)
class Book(GraphPart):
    """All that the platform knows of a book. docs/architecture.md shows how to write one.

    One that ``leads`` comes before the others in the report, the terminal and explain.
    ``commands`` is a function, since a book is pickled for workers and a command cannot be.
    """

    report: ReportPart = field(default_factory=ReportPart)
    summary: Summary | None = None
    records: tuple[RecordKind, ...] = ()
    split: Split | None = None
    example: Example | None = None
    commands: Callable[[], Iterable[click.Command]] = tuple
    leads: bool = False


class Library:
    """Each frame takes the books in this order."""

    def __init__(self, books: Iterable[Book]) -> None:
        self.books = tuple(books)
        shown = sorted(self.books, key=lambda book: not book.leads)
        self.report = Content({book.folder / "report": book.report for book in shown})
        self.summaries = [book.summary for book in shown if book.summary]
        self.records = [kind for book in shown for kind in book.records]
        self.split = next((book.split for book in self.books if book.split), None)
        self.examples = [book.example for book in self.books if book.example]

    def command(self, name: str) -> click.Command | None:
        offered = (each for book in self.books for each in book.commands())
        return next((each for each in offered if each.name == name), None)

    def project(
        self, folder: Path, as_of: dt.date | None = None, output: Path | None = None
    ) -> Project:
        return Project(folder, self.books, as_of, output)

    def create_project(self, folder: Path, *, example: bool) -> None:
        create_project(folder, self.books, self.examples if example else None)
