"""The example's sector book: published figures for each industry, and made-up exposures."""

import pandas as pd

from climrisk_dagster.books.common import MADE_UP
from climrisk_dagster.example import Example

# Reinders, Schoenmaker and van Dijk (2019): the asset-weighted means of leverage (Table 3) and of
# equity volatility (Table 2), and the shocks without and with pass-through (Table 7).
# The last figure, the exposure in EUR million, is made up.
_INDUSTRIES = [
    ("A.01.1", "Non-perennial crops", 0.27, 0.31, 0.24, 0.13, 90),
    ("A.01.4", "Animal production", 0.57, 0.20, 0.24, 0.13, 160),
    ("A.01.6", "Support to agriculture", 0.50, 0.35, 0.24, 0.13, 30),
    ("A.02", "Forestry and logging", 0.61, 0.28, 0.02, 0.01, 20),
    ("B.05", "Coal and lignite", 0.40, 0.37, 0.27, 1.00, 10),
    ("B.06", "Crude oil and natural gas", 0.42, 0.19, 0.27, 0.65, 70),
    ("B.07", "Metal ores", 0.36, 0.54, 0.27, 0.35, 20),
    ("B.08", "Other mining and quarrying", 0.48, 0.62, 0.27, 0.35, 20),
    ("B.09", "Support to mining", 0.48, 0.43, 0.27, 0.45, 40),
    ("C.17", "Paper", 0.41, 0.43, 0.16, 0.08, 50),
    ("C.19", "Coke and refining", 0.52, 0.20, 0.62, 0.58, 40),
    ("C.20", "Chemicals", 0.43, 0.27, 0.22, 0.12, 120),
    ("C.22", "Rubber and plastics", 0.39, 0.47, 0.03, 0.01, 60),
    ("C.23", "Non-metallic minerals", 0.42, 0.30, 0.73, 0.39, 40),
    ("C.24", "Basic metals", 0.50, 0.55, 0.82, 0.44, 50),
    ("D.35.1", "Electric power", 0.66, 0.31, 0.58, 0.44, 150),
    ("D.35.2", "Gas supply", 0.61, 0.20, 0.58, 0.61, 30),
    ("H.49", "Land transport and pipelines", 0.59, 0.24, 0.21, 0.11, 90),
    ("H.50", "Water transport", 0.34, 0.34, 0.93, 0.50, 60),
    ("H.51", "Air transport", 0.55, 0.41, 1.00, 0.50, 20),
    ("H.52", "Warehousing", 0.51, 0.30, 0.03, 0.02, 80),
]
_PUBLISHED = [
    "sector",
    "name",
    "leverage",
    "equity_volatility",
    "asset_shock",
    "asset_shock_pass_through",
]
# Maturity in years, and the shares of the exposure that are debt and equity. All made up.
_BUCKETS = [(0.5, 0.3, 0.0), (3.0, 0.45, 0.01), (8.0, 0.24, 0.0)]

_SETTINGS: dict[str, tuple[object, str]] = {
    "bank.total_assets": (20_000_000_000, MADE_UP),
    "carbon_tax.issuer_sectors": (
        {"Utilities": {"adaptation": 0.2}, "Energy": {"scope3_shock": 0.25}},
        "Assumptions.",
    ),
    "reverse_stress.loss_limit": (120_000_000, "A tenth of the made-up CET1 capital."),
    "channels.nature_dependency": (
        {"Consumer Staples": 0.15, "Utilities": 0.1, "Materials": 0.08},
        "Made-up assumptions.",
    ),
    "share_shocks.events": (
        {
            "carbon_tax_announced": {"kind": "transition", "shock": 0.18, "first_year": 1},
            "repeated_floods": {"kind": "physical", "shock": 0.2, "times": 4, "every_years": 2},
        },
        "Made-up events.",
    ),
}
_NOTE = """\
In sectors.csv the exposures and maturities are made up. Leverage, equity volatility and the asset
shocks are those published by Reinders, Schoenmaker and van Dijk (2019), Tables 2, 3 and 7.
"""


def tables() -> dict[str, pd.DataFrame]:
    rows = [
        dict(zip(_PUBLISHED, published, strict=True))
        | {
            "maturity_years": years,
            "debt_exposure": round(1e6 * millions * debt),
            "equity_exposure": round(1e6 * millions * equity),
        }
        for *published, millions in _INDUSTRIES
        for years, debt, equity in _BUCKETS
    ]
    return {"sectors": pd.DataFrame(rows)}


EXAMPLE = Example(tables, _NOTE, _SETTINGS)
