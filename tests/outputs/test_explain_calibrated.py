"""The worksheets of the preset calibrated, recomputed from the printed text alone."""

import pytest
from projection_support import BANK, CALIBRATED, GDP, WARMING, Bank
from support import cli
from worksheets import explained, recompute

NO_ACCOUNTS = dict.fromkeys(["revenue", "total_assets", "scope1", "scope2"])
HOME = NO_ACCOUNTS | {"exposure_class": "retail", "sector": None, "exposure": 2e5, "lgd": 0.1}
HOME |= {"collateral_type": "residential", "collateral_value": 2.2e5}
OFFICE = {"sector": "L68", "collateral_type": "commercial", "collateral_value": 1.2e7}
LOANS = {
    "plain": {},
    "estimated": NO_ACCOUNTS | {"sector": "D35.13"},
    "financed": NO_ACCOUNTS | {"financed_emissions": 8e3, "rwa": 4e6},
    "coal": {"sector": "B05", "ebitda": 4e7, "pd": 0.15, "guaranteed_share": 0.3},
    "insolvent": {"scope1": 2e6, "total_liabilities": 2.4e8, "pd": 0.0005},
    "wind": {"sector": "D35.11", "scope1": 0, "product": "electricity", "production": 2e6},
    "small": {"revenue": 2e7, "total_assets": 3e7, "scope1": 1e4, "exposure": 4e6},
    "office": OFFICE | {"energy_label": "G", "guaranteed_share": 0.5, "rwa": 2e6},
    "standardised office": OFFICE | {"approach": "SA", "energy_use": 300, "floor_area": 5e3},
    "home": HOME,
    "standardised home": HOME | {"approach": "SA", "guaranteed_share": 0.9},
    "consumer": NO_ACCOUNTS | {"exposure_class": "retail", "sector": None},
    "lender": {"sector": "K64.19", "approach": "SA", "rating": "A"},
    "state": NO_ACCOUNTS | {"exposure_class": "sovereign", "pd": None, "country": "BR"},
    "default": {"approach": "SA", "stage": 3, "provision": 3e6},
    "default with own rwa": OFFICE | {"stage": 3, "rwa": 1e6},
}
MORTGAGES = {
    "M1": {"approach": "SA", "energy_use": 250},
    "M2": {"rwa": 3e4, "guaranteed_share": 0.4, "stage": 2},
    "M3": {"energy_label": "A+++", "country": "DE"},
    "M4": {"stage": 3, "approach": "SA", "provision": 1e4},
    "M5": {"pd": 0.3},
}


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    settings = f'{CALIBRATED}{BANK}[projection]\nhome_country = "NL"\ncases = []\n'
    bank = Bank(tmp_path_factory.mktemp("bank"), settings)
    bank.path("Tax", {2020: 0, 2025: 30, 2030: 400, 2050: 900})
    bank.path("Tax", {2025: 1.4, 2050: 3.9}, WARMING, "K")
    bank.path("Current Policies", {2020: 0, 2050: 0})
    for name, gdp in {"Tax": 120, "Current Policies": 150}.items():
        bank.path(name, {2025: 100, 2050: gdp}, GDP, "index")
    for name, row in LOANS.items():
        bank.loan(name, **row)
    usual = {"outstanding": 2e5, "collateral_value": 2.2e5, "income": 6e4, "pd": 0.005}
    for name, row in MORTGAGES.items():
        bank.add("mortgages", loan_id=name, **usual | row)
    return bank.publish()


def worked(bank, key, kind):
    sheets = explained(bank, key, "--scenario", "tax", "--horizon", 10)
    return recompute(sheets[f"Projection of {kind} {key}"])


@pytest.mark.parametrize("name", LOANS)
def test_a_loans_lines_end_at_its_stored_figures(bank, name):
    query = "from marts.holding_projection where scenario = 'tax' and horizon_years = 10"
    stored = bank.sql(query).set_index("holding_id").loc[name]
    seen = worked(bank, name, "holding")
    assert seen["RWA"][-1] == pytest.approx(stored["rwa"])
    if stored["status"] == "stressed":
        assert seen["PD"][-1] == pytest.approx(stored["pd"])
        assert seen["climate_loss"][-1] == pytest.approx(stored["cumulative_climate_loss"])


def test_the_mortgages_lines_add_up_to_the_stored_totals(bank):
    sheets = [worked(bank, name, "loan") for name in MORTGAGES]
    query = "from marts.projection where scenario = 'tax' and horizon_years = 10"
    total = bank.sql(query).set_index("book").loc["mortgages"]
    assert sum(seen["RWA"][-1] for seen in sheets) == pytest.approx(total["rwa"])
    losses = (seen.get("climate_loss", [0])[-1] for seen in sheets)
    assert sum(losses) == pytest.approx(total["cumulative_climate_loss"])


def test_a_project_with_one_method_offers_no_other(bank):
    shown = cli("explain", bank.folder, "plain")
    assert shown.stdout.count("\n== ") == 2, "the holding, and its borrower"
    assert "--full adds" not in shown.stdout
    assert not shown.stderr
