"""The keys that stand above the sections, and all of them together as ``Settings``."""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from climrisk_dagster.files import Strict
from climrisk_dagster.settings.sections import (
    corporate,
    hazards,
    migration,
    mortgages,
    projection,
    transition,
)
from climrisk_dagster.settings.sections.operation import (
    DaskSettings,
    NetworkSettings,
    OperationSettings,
)
from climrisk_dagster.settings.sections.scenarios import ScenariosSettings
from climrisk_dagster.settings.sections.sources import Sources
from climrisk_dagster.settings.sections.types import Currency

_PRESETS = {
    "paper": corporate.PAPER | migration.PAPER | transition.PAPER | mortgages.PAPER,
    "prudent": corporate.PRUDENT | projection.PRUDENT,
    "calibrated": corporate.PRUDENT | projection.PRUDENT | projection.CALIBRATED,
}


def _not_a_number(value: object) -> object:
    # pydantic would take a number for a Unix time.
    if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
        raise ValueError(f"{value!r} is not a date. Write it as YYYY-MM-DD.")
    return value


def _over(defaults: Any, given: Any) -> Any:
    """What is given, and at every depth the defaults that it leaves unsaid."""
    if not (isinstance(defaults, dict) and isinstance(given, dict)):
        return given
    return defaults | {key: _over(defaults.get(key), value) for key, value in given.items()}


def _without_projection(books: tuple[str, ...] | None) -> tuple[str, ...] | None:
    """It runs with the books that it projects, whether or not it is named."""
    return books and (tuple(name for name in books if name != "projection") or projection.PROJECTED)


class _Sources(
    hazards.Sources,
    projection.Sources,
    mortgages.Sources,
    transition.Sources,
    migration.Sources,
    Sources,
):
    pass


class _General(Strict):
    as_of: Annotated[dt.date, BeforeValidator(_not_a_number)] = Field(
        default_factory=dt.date.today,
        description="Nothing dated later is used, scenario paths aside",
    )
    currency: Currency = Field("EUR", description="The currency of portfolio totals")
    preset: Literal["standard", "calibrated", "prudent", "paper"] = Field(
        "standard", description="The method and its defaults; a bank should choose calibrated"
    )
    simulated: bool = Field(False, description="Label the inputs and results as simulated")
    books: Annotated[tuple[str, ...] | None, AfterValidator(_without_projection)] = Field(
        None,
        min_length=1,
        description="Of corporate, migration, mortgages, sectors and hazards, those to run"
        " if not all",
        examples=[("corporate", "migration")],
    )
    leave_out: tuple[Literal["carbon_tax", "projection", "share_shocks", "term_structure"], ...] = (
        Field(
            (),
            description="Analyses not to run, with the tables that need them",
            examples=[("share_shocks", "term_structure")],
        )
    )
    methods: tuple[Literal["carbon_shocks", "share_shocks", "carbon_tax"], ...] = Field(
        (),
        description="Under calibrated, papers' methods to run even without their own inputs",
        examples=[("carbon_shocks",)],
    )
    sources: _Sources = _Sources()
    network: NetworkSettings = NetworkSettings()
    operation: OperationSettings = OperationSettings()
    dask: DaskSettings = DaskSettings()
    scenarios: ScenariosSettings = ScenariosSettings()


class Settings(
    hazards.Sections,
    projection.Sections,
    mortgages.Sections,
    transition.Sections,
    migration.Sections,
    corporate.Sections,
    _General,
):
    """A project's settings. Attributes mirror the keys and sections of ``climrisk.toml``."""

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(preset := data.get("preset"), str):
            return _over(_PRESETS.get(preset, {}), data)
        return data
