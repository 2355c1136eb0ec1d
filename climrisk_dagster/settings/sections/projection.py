"""The projection of the whole bank."""

import re
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, ValidationInfo, field_validator

from climrisk_dagster.files import Strict
from climrisk_dagster.settings.sections.sources import SourceSettings
from climrisk_dagster.settings.sections.types import Amount, Fraction, Positive, Whole

# The books whose exposures it projects.
PROJECTED = ("corporate", "mortgages")
PRUDENT: dict[str, dict[str, object]] = {"mortgages": {"warming_factors": {"flood": 1.5}}}

_Years = Annotated[int, Field(ge=1, le=100, strict=True)]
_Points = Annotated[float, Field(ge=-50, le=50, strict=True)]
_Case = Literal[
    "no_pass_through",
    "high_pass_through",
    "no_abatement",
    "structural",
    "sudden_repricing",
    "stressed_lgd",
    "run_off",
    "severe_event",
]
_CalibratedCase = Literal["catch_up", "balance_sheet", "point_in_time"]

CALIBRATED: dict[str, dict[str, object]] = {
    "projection": {
        "end_year": None,
        "fossil_margin": None,
        "rating_sensitivity": 0.5,
        "high_pass_through": 0.9,
        "cases": [
            *(case for case in get_args(_Case) if case != "structural"),
            *get_args(_CalibratedCase),
        ],
        "derived_scenarios": {
            "delayed_transition_now": {"base": "delayed_transition", "starts_in": 2030}
        },
    }
}

# By NACE Rev. 2 section: revenue over assets, and EBITDA over revenue.
_TURNOVERS = {
    "A": 0.45, "B": 0.55, "C": 1.05, "D": 0.45, "E": 0.45, "F": 0.85, "G": 1.9,
    "H": 0.7, "I": 0.65, "J": 0.65, "K": 0.15, "L": 0.1, "other": 0.7,
}  # fmt: skip
_MARGINS = {
    "A": 0.15, "B": 0.25, "C": 0.1, "D": 0.2, "E": 0.2, "F": 0.08, "G": 0.05,
    "H": 0.12, "I": 0.13, "J": 0.2, "K": 0.35, "L": 0.5, "other": 0.12,
}  # fmt: skip
_ENERGY_USE = {
    "A": 75.0, "B": 125.0, "C": 175.0, "D": 225.0, "E": 275.0, "F": 350.0, "G": 450.0,
    "unknown": 200.0,
}  # fmt: skip
# For each table of figures, the pattern of its keys, and the same in words.
_KEYS = {
    "asset_turnover": ("[A-U]|other", "a NACE section's letter, or other"),
    "margin": ("[A-U]|other", "a NACE section's letter, or other"),
    "fuel_factors": (r"[A-U]\d{2,4}", "a NACE code with no points, such as B062"),
    "benchmarks": ("electricity|steel|cement", "electricity, steel or cement"),
    "energy_use": ("[A-G]|unknown", "a label from A to G, or unknown"),
}


class DerivedScenarioSettings(Strict):
    base: str = Field(description="The scenario that it changes")
    price_multiple: Amount = Field(1.0, le=100, description="What the price gap is multiplied by")
    starts_in: Whole | None = Field(
        None, ge=2000, le=2100, description="The year whose end is today, for prices and growth"
    )
    growth_gap: tuple[_Points, ...] = Field(
        (), max_length=100, description="Points added to the growth gap in years 1, 2, ..."
    )


class ProjectionSettings(Strict):
    home_country: str | None = Field(
        None, description="The country of mortgages, and of firms that give none", examples=["NL"]
    )
    baseline: str = Field(
        "Current Policies", description="The scenario that prices and growth are measured against"
    )
    gdp_variable: str = Field(
        "GDP|PPP|Counterfactual without damage",
        description="The variable of real GDP without climate damage",
    )
    end_year: Whole | None = Field(
        2050,
        ge=2000,
        le=2100,
        description="No horizon lies after its end; under calibrated, ten years on unless set",
    )
    derived_scenarios: dict[str, DerivedScenarioSettings] = Field(
        {},
        max_length=50,
        description="By name, a base scenario with any of price_multiple, starts_in and "
        "growth_gap; false drops the preset's",
        examples=[{"double_price": {"base": "net_zero_2050", "price_multiple": 2}}],
    )
    horizons: tuple[_Years, ...] = Field(
        (1, 3, 5, 10), description="The years at which each holding is stored, beside the last"
    )
    cases: tuple[Literal[_Case, _CalibratedCase], ...] = Field(
        get_args(_Case),
        description="The cases beside the central one; severe_event needs hazard maps",
    )
    retained_earnings: float = Field(
        0.0, strict=True, description="Added to CET1 each year, in the portfolio's currency"
    )
    tax_rate: Fraction = Field(0.0, description="The tax that a loss saves")
    reverse_fall: Fraction = Field(
        0.03, gt=0, lt=1, description="The fall of the CET1 ratio that reverse stress looks for"
    )
    reverse_years: tuple[_Years, ...] = Field(
        (3, 10), description="The years within which it looks; [] switches it off"
    )
    least_coverage: Fraction = Field(
        0.2, description="The run warns if less of bank.rwa is projected; an assumption"
    )
    ramp_years: Amount = Field(
        3.0,
        description="The years in which the price gap opens, under calibrated only in the case "
        "catch_up; an assumption",
    )
    abatement_price: Positive = Field(
        750.0,
        description="The cost of cutting the last tonne, in US dollars of 2010; an assumption",
    )
    max_abatement: Fraction = Field(0.9, description="The most that is cut; an assumption")
    fossil_margin: Fraction | None = Field(
        0.15,
        description="The least EBITDA over revenue of a supplier of fuel, under calibrated its "
        "margin unless this is set; an assumption",
    )
    chronic_share: Fraction = Field(
        0.4, description="The share of revenue that falls with a country's output; an assumption"
    )
    persistence: Fraction = Field(
        0.9, description="The share of piled-up costs that is left a year later; an assumption"
    )
    growth_slope: Amount = Field(
        0.098, le=1, description="The rise in N^-1(PD) for a point less of growth"
    )
    discount_rate: Fraction = Field(0.03, description="Of expected credit losses; an assumption")
    stage2_multiple: Positive = Field(
        3.0, description="The multiple of the PD at origination that is stage 2; an assumption"
    )
    stage2_least_pd: Fraction = Field(
        0.003, description="No PD up to this moves a loan to stage 2; an assumption"
    )
    share_risk_weight: Amount = Field(2.5, le=12.5, description="The risk weight of a share")
    gas_years: _Years = Field(
        50,
        description="The years of a property's added costs that come off its value; an assumption",
    )
    gas_rate: Fraction = Field(0.02, description="The rate that discounts them; an assumption")
    high_pass_through: Fraction = Field(0.8, description="That of the case so named; an assumption")
    repricing_years: _Years = Field(
        10, description="The years of costs that sudden_repricing foresees; an assumption"
    )
    repricing_rate: Fraction = Field(
        0.055, description="The rate that discounts those; an assumption"
    )
    renewal_pd: Fraction = Field(
        0.2,
        description="Above this PD a default is not lent again, in the structural cases or under "
        "calibrated; an assumption",
    )
    rating_sensitivity: Fraction = Field(
        1.0, description="The share of a move in logit(PD) that reaches IRB's RWA; an assumption"
    )
    energy_use: dict[str, Amount] = Field(
        _ENERGY_USE, description="By label, a property's kWh for each m2 a year; an assumption"
    )
    kg_per_kwh: Amount = Field(
        0.2, le=2, description="CO2 from a kWh that a property uses; an assumption"
    )
    value_per_m2_eur: Positive = Field(
        3000.0, description="What gives a missing floor_area from a property's value; an assumption"
    )
    asset_turnover: dict[str, Positive] = Field(
        _TURNOVERS, description="Under calibrated, revenue over assets by section; an assumption"
    )
    margin: dict[str, Fraction] = Field(
        _MARGINS, description="Under calibrated, EBITDA over revenue by section; an assumption"
    )
    pass_through: Fraction = Field(
        0.7, description="Under calibrated, the share of a cost that customers pay; an assumption"
    )
    power_pass_through: Fraction = Field(
        0.8, description="Under calibrated, that share in NACE section D; an assumption"
    )
    benchmarks: dict[str, Amount] = Field(
        {"electricity": 0.46, "steel": 1.46, "cement": 0.55},
        description="Under calibrated, the tonnes for a unit of production that its price makes "
        "up for; an assumption",
    )
    fuel_factors: dict[str, Fraction] = Field(
        {"B05": 1.0, "B06": 0.5, "B062": 0.7, "B09": 0.5, "C19": 0.5},
        description="Under calibrated, lost demand for each share that is abated, by NACE code; "
        "an assumption",
    )
    earnings_slope: Amount = Field(
        1.85,
        le=20,
        description="Under calibrated, the rise in logit(PD) if a cost takes all earnings; fitted",
    )
    balance_sheet_weight: Amount = Field(
        0.25, le=20, description="Under calibrated, the weight of the accounts logit's move; fitted"
    )
    insolvent_pd: Fraction = Field(
        0.07, lt=1, description="Under calibrated, the least PD of a firm that costs make insolvent"
    )
    largest_gain: Amount = Field(
        0.5,
        le=20,
        description="Under calibrated, the most that a firm's logit(PD) can fall; an assumption",
    )
    short_term_baseline_pd: Fraction | None = Field(
        None,
        gt=0,
        lt=1,
        description="The baseline PD of a short-term scenario that has none",
        examples=[0.05],
    )
    short_term_sectors: dict[str, str] = Field(
        {},
        description="By sector or NACE code, its sector in the short-term scenarios",
        examples=[{"D35.11": "Gas Fired"}],
    )

    @field_validator("derived_scenarios", mode="before")
    @classmethod
    def _without_dropped(cls, scenarios: Any) -> Any:
        if not isinstance(scenarios, dict):
            return scenarios
        return {name: scenario for name, scenario in scenarios.items() if scenario is not False}

    @field_validator(*_KEYS)
    @classmethod
    def _over_defaults(cls, given: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        """A table that sets some figures keeps the others."""
        name = str(info.field_name)
        pattern, meaning = _KEYS[name]
        for key in given:
            if not re.fullmatch(pattern, key):
                raise ValueError(f"has the key {key!r}. Write {meaning}.")
        return dict(cls.model_fields[name].default) | given


class Sources(Strict):
    emission_plans: SourceSettings = SourceSettings()
    country_regions: SourceSettings = SourceSettings()
    supply_chain: SourceSettings = SourceSettings()


class Sections(Strict):
    projection: ProjectionSettings = ProjectionSettings()
