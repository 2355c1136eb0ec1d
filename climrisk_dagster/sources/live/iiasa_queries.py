"""Queries of a Scenario Explorer's database, each as narrow as the steps' choice allows.

A database lists its variables, models and regions, but not which of them go together. So a narrow
query comes first, and a wider one follows only if the reply does not settle the choice.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from climrisk_dagster.sources.iamc import folded, held_as
from climrisk_dagster.sources.live.faults import TransientError

COLUMNS = ["model", "scenario", "region", "variable", "unit", "year", "value"]
_ALL = ("*",)


class Queries:
    """The lists of the database that pyam's ``explorer`` is connected to, and its paths."""

    def __init__(self, explorer: Any) -> None:
        self._explorer = explorer
        self._replies: dict[tuple[tuple[str, ...], ...], pd.DataFrame] = {}
        runs = explorer.index().reset_index()
        self.models: list[str] = list(runs["model"].unique())
        self.scenarios: list[str] = list(runs["scenario"].unique())
        self.variables: list[str] = list(explorer.variables())
        self.regions: list[str] = list(explorer.regions())
        if not (self.models and self.variables and self.regions):
            raise TransientError("it lists no scenarios")

    def paths(self, variable: str, models: Sequence[str], region: str | None) -> pd.DataFrame:
        """A variable's rows from the first of ``models`` that has any, or else from all others.

        A step takes the only model that there is, or lists the several for the user to choose.
        """
        variables = spelt(variable, self.variables)
        untried = self.models
        for model in models:
            spellings = spelt(model, untried)
            rows = self._of_models(variables, spellings, region)
            if len(rows):
                return rows
            untried = [name for name in untried if name not in spellings]
        return self._of_models(variables, untried, region)

    def _of_models(
        self, variables: list[str], models: list[str], region: str | None
    ) -> pd.DataFrame:
        """Each model's rows for the region, or all of a model's rows if it lacks the region.

        A step then takes the only region, adds up the countries, or lists what there is.
        """
        if region is None:
            return self.rows(variables, models)
        candidates = [name for name in self.regions if _can_mean(region, name)]
        narrow = self.rows(variables, models, candidates)
        settled = [
            model for model, rows in narrow.groupby("model") if held_as(rows, "region", region)
        ]
        others = [model for model in models if model not in settled]
        return joined([narrow, self.rows(variables, others)])

    def rows(
        self,
        variables: Sequence[str],
        models: Sequence[str] = _ALL,
        regions: Sequence[str] = _ALL,
        scenarios: Sequence[str] = _ALL,
    ) -> pd.DataFrame:
        """The yearly values for these names, which must be spelt as the database spells them."""
        names = (tuple(variables), tuple(models), tuple(regions), tuple(scenarios))
        # pyam would take an empty list to mean everything.
        if not all(names):
            return joined([])
        if names not in self._replies:
            reply = self._explorer.query(
                meta=False, variable=variables, model=models, region=regions, scenario=scenarios
            )
            self._replies[names] = _yearly(reply.data, variables)
        return self._replies[names]


def joined(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all parts, each row once."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return pd.DataFrame(columns=COLUMNS)
    return pd.concat(filled, ignore_index=True).drop_duplicates()


def spelt(name: str, held: Iterable[str]) -> list[str]:
    """The database's spellings of a name, which may differ from the user's in case and spaces."""
    return [each for each in held if folded(each) == folded(name)]


def _can_mean(wanted: str, region: str) -> bool:
    """Whether the steps would take ``region`` for ``wanted``, as ``REMIND|India`` for ``IND``."""
    return held_as(pd.DataFrame({"region": [region]}), "region", wanted) is not None


def _yearly(rows: pd.DataFrame, variables: Sequence[str]) -> pd.DataFrame:
    if not rows["variable"].isin(variables).all():
        raise TransientError("the reply holds another variable")
    if "subannual" in rows:
        rows = rows[rows["subannual"] == "Year"]
    return pd.DataFrame(rows, columns=COLUMNS)
