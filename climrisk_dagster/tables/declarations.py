"""Reading the books' ``tables.yml``, and the YAML beside a SQL model."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.files import Strict, read_yaml, suggest, validate
from climrisk_dagster.tables.schema import NAME_PATTERN, Column, Method, Table, Test

_GLOSSARY = Path(__file__).with_name("glossary.yml")


class _Declaration(Strict):
    description: str = ""
    group: Annotated[str, Field(pattern=NAME_PATTERN)] = "custom"
    key: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    added: tuple[str, ...] = ()
    optional: bool = False
    books: tuple[str, ...] = ()
    batched_by: str | None = None
    max_age_days: int | None = None
    attaches: str | None = None
    read_for: dict[str, str] = Field(default_factory=dict)
    one_source: bool = False
    added_later: bool = False
    lists_strays: bool = False
    has_built_in_rows: bool = False
    lenient: tuple[str, ...] = ()
    columns: tuple[str | dict[str, Column], ...] = ()
    tests: tuple[Test, ...] = ()


class _File(Strict):
    raw: dict[str, Any] = Field(default_factory=dict)
    staging: dict[str, Any] = Field(default_factory=dict)
    marts: dict[str, Any] = Field(default_factory=dict)
    glossary: dict[str, Column] = Field(default_factory=dict)
    headings: dict[str, list[str]] = Field(default_factory=dict)
    methods: dict[str, Method] = Field(default_factory=dict)
    filled_by: dict[str, tuple[str, ...]] = Field(default_factory=dict)


class Declarations:
    """By name: users' ``inputs``, the ``homes`` that declare them, and what Python ``computed``.

    ``filled_by`` has, for some computed tables, the inputs without which they have no rows.
    """

    def __init__(self, paths: tuple[Path, ...]) -> None:
        files = {path: validate(_File, read_yaml(path), path) for path in paths}
        self.glossary = {name: Column(**spec) for name, spec in read_yaml(_GLOSSARY).items()}
        self._headings: dict[str, list[str]] = {}
        self.methods: dict[str, Method] = {}
        self.filled_by: dict[str, tuple[str, ...]] = {}
        for file in files.values():
            self.methods |= file.methods
            self.filled_by |= file.filled_by
            self.glossary = file.glossary | self.glossary
            self._headings |= file.headings
        self.homes = {name: path for path, file in files.items() for name in file.raw}
        self.inputs, self.computed = (
            {
                name: self.declare(schema, name, spec, path)
                for path, file in files.items()
                for schema in schemas
                for name, spec in getattr(file, schema).items()
            }
            for schemas in (["raw"], ["staging", "marts"])
        )

    def declare(self, schema: str, name: str, data: object, path: Path) -> Table:
        """Build a table from its YAML declaration, which was read from ``path``."""
        spec = validate(_Declaration, data or {}, path)
        columns: dict[str, Column] = {}
        for item in spec.columns:
            if isinstance(item, dict):
                columns |= item
            elif item in self.glossary:
                columns[item] = self.glossary[item]
            else:
                cure = f"Define it, as in `{item}: {{type: number, description: ...}}`."
                raise InputError(Problem(f"the column {item!r} has no type", cure, str(path)))
        for column in spec.key:
            if columns and column not in (*columns, "scenario", "as_of"):
                message = f"the key {column!r} is not a column"
                raise InputError(Problem(message, suggest(column, columns), str(path)))
        headings = {
            column: [w for key in (column, f"{name}.{column}") for w in self._headings.get(key, ())]
            for column in columns
            if schema == "raw"
        }
        return Table(schema, name, **(dict(spec) | {"columns": columns, "headings": headings}))


read_declarations = cache(Declarations)
