import numpy as np
import pytest

from climrisk_dagster.models import irb

# Basel Committee (2006), International Convergence of Capital Measurement and Capital Standards,
# Annex 5, in percent. PD; corporate and EUR 5 million SME at LGD 45; mortgage at LGD 45 and 25.
ANNEX_5 = [
    (0.03, 14.44, 11.30, 4.15, 2.30),
    (0.05, 19.65, 15.39, 6.23, 3.46),
    (0.10, 29.65, 23.30, 10.69, 5.94),
    (0.25, 49.47, 39.01, 21.30, 11.83),
    (0.50, 69.61, 54.91, 35.08, 19.49),
    (1.00, 92.32, 72.40, 56.40, 31.33),
    (2.00, 114.86, 88.55, 87.94, 48.85),
    (5.00, 149.86, 112.27, 148.22, 82.35),
    (10.00, 193.09, 146.51, 204.41, 113.56),
    (20.00, 238.23, 188.42, 253.12, 140.62),
]


def assert_annex_5(rows):
    pd, *expected = np.asarray(rows).T
    actual = [
        irb.corporate_risk_weight(pd / 100, 0.45),
        irb.corporate_risk_weight(pd / 100, 0.45, sales=5),
        irb.mortgage_risk_weight(pd / 100, 0.45),
        irb.mortgage_risk_weight(pd / 100, 0.25),
    ]
    np.testing.assert_allclose(100 * np.array(actual), expected, atol=0.01, rtol=0)


def test_basel_risk_weights():
    assert_annex_5(ANNEX_5)


def test_every_row_of_basels_table(reference):
    name = "basel2_annex5_risk_weights_pct.csv"
    assert_annex_5(np.loadtxt(reference / name, delimiter=",", skiprows=1))


def test_mortgage_example_of_de_heus():
    assert irb.capital_requirement(0.01, 0.4, 0.15) == pytest.approx(0.040106, abs=5e-7)


def test_maturity_and_size_are_held_within_their_bounds():
    short, one, five, long = irb.corporate_risk_weight(0.01, 0.45, [0.1, 1, 5, 30])
    assert short == one < five == long
    tiny, small, large, huge, unknown = irb.corporate_correlation(0.01, [1, 5, 50, 900, np.nan])
    assert tiny == small == pytest.approx(large - 0.04)
    assert large == huge == unknown


def test_default():
    elbe = [0.4, 0.6, np.nan]
    np.testing.assert_allclose(irb.corporate_risk_weight(1, 0.45, elbe=elbe), [0.625, 0, 0])
    np.testing.assert_allclose(irb.expected_loss_rate(1, 0.45, elbe), [0.4, 0.6, 0.45])
    assert irb.expected_loss_rate(0.02, 0.45, 0.4) == pytest.approx(0.009)


def test_unfloored_pds_do_not_meet_the_pole_of_the_maturity_adjustment():
    weights = irb.corporate_risk_weight(np.r_[0, np.logspace(-200, -1, 20_000)], 0.45, 5)
    assert weights[0] == 0
    assert (np.diff(weights) >= 0).all()


def test_cet1_ratio():
    assert irb.stressed_cet1_ratio(150, 1000, 6, 200) == pytest.approx(0.12)


def test_a_pd_in_percent_is_refused():
    with pytest.raises(ValueError, match="pd must lie in"):
        irb.corporate_risk_weight(2.5, 0.45)


def test_a_large_book_gets_the_weights_and_the_checks_of_a_small_one():
    pd, lgd = np.r_[0, np.logspace(-6, 0, 39_998), np.nan], np.array([[0.1], [0.25], [0.45]])
    for weight in (
        lambda pd, lgd: irb.corporate_risk_weight(pd, lgd, [4], 20, 0.2),
        lambda pd, lgd: irb.capital_requirement(pd, lgd, 0.15),
        irb.mortgage_risk_weight,
    ):
        np.testing.assert_array_equal(weight(pd, lgd), [weight(pd, row) for row in lgd])
        with pytest.raises(ValueError, match=r"lgd must lie in .* not 45"):
            weight(pd, [[0.1], [0.25], [45]])
