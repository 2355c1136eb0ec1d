"""Classes, approaches, guarantees and property, on loans that are worked out by hand.

A tonne costs 100 from year 1 on, since nobody abates. There is no growth gap and no warming.
"""

import pytest
from projection_support import BANK, CALIBRATED, Bank
from scipy.special import expit, logit

from climrisk_dagster.models import irb

ANNUITY = (1 - 1.02**-50) / 0.02
NO_ACCOUNTS = dict.fromkeys(["revenue", "total_assets", "scope1", "scope2"])
HOUSEHOLD = NO_ACCOUNTS | {"exposure_class": "retail", "sector": None, "exposure": 2e5, "lgd": 0.1}
HOME = HOUSEHOLD | {"collateral_type": "residential", "collateral_value": 3e5}
SMALL = {"approach": "SA", "revenue": 5e7, "total_assets": 5e7}
STATE = NO_ACCOUNTS | {"sector": None, "pd": None, "country": "IT", "rating": "BBB"}
LOANS = {
    "irb": {"approach": "A-IRB"},
    "standardised": {"approach": "SA", "rating": "BBB+"},
    "own grade": {"approach": "Standardized", "rating": "4b"},
    "own rwa": {"rwa": 3e6},
    "guaranteed": {"guaranteed_share": 0.8},
    "guaranteed with own rwa": {"guaranteed_share": 0.8, "rwa": 3e6},
    "default": {"approach": "SA", "stage": 3, "provision": 1e6},
    "provided for": {"approach": "SA", "stage": 3, "provision": 2e6},
    "default with own rwa": HOME | {"stage": 3, "rwa": 7e4},
    "euro bond": STATE | {"exposure_class": "Central governments"},
    "dollar bond": STATE | {"exposure_class": "sovereign", "currency": "USD"},
    "ministry": STATE | {"sector": "O84.11", "rating": None},
    "state by name": STATE | {"sector": "Government"},
    "town": STATE | {"exposure_class": "local_government", "rating": None},
    "covered": STATE | {"exposure_class": "covered_bond", "rating": None},
    "lender": {"sector": "K64.19", "approach": "SA"},
    "consumer": HOUSEHOLD,
    "home": HOME | {"energy_label": "G"},
    "home by its own use": HOME | {"energy_label": "G", "energy_use": 100, "floor_area": 80},
    "standardised home": HOME | {"approach": "SA"},
    "pledged shares": {"collateral_type": "Securities", "collateral_value": 1e7},
    "other meanings": {"exposure_class": "Wholesale 7", "approach": "?", "product": "Term loan"},
    "small 1": SMALL | {"issuer_id": "small", "exposure": 2e6},
    "small 2": SMALL | {"issuer_id": "small", "exposure": 3e6},
    "not small": SMALL | {"revenue": 5.1e7},
    "failed": {"issuer_id": "partly", "stage": 3},
    "performing": {"issuer_id": "partly"},
    "on demand": {"maturity_years": 0},
}


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    settings = f'{CALIBRATED}{BANK}approach = "irb"\n[projection]\nmax_abatement = 0\ncases = []\n'
    bank = Bank(tmp_path_factory.mktemp("terms"), settings)
    bank.flat_tax()
    bank.add("fx_rates", currency="USD", date=bank.as_of, per_eur=1.25)
    for name, row in LOANS.items():
        bank.loan(name, **row)
    assert not bank.upto("marts.holding_projection", "marts.projection")
    return bank


@pytest.fixture(scope="module")
def loans(bank):
    query = "from marts.holding_projection where scenario = 'tax' and horizon_years = 3"
    found = bank.sql(query).set_index("holding_id")
    return found.assign(rwa_change=found["rwa"] - found["start_rwa"])


@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("standardised", 0.75),
        ("own grade", 1),
        ("default", 0.9 * 1.5),
        ("provided for", 0.8),
        ("euro bond", 0),
        ("dollar bond", 0.5),
        ("ministry", 0),
        ("state by name", 0),
        ("town", 0.2),
        ("covered", 0.2),
        ("lender", 0.4),
        ("small 1", (0.7619 + 0.85) / 2),
        ("small 2", (0.7619 + 0.85) / 2),
        ("not small", 1),
        ("default with own rwa", 0.35),
    ],
)
def test_weights_that_do_not_move(loans, name, weight):
    loan = loans.loc[name]
    assert loan["start_rwa"] == pytest.approx(weight * loan["exposure"])
    assert loan["rwa_change"] == 0


def test_the_approach_changes_no_loss(loans):
    losses = loans["cumulative_climate_loss"]
    assert losses["standardised"] == losses["irb"] > 0


def test_half_of_a_move_in_log_odds_reaches_irb(loans):
    rated = expit((logit(0.01) + logit(loans.loc["irb", "pd"])) / 2)
    assert rated > 0.0101
    assert loans.loc["irb", "rwa"] == pytest.approx(1e7 * irb.corporate_risk_weight(rated, 0.4, 4))


def test_an_own_rwa_follows_the_formula_in_proportion(loans):
    growth = loans.loc["irb", "rwa"] / loans.loc["irb", "start_rwa"]
    assert loans.loc["own rwa", ["start_rwa", "rwa"]].tolist() == pytest.approx([3e6, 3e6 * growth])


def test_a_guarantee_cuts_the_loss_and_cuts_the_change_in_rwa_once(loans):
    changes = loans[["cumulative_climate_loss", "rwa_change"]]
    assert changes.loc["guaranteed"].tolist() == pytest.approx(list(0.2 * changes.loc["irb"]))
    net = changes.loc["guaranteed with own rwa"]
    assert net["cumulative_climate_loss"] == changes.loc["guaranteed", "cumulative_climate_loss"]
    assert net["rwa_change"] == pytest.approx(changes.loc["own rwa", "rwa_change"])


def test_public_borrowers_are_held_need_no_pd_and_are_listed(bank, loans):
    held = ["euro bond", "dollar bond", "ministry", "state by name", "town", "covered"]
    assert set(loans.index[loans["status"] == "held"]) == set(held)
    assert (loans.loc[held, "cumulative_climate_loss"] == 0).all()
    today = bank.sql("from marts.projection where book = 'all' and horizon_years = 0").iloc[0]
    assert today["held_exposure"] == pytest.approx(loans.loc[held, "exposure"].sum())
    assert today["unassessed_exposure"] == 0


def test_retail_has_no_maturity_term(loans):
    assert loans.loc["consumer", "rwa"] == pytest.approx(2e5 * irb.retail_risk_weight(0.01, 0.1))
    assert loans.loc["home", "start_rwa"] == pytest.approx(
        2e5 * irb.mortgage_risk_weight(0.01, 0.1)
    )


@pytest.mark.parametrize(
    ("name", "kwh"),
    [("home", 100 * 450), ("home by its own use", 80 * 100), ("standardised home", 100 * 200)],
)
def test_a_home_loses_the_annuity_of_its_carbon_cost_and_its_owner_keeps_the_pd(loans, name, kwh):
    value = 3e5 - ANNUITY * 100 * kwh * 0.2 / 1000
    lgd = 0.1 * (0.4 - 0.2 * 0.6 * value / 2e5) / (0.4 - 0.2 * 0.6 * 3e5 / 2e5)
    found = loans.loc[name, ["collateral_value", "lgd", "pd"]]
    assert found.tolist() == pytest.approx([value, lgd, 0.01])


def test_a_cheaper_home_secures_less_of_a_standardised_loan(loans):
    home = loans.loc["standardised home"]
    assert home["start_rwa"] == pytest.approx(0.2 * 165_000 + 0.75 * 35_000)
    assert home["rwa_change"] == pytest.approx(0.55 * (3e5 - home["collateral_value"]) * 0.55)


def test_a_default_keeps_its_property_and_its_lgd(loans):
    found = loans.loc[
        "default with own rwa", ["collateral_value", "lgd", "cumulative_climate_loss"]
    ]
    assert found.tolist() == [3e5, 0.1, 0]


@pytest.mark.parametrize("name", ["other meanings", "pledged shares"])
def test_a_value_that_means_something_else_is_read_as_blank(loans, name):
    figures = ["pd", "lgd", "rwa", "cumulative_climate_loss"]
    assert loans.loc[name, figures].tolist() == loans.loc["irb", figures].tolist()


@pytest.mark.parametrize(
    ("reason", "named"),
    [
        ("unknown_value", "Wholesale 7"),
        ("class_inferred", "ministry"),
        ("class_inferred", "lender"),
        ("partly_in_default", "partly"),
        ("matured", "on demand"),
    ],
)
def test_what_is_guessed_or_doubtful_is_warned_of(bank, reason, named):
    warnings = bank.warnings().loc[[reason]]
    assert (warnings["record_id"] + warnings["detail"]).str.contains(named).any()


def test_the_banks_approach_is_that_of_loans_that_give_none(tmp_path):
    bank = Bank(tmp_path, f'preset = "prudent"\n{BANK}approach = "standardised"\n')
    bank.flat_tax()
    bank.loan("unrated")
    path = bank.ask("from marts.capital_path where scenario = 'tax' order by horizon_years")
    assert path["cet1_ratio"].is_monotonic_decreasing
    expected = (30e6 - path["cumulative_climate_loss"]) / 200e6
    assert path["cet1_ratio"].tolist() == pytest.approx(list(expected))
    assert "approach_assumed" not in bank.warnings("marts.capital_path").index
