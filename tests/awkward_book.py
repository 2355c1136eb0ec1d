"""One small project with three books, and a record for every branch of the methods."""

from functools import cache

import numpy as np
from mortgage_support import LOAN, Tape
from support import CLOSES, DAYS, SHARES, TODAY, Book

NAMES = ["<b>R&D</b>", "=1+1", "@SUM(A1)", "<r><t>x</t></r>", "{=1+1}", "http://a.invalid", "007"]
SETTINGS = {
    "standard": """simulated = true
        climate.scope3_weight = 0.5
        capital.rating_pds = { BB = 0.01, "B-" = 0.06 }
        mortgages.warming_factors = { flood = 2.0 }
        mortgages.loan_behaviour = "damage_dependent"
        mortgages.hazards.fire = { regions = { Drenthe = 0.7 }, damage_share = 1.0 }""",
    "paper": """preset = "paper"
        currency = "USD"
        capital = { rating_pds = { BB = 0.01, "B-" = 0.06 }, pd_floor = 0.0 }
        scenarios.overrides.net_zero_2050 = { carbon_step = 24.25, carbon_step_currency = "EUR" }
        mortgages.warming_factors = { flood = 2.0 }
        mortgages.lgd.curve = [[0.5, 0.02], [1.0, 0.12], [2.0, 0.5]]""",
}


@cache
def published(root, preset):
    """Test modules share it, so none may change it."""
    book = Book(root / f"awkward_{preset}")
    book.settings = SETTINGS[preset]
    warming = Tape(root).tables["scenarios"][1]
    book.add("scenarios", **warming | {"Scenario": "Net Zero 2050"})
    book.scenario("Cold", 40)
    for currency, rate in {"USD": 1.25, "GBP": 0.8}.items():
        book.add("fx_rates", currency=currency, date="2024-01-01", per_eur=rate)
    book.add("yields", currency="USD", date=TODAY, yield_pct=4, country="US")
    book.add("yields", currency="USD", date="2025-12-30", yield_pct=-0.5, country="EC")
    _issuers(book)
    _loans(book)
    _sectors(book)
    return book.publish()


def _issuers(book):
    sheets = [("2023-12-31", 10e9, 20e9), ("2025-06-30", 30e9, 80e9), (TODAY, 25e9, 80e9)]
    book.tables["emissions"][0]["scope3"] = 4e7
    book.issuer("own", pd=0.02, name=NAMES[0], holding={"lgd": 0.3, "maturity_years": 5})
    book.add("holdings", holding_id="long", issuer_id="own", exposure=3e6, maturity_years=20.5)
    book.add("holdings", holding_id="share", issuer_id="own", exposure=2e5, instrument="equity")
    book.add("holdings", holding_id="yen", issuer_id="own", exposure=9e9, currency="JPY")
    book.add("holdings", holding_id="stray", issuer_id="nobody", exposure=7e5, maturity_years=10)
    book.issuer("floored", pd=1e-6, name=NAMES[1], holding={"maturity_years": 0.2})
    book.issuer("default", pd=1, name=NAMES[2], holding={"elbe": 0.3, "maturity_years": 20})
    book.add("holdings", holding_id="plain_default", issuer_id="default", exposure=1e5)
    book.issuer("proxy", rating="BB+", counts=[], name=NAMES[3])
    book.issuer("alone", rating="B-", counts=[], sector="Boats", name=NAMES[4])
    book.issuer("lost", counts=[], name=NAMES[5])
    book.issuer("estimated", scope1=None, name=NAMES[6])
    book.issuer("debtless", sheets=[(TODAY, 0, 0)])
    book.issuer("growing", sheets=sheets)
    book.issuer("early", sheets=sheets, closes=np.r_[CLOSES[:-3], [np.nan] * 3])
    book.issuer("dollars", currency="USD", quote_currency="GBp", closes=CLOSES * 64)
    book.tables["holdings"][-1]["currency"] = "GBP"
    halved = np.where(DAYS >= "2025-07-01", CLOSES / 2, CLOSES)
    book.issuer("split", closes=halved, counts=[("2025-01-01", SHARES)])
    book.add("splits", issuer_id="split", date="2025-07-01", ratio=2)
    book.issuer("small", pd=0.03)
    book.tables["balance_sheets"][-1]["revenue"] = 20e6
    book.issuer("unheld")
    book.tables["holdings"].pop()


def _loans(book):
    applied = {"income_at_application": 50_000, "application_date": "2015-03-01"}
    for key, row in {
        "A": {"income": 70_000, "pd": 0.01, "lgd": 0.2, "energy_label": "a++", "maturity_years": 5},
        "aged": applied | {"age": 41, "bureau_score": "D", "arrears": 1, "energy_label": "G"},
        "indexed": applied | {"region": "Limburg", "energy_label": "H", "maturity_years": 25},
        "no_income": {"region": "Drenthe", "energy_label": "G"},
        "poor": {"income": 0, "region": "Drenthe"},
        "repaid": {"income": 20_000, "outstanding": 0, "region": "Drenthe"},
        "safe": {"income": 90_000, "pd": 1e-5, "lgd": 0.01, "outstanding": 50_000},
        "in_default": {"in_default": "yes", "lgd": 0.3, "elbe": 0.2, "income": 40_000},
        "no_elbe": {"pd": 1, "region": "Limburg"},
        "pounds": {"currency": "GBP", "income": 60_000},
        "no_rate": {"currency": "JPY"},
        "no_home": {"collateral_value": 0, "energy_label": "G"},
    }.items():
        book.add("mortgages", loan_id=key, **LOAN | row)
    book.add("hazard_exposures", hazard="Flood", probability=0.02, loan_id="A")
    book.add("hazard_exposures", hazard="flood", probability=0.004, region="limburg")
    book.add("hazard_exposures", hazard="flood", probability=0, region="Drenthe")


def _sectors(book):
    firm = {"debt_exposure": 2e7, "leverage": 0.5, "maturity_years": 3, "asset_volatility": 0.2}
    emitter = {"emissions": 4e5, "asset_value": 1e9, "scope3_shock": 0.1}
    for code, row in [
        ("C.24", {"asset_shock": 0.3, "asset_shock_pass_through": 0.2, "equity_exposure": 1e6}),
        ("C.24", {"asset_shock": 1, "maturity_years": 12}),
        ("D35.1", emitter | {"asset_volatility": None, "equity_volatility": 0.31}),
        ("A", emitter),
        ("Z.99", {"asset_shock": 0.1}),
    ]:
        book.add("sectors", sector=code, **firm | row)
