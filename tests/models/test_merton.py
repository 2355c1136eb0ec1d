import math

import numpy as np
import pytest

from climrisk_dagster.models.merton import (
    distance_to_default,
    equity_value,
    merton_pd,
    project_threshold,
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
