"""What must hold of any book, on a seeded one that goes through the whole pipeline."""

import pytest
from numpy.testing import assert_allclose
from projection_support import CALIBRATED, GDP, WARMING, Bank

HOLDINGS = "from marts.holding_projection"
KEY = ["scenario", "holding_id", "horizon_years"]
FIGURES = ["pd", "provision", "cumulative_climate_loss", "rwa"]


def made(folder, preset):
    bank = Bank(folder, f"{preset}[capital]\npd_floor = 0.0\n")
    bank.preset = preset
    bank.random_loans(1, 60)
    if preset:
        bank.random_terms(1)
    for name, (early, late) in {
        "Current Policies": (0, 0),
        "Early": (1, 1),
        "Late": (1, 3),
    }.items():
        bank.path(name, {2025: 20, 2030: 20 + 150 * early, 2050: 20 + 300 * late})
        bank.path(name, {2025: 1.4, 2030: 1.4 + 0.2 * early, 2050: 1.4 + late}, WARMING, "K")
        bank.path(name, {2025: 100, 2030: 110 - 2 * early, 2050: 150 - 5 * late}, GDP, "index")
    for number in range(5):
        home = {"outstanding": 1e5 * (1 + number), "collateral_value": 4e5, "pd": number / 4}
        bank.add("mortgages", loan_id=f"M{number}", income=6e4 if number % 2 else None, **home)
    return bank


@pytest.fixture(scope="module", params=["", CALIBRATED], ids=["standard", "calibrated"])
def bank(tmp_path_factory, request):
    bank = made(tmp_path_factory.mktemp("seeded"), request.param)
    marts = [
        table for table, step in bank.project().steps.items() if step.table.group == "projection"
    ]
    assert not bank.upto(*marts)
    return bank


def test_no_driver_gives_no_change_in_any_case(bank):
    calm = bank.sql("from marts.projection_cases where scenario = 'current_policies'")
    assert calm["case"].nunique() == (10 if bank.preset else 8)
    assert_allclose(calm[["cumulative_climate_loss", "rwa_change"]], 0, atol=1e-6)


def test_paths_that_agree_so_far_give_the_same_so_far(bank):
    loss = bank.sql("from marts.projection where book = 'all'")
    loss = loss.pivot(index="year", columns="scenario", values="cumulative_climate_loss")
    assert_allclose(loss["early"].loc[:2030], loss["late"].loc[:2030], rtol=1e-9)
    assert (loss["late"].loc[2031:] > loss["early"].loc[2031:]).all()


def test_holdings_channels_groups_and_books_add_up(bank):
    rest = "where scenario = 'late' and horizon_years = 10"
    books = bank.sql(f"from marts.projection {rest}").set_index("book")
    loss = books["cumulative_climate_loss"]
    assert loss["all"] == pytest.approx(loss["corporate"] + loss["mortgages"])
    assert bank.sql(f"{HOLDINGS} {rest}")["cumulative_climate_loss"].sum() == pytest.approx(
        loss["corporate"]
    )
    for table, column in (("channels", "book"), ("breakdown", "dimension")):
        parts = bank.sql(f"from marts.projection_{table} {rest}").groupby(column)
        sums = parts["cumulative_climate_loss"].sum()
        assert_allclose(sums, loss[sums.index] if column == "book" else loss["all"])
    given = sum(row["exposure"] for row in bank.tables["corporate_loans"]) + 15e5
    assert books.loc["all", ["exposure", "unassessed_exposure"]].sum() == pytest.approx(given)
    assert books.loc["all", "unassessed_exposure"] > 0


def test_no_borrower_moves_another_and_each_moves_the_right_way(bank, tmp_path):
    other = made(tmp_path, bank.preset)
    loans = list(other.tables["corporate_loans"])
    other.random_loans(9, 30)
    for row in loans:
        for name, column, factor in (("dirtier", "scope1", 2), ("safer", "pd", 0.5)):
            if row[column] and row["pd"] != 1:
                key = f"{name} {row['holding_id']}"
                other.loan(
                    key, **row | {"holding_id": key, "issuer_id": key, column: row[column] * factor}
                )
    before, after = bank.sql(HOLDINGS).set_index(KEY), other.ask(HOLDINGS)
    assert_allclose(after.set_index(KEY).loc[before.index, FIGURES], before[FIGURES], rtol=1e-12)
    for name, sign in (("dirtier", 1), ("safer", -1)):
        twins = after[after["holding_id"].str.startswith(name)]
        pds = twins.assign(holding_id=twins["holding_id"].str.removeprefix(f"{name} ")).set_index(
            KEY
        )["pd"]
        rise = sign * (pds - before["pd"][pds.index])
        assert rise.min() >= 0
        assert (rise > 0).sum() > 100
