"""The sections of ``climrisk.toml``, as the types that steps and the platform are given."""

from climrisk_dagster.settings.sections.corporate import (
    BankSettings,
    CapitalSettings,
    ClimateSettings,
    MertonSettings,
    PdLogitSettings,
)
from climrisk_dagster.settings.sections.hazards import HazardsSettings
from climrisk_dagster.settings.sections.migration import (
    CreditLossSettings,
    MigrationSettings,
    SimulationSettings,
)
from climrisk_dagster.settings.sections.mortgages import (
    ALL_HAZARDS,
    DUTCH_HAZARDS,
    HazardSettings,
    LgdSettings,
    MortgagesSettings,
    every_hazard,
)
from climrisk_dagster.settings.sections.operation import (
    DaskSettings,
    NetworkSettings,
    OperationSettings,
    Service,
)
from climrisk_dagster.settings.sections.projection import (
    DerivedScenarioSettings,
    ProjectionSettings,
)
from climrisk_dagster.settings.sections.reading import ReadOptions
from climrisk_dagster.settings.sections.scenarios import ScenarioOverrideSettings, ScenariosSettings
from climrisk_dagster.settings.sections.sources import (
    YAHOO_TABLES,
    GdpSourceSettings,
    SourceSettings,
)
from climrisk_dagster.settings.sections.transition import (
    LONGEST_YEARS,
    CarbonTaxSettings,
    ChannelsSettings,
    EventSettings,
    MortgageTaxSettings,
    ReverseStressSettings,
    ShareShocksSettings,
    TermStructureSettings,
)
from climrisk_dagster.settings.sections.types import APPROACH_NAMES
from climrisk_dagster.settings.sections.whole import Settings

__all__ = [
    "ALL_HAZARDS",
    "APPROACH_NAMES",
    "DUTCH_HAZARDS",
    "LONGEST_YEARS",
    "YAHOO_TABLES",
    "BankSettings",
    "CapitalSettings",
    "CarbonTaxSettings",
    "ChannelsSettings",
    "ClimateSettings",
    "CreditLossSettings",
    "DaskSettings",
    "DerivedScenarioSettings",
    "EventSettings",
    "GdpSourceSettings",
    "HazardSettings",
    "HazardsSettings",
    "LgdSettings",
    "MertonSettings",
    "MigrationSettings",
    "MortgageTaxSettings",
    "MortgagesSettings",
    "NetworkSettings",
    "OperationSettings",
    "PdLogitSettings",
    "ProjectionSettings",
    "ReadOptions",
    "ReverseStressSettings",
    "ScenarioOverrideSettings",
    "ScenariosSettings",
    "Service",
    "Settings",
    "ShareShocksSettings",
    "SimulationSettings",
    "SourceSettings",
    "TermStructureSettings",
    "every_hazard",
]
