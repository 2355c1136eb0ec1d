import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm, poisson

from climrisk_dagster.models.jumps import climate_pd, climate_pd_sensitivities
from climrisk_dagster.models.merton import merton_pd
from climrisk_dagster.models.term_structure import pd_term_structure

YEARS = np.arange(1, 31)


def closed_form(threshold, sigma, rate, intensity, mean, std, **options):
    grown = threshold * np.exp(rate * (YEARS - 1))
    return climate_pd(100, grown, sigma, rate, intensity, mean, std, YEARS, **options)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    threshold=st.floats(0.01, 300),
    sigma=st.floats(0.01, 1.5),
    rate=st.floats(-0.02, 0.1),
    intensity=st.floats(0.01, 12),
    mean=st.floats(-7, 0).map(lambda power: -(10**power)),
    std=st.just(0) | st.floats(-7, -0.3).map(lambda power: 10**power),
    priced=st.booleans(),
    weights=st.sampled_from(["poisson", "paper"]),
)
def test_an_even_rise_gives_the_closed_form(
    threshold, sigma, rate, intensity, mean, std, priced, weights
):
    firm, options = (threshold, sigma, rate, intensity), {"priced": priced, "weights": weights}
    actual = pd_term_structure(100, *firm, mean / 4, std / 4, [4] * 30, **options)
    expected = closed_form(*firm, mean, std, **options)
    np.testing.assert_allclose(actual, expected, rtol=1e-8, atol=1e-300)


@pytest.mark.parametrize("priced", [True, False])
def test_an_uneven_rise_agrees_with_simulation(priced):
    rises, paths = np.array([0, 0, 30, 30, 5, 0, 12, 45]), 300_000
    rng, logs, simulated = np.random.default_rng(1), np.full(paths, np.log(100)), []
    for year, (mean, std) in enumerate(np.outer(rises, [-1e-3, 6e-4])):
        jumps = rng.poisson(6, paths)
        logs += rng.normal(0.03 - 0.02 + jumps * mean, np.sqrt(0.04 + jumps * std**2))
        logs -= priced * 6 * np.expm1(mean + std**2 / 2)
        simulated.append((logs < np.log(70) + 0.03 * year).mean())
    actual = pd_term_structure(100, 70, 0.2, 0.03, 6, -1e-3, 6e-4, rises, priced=priced)
    assert (abs(actual - simulated) < 4 * np.sqrt(actual * (1 - actual) / paths)).all()


def test_two_sizes_of_jump_equal_the_double_poisson_sum_in_the_far_tail():
    i, j = np.ogrid[:200, :200]
    cushion = np.log(100 / 5) + 0.03 - 0.1**2 - 0.01 * i - 0.03 * j
    tails = norm.sf(cushion / np.sqrt(2 * 0.1**2 + 0.005**2 * i + 0.015**2 * j))
    expected = (poisson.pmf(i, 4) * poisson.pmf(j, 4) * tails).sum()
    actual = pd_term_structure(100, 5, 0.1, 0.03, 4, -0.01, 0.005, [1, 3], priced=False)[1]
    assert expected < 1e-25
    assert actual == pytest.approx(expected, rel=1e-9, abs=0)


def test_nothing_happens_before_the_price_rises():
    late = pd_term_structure(100, 60, 0.2, 0.03, 6, -1e-3, 1e-3, [0, 0, 0, 20])
    never = pd_term_structure(100, 60, 0.2, 0.03, 4, -1e-3, 1e-3, [0, 0, 0, 0])
    assert late[:3].tolist() == never[:3].tolist()
    assert late[3] > never[3]
    assert never[0] == merton_pd(100, 60, 0.2, 0.03)


def test_issuers_do_not_affect_each_other():
    debts, means = [60, 0, 60, 60], [-0.01, -0.01, np.nan, 0]
    together = pd_term_structure(100, debts, 0.2, 0.03, 6, means, 0, [1, 2])
    alone = pd_term_structure(100, 60, 0.2, 0.03, 6, -0.01, 0, [1, 2])
    np.testing.assert_allclose(together[0], alone, rtol=1e-13)
    assert together[1].tolist() == [0, 0]
    assert np.isnan(together[2]).all()
    assert together[3, 0] == merton_pd(100, 60, 0.2, 0.03)


def test_a_volatility_too_slight_to_invert_gives_nan():
    assert np.isnan(pd_term_structure(100, 90, 1e-7, 0.03, 6, -0.1, 0, [1])).all()


@pytest.mark.parametrize("rises", [[-1], [np.nan], [[1]]])
def test_bad_rises_are_refused(rises):
    with pytest.raises(ValueError, match="price_rises"):
        pd_term_structure(100, 60, 0.2, 0.03, 6, -0.01, 0, rises)


@pytest.mark.parametrize("weights", ["poisson", "paper"])
@pytest.mark.parametrize("priced", [True, False])
@pytest.mark.parametrize(("threshold", "horizon"), [(80, 1), (10, 1), (130, 4)])
def test_sensitivities_agree_with_finite_differences(threshold, horizon, priced, weights):
    point = {"asset_value": 100, "jump_intensity": 8, "jump_mean": -0.05, "jump_std": 0.02}
    rest = {"threshold": threshold, "volatility": 0.2, "rate": 0.05, "horizon": horizon}
    rest |= {"priced": priced, "weights": weights}
    found = climate_pd_sensitivities(**point, **rest)
    for name, value in point.items():
        step = value * 5e-4
        pds = climate_pd(**point | {name: value + step * np.array([-2, -1, 1, 2])}, **rest)
        slope = pds @ [1, -8, 8, -1] / (12 * step)
        assert getattr(found, name) == pytest.approx(slope, rel=1e-6, abs=0)


def test_a_firm_without_debt_has_no_sensitivity():
    found = climate_pd_sensitivities(100, 0, 0.2, 0.05, 8, -0.05, 0.02)
    assert list(vars(found).values()) == [0, 0, 0, 0]
