"""The optional columns of a mortgage tape, on homes that differ in one of them each."""

import pytest
from projection_support import CALIBRATED, Bank

from climrisk_dagster.books.projection.rebuild import model_inputs
from climrisk_dagster.models.projection import workings
from climrisk_dagster.outputs.explain import Published
from climrisk_dagster.warehouse import Store

USUAL = {"outstanding": 2e5, "collateral_value": 2.5e5, "income": 6e4, "floor_area": 120}
USUAL |= {"pd": 0.005, "lgd": 0.12, "energy_label": "G"}
HOMES = {
    "usual": {},
    "no gas": {"energy_label": "A++++"},
    "own use": {"energy_label": "A++++", "energy_use": 150},
    "guaranteed": {"guaranteed_share": 0.75},
    "standardised": {"approach": "SA"},
    "own rwa": {"rwa": 5e4},
    "stage 2": {"stage": 2},
    "stage 3": {"stage": 3},
    "abroad": {"country": "India"},
}


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    settings = '[projection]\nhome_country = "NL"\nmax_abatement = 0\ncases = []\n'
    bank = Bank(tmp_path_factory.mktemp("homes"), CALIBRATED + settings)
    bank.flat_tax()
    for name in ("Current Policies", "Tax"):
        bank.path(name, {2025: 20, 2050: 20}, region="Asia (R5)")
    for name, row in HOMES.items():
        bank.add("mortgages", loan_id=name, **USUAL | row)
    return bank.publish()


@pytest.fixture(scope="module")
def homes(bank):
    """Each home's figures, by horizon."""
    store = Store(bank.output)
    run = Published(store, store.catalog(store.runs.numbers()[-1]), None, 3)
    figures = {name: workings(*model_inputs(run, "tax", name, is_mortgage=True)) for name in HOMES}
    return {name: {key: path[0] for key, path in own.items()} for name, own in figures.items()}


def loss(home):
    return home["cumulative_climate_loss"][3]


def rwa_change(home):
    return home["rwa"][3] - home["rwa"][0]


def test_the_homes_add_up_to_the_book(bank, homes):
    query = "from marts.projection where scenario = 'tax' and book = 'all' and horizon_years = 3"
    total = bank.sql(query).iloc[0]
    assert total["cumulative_climate_loss"] == pytest.approx(sum(map(loss, homes.values())))
    assert total["rwa_change"] == pytest.approx(sum(map(rwa_change, homes.values())))


def test_the_best_labels_burn_no_gas_and_an_own_use_wins(homes):
    assert loss(homes["usual"]) > 0
    assert loss(homes["no gas"]) == 0
    assert homes["own use"]["carbon_cost"][3] == pytest.approx(100 * 120 * 150 * 0.2 / 1000)


def test_a_guarantee_keeps_its_share_as_it_is(homes):
    for change in (loss, rwa_change):
        assert change(homes["guaranteed"]) == pytest.approx(0.25 * change(homes["usual"]))


def test_a_standardised_mortgage_is_split_at_55_percent_of_the_value(homes):
    home = homes["standardised"]
    for year in (0, 3):
        secured = 0.55 * home["value"][year]
        assert home["rwa"][year] == pytest.approx(0.2 * secured + 0.75 * (2e5 - secured))
    assert rwa_change(home) > 0


def test_an_own_rwa_follows_the_formula(homes):
    usual = homes["usual"]["rwa"]
    assert list(homes["own rwa"]["rwa"]) == pytest.approx(list(5e4 * usual / usual[0]))


def test_a_given_stage_holds(homes):
    assert [homes[name]["stage"][0] for name in ("usual", "stage 2", "stage 3")] == [1, 2, 3]
    assert homes["stage 2"]["provision"][0] > 5 * homes["usual"]["provision"][0]
    assert loss(homes["stage 3"]) == 0


def test_a_home_abroad_takes_its_own_countrys_price(homes):
    assert homes["usual"]["price_gap"][3] == pytest.approx(100)
    assert homes["abroad"]["price_gap"][3] == 0
