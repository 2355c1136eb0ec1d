import numpy as np
import pytest
from support import TODAY, Book, cli

from climrisk_dagster.models.carbon_tax import value_ratios

T = np.arange(51)
DISCOUNT = 0.945**T
NET_ZERO = 20.0 * np.minimum(T, 25)  # above the price of 2025
SOUND = {"debt_exposure": 1e6, "leverage": 0.6, "maturity_years": 4, "asset_volatility": 0.25}
FAULTS = [
    ({"sector": "Z.99"}, "unknown_nace_code", "sector"),
    ({"sector": None}, "unknown_nace_code", "sector"),
    ({"leverage": 0}, "invalid_leverage", "leverage"),
    ({"leverage": 45}, "invalid_leverage", "leverage"),
    ({"leverage": None}, "missing_value", "leverage"),
    ({"asset_volatility": -0.2}, "invalid_volatility", "asset_volatility"),
    ({"equity_volatility": 0}, "invalid_volatility", "equity_volatility"),
    ({"maturity_years": 0}, "invalid_maturity", "maturity_years"),
    ({"pass_through": 1.5}, "invalid_share", "pass_through"),
    ({"asset_shock": -0.1}, "invalid_share", "asset_shock"),
    ({"debt_exposure": -5}, "invalid_amount", "debt_exposure"),
    ({"asset_value": 0}, "invalid_amount", "asset_value"),
    ({"asset_shock": None}, "missing_shock", "asset_shock"),
    ({"asset_volatility": None}, "missing_volatility", "asset_volatility"),
    (
        {"asset_volatility": None, "equity_volatility": 0.4, "leverage": 1.5},
        "missing_volatility",
        "asset_volatility",
    ),
]


def sector_book(folder):
    book = Book(folder)
    book.tables = {"scenarios": book.tables["scenarios"]}
    return book


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    book = sector_book(tmp_path_factory.mktemp("sectors"))
    book.settings = """
        bank = {cet1 = 2e7, rwa = 1e8, total_assets = 4e8}
        reverse_stress.loss_limit = 2e6
        scenarios.overrides.steady.carbon_step = 4.0
    """

    def add(sector, **row):
        book.add("sectors", **{"sector": sector} | SOUND | row)

    for fault, _, _ in FAULTS:
        book.add("sectors", **{"sector": "G.47", "asset_shock": 0.1} | SOUND | fault)
    add("C.24", asset_shock=0.3, equity_exposure=1e5)
    add("C.23", asset_shock=0.7, asset_shock_pass_through=0.4)
    add("H.51", asset_shock=1, equity_exposure=1e5)
    add("D.35.1", emissions=1e5, asset_value=1e9, scope3_shock=0.1)
    for years, size, sigma in ((1, 1e8, 0.3), (5, 1e10, 0.2), (9, 10**9.5, None)):
        row = {"maturity_years": years, "asset_value": size, "asset_volatility": sigma}
        add("C20", emissions=size * 2e-4, pass_through=0.8, adaptation=0, **row)
    hull = {"leverage": 10 * np.exp(-0.02) / 12.3954, "equity_volatility": 0.8}
    add("F", asset_shock=0, asset_volatility=None, maturity_years=1, **hull)
    return book.publish()


@pytest.fixture(scope="module")
def flat(run):
    return run.table("marts.flat_tax_losses", ["tax_case", "bucket_id"])


def test_a_faulty_row_is_excluded_with_its_row_and_column(run, flat):
    excluded = run.sql("from marts.exclusions where book = 'sectors'")
    assert len(excluded) == len(FAULTS)
    for row, (_, reason, column) in enumerate(FAULTS, 2):
        found = excluded[excluded["detail"].str.contains(rf"sectors.csv, row {row}\b")]
        assert found["reason"].tolist() == [reason]
        assert column in found["detail"].item()
    assert len(flat) == 2 * 8


def test_a_given_shock_stands_and_is_shared_out(flat):
    debt, equity = value_ratios(0.3, 0.6, 0.25, 0.03, 4)
    for case in ("no_pass_through", "pass_through"):
        assert flat.loc[(case, "C.24"), "asset_shock"] == 0.3
        loss = flat.loc[(case, "C.24"), "loss"]
        assert loss == pytest.approx(1e6 * (1 - debt) + 1e5 * (1 - equity))
    assert flat.xs("C.23", level=1)["asset_shock"].tolist() == [0.7, 0.4]


def test_a_whole_shock_loses_the_exposure_and_none_loses_nothing(flat):
    assert flat.loc["no_pass_through"].loc[["H.51", "F"], "loss"].tolist() == [1.1e6, 0]


def test_emissions_become_a_shock_with_the_sectors_defaults(flat):
    gross = 1e-4 * 100 * DISCOUNT.sum()
    shocks = flat.xs("D.35.1", level=1)["asset_shock"]
    assert shocks["no_pass_through"] / gross == pytest.approx(0.832, abs=5e-4)
    assert (shocks["pass_through"] - 0.1) / gross == pytest.approx(0.639, abs=5e-4)
    own = flat.loc[("pass_through", "C20#1"), "asset_shock"]
    assert own == pytest.approx(2e-2 * (1 + 0.2 * DISCOUNT[1:].sum()))


def test_volatility_is_solved_or_regressed(run, flat):
    rows = flat.loc["pass_through"].loc[["F", "C20#3"]]
    assert rows["volatility_source"].tolist() == ["equity", "regression"]
    np.testing.assert_allclose(rows["asset_volatility"], [0.212305, 0.225], atol=2e-6)
    warned = run.sql("from marts.warnings where reason = 'volatility_regressed'")
    assert warned["record_id"].tolist() == ["C20#3"]


@pytest.mark.parametrize(
    ("scenario", "tax"), [("net_zero_2050", NET_ZERO), ("steady", NET_ZERO / 5)]
)
def test_a_scenario_taxes_the_price_above_todays(run, scenario, tax):
    query = (
        f"marts.carbon_tax_losses where scenario = '{scenario}' and tax_case = 'no_pass_through'"
    )
    shocks = run.table(query, "bucket_id")["asset_shock"]
    assert shocks["C.24"] == pytest.approx(0.3 * (DISCOUNT @ tax) / (100 * DISCOUNT.sum()))
    assert shocks["C20#1"] == pytest.approx(2e-4 * DISCOUNT @ tax)


def test_totals_are_shares_of_capital_and_assets(run, flat):
    total = run.table("marts.flat_tax_summary where tax_case = 'pass_through'", "book").loc["all"]
    loss = flat.loc["pass_through", "loss"].sum()
    actual = total[["loss", "share_of_cet1", "share_of_assets"]].tolist()
    assert actual == pytest.approx([loss, loss / 2e7, loss / 4e8])
    assert total[["valued_exposure", "unvalued_exposure"]].tolist() == [8.2e6, 14e6]


def test_sensitivities(run, flat):
    query = "marts.tax_sensitivities where book = 'sectors' and tax_case = 'no_pass_through'"
    losses, rows = run.table(query, "sensitivity")["loss"], flat.loc["no_pass_through"]

    def total(shock, **options):
        firm = (rows["leverage"], rows["asset_volatility"], 0.03, rows["maturity_years"])
        debt, equity = value_ratios(shock, *firm, **options)
        return rows["debt_exposure"] @ (1 - debt) + rows["equity_exposure"] @ (1 - equity)

    shock = rows["asset_shock"]
    assert losses["base"] == pytest.approx(rows["loss"].sum())
    assert losses["bankruptcy_cost"] == pytest.approx(total(shock, bankruptcy_cost=0.2))
    assert losses["jumps"] == pytest.approx(total(shock, jumps=(0.2, -0.1, 0.15)))
    kept = DISCOUNT @ np.minimum(T / 10, 1) / DISCOUNT.sum()
    # The one row that adapts keeps a little less than the others.
    assert losses["phased_tax"] == pytest.approx(total(shock * kept), rel=1e-3)


def test_without_an_exchange_rate_the_flat_tax_still_runs(tmp_path):
    book = sector_book(tmp_path)
    book.tables = {"sectors": [{"sector": "C.24", "asset_shock": 0.3} | SOUND]}
    book.settings = 'currency = "GBP"\ncarbon_tax.flat_tax_currency = "GBP"'
    printed = cli("run", book.write(), "--scenario", "ndcs").stdout
    assert "USD has no exchange rate to GBP" in " ".join(printed.split())
    assert f"{1e6 * (1 - value_ratios(0.3, 0.6, 0.25, 0.03, 4)[0]):,.0f}" in printed
    assert book.sql("from marts.carbon_tax_losses")["loss"].isna().all()


def test_the_flat_tax_is_converted(tmp_path):
    book = sector_book(tmp_path)
    book.settings = 'currency = "USD"'
    book.add("fx_rates", currency="USD", date=TODAY, per_eur=1.25)
    book.add("sectors", sector="C.24", emissions=1, asset_value=1e4, adaptation=0, **SOUND)
    shocks = book.ask("from marts.flat_tax_losses").set_index("tax_case")["asset_shock"]
    assert shocks["no_pass_through"] == pytest.approx(125e-4 * DISCOUNT.sum())


def test_a_book_of_faulty_rows_alone_lists_them(tmp_path):
    book = sector_book(tmp_path)
    book.add("sectors", sector="Widgets", asset_shock=0.3, **SOUND)
    assert "unknown_nace_code" in cli("run", book.write(), "--full").stdout
    assert book.sql("from marts.flat_tax_summary")["valued_exposure"].eq(0).all()
