"""The table of issuers, which is the one part of the page that grows with the book."""

import base64
import gzip
import json
from dataclasses import dataclass

import pandas as pd

from climrisk_dagster.report._run import Run

_SAMPLE = 5_000


@dataclass(frozen=True)
class Issuers:
    """The most affected first. The frames of ``by_scenario`` have the same rows as ``shared``."""

    shared: pd.DataFrame
    by_scenario: dict[str, pd.DataFrame]


def read(run: Run) -> Issuers:
    shared, changes = run.frame("issuers", "shared"), run.frame("issuers", "by_scenario")
    if shared.empty or changes.empty or "exposure" not in shared:
        return Issuers(shared, {})
    # A book kept in millions needs the decimals that a book kept in euros has no room for.
    digits = 0 if shared["exposure"].max() >= 100_000 else 4
    money = dict.fromkeys(("exposure", "el_change", "el_change_unpriced"), digits)
    rounding = money | {"base_pd": 6, "stressed_pd": 6}
    by_scenario = {
        str(key): rows.set_index("issuer_id").drop(columns="scenario").reindex(shared["issuer_id"])
        for key, rows in changes.round(rounding).groupby("scenario")
    }
    return Issuers(shared.round(rounding), by_scenario)


def pack(issuers: Issuers, room: int) -> bytes:
    """As many issuers as fit in ``room`` bytes, as JSON in gzip in base 64."""
    total = len(issuers.shared)
    count = min(total, _SAMPLE)
    packed = _pack(issuers, count)
    if count < total:  # the most affected have the most digits, so the estimate errs low
        count = min(total, int(1.15 * count * max(room, 0) / len(packed)))
        packed = _pack(issuers, count)
    while len(packed) > room and count > 1:
        count = max(1, int(0.99 * count * room / len(packed)))
        packed = _pack(issuers, count)
    return packed


def _pack(issuers: Issuers, count: int) -> bytes:
    def columns(frame: pd.DataFrame) -> str:
        part = frame.head(count)
        lists = (f'"{name}":{part[name].to_json(orient="values")}' for name in part)
        return f"{{{','.join(lists)}}}"

    parts = ",".join(f"{json.dumps(key)}:{columns(f)}" for key, f in issuers.by_scenario.items())
    content = f'{{"data":{columns(issuers.shared)},"byScenario":{{{parts}}}}}'
    return base64.b64encode(gzip.compress(content.encode(), compresslevel=5, mtime=0))
