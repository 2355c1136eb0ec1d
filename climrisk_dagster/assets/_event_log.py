"""Keeping Dagster's SQLite event log open while a run lasts.

Dagster makes a new engine for every event, which costs more than a small step does. What is
stored does not change.
"""

import contextlib
from collections.abc import Iterator

import dagster as dg
import sqlalchemy
from dagster._core.storage.event_log import SqliteEventLogStorage

_BUSY_SECONDS = 60


@contextlib.contextmanager
def held_open(instance: dg.DagsterInstance) -> Iterator[None]:
    log = instance.event_log_storage
    if type(log) is not SqliteEventLogStorage or not hasattr(log, "_connect"):
        yield
        return
    engines: dict[str, sqlalchemy.Engine] = {}
    first_time = log._connect

    @contextlib.contextmanager
    def connect(shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in engines:
            with first_time(shard):  # creates the shard's tables
                pass
            options = {"timeout": _BUSY_SECONDS, "check_same_thread": False}
            url = log.conn_string_for_shard(shard)
            engines[shard] = sqlalchemy.create_engine(url, connect_args=options)
            # With a write-ahead log this still survives a crash, without a disk flush an event.
            sqlalchemy.event.listen(
                engines[shard], "connect", lambda db, _: db.execute("pragma synchronous = normal")
            )
        with engines[shard].begin() as connection:
            yield connection

    log._connect = connect  # type: ignore[method-assign]
    try:
        yield
    finally:
        del log._connect
        for engine in engines.values():
            engine.dispose()
