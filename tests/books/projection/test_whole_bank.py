"""The whole pipeline: the reference, a real book, and one start for each loan."""

import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from projection_support import BANK, OTHERS, WARMING, Bank, answers
from support import Book

from climrisk_dagster.books.projection.rebuild import model_inputs
from climrisk_dagster.models.projection import workings
from climrisk_dagster.outputs.explain import Published
from climrisk_dagster.warehouse import Store

NET_ZERO = "net_zero_2050"


def test_the_reference_results(tmp_path, reference):
    bank = Bank(tmp_path)
    bank.add("fx_rates", currency="USD", date=bank.as_of, per_eur=1.175)
    shutil.copy(reference / "projection_loans.csv", bank.write() / "corporate_loans.csv")
    expected = pd.read_csv(reference / "projection_results.csv")
    ask = answers(tmp_path, "marts.holding_projection", scenarios=set(expected["scenario"]))
    key = ["scenario", "holding_id", "horizon_years"]
    ours = ask("from marts.holding_projection").set_index(key).loc[expected.set_index(key).index]
    assert len(ours) == 32
    for name in (
        "year",
        "start_pd",
        "pd",
        "stage",
        "provision",
        "cumulative_climate_loss",
        "rwa",
        "start_rwa",
    ):
        assert_allclose(ours[name], expected[name], rtol=1e-4, err_msg=name)


def test_real_issuers_and_mortgages_give_a_capital_path(tmp_path, us_2012):
    folder = shutil.copytree(us_2012, tmp_path / "bank", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    settings = 'as_of = 2013-02-28\ncurrency = "USD"\npreset = "prudent"\n'
    settings += 'books = ["corporate", "mortgages"]\n'
    settings += '[bank]\ncet1 = 2.6e8\nrwa = 2e9\n[projection]\nhome_country = "US"\ncases = []\n'
    (folder / "climrisk.toml").write_text(OTHERS + settings)
    ask = answers(folder, "marts.capital_path", scenarios=[NET_ZERO, "current_policies"])
    path = ask("from marts.capital_path").pivot(
        index="year", columns="scenario", values="cet1_ratio"
    )
    # The paths start in 2020, which stands for today.
    assert list(path.index) == list(range(2020, 2051))
    assert_allclose(path.loc[2020], 0.13)
    assert (path[NET_ZERO].loc[2021:] < path["current_policies"].loc[2021:]).all()
    assert (path["current_policies"].diff().dropna() < 0).all()
    today = ask(f"from marts.projection where horizon_years = 0 and scenario = '{NET_ZERO}'")
    given = (today["exposure"] + today["unassessed_exposure"]).set_axis(today["book"])
    assert given["mortgages"] == pd.read_csv(folder / "mortgages.csv")["outstanding"].sum()
    assert given["corporate"] == pytest.approx(
        pd.read_csv(folder / "holdings.csv")["exposure"].sum()
    )


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    """Listed issuers, a share, loans and mortgages under the prudent preset."""
    bank = Book(tmp_path_factory.mktemp("whole"))
    bank.settings = f'{OTHERS}preset = "prudent"\nbooks = ["corporate", "mortgages"]\n{BANK}'
    bank.settings += '[projection]\nhome_country = "NL"\nretained_earnings = 1e5\ntax_rate = 0.25\n'
    bank.tables.pop("scenarios")
    Bank.path(bank, "Net Zero 2050", {2020: 10, 2050: 610})
    Bank.path(bank, "Net Zero 2050", {2020: 1.2, 2050: 2.4}, WARMING, "K")
    bank.add("holdings", issuer_id="A", holding_id="share", exposure=2e6, instrument="equity")
    bank.issuer("Bank", sector="Banks", rating="A-", scope1=1e3)
    Bank.loan(bank, "own")
    Bank.loan(bank, "rated", pd=None, rating="Ba2", lgd=None, revenue=2e7)
    Bank.loan(bank, "accounts", pd=None, total_liabilities=1.5e8, ebit=1e7)
    Bank.loan(bank, "failed", stage=3, elbe=0.3)
    bank.add("emission_plans", issuer_id="own", year=2030, reduction=0.95)
    for number in range(3):
        home = {"outstanding": 3e5, "collateral_value": 3.2e5, "income": 7e4, "energy_label": "G"}
        bank.add("mortgages", loan_id=f"M{number}", pd=0.01 * (number + 1), floor_area=150, **home)
    bank.add("mortgages", loan_id="worthless", outstanding=1e5, collateral_value=0)
    bank.add("hazard_exposures", hazard="flood", probability=0.01)
    return bank.publish()


def test_under_prudent_a_loan_has_one_start_in_every_table(bank):
    both = bank.sql(
        """select start_pd, base_pd, start_rwa, capital.rwa, projected.lgd, capital.lgd as usual_lgd
        from marts.holding_projection projected
        join marts.corporate_capital capital using (holding_id)
        where horizon_years = 1 and instrument <> 'equity'"""
    )
    assert len(both) == 7
    assert_allclose(
        both[["start_pd", "start_rwa", "lgd"]], both[["base_pd", "rwa", "usual_lgd"]], rtol=1e-12
    )
    sources = bank.table("marts.projection_inputs", "holding_id")["pd_source"]
    assert set(sources.dropna()) == {"own", "rating", "distance", "accounts"}
    homes = bank.sql("from marts.projection where book = 'mortgages' and horizon_years = 0").iloc[0]
    assert homes["rwa"] == pytest.approx(bank.sql("from marts.mortgage_summary")["rwa"][0])
    assert (homes["exposure"], homes["unassessed_exposure"]) == (9e5, 1e5)


def test_the_capital_path_follows_from_the_total(bank):
    total = bank.sql("from marts.projection where book = 'all' order by horizon_years")
    capital = 30e6 + 1e5 * total["horizon_years"] - 0.75 * total["cumulative_climate_loss"]
    ratio = capital / (200e6 + total["rwa"] - total["rwa"][0])
    assert_allclose(bank.sql("from marts.capital_path order by horizon_years")["cet1_ratio"], ratio)
    central = """from marts.projection_cases where book = 'all' and "case" = 'central'
        order by horizon_years"""
    assert_allclose(bank.sql(central)["cet1_ratio_change"], ratio - 0.15, atol=1e-12)
    kinds = bank.sql(
        "from marts.projection_breakdown where dimension = 'kind' and horizon_years = 3"
    )
    assert set(kinds["label"]) == {"listed", "unlisted", "shares", "mortgages"}
    assert (kinds["cumulative_climate_loss"] > 0).all()


def test_a_share_loses_the_burden_over_its_market_cap(bank):
    share = bank.sql("from marts.holding_projection where holding_id = 'share'").iloc[0]
    cap = bank.sql(
        "select arg_max(market_cap, date) from staging.asset_values where issuer_id = 'A'"
    )
    drivers = bank.sql("from marts.projection_drivers where horizon_years = 1").iloc[0]
    firm = bank.table("marts.projection_inputs", "holding_id").loc["share"]
    gap, cut = 20 / 3, drivers["abatement"]
    warming = 0.04 * firm["warming_ratio"]
    carbon = 1e8 * 0.5 * (gap * (1 - cut) + gap * cut / 2)
    chronic = (
        -0.4
        * 50e9
        * np.expm1((0.00986 - 0.001808 * firm["temperature"] - 0.000904 * warming) * warming)
    )
    assert share["cumulative_climate_loss"] == pytest.approx(
        2e6 * (carbon + chronic) / cap.iloc[0, 0]
    )
    assert share[["pd", "stage"]].isna().all()
    assert share["rwa"] == share["start_rwa"] == 5e6


def test_prudent_lets_floods_grow_and_names_the_hazards_that_do_not(bank):
    acute = """from marts.projection_channels
        where book = 'mortgages' and channel = 'acute' and horizon_years = 10"""
    assert bank.sql(acute)["cumulative_climate_loss"][0] > 0
    assert Bank.warnings(bank).loc["hazard_without_warming", "record_id"] == "foundation"


def test_one_loan_is_rebuilt_from_what_is_stored(bank):
    store = Store(bank.output)
    run = Published(store, store.catalog(store.runs.numbers()[-1]), None, 3)
    for key in ("own", "share", "failed"):
        stored = bank.sql(f"from marts.holding_projection where holding_id = '{key}'")
        figures = workings(*model_inputs(run, NET_ZERO, key))
        for name in ("pd", "cumulative_climate_loss", "rwa"):
            assert_allclose(figures[name][0, stored["horizon_years"]], stored[name])
    assert workings(*model_inputs(run, NET_ZERO, "own"))["abated"][0, 5] == 0.95
    homes = [workings(*model_inputs(run, NET_ZERO, f"M{n}", is_mortgage=True)) for n in range(3)]
    total = bank.sql("from marts.projection where book = 'mortgages' order by horizon_years")
    assert_allclose(
        sum(h["cumulative_climate_loss"][0] for h in homes), total["cumulative_climate_loss"]
    )
    assert homes[0]["carbon_cost"][0, 3] / homes[0]["cost_per_tonne"][0, 3] == pytest.approx(
        150 * 11.5 * 1.9e-3
    )
    assert model_inputs(run, NET_ZERO, "worthless", is_mortgage=True) is None


def test_the_multiple_of_reverse_stress_loses_three_points(tmp_path):
    def made(multiple):
        bank = Bank(tmp_path / str(multiple), BANK.replace("30e6", "3e6").replace("200e6", "2e7"))
        bank.loan("cement")
        bank.path("Tax", {2025: 0, 2035: 100 * multiple})
        return bank

    found = made(1).ask("from marts.reverse_stress").set_index("horizon_years")
    assert list(found["outcome"]) == ["found", "found"]
    assert found["multiple"][3] > found["multiple"][10]
    path = made(found["multiple"][10]).ask("from marts.capital_path where horizon_years <= 10")
    assert path["cet1_ratio"].min() == pytest.approx(0.12, abs=1e-4)


def test_a_bank_smaller_than_its_books_is_warned_of(tmp_path):
    bank = Bank(tmp_path, "[bank]\ncet1 = 1e6\nrwa = 5e6\n")
    bank.loan("cement")
    bank.path("Tax", {2025: 0, 2035: 100})
    assert "198.0%" in bank.warnings("marts.capital_path").loc["bank_rwa_too_low", "detail"]
