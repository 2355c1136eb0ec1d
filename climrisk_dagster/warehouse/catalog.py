"""The catalog: which file holds each table and partition, and what it was built from."""

import datetime as dt
import re
from collections.abc import KeysView
from functools import cache
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel

Slot = tuple[str, str | None]
ASIDE = "climrisk_"  # before the name of a built-in table, where a project's model has that name


class Entry(BaseModel, frozen=True):
    """One table, or one scenario's partition of it. Paths are relative to the output folder.

    ``version`` is a hash of all that decides the content: code, settings, suites, input files, and
    the versions in ``inputs``. ``sources`` has the SHA-256 of each file behind an input table.
    ``suites`` has the file of each suite's result. ``method`` is the title of the one method that
    the table serves, if there is one.
    """

    table: str
    scenario: str | None
    version: str
    inputs: dict[str, str]
    sources: dict[str, str] = {}
    as_of: dt.date
    simulated: bool
    built_at: dt.datetime
    rows: int
    file: str
    findings_file: str
    suites: dict[str, str] = {}
    description: str
    columns: dict[str, str]
    method: str = ""

    @property
    def slot(self) -> Slot:
        return self.table, self.scenario

    @property
    def content(self) -> tuple[str, str]:
        """The hashes of its rows and of its findings."""
        return PurePath(self.file).stem, PurePath(self.findings_file).stem

    @property
    def files(self) -> list[str]:
        return [self.file, self.findings_file, *self.suites.values()]


Entries = dict[Slot, Entry]
# The tables that a run did not build, which are empty: the SQL type of each column, by table.
IdleTables = dict[str, dict[str, str]]


class Catalog(BaseModel):
    """A run: all that one publication left in the warehouse."""

    climrisk_version: str
    published_at: dt.datetime
    settings: dict[str, Any]
    libraries: dict[str, str] = {}
    entries: list[Entry]
    idle: IdleTables = {}

    @property
    def slots(self) -> Entries:
        return {entry.slot: entry for entry in self.entries}

    @property
    def files(self) -> set[str]:
        return {file for entry in self.entries for file in entry.files}


def same_results(one: Entries, other: Entries) -> bool:
    """Whether two sets of entries differ in nothing but when they were built."""
    return one.keys() == other.keys() and all(
        entry.model_copy(update={"built_at": other[slot].built_at}) == other[slot]
        for slot, entry in one.items()
    )


def stale_slots(entries: Entries) -> set[Slot]:
    """The entries that rest, at any depth, on an input or a setting that has been replaced."""
    by_table: dict[str, list[Entry]] = {}
    for entry in entries.values():
        by_table.setdefault(entry.table, []).append(entry)

    @cache
    def lost_an_input(slot: Slot) -> bool:
        for table, version in entries[slot].inputs.items():
            # A table that has no scenario reads every partition of one that has.
            parts = by_table.get(table, [])
            parts = [part for part in parts if slot[1] is None or part.scenario in (None, slot[1])]
            if not parts or any(part.version != version or is_stale(part.slot) for part in parts):
                return True
        return False

    @cache
    def is_stale(slot: Slot) -> bool:
        if lost_an_input(slot):
            return True
        # Partitions of the same inputs differ in version only if their code or settings do.
        siblings = (part for part in by_table[slot[0]] if not lost_an_input(part.slot))
        return max(siblings, key=lambda part: part.built_at).version != entries[slot].version

    return set(filter(is_stale, entries))


def as_built_in(entries: Entries) -> Entries:
    """The entries as the books' own queries must see them: each built-in table under its name."""
    renamed = (
        entry.model_copy(update={"table": entry.table.replace(f".{ASIDE}", ".")})
        for entry in entries.values()
        if f".{ASIDE}" in entry.table
    )
    ours = {entry.slot: entry for entry in renamed}
    taken = {table for table, _ in ours}
    return {slot: entry for slot, entry in entries.items() if slot[0] not in taken} | ours


def tables_in(query: str) -> KeysView[str]:
    """The tables that one of the books' own queries names, in its order."""
    return dict.fromkeys(re.findall(r"\b(?:raw|staging|marts)\.\w+", query)).keys()
