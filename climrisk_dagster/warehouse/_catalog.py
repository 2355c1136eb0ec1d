"""The catalog: which file holds each table and partition, and what it was built from."""

import datetime as dt

from pydantic import BaseModel

Slot = tuple[str, str | None]


class Entry(BaseModel, frozen=True):
    """One table, or one scenario's partition of it. Paths are relative to the output folder.

    ``version`` is a hash of all that decides the content: code, settings, suites, input files, and
    the versions in ``inputs``.
    """

    table: str
    scenario: str | None
    version: str
    inputs: dict[str, str]
    as_of: dt.date
    simulated: bool
    built_at: dt.datetime
    rows: int
    file: str
    findings_file: str
    description: str
    columns: dict[str, str]

    @property
    def slot(self) -> Slot:
        return self.table, self.scenario


Entries = dict[Slot, Entry]


class Catalog(BaseModel):
    climrisk_version: str
    published_at: dt.datetime
    settings: dict[str, object]
    entries: list[Entry]


def stale_slots(entries: Entries) -> set[Slot]:
    """The entries that rest, at any depth, on an input that has since been replaced."""
    stale: set[Slot] = set()
    while True:
        found = {
            slot
            for slot, entry in entries.items()
            for table, version in entry.inputs.items()
            if (source := entries.get((table, entry.scenario)) or entries.get((table, None)))
            is None
            or source.version != version
            or source.slot in stale
        }
        if found == stale:
            return stale
        stale = found
