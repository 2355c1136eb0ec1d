"""The corporate book, and capital."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from climrisk_dagster.files import Strict
from climrisk_dagster.settings.sections.types import Approach, Fraction, Positive, Whole

_Coefficient = Annotated[float, Field(ge=-20, le=20, strict=True)]
_Slope = Annotated[float, Field(ge=0, le=20, strict=True)]

PAPER: dict[str, dict[str, object]] = {
    "merton": {"window": "fiscal_year", "returns": "simple", "tolerance": 1e-5},
    "climate": {"jump_weights": "paper"},
}
# The LGDs and the multiplier are those of Articles 161(1) and 153(2) of the CRR, as of CRR3.
PRUDENT: dict[str, dict[str, object]] = {
    "climate": {"jump_spread": "own", "least_peers": 5},
    "capital": {
        "pd_order": "rating_first",
        "default_lgd": 0.4,
        "financial_lgd": 0.45,
        "large_financial_multiplier": 1.25,
    },
}


class MertonSettings(Strict):
    window: Literal["trailing_year", "fiscal_year"] = Field(
        "trailing_year", description="The year of prices ends at as_of, or at the latest accounts"
    )
    returns: Literal["log", "simple"] = Field("log", description="The returns behind a volatility")
    trading_days: Whole = Field(252, gt=0, description="Days a year, to annualise log returns")
    tolerance: Positive = Field(1e-8, le=1e-3, description="The fit's tolerance on volatility")
    long_term_debt_weight: Fraction = Field(
        0.5, description="The share of long-term debt in the default threshold"
    )
    blank_short_term_debt_is_zero: bool = Field(
        False, description="Read a blank short-term debt as 0, and keep the issuer"
    )
    min_threshold_growth: Positive = Field(
        0.5, le=1, description="The least multiple of today's threshold in a year"
    )
    max_threshold_growth: Positive = Field(
        2.0, ge=1, description="The greatest multiple of today's threshold in a year"
    )
    largest_split: Whole = Field(20, ge=2, description="The largest n of a suspected n-for-1 split")
    real_moves: tuple[str, ...] = Field(
        (), description="Issuers whose split-like move in market cap was real"
    )
    publication_lag_months: Whole = Field(
        0, ge=0, le=60, description="Months after which accounts and emissions count as known"
    )


class ClimateSettings(Strict):
    scope3_weight: Fraction = Field(0.0, description="The share of scope 3 emissions priced")
    jump_weights: Literal["poisson", "paper"] = Field(
        "poisson", description="The weights of the sum over jumps"
    )
    assumed_volatility: Positive = Field(
        0.25, le=2, description="The asset volatility of a borrower that has no fit"
    )
    jump_spread: Literal["sector", "own"] = Field(
        "sector", description="Whose figures give the spread of an issuer's jumps"
    )
    least_peers: Whole = Field(
        0,
        ge=0,
        description="With fewer reporting peers, an estimate takes its industry's intensity; "
        "0 switches that off",
    )
    clean_power_share: Fraction = Field(
        0.05,
        description="The share of the power industry's scope 1 that an estimate gives to grids and "
        "renewables; an assumption",
    )


class PdLogitSettings(Strict):
    distance_intercept: _Coefficient = Field(
        -3.133, description="The logit of the PD at no distance to default"
    )
    distance_slope: _Slope = Field(0.705, description="Its fall for each unit of that distance")
    accounts_intercept: _Coefficient = Field(
        -6.705, description="The logit of the PD with no liabilities or EBIT"
    )
    leverage_slope: _Slope = Field(2.592, description="Its rise with liabilities over assets")
    profit_slope: _Slope = Field(2.002, description="Its fall with EBIT over assets")


class CapitalSettings(Strict):
    pd_floor: Fraction = Field(0.0005, lt=1, description="The least base PD; 0 switches it off")
    pd_order: Literal["merton_first", "rating_first"] = Field(
        "merton_first",
        description="After an own PD: the Merton PD and then the rating, or as staging.start_pds",
    )
    default_lgd: Fraction = Field(0.45, description="The LGD of a holding that gives none")
    financial_lgd: Fraction | None = Field(
        None, description="The same for a financial firm, if it differs", examples=[0.45]
    )
    large_financial_multiplier: float = Field(
        1.0,
        ge=1,
        le=2,
        strict=True,
        description="On the correlation of a financial firm with assets of EUR 70 billion or more",
    )
    default_maturity_years: Positive = Field(
        2.5, description="The maturity of a holding that gives none"
    )
    default_ccf: Fraction = Field(
        0.4, description="The share of an undrawn amount in EAD, for a loan that gives none"
    )
    sme_adjustment: bool = Field(
        True,
        description="Lower the correlation of firms with sales under EUR 50 million, and under "
        "calibrated give them the supporting factor",
    )
    covered_bond_weight: Fraction = Field(
        0.2, description="The risk weight of an unrated covered bond; an assumption"
    )
    rating_pds: dict[str, Fraction] = Field(
        {},
        description="Long-run default rates by rating",
        examples=[{"A": 0.0006, "BBB": 0.002, "BB": 0.008}],
    )
    pd_logit: PdLogitSettings = PdLogitSettings()


class BankSettings(Strict):
    cet1: Positive | None = Field(
        None, description="CET1 capital, in the portfolio's currency", examples=[1_000_000_000]
    )
    rwa: Positive | None = Field(
        None, description="The whole bank's RWA, in that currency", examples=[7_000_000_000]
    )
    total_assets: Positive | None = Field(
        None,
        description="The bank's total assets, in the portfolio's currency",
        examples=[15_000_000_000],
    )
    approach: Approach | None = Field(
        None,
        description="That of a loan that gives none; if unset, irb with a warning",
        examples=["standardised"],
    )
    cet1_requirement: Fraction | None = Field(
        None,
        gt=0,
        lt=1,
        description="The CET1 ratio that the bank must hold, with its buffers",
        examples=[0.105],
    )
    standardised_rwa: Positive | None = Field(
        None,
        description="The whole bank's RWA by the standardised approach; it switches on the output "
        "floor",
        examples=[12_000_000_000],
    )
    unfloored_rwa: Positive | None = Field(
        None,
        description="The bank's RWA before the output floor; if unset, rwa",
        examples=[7_000_000_000],
    )
    floor_factor: Fraction | None = Field(
        None,
        description="The output floor's share of standardised_rwa, with no cap; if unset, that in "
        "force at as_of",
        examples=[0.725],
    )

    @model_validator(mode="after")
    def _both(self) -> Self:
        if (self.cet1 is None) != (self.rwa is None):
            raise ValueError("only one of cet1 and rwa is set. Set both, or neither.")
        return self

    @model_validator(mode="after")
    def _floor_has_its_figures(self) -> Self:
        needs = {
            "cet1_requirement": "rwa",
            "standardised_rwa": "rwa",
            "unfloored_rwa": "standardised_rwa",
            "floor_factor": "standardised_rwa",
        }
        for name, needed in needs.items():
            if getattr(self, name) is not None and getattr(self, needed) is None:
                raise ValueError(f"{name} has no effect without {needed}. Set that too.")
        return self

    @field_validator("cet1")
    @classmethod
    def _an_amount(cls, cet1: float | None) -> float | None:
        if cet1 is not None and cet1 < 1:
            raise ValueError(f"{cet1} looks like a ratio. Give the amount of capital.")
        return cet1


class Sections(Strict):
    merton: MertonSettings = MertonSettings()
    climate: ClimateSettings = ClimateSettings()
    capital: CapitalSettings = CapitalSettings()
    bank: BankSettings = BankSettings()
