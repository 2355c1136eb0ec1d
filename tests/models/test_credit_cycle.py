import numpy as np
import pytest

from climrisk_dagster.models.credit_cycle import fit_components, fit_cycle
from climrisk_dagster.models.regression import fit_regression
from climrisk_dagster.models.transitions import conditional_matrix, rates, smooth, thresholds

LIMITS = thresholds(rates(0.15 ** np.abs(np.arange(8) - np.arange(7)[:, None])))


def standard(values):
    return (values - values.mean(axis=0)) / values.std(axis=0, ddof=1)


Z = standard(np.random.default_rng(0).standard_normal(30))


@pytest.mark.parametrize(("alpha", "rescale"), [(0.1, True), (0.5, True), (0.3, False)])
def test_exact_rates_give_back_alpha_and_z(alpha, rescale):
    counts = 1000 * conditional_matrix(LIMITS, alpha, Z, rescale=rescale)
    cycle = fit_cycle(counts, LIMITS, rescale=rescale)
    assert cycle.alpha == pytest.approx(alpha, abs=1e-6)
    np.testing.assert_allclose(cycle.z, Z, atol=1e-5)


def test_alpha_z_and_the_loadings_are_recovered_from_simulated_counts():
    rng = np.random.default_rng(1)
    drivers = rng.normal([3, 2], [1.5, 8], (120, 2))
    raw = drivers @ [0.5, -0.05] + rng.normal(0, 0.2, 120)
    z = standard(raw)
    counts = rng.multinomial(20_000, conditional_matrix(LIMITS, 0.25, z))
    cycle = fit_cycle(counts, thresholds(smooth(counts.sum(axis=0))))
    assert cycle.alpha == pytest.approx(0.25, abs=0.005)
    np.testing.assert_allclose(cycle.z, z, atol=0.1)
    loadings = fit_regression(cycle.z, drivers).coefficients[1:]
    np.testing.assert_allclose(loadings * raw.std(ddof=1), [0.5, -0.05], rtol=0.08)


def test_one_common_cycle_is_one_component_with_the_same_alpha():
    counts = np.random.default_rng(2).multinomial(50_000, conditional_matrix(LIMITS, 0.25, Z))
    pca = fit_components(counts, LIMITS)
    assert pca.explained_variance[0] > 0.99
    np.testing.assert_allclose(pca.loadings[:, 0], 7**-0.5, atol=0.002)
    np.testing.assert_allclose([each.alpha for each in pca.by_grade], 0.25, atol=0.005)
    assert pca.cycle.alpha == pytest.approx(0.25, abs=0.002)
    np.testing.assert_allclose(pca.cycle.z, Z, atol=0.04)


def test_the_papers_unscaled_scores_lose_six_sevenths_of_the_correlation():
    counts = 1000 * conditional_matrix(LIMITS, 0.25, Z, rescale=False)
    paper = fit_components(counts, LIMITS, 1, rescale=False, standardise=False)
    assert paper.cycle.alpha**2 == pytest.approx(0.25**2 / 7, rel=1e-4)


def test_two_groups_of_grades_are_two_components():
    noise = np.random.default_rng(3).standard_normal(30)
    other = standard(noise - Z * (noise @ Z) / (Z @ Z))
    counts = 1000 * conditional_matrix(LIMITS, 0.2, Z)
    counts[:, 4:] = 1000 * conditional_matrix(LIMITS, 0.3, other)[:, 4:]
    pca = fit_components(counts, LIMITS, 2)
    np.testing.assert_allclose(pca.explained_variance[:3], [4 / 7, 3 / 7, 0], atol=1e-6)
    expected = [[0.5, 0]] * 4 + [[0, 3**-0.5]] * 3
    np.testing.assert_allclose(pca.loadings[:, :2], expected, atol=1e-5)
    with pytest.raises(ValueError, match="have 2 principal components"):
        fit_components(counts, LIMITS, 3)


def test_a_tiny_top_grade_that_often_stands_still_leaves_the_first_component_alone():
    sizes = [4, *[3000] * 6]
    counts = np.random.default_rng(4).multinomial(sizes, conditional_matrix(LIMITS, 0.2, Z))
    counts[5, 0] = 0
    pca = fit_components(counts, LIMITS)
    assert np.isnan(pca.by_grade[0].z[5])
    assert pca.by_grade[0].alpha < 0.6
    assert np.corrcoef(pca.scores[:, 0], Z)[0, 1] > 0.99


def test_a_grade_that_never_moves_has_no_cycle_of_its_own():
    counts = 1000 * conditional_matrix(LIMITS, 0.2, Z)
    counts[:, 0] = 5 * np.eye(8)[0]
    pca = fit_components(counts, LIMITS, 1)
    assert not pca.by_grade[0].z.any()
    np.testing.assert_allclose(pca.cycle.z, Z, atol=1e-4)


def test_identical_periods_have_no_cycle():
    with pytest.raises(ValueError, match="differ too little"):
        fit_cycle(1000 * conditional_matrix(LIMITS, 0, np.zeros(10)), LIMITS)
