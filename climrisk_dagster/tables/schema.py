"""A table: the reader's types, the stored schema and the data dictionary."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from climrisk_dagster.files import Strict

NAME_PATTERN = "^[a-z][a-z0-9_]*$"
SQL_TYPES = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "date": "DATE",
    "boolean": "BOOLEAN",
}


class Column(Strict):
    type: Literal["text", "number", "integer", "date", "boolean"]
    description: str = ""
    unit: str = ""

    @property
    def comment(self) -> str:
        return f"{self.description} [{self.unit}]" if self.unit else self.description


class Method(Strict):
    """A way of stressing a book, with the ``tables`` and ``groups`` of tables that serve it alone.

    ``title`` names it beside its warnings. Under the preset calibrated, one that has ``inputs``
    runs only where one of those is given, or where the settings ask for it.
    """

    title: str
    inputs: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()


class Test(Strict):
    """An identity: a SQL condition that must be true on every row of the table."""

    name: Annotated[str, Field(pattern=NAME_PATTERN)]
    holds: str


@dataclass(frozen=True)
class Table:
    """Four fields apply to inputs alone: the columns ``required`` of a file, whether the table is
    ``optional``, its columns' other ``headings``, and the ``max_age_days`` of a download.

    A computed table that is ``optional`` may have no rows, whatever an older suite demands. Its
    ``added`` columns are null where a project's older copy of its SQL lacks them.

    A table that names ``books`` is built only if one of them runs. The function of one that is
    ``batched_by`` a column is called on a range of its values at a time, to bound its memory.

    An input that ``attaches`` a column names further files in it. They count among its own, and
    each row gains its file's ``sha256``, which is null if there is no such file. An ``added``
    column that is ``read_for`` a book is left unread in a project that does not run that book.

    An input of ``one_source`` takes no rows from files when a service gives it. One that is
    ``added_later`` passes over a file of its name with other columns, which may be the project's
    own. The one that ``lists_strays`` carries the warnings of files that no table reads. One that
    ``has_built_in_rows`` has rows even with no file. A cell of a ``lenient`` column that cannot be
    read is blank, with a warning, since a user's column of that name may mean something else.
    """

    schema: str
    name: str
    description: str
    group: str
    key: tuple[str, ...]
    required: tuple[str, ...]
    optional: bool
    books: tuple[str, ...]
    batched_by: str | None
    columns: dict[str, Column]
    tests: tuple[Test, ...]
    max_age_days: int | None
    headings: dict[str, list[str]]
    added: tuple[str, ...] = ()
    attaches: str | None = None
    read_for: dict[str, str] = field(default_factory=dict)
    one_source: bool = False
    added_later: bool = False
    lists_strays: bool = False
    has_built_in_rows: bool = False
    lenient: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def sql_types(self) -> dict[str, str]:
        return {name: SQL_TYPES[column.type] for name, column in self.columns.items()}


ORIGIN = ("source_file", "source_row")
