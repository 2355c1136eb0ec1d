"""FRED's one-year Treasury yield, from the download behind its graphs, which needs no key."""

import pandas as pd

from climrisk_dagster.sources.live import _series
from climrisk_dagster.sources.live._network import Network
from climrisk_dagster.sources.live._pull import Pulled, Request

_WHAT, _SERIES = "FRED's one-year yield", "DGS1"


def pull(network: Network, request: Request) -> Pulled:
    def parse(content: bytes) -> pd.DataFrame:
        cells = _series.csv_cells(content, _SERIES)
        # The date's column was DATE, with "." on holidays, and is observation_date, with a blank.
        series = _series.observations(_series.dates(cells.iloc[:, 0]), cells[_SERIES], ("", "."))
        return _series.reaching(series, _series.last_day(request), network)

    url = network.address("fred", "https://fred.stlouisfed.org") + "/graph/fredgraph.csv"
    series = network.get(_WHAT, url, parse, {"id": _SERIES})
    return _series.yields(_series.since_start(series, request, _WHAT), "USD", "US")
