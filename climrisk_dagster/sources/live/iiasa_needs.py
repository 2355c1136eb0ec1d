"""The paths that the steps will look for, as the settings describe them.

Each need mirrors a picker of ``sources.iamc`` or ``sources.iamc_drivers``. When a picker changes
where it looks, its need must change too, or a download gives other results than an export.
"""

from dataclasses import dataclass

from climrisk_dagster.settings import Settings
from climrisk_dagster.settings.sections import ScenariosSettings


@dataclass(frozen=True)
class Need:
    """One variable's paths, from the first of ``models`` that has any.

    ``kind`` is price, gdp or temperature. A ``region`` of None stands for every region.
    ``fallback`` is the variable to take if the database lacks ``variable``.
    ``named_in`` is the setting under [scenarios] by which the user replaced the default variable.
    """

    kind: str
    variable: str
    models: tuple[str, ...]
    region: str | None
    fallback: str | None = None
    named_in: str | None = None


def scenario_needs(settings: Settings) -> list[Need]:
    """All that the settings ask of a database, beginning with the carbon price."""
    choice = settings.scenarios
    price = Need(
        "price",
        choice.carbon_price_variable,
        _given(choice.model),
        choice.region,
        named_in=_if_changed(choice, "carbon_price_variable"),
    )
    gdp = Need(
        "gdp",
        choice.gdp_variable,
        _given(choice.gdp_model or choice.model),
        choice.gdp_region or "World",
        named_in=_if_changed(choice, "gdp_variable"),
    )
    warming = Need(
        "temperature",
        choice.temperature_variable,
        _given(choice.temperature_model or choice.model),
        "World",
        named_in=_if_changed(choice, "temperature_variable"),
    )
    if "projection" in settings.leave_out:
        return [price, gdp, warming]
    return [price, gdp, warming, _projection_gdp(settings)]


def _projection_gdp(settings: Settings) -> Need:
    choice = settings.scenarios
    downscaled = f"Downscaling[{choice.model}]" if choice.model else None
    has_damage = "damage estimate" in choice.gdp_variable.lower()
    return Need(
        "gdp",
        settings.projection.gdp_variable,
        _given(choice.gdp_model, choice.model, downscaled),
        choice.gdp_region or "World",
        fallback=None if has_damage else choice.gdp_variable,
    )


def _given(*names: str | None) -> tuple[str, ...]:
    return tuple(name for name in names if name)


def _if_changed(choice: ScenariosSettings, setting: str) -> str | None:
    is_default = getattr(choice, setting) == ScenariosSettings.model_fields[setting].default
    return None if is_default else setting
