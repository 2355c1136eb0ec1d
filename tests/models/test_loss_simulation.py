import numpy as np
import pytest
from scipy import stats

from climrisk_dagster.models import credit_loss
from climrisk_dagster.models.loss_simulation import simulate_losses

MATRIX = np.array([[0.9, 0.08, 0.015, 0.005], [0.05, 0.85, 0.08, 0.02], [0.01, 0.1, 0.79, 0.1]])
MEASURES = ("expected_loss", "value_at_risk", "expected_shortfall")


def lumpy(count=150, **options):
    rng = np.random.default_rng(0)
    grade, exposure = rng.integers(0, 3, count), rng.lognormal(0, 1, count)
    moves = exposure[:, None] * 0.05 * (np.arange(3) - grade[:, None])
    options = {"paths": 20_000, "confidence": 0.99, "migration_losses": moves} | options
    return grade, exposure, moves, *simulate_losses(MATRIX, grade, exposure, 0.45, 0.2, **options)


def test_a_fine_grained_book_converges_to_vasicek():
    grade = np.arange(3000) % 3
    el, capital = credit_loss.economic_capital(1, 0.45, MATRIX[grade, -1], 0.2)
    result, _ = simulate_losses(MATRIX, grade, 1, 0.45, 0.2, paths=60_000)
    var = result.value_at_risk
    assert result.expected_loss.value == pytest.approx(el, abs=3 * result.expected_loss.std_error)
    assert var.value == pytest.approx(el + capital, abs=3 * var.std_error)
    assert var.std_error < 0.025 * var.value
    for row in range(3):
        alone = sum(credit_loss.economic_capital([1000], 0.45, MATRIX[row, -1], 0.2))
        assert var.contributions[grade == row].sum() == pytest.approx(alone, rel=0.06)


def test_independent_names_give_the_binomial_distribution():
    result, _ = simulate_losses(MATRIX, [2] * 40, 1, 1, 0, confidence=0.99)
    law = stats.binom(40, 0.1)
    var, shortfall = law.ppf(0.99), result.expected_shortfall
    assert result.value_at_risk.value == var
    exact = var + law.expect(lambda k: np.maximum(k - var, 0)) / 0.01
    assert shortfall.value == pytest.approx(exact, abs=3 * shortfall.std_error)


@pytest.mark.parametrize("freedom", [None, 4])
def test_joint_defaults_follow_the_copula(freedom):
    result, _ = simulate_losses(MATRIX, [1, 2], [1, 2], 1, 0.3, degrees_of_freedom=freedom)
    nu = freedom or 1e6
    law = stats.multivariate_t(shape=[[1, 0.3], [0.3, 1]], df=nu, seed=0)
    both = law.cdf(stats.t.ppf([0.02, 0.1], nu), maxpts=50_000)
    assert (result.losses == 3).mean() == pytest.approx(both, abs=3 * (both / 1e5) ** 0.5)
    np.testing.assert_allclose(result.expected_loss.contributions, [0.02, 0.2], rtol=0.06)


@pytest.mark.parametrize("freedom", [None, 5])
def test_expected_losses_are_those_of_the_matrix(freedom):
    grade, exposure, moves, default, total = lumpy(degrees_of_freedom=freedom)
    el = 0.45 * exposure @ MATRIX[grade, -1]
    for result, exact in ((default, el), (total, el + (moves * MATRIX[grade, :-1]).sum())):
        mean = result.expected_loss
        assert mean.value == pytest.approx(exact, abs=3 * mean.std_error)


@pytest.mark.parametrize("paths", [20_000, 12_345])
def test_contributions_add_up_whatever_the_threads(paths):
    options = {"paths": paths, "degrees_of_freedom": 6, "lgd_sensitivity": 0.3}
    for one, many in zip(lumpy(**options)[3:], lumpy(**options, threads=3)[3:], strict=True):
        np.testing.assert_array_equal(one.losses, many.losses)
        for name in MEASURES:
            measure = getattr(one, name)
            assert measure.contributions.sum() == pytest.approx(measure.value, rel=1e-10)
            np.testing.assert_array_equal(measure.contributions, getattr(many, name).contributions)


def test_standard_errors_match_the_spread_between_seeds():
    runs = [lumpy(30, paths=8000, seed=seed)[-1] for seed in range(100)]
    for name in MEASURES:
        measures = [getattr(run, name) for run in runs]
        spread = np.std([each.value for each in measures], ddof=1)
        assert np.mean([each.std_error for each in measures]) == pytest.approx(spread, rel=0.2)


def test_one_large_name_takes_most_of_the_tail():
    exposure = np.r_[np.ones(50), 100, np.ones(50)]
    result, _ = simulate_losses(MATRIX, np.arange(101) % 2 * 2, exposure, 0.5, 0.05, paths=20_000)
    assert result.expected_shortfall.contributions[50] == pytest.approx(50)


def test_lgd_that_moves_with_the_cycle_has_its_closed_form_mean():
    result, _ = simulate_losses(MATRIX, [2] * 100, 1, 0.45, 0.2, lgd_sensitivity=0.5, paths=50_000)
    link = 0.2**0.5 * 0.5 / np.hypot(1, 0.5)
    law = stats.multivariate_normal(cov=[[1, link], [link, 1]], seed=0)
    exact, mean = 100 * law.cdf(stats.norm.ppf([0.1, 0.45])), result.expected_loss
    assert mean.value == pytest.approx(exact, abs=3 * mean.std_error)
    assert exact > 100 * 0.1 * 0.45 + 10 * mean.std_error


@pytest.mark.parametrize("options", [{"paths": 500}, {"migration_losses": 1}, {"confidence": 99}])
def test_options_that_would_mislead_are_refused(options):
    with pytest.raises(ValueError, match=r"beyond the VaR|own grade|confidence"):
        lumpy(**options)


def test_discounted_pd_of_a_constant_hazard():
    times, horizons = np.arange(1, 1001) / 100, np.array([0, 0.333, 1, 10])
    value = credit_loss.discounted_pd(times, -np.expm1(-0.05 * times), horizons, 0.03)
    np.testing.assert_allclose(value, 0.05 / 0.08 * -np.expm1(-0.08 * horizons), rtol=1e-5)
    assert credit_loss.discounted_pd([1, 2], [0.1, 0.3], 1.5, 0) == pytest.approx(0.2)
    with pytest.raises(ValueError, match="horizon"):
        credit_loss.discounted_pd([1], [0.1], 2, 0)


def test_a_migration_costs_what_repricing_a_par_bond_does():
    spreads = np.array([0.01, 0.02, 0.5])
    losses = credit_loss.migration_loss_rates([1, 1], [6, 0.5], 0.45, spreads, 0.03)
    yields = 0.03 + spreads
    prices = 0.05 * (1 - np.exp(-5 * yields)) / yields + np.exp(-5 * yields)
    np.testing.assert_allclose(losses, [[1 - prices[0], 0, 0.45], [0, 0, 0]], atol=1e-12)
