"""The step that counts the mortgages of which the projection warns."""

import pandas as pd

from climrisk_dagster.books.projection.start import APPROACH_ASSUMED, MATURED
from climrisk_dagster.tables import Finding
from climrisk_dagster.warehouse import Rows

_DETAILS = {"approach_assumed": APPROACH_ASSUMED, "matured": MATURED}


def home_doubts(projection_homes: Rows) -> tuple[pd.DataFrame, list[Finding]]:
    counts = dict.fromkeys(_DETAILS, 0)
    columns = ("approach_assumed", "maturity_years", "start_pd", "exposure")
    for homes in projection_homes.batches(*columns):
        performing = homes[(homes["start_pd"] < 1) & (homes["exposure"] > 0)]
        counts["approach_assumed"] += int(performing["approach_assumed"].sum())
        counts["matured"] += int((performing["maturity_years"] == 0).sum())
    notes = [
        Finding(f"mortgages ({count:,})", reason, _DETAILS[reason])
        for reason, count in counts.items()
        if count
    ]
    return pd.DataFrame({"reason": list(counts), "loans": list(counts.values())}), notes


STEPS = (home_doubts,)
