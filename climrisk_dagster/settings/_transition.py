"""Carbon tax, share-price shocks and the term structure."""

from climrisk_dagster._files import Strict

PAPER: dict[str, dict[str, object]] = {}


class Sources(Strict):
    pass


class Sections(Strict):
    pass
