import numpy as np
import pytest

from climrisk_dagster.models.merton import merton_pd, solve_assets
from climrisk_dagster.models.share_shocks import (
    Event,
    implied_equity_volatility,
    pd_path,
    price_moments,
    simulate_prices,
)

PDS = np.array([1e-6, 1e-4, 0.002, 0.04, 0.3, 0.8])


def test_moments_after_two_physical_events():
    mean, std = price_moments(Event(0.4, (1, 3), 0.1), 4, 0.2, 0.05)
    assert mean == pytest.approx(0.36 * np.exp(0.2))
    assert std == pytest.approx(mean * np.sqrt(np.expm1(0.04 * (1 + 2 * 1.1**2 + 1.1**4))))


@pytest.mark.parametrize("event", [Event(0.6, (5,)), Event(0.4, (2, 4.01, 6, 8), 0.1)])
def test_simulated_prices_have_the_closed_form_moments(event):
    prices = simulate_prices(event, 0.15, 0.05)
    mean, std = price_moments(event, np.arange(521) / 52, 0.15, 0.05)
    assert prices.shape == (521, 10_000)
    assert (abs(prices.mean(axis=1) - mean) <= 4 * std / 100).all()
    np.testing.assert_allclose(prices.std(axis=1), std, rtol=0.05)


def test_the_seed_fixes_the_paths():
    first, again, other = (simulate_prices(Event(0), 0.2, 0, paths=3, seed=s) for s in (1, 1, 2))
    assert (first == again).all()
    assert (first[1:] != other[1:]).all()


@pytest.mark.parametrize("debt", [0.05, 1, 20])
def test_the_implied_volatility_gives_the_rating_its_pd(debt):
    sigma = implied_equity_volatility(PDS, debt, 0.03)
    np.testing.assert_allclose(pd_path(Event(0), 0, sigma, debt, 0.03, 0.08), PDS, rtol=1e-8)


def test_hulls_firm_is_recovered_from_its_pd():
    assert implied_equity_volatility(0.126971, 10 / 3, 0.05) == pytest.approx(0.8, abs=1e-6)


def test_a_shocked_pd_is_that_of_the_smaller_more_volatile_equity():
    assets, sigma = solve_assets(0.4, 0.55, 1, 0.03)
    actual = pd_path(Event(0.6, volatility_rise=0.1), 0, 0.5, 1, 0.03, 0.08)
    assert actual == pytest.approx(merton_pd(assets, 1, sigma, 0.03))


def test_larger_and_physical_shocks_are_worse_and_a_whole_one_is_a_default():
    sigma = implied_equity_volatility(PDS, 1, 0.03)
    transition, physical = (
        np.array([pd_path(Event(s, (0,), rise), 0, sigma, 1, 0.03, 0) for s in (0.2, 0.6, 0.99, 1)])
        for rise in (0, 0.1)
    )
    assert (np.diff(np.vstack([PDS, transition]), axis=0) > 0).all()
    assert (physical[:-1] > transition[:-1]).all()
    assert (physical[-1] == 1).all()


def test_the_pd_jumps_at_the_event_and_then_decays():
    path, calm = (pd_path(Event(s, (1,)), np.arange(11), 0.5, 1, 0.03, 0.08) for s in (0.6, 0))
    assert path[0] == calm[0]
    assert path.argmax() == 1
    assert (np.diff(path[1:]) < 0).all()


def test_many_shocks_stay_finite():
    event = Event(0.8, tuple(np.arange(100) / 10), 0.1)
    path = pd_path(event, np.arange(41) / 4, 0.5, 1, 0.03, 0.08)
    assert (np.diff(path) >= -1e-12).all()
    assert path[-1] == pytest.approx(1)


def test_a_shock_over_one_is_refused():
    with pytest.raises(ValueError, match="shock"):
        Event(40)
