import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import minimize_scalar

from climrisk_dagster.models import transitions
from climrisk_dagster.models.credit_cycle import fit_z
from climrisk_dagster.models.credit_loss import economic_capital

MATRIX = np.array([[0.9, 0.08, 0.02], [0.1, 0.8, 0.1]])


def tables(path):
    frame = pd.read_csv(path, index_col=[0, 1], dtype={"table": str})
    return {name: rows.to_numpy() / 100 for name, rows in frame.groupby(level=0)}


@pytest.fixture(scope="module")
def leegstra(reference):
    return tables(reference / "leegstra_matrices_pct.csv")


def test_leegstras_thresholds(leegstra, reference):
    printed = pd.read_csv(reference / "leegstra_thresholds.csv", index_col=0)
    np.testing.assert_allclose(transitions.thresholds(leegstra["5.1"]), printed, atol=0.03, rtol=0)


@pytest.mark.parametrize(
    ("table", "shift"),
    [
        ("5.5", -0.186),
        ("B.6", -0.094),
        ("B.8", -0.162),
        ("B.9", -0.024),
        ("B.10", -0.0927),
        ("B.11", -0.1033),
        ("B.12", -0.0944),
    ],
)
def test_leegstras_matrices_leave_out_the_division(leegstra, table, shift):
    cycle = (transitions.thresholds(leegstra["5.1"]), 0.186, shift / 0.186)
    as_printed = transitions.conditional_matrix(*cycle, rescale=False)
    np.testing.assert_allclose(as_printed, leegstra[table], atol=1e-4, rtol=0)
    assert np.abs(transitions.conditional_matrix(*cycle) - leegstra[table]).max() > 1e-3


def test_leegstras_fit_of_the_second_half_of_2000(leegstra):
    obligors = np.array([104, 791, 1812, 1739, 1050, 1234, 162])  # Table B.1
    printed, limits = leegstra["B.5"], transitions.thresholds(leegstra["5.1"])

    def best_shift(observed):
        def misfit(shift):
            p = transitions.conditional_matrix(limits, 0.186, shift / 0.186, rescale=False)
            return (obligors[:, None] * (observed - p) ** 2 / (p * (1 - p))).sum()

        return minimize_scalar(misfit, bracket=(-0.2, 0)).x

    # The printed rows miss 100% by up to 0.011 points. Taken as they stand, they give the paper's
    # shift; fit_z takes counts, whose rates add up to 1.
    assert best_shift(printed) == pytest.approx(-0.0944, abs=5e-5)
    z = fit_z([obligors[:, None] * printed], limits, 0.186, rescale=False)
    sizes = printed.sum(axis=1, keepdims=True)
    assert 0.186 * z[0] == pytest.approx(best_shift(printed / sizes), abs=1e-5)


def test_leegstras_expected_loss(leegstra):
    year = transitions.chain([leegstra["B.10"]] * 2)[-1]
    el, _ = economic_capital([8, 90, 700, 1202, 0, 0, 0], 0.45, year[:, -1], 0.186**2)
    assert el == pytest.approx(0.999, abs=5e-4)


@pytest.mark.parametrize(("table", "z"), [("z_plus_1", 1), ("z_minus_0.89", -0.89)])
def test_belkins_matrices(reference, table, z):
    belkin = tables(reference / "belkin_matrices_pct.csv")
    limits = transitions.thresholds(transitions.rates(belkin["average"]))
    fitted = transitions.conditional_matrix(limits, 0.0163**0.5, z)
    np.testing.assert_allclose(fitted, belkin[table], atol=2e-4, rtol=0)


def test_conditional_matrices_average_to_the_long_run_matrix():
    z, weights = np.polynomial.hermite_e.hermegauss(40)
    matrices = transitions.conditional_matrix(transitions.thresholds(MATRIX), 0.4, z)
    np.testing.assert_allclose(np.average(matrices, axis=0, weights=weights), MATRIX, atol=1e-12)
    assert (np.diff(matrices[:, :, -1], axis=0) < 0).all()


def test_chain_multiplies_in_order_and_default_absorbs():
    other = np.array([[0.5, 0.5, 0], [0, 0.3, 0.7]])
    first, second = (np.vstack([each, [0, 0, 1]]) for each in (MATRIX, other))
    np.testing.assert_allclose(transitions.chain([MATRIX, other]), [MATRIX, (first @ second)[:2]])


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(arrays(int, (7, 8), elements=st.integers(0, 50) | st.integers(0, 100_000)))
def test_any_counts_smooth_to_a_matrix_that_falls_away_from_the_diagonal(counts):
    matrix = transitions.smooth(counts + np.eye(7, 8))
    np.testing.assert_allclose(matrix.sum(axis=1), 1)
    assert matrix.min() >= 1e-4 - 1e-10
    for i in range(7):
        for away in (matrix[i, i:7], matrix[i, i::-1], matrix[i:, i], matrix[i::-1, i]):
            assert (np.diff(away) <= 1e-8).all()
    assert (np.diff(matrix[:, 7]) >= -1e-8).all()


def test_smoothing_pools_only_the_cells_that_break_a_rule():
    np.testing.assert_allclose(transitions.smooth(1000 * MATRIX), MATRIX)
    counts = [[900, 70, 30], [300, 2670, 30]]
    pooled = [[0.915, 0.07, 0.015], [0.1, 0.885, 0.015]]
    np.testing.assert_allclose(transitions.smooth(counts), pooled)
    floored = transitions.smooth([[90, 0, 10], [0, 100, 0]], floor=0.01, monotone=False)
    np.testing.assert_allclose(floored, [[0.89, 0.01, 0.1], [0.01, 0.98, 0.01]])


def test_a_cohorts_interval_is_the_binomial_one():
    low, high = transitions.cohort_interval([[9000, 1000, 0], [0, 0, 0]], draws=20_000)
    assert [low[0, 1], high[0, 1]] == pytest.approx([0.1 - 0.00588, 0.1 + 0.00588], abs=2e-4)
    assert np.isnan(low[1]).all()


def test_the_averages_interval_allows_for_the_cycle():
    periods = [[[9500, 500]], [[8500, 1500]]] * 50
    low, high = transitions.average_interval(periods, draws=20_000)[:, 0, 1]
    assert [low, high] == pytest.approx([0.1 - 0.0098, 0.1 + 0.0098], abs=5e-4)


@pytest.mark.parametrize("counts", [[[5, -1, 0], [0, 3, 1]], [[0, 0, 0], [0, 3, 1]]])
def test_impossible_counts_are_refused(counts):
    with pytest.raises(ValueError, match="count"):
        transitions.smooth(counts)
