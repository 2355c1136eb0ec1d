"""Derived scenarios: a scenario of the file with another price, start or growth."""

from typing import NamedTuple

import pandas as pd

from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.files import suggest
from climrisk_dagster.settings.sections import (
    DerivedScenarioSettings,
    ProjectionSettings,
    ScenariosSettings,
)
from climrisk_dagster.sources import scenario_key
from climrisk_dagster.tables import Finding

_SETTING = "projection.derived_scenarios"


class Derived(NamedTuple):
    """``name`` is shown to readers, and ``base`` is the key of the scenario that it changes."""

    name: str
    base: str
    changes: DerivedScenarioSettings


def named_scenarios(projection: ProjectionSettings) -> dict[str, Derived]:
    """The derived scenarios of the settings, by key."""
    found: dict[str, Derived] = {}
    for name, changes in projection.derived_scenarios.items():
        key = scenario_key(name)
        if not key or key in found:
            message = f"{_SETTING} has {name!r}, which is no name of its own"
            cure = "Give it a name that differs from the others in a letter or digit."
            raise InputError(Problem(message, cure, "climrisk.toml"))
        shown = name.replace("_", " ").capitalize() if name == key else name
        found[key] = Derived(shown, scenario_key(changes.base), changes)
    return found


def derived_scenarios(
    paths: pd.DataFrame, scenarios: ScenariosSettings, projection: ProjectionSettings
) -> tuple[dict[str, Derived], list[Finding]]:
    """Those that can be derived from the file's ``paths``, and a warning for each of the others."""
    known = {*paths["scenario"], *scenarios.overrides}
    short_term = set(paths["scenario"][paths["variable"] == "pd_adjustment"])
    usable = {}
    notes = []
    for key, derived in named_scenarios(projection).items():
        if key in known:
            fault = (
                "is the name of a scenario of the file too, which is run in its place. Rename it"
            )
        elif derived.base in short_term:
            fault = f"is left out, since its base {derived.base} has no price or growth to change"
        elif derived.base not in known:
            fault = (
                f"is left out, since the scenarios lack its base {derived.base}. "
                f"{suggest(derived.base, known)} To drop it, set {key} = false under [{_SETTING}]"
            )
        else:
            usable[key] = derived
            continue
        notes.append(Finding(key, "derived_scenario_left_out", fault))
    return usable, notes


def with_derived(table: pd.DataFrame, derived: dict[str, Derived]) -> pd.DataFrame:
    """The rows of projection_scenarios, with each base's rows again under the derived name."""
    copies = (
        table[table["scenario"] == each.base].assign(
            scenario=key, scenario_name=each.name, derived_from=each.base
        )
        for key, each in derived.items()
    )
    return pd.concat([table.assign(derived_from=pd.Series(dtype="str")), *copies])
