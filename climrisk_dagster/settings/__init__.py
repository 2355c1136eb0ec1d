"""``climrisk.toml``: every setting, its default, and the two presets."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from climrisk_dagster._files import Strict, validate
from climrisk_dagster.settings import _corporate, _migration, _mortgages, _sources, _transition
from climrisk_dagster.settings._operation import _Dask, _Network, _Operation
from climrisk_dagster.settings._scenarios import _Scenarios
from climrisk_dagster.settings._toml import read_settings as _read_settings
from climrisk_dagster.settings._toml import row_of as _row_of
from climrisk_dagster.settings._types import Currency

__all__ = ["Settings", "load_settings"]

_PAPER_PRESET = _corporate.PAPER | _migration.PAPER | _transition.PAPER | _mortgages.PAPER


def _not_a_number(value: object) -> object:
    # pydantic would take a number for a Unix time.
    if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
        raise ValueError(f"{value!r} is not a date. Write it as YYYY-MM-DD.")
    return value


class _Sources(_mortgages.Sources, _transition.Sources, _migration.Sources, _sources.Sources):
    pass


class _General(Strict):
    as_of: Annotated[dt.date, BeforeValidator(_not_a_number)] = Field(
        default_factory=dt.date.today,
        description="Nothing dated later is used, scenario paths aside",
    )
    currency: Currency = Field("EUR", description="The currency of portfolio totals")
    preset: Literal["standard", "paper"] = Field(
        "standard", description="Standard conventions, or the source paper's"
    )
    simulated: bool = Field(False, description="Label the inputs and results as simulated")
    books: tuple[Literal["corporate", "migration", "sectors", "mortgages"], ...] | None = Field(
        None,
        min_length=1,
        description="The books to run, if not all that have inputs",
        examples=[("corporate", "migration")],
    )
    leave_out: tuple[Literal["carbon_tax", "share_shocks", "term_structure"], ...] = Field(
        (),
        description="Analyses not to run, with the tables that need them",
        examples=[("share_shocks", "term_structure")],
    )
    sources: _Sources = _Sources()
    network: _Network = _Network()
    operation: _Operation = _Operation()
    dask: _Dask = _Dask()
    scenarios: _Scenarios = _Scenarios()


class Settings(
    _mortgages.Sections, _transition.Sections, _migration.Sections, _corporate.Sections, _General
):
    """A project's settings. Attributes mirror the keys and sections of ``climrisk.toml``."""

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("preset") == "paper":
            data = dict(data)
            for section, defaults in _PAPER_PRESET.items():
                if isinstance(given := data.get(section, {}), dict):
                    data[section] = defaults | given
        return data


def load_settings(folder: Path | str, *, as_of: dt.date | None = None) -> Settings:
    """Read ``folder/climrisk.toml``, or take the defaults if there is none.

    ``as_of`` wins over the file's. Raises ``InputError`` if the file is wrong.
    """
    path, data = _read_settings(Path(folder))
    data |= {"as_of": as_of} if as_of else {}
    return validate(Settings, data, path, lambda keys: _row_of(path, keys))
