"""The output folder. Files are written once and never changed; publishing swaps a catalog."""

import datetime as dt
import hashlib
import json
import os
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import pydantic
from filelock import FileLock

from climrisk_dagster import __version__
from climrisk_dagster._files import read_bytes
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.settings import Settings
from climrisk_dagster.warehouse._catalog import Catalog, Entries, Entry
from climrisk_dagster.warehouse._duck import Connection, connect, literal
from climrisk_dagster.warehouse._views import WAREHOUSE, create_views

FORMAT_VERSION = 1
_ELSEWHERE = "Restore it from a copy, or choose another folder with --output."


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._marker = self.root / "format.json"
        if self._marker.exists():
            self._check_format()

    def _check_format(self) -> None:
        file = str(self._marker)
        try:
            version = json.loads(read_bytes(self._marker))["format_version"]
        except (ValueError, KeyError, TypeError):
            raise InputError(Problem("is damaged", _ELSEWHERE, file)) from None
        if version != FORMAT_VERSION:
            message = f"has format {version}, and this climrisk reads format {FORMAT_VERSION}"
            raise InputError(Problem(message, "Upgrade climrisk, or use another --output.", file))

    def create(self) -> None:
        try:
            (self.root / "tmp").mkdir(parents=True, exist_ok=True)
            if not self._marker.exists():
                if (self.root / WAREHOUSE).exists():
                    message = f"holds a {WAREHOUSE} but no format.json"
                    raise InputError(Problem(message, _ELSEWHERE, str(self.root)))
                self.write_text(self._marker, json.dumps({"format_version": FORMAT_VERSION}))
        except OSError as error:
            message = f"cannot be the output folder ({error.strerror})"
            cure = "Choose a writable folder with --output."
            raise InputError(Problem(message, cure, str(self.root))) from None

    def lock(self) -> FileLock:
        """Held while publishing. The system releases it if its holder dies."""
        return FileLock(self.root / "tmp" / "publish.lock")

    def connect(self) -> Connection:
        return connect(self.root / "tmp" / f"spill-{uuid.uuid4().hex}")

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        path = self.root / "tmp" / f"draft_{uuid.uuid4().hex}"
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def write_text(self, path: Path, text: str) -> None:
        with self._draft() as draft:
            draft.write_text(text, encoding="utf-8")
            _move(draft, path)

    def write_parquet(self, connection: Connection, query: str, folder: str) -> str:
        """Store a query's rows under the hash of their bytes, and return the relative path."""
        with self._draft() as draft:
            connection.execute(f"copy ({query}) to {literal(str(draft))} (format parquet)")
            with draft.open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()
            file = f"tables/{folder}/{digest[:32]}.parquet"
            if not (self.root / file).exists():
                _move(draft, self.root / file)
        return file

    def holds(self, entry: Entry) -> bool:
        return all((self.root / file).exists() for file in (entry.file, entry.findings_file))

    def _catalogs(self) -> list[Path]:
        return sorted((self.root / "catalogs").glob("[0-9]" * 8 + ".json"))

    def published(self) -> Entries:
        """The entries of the newest catalog."""
        if not (catalogs := self._catalogs()):
            return {}
        try:
            catalog = Catalog.model_validate_json(read_bytes(catalogs[-1]))
        except pydantic.ValidationError:
            raise InputError(Problem("is damaged", _ELSEWHERE, str(catalogs[-1]))) from None
        return {entry.slot: entry for entry in catalog.entries}

    def publish(
        self,
        entries: Entries,
        settings: Settings,
        tables: Collection[str],
        scenarios: Collection[str],
    ) -> None:
        """Lay ``entries`` over the newest catalog, less tables and scenarios that are now gone."""
        with self.lock(), self._draft() as draft:
            merged = {
                (table, scenario): entry
                for (table, scenario), entry in (self.published() | entries).items()
                if table in tables and (scenario is None or scenario in scenarios)
                if self.holds(entry)
            }
            with connect(self.root / "tmp", str(draft)) as connection:
                connection.begin()
                create_views(connection, self.root, merged, stored=True)
                connection.commit()
                connection.execute("checkpoint")
            catalog = Catalog(
                climrisk_version=__version__,
                published_at=dt.datetime.now(dt.UTC),
                settings=settings.model_dump(mode="json"),
                entries=list(merged.values()),
            )
            number = max((int(path.stem) for path in self._catalogs()), default=0) + 1
            self.write_text(self.root / f"catalogs/{number:08}.json", catalog.model_dump_json())
            # A log left by someone who wrote to the old file must not be replayed on the new one.
            (self.root / f"{WAREHOUSE}.wal").unlink(missing_ok=True)
            _move(draft, self.root / WAREHOUSE)

    def open(self, entries: Entries) -> Connection:
        """Views on ``entries`` in memory, so that no lock on the warehouse file matters."""
        connection = self.connect()
        create_views(connection, self.root, entries, stored=False)
        return connection


def _move(draft: Path, path: Path) -> None:
    with draft.open("rb+") as stream:
        os.fsync(stream.fileno())
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.replace(path)
