"""The official titles of NACE Rev. 2. ``nace_names.csv`` lists them as Eurostat does."""

import csv
from functools import cache
from pathlib import Path


@cache
def _titles() -> dict[str, str]:
    lines = Path(__file__).with_name("nace_names.csv").read_text(encoding="utf-8").splitlines()
    return {row["code"]: row["name"] for row in csv.DictReader(lines)}


def nace_title(code: str) -> str:
    """The title of a code such as ``C241``, or else that of the nearest code above it."""
    parents = (code[:length] for length in range(len(code), 0, -1))
    return next(_titles()[parent] for parent in parents if parent in _titles())
