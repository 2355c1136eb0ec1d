import math

import numpy as np
import pytest
from scipy.special import ndtr

from climrisk_dagster.models.merton import (
    asset_volatility_from_leverage,
    debt_value,
    distance_to_default,
    equity_value,
    merton_pd,
    project_threshold,
    shocked_pd,
    solve_assets,
)


def test_worked_example_of_maneschijn():
    # Maneschijn (2025), Table 3.1. It prints 1.627%, from a volatility with more digits.
    assert merton_pd(12_322_276_630, 7_562_849_426, 0.2363, 0.045) == pytest.approx(
        0.01625, abs=5e-6
    )


def test_textbook_firm():
    assert merton_pd(100, 80, 0.2, 0.05) == pytest.approx(0.102807, abs=5e-7)


def test_equity_is_the_black_scholes_call():
    # Hull, Options, Futures, and Other Derivatives: spot 42, strike 40, six months.
    assert equity_value(42, 40, 0.2, 0.1, 0.5) == pytest.approx(4.76, abs=0.005)


def test_no_debt_means_no_default():
    assert merton_pd(100, 0, 0.2, 0.05) == 0
    assert equity_value(100, 0, 0.2, 0.05) == 100


def test_precision_far_into_the_tail():
    distance = float(distance_to_default(100, 1, 0.15, 0.0))
    expected = math.erfc(distance / math.sqrt(2)) / 2
    assert 0 < expected < 1e-200
    assert merton_pd(100, 1, 0.15, 0.0) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("first", "last", "years", "expected"),
    [(80, 100, 1, 120), (80, 100, 2, 110), (400, 100, 1, 50), (0, 100, 0.5, 200), (9, 9, 0, 9)],
)
def test_threshold_follows_its_trend_within_bounds(first, last, years, expected):
    assert project_threshold(first, last, years) == expected


@pytest.mark.parametrize("arguments", [(0, 80, 0.2, 0), (100, -1, 0.2, 0), (100, 80, 0, 0)])
def test_values_outside_the_domain_are_refused(arguments):
    with pytest.raises(ValueError, match="must"):
        merton_pd(*arguments)


def test_nan_gives_nan():
    assert np.isnan(merton_pd(np.nan, 80, 0.2, 0.05))


def test_hulls_firm():
    assets, sigma = solve_assets(3, 0.8, 10, 0.05)
    assert assets == pytest.approx(12.3954, abs=5e-5)
    assert sigma == pytest.approx(0.212305, abs=5e-7)
    assert merton_pd(assets, 10, sigma, 0.05) == pytest.approx(0.126971, abs=5e-7)
    assert asset_volatility_from_leverage(0.8, 10 / assets, 0.05) == pytest.approx(sigma, rel=1e-10)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e12])
@pytest.mark.parametrize("horizon", [0.25, 1, 10])
def test_both_equations_are_solved_at_any_leverage_in_any_unit(unit, horizon):
    equity, wanted = np.meshgrid(np.geomspace(1e-3, 100, 41) * unit, np.geomspace(0.02, 3, 25))
    assets, sigma = solve_assets(equity, wanted, unit, 0.05, horizon)
    firm = (assets, unit, sigma, 0.05, horizon)
    delta = ndtr(distance_to_default(*firm) + sigma * np.sqrt(horizon))
    np.testing.assert_allclose(equity_value(*firm), equity, rtol=1e-9)
    np.testing.assert_allclose(assets / equity * delta * sigma, wanted, rtol=1e-9)


def test_without_debt_assets_are_equity():
    assert solve_assets(5, 0.3, 0, 0.05) == (5, 0.3)


def test_no_asset_volatility_is_given_for_a_firm_under_water():
    assert np.isnan(asset_volatility_from_leverage(0.4, 1.2, 0.03))


def test_debt_and_equity_add_up_to_assets_before_and_after_any_shock():
    rng = np.random.default_rng(0)
    terms = rng.uniform([0, 0.01, -0.02, 0.1], [2, 1.5, 0.1, 30], (2000, 4)).T
    for left in (1, 0.7, 0.1, 1e-9):
        total = debt_value(left, *terms) + equity_value(left, *terms)
        np.testing.assert_allclose(total, left, rtol=1e-12)


def test_a_shock_is_a_smaller_firm_and_a_whole_one_a_default():
    pds = shocked_pd([0, 0.2, 1, np.nan], 125, 80, 0.2, 0.05)
    np.testing.assert_allclose(pds, [merton_pd(125, 80, 0.2, 0.05), 0.102807, 1, np.nan], rtol=1e-5)
