"""The settings that decide a holding's starting point."""

from dataclasses import dataclass

from climrisk_dagster.settings.sections import (
    CapitalSettings,
    CarbonTaxSettings,
    ClimateSettings,
    ProjectionSettings,
)


@dataclass(frozen=True)
class Rules:
    projection: ProjectionSettings
    capital: CapitalSettings
    carbon_tax: CarbonTaxSettings
    climate: ClimateSettings
    preset: str

    @property
    def is_calibrated(self) -> bool:
        return self.preset == "calibrated"
