"""Comparing a project that pulls its inputs with one that has the same data in files."""

from dataclasses import dataclass

import pandas as pd
from support import make

from climrisk_dagster.pipeline import Downloads, pull
from climrisk_dagster.tables import ORIGIN

PRESET = 'preset = "prudent"\n'


@dataclass
class Results:
    """Some tables, by name, and the warnings of all steps that led to them."""

    tables: dict[str, pd.DataFrame]
    warnings: pd.DataFrame


def network(mirrors):
    """The settings that send every request to these addresses, without a pause."""
    addresses = "".join(f'{service} = "{url}"\n' for service, url in mirrors.items())
    return f"[network]\nretries = 0\nrequests_per_second = 1e6\n[network.mirrors]\n{addresses}"


def results(book, *tables, scenarios=()):
    """Pull the book's feeds, and build no more than these tables need."""
    build = book.start(reuse=True)
    for feed in build.project.feeds.values():
        pull(build.project, feed, Downloads(), lambda _: None)
    make(build, *tables, scenarios=scenarios)
    assert not build.problems, build.problems
    with build.store.open(build.entries) as db:
        frames = {table: _without_origin(db, table) for table in tables}
        warnings = db.sql("select scenario, reason, record_id from marts.warnings order by all")
        return Results(frames, warnings.df())


def _without_origin(db, table):
    """The table in a fixed order, less the columns that name a row's file."""
    rows = db.sql(f"from {table} order by all").df()
    return rows.drop(columns=list(ORIGIN), errors="ignore")


def assert_same(pulled, saved):
    """The figures may differ only by the rounding of a number that was sent as text."""
    for name, table in saved.tables.items():
        assert len(table), f"{name} is empty"
        pd.testing.assert_frame_equal(pulled.tables[name], table, rtol=1e-9, atol=0, obj=name)
    pd.testing.assert_frame_equal(pulled.warnings, saved.warnings, obj="warnings")
