"""A project folder: its settings, steps, input files and scenarios."""

import datetime as dt
import hashlib
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from climrisk_dagster._files import PACKAGE, suggest
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.pipeline._books import choose_books
from climrisk_dagster.pipeline._graph import build_steps
from climrisk_dagster.settings import load_settings
from climrisk_dagster.sources._iamc import carbon_price_paths
from climrisk_dagster.sources._locate import is_given, load_file
from climrisk_dagster.sources._reader import InputFile, Reading, read_table
from climrisk_dagster.tables._schema import input_tables


@cache
def _code_version() -> str:
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class Project:
    """A snapshot: each file is read once, so a run sees one state of it from start to end."""

    def __init__(self, folder: Path, as_of: dt.date | None = None) -> None:
        if not folder.is_dir():
            cure = "Name a project folder, or make one with `climrisk init`."
            raise InputError(Problem("is not a folder", cure, str(folder)))
        self.folder = folder.resolve()
        self.settings = load_settings(folder, as_of=as_of)
        self._files: dict[str, InputFile | None] = {}
        self.books = choose_books(self.settings.books, self._is_given)
        self.steps = build_steps(folder, self.books)
        self._versions: dict[str, str] = {}
        self._scenarios: list[str] = []

    def _is_given(self, name: str) -> bool:
        table = input_tables().get(name)
        return table is not None and is_given(self.folder, table, self.setting(f"sources.{name}"))

    def require_inputs(self) -> None:
        """Refuse, in one line, a folder that is no project at all."""
        names = {"climrisk", *input_tables()}
        if not any(path.stem.lower() in names and path.is_file() for path in self.folder.iterdir()):
            cure = "Name a project folder, or make one with `climrisk init`."
            message = "has no climrisk.toml and no input tables"
            raise InputError(Problem(message, cure, str(self.folder)))

    def setting(self, name: str) -> Any:
        return attrgetter(name)(self.settings)

    def file(self, name: str) -> InputFile | None:
        if name not in self._files:
            source = self.setting(f"sources.{name}")
            self._files[name] = load_file(self.folder, input_tables()[name], source)
        return self._files[name]

    def read(self, name: str) -> Reading:
        return read_table(self.file(name), input_tables()[name], self.setting(f"sources.{name}"))

    def scenarios(self) -> list[str]:
        """The partition keys: each scenario that has a carbon price, or a step in the settings."""
        if not self._scenarios:
            reading = self.read("scenarios")
            if reading.problems:
                raise InputError(*reading.problems)
            paths, _ = carbon_price_paths(reading.frame, self.settings.scenarios)
            keys = set(paths["scenario"])
            for key, override in self.settings.scenarios.overrides.items():
                if key not in keys and (override.carbon_step is None or not key.isidentifier()):
                    message = f"scenarios.overrides names no scenario of the file: {key!r}"
                    raise InputError(Problem(message, suggest(key, keys), "climrisk.toml"))
            self._scenarios = sorted({*keys, *self.settings.scenarios.overrides})
        return self._scenarios

    def digests(self, table: str) -> dict[str, str]:
        """The SHA-256 of each file that a table is read from."""
        schema, name = table.split(".")
        file = self.file(name) if schema == "raw" else None
        return {file.label: hashlib.sha256(file.content).hexdigest()} if file else {}

    def version(self, table: str) -> str:
        """A hash of all that decides a table, as the files and settings stand now."""
        if table not in self._versions:
            step, settings = self.steps[table], self.settings
            parts = [
                _code_version(),
                (step.table, step.sql, step.tests, [suite.content for suite in step.suites]),
                [self.setting(name) for name in step.settings],
                [self.version(source) for source in step.inputs],
                (settings.as_of, settings.preset, settings.simulated),
                self.digests(table),
                self.scenarios() if step.combines else None,
            ]
            self._versions[table] = hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
        return self._versions[table]
