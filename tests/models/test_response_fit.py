"""The response to lost earnings, on real defaults, on simulated ones, and by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import logit
from simulated_panel import simulated_panel

from climrisk_dagster.models.follow_ups import FollowUps, Panel, follow_up
from climrisk_dagster.models.response import (
    BALANCE_SHEET_WEIGHT,
    EARNINGS_SLOPE,
    INSOLVENT_PD,
    balance_sheet_shift,
    fitted_shift,
)
from climrisk_dagster.models.response_fit import (
    BALANCE_SHEET_ONLY,
    NO_RESPONSE,
    Slopes,
    count_defaulters,
    fit_response,
    insolvent,
    lost_much,
    score_response,
)
from climrisk_dagster.models.start_pds import pd_from_accounts


def panel_of(rows):
    return Panel(
        borrower=pd.factorize(rows["issuer_id"])[0],
        year=rows["year"].to_numpy(),
        defaulted=rows["defaulted"].to_numpy(float),
        start_pd=rows["pd"].to_numpy(float),
        assets=rows["total_assets"].to_numpy(float),
        liabilities=rows["total_liabilities"].to_numpy(float),
        ebitda=rows["ebitda"].to_numpy(float),
        revenue=rows["revenue"].to_numpy(float),
    )


def one_borrower(ebitda, **columns):
    usual = {
        "issuer_id": "a",
        "year": range(2010, 2010 + len(ebitda)),
        "defaulted": 0,
        "pd": 0.01,
        "total_assets": 100,
        "total_liabilities": 60,
        "revenue": 100,
    }
    return panel_of(pd.DataFrame(usual | columns | {"ebitda": ebitda}))


@pytest.fixture(scope="module")
def real_panel(publishers):
    rows = pd.read_csv(publishers.parent / "defaults/us_bankruptcy_1999_2018.csv.xz")
    rows["pd"] = pd_from_accounts(rows["total_liabilities"], rows["ebit"], rows["total_assets"])
    names = {"company_name": "issuer_id", "net_sales": "revenue", "default_next_year": "defaulted"}
    return panel_of(rows.rename(columns=names))


@pytest.fixture(scope="module")
def real(real_panel):
    return follow_up(real_panel, may_be_base=(real_panel.year >= 2003) & (real_panel.assets >= 10))


def test_real_defaults_give_the_built_in_slopes(real):
    fit = fit_response(real.where(real.year <= 2011))
    assert fit.slopes == pytest.approx((1.85, 0.25), abs=0.005)
    assert fit.slopes == pytest.approx((EARNINGS_SLOPE, BALANCE_SHEET_WEIGHT), abs=0.005)


@pytest.mark.parametrize(
    ("slopes", "area", "where_lost", "elsewhere"),
    [
        (NO_RESPONSE, 0.759, 54, 155),
        (BALANCE_SHEET_ONLY, 0.858, 112, 156),
        (Slopes(1.85, 0.25), 0.880, 187, 157),
    ],
)
def test_each_response_out_of_time(real, slopes, area, where_lost, elsewhere):
    score = score_response(real.where(real.year > 2011), slopes)
    assert score.auc == pytest.approx(area, abs=5e-4)
    assert score.expected_where_lost == pytest.approx(where_lost, abs=0.5)
    assert score.expected_elsewhere == pytest.approx(elsewhere, abs=0.5)


def test_the_observed_defaults(real):
    later = real.where(real.year > 2011)
    has_lost = lost_much(later)
    assert later.defaulted[has_lost].sum() == 218
    assert later.defaulted[~has_lost].sum() == 91
    assert count_defaulters(later.where(has_lost)) == 105
    assert real.defaulted[insolvent(real)].mean() == pytest.approx(0.063, abs=5e-4)
    assert later.defaulted[insolvent(later)].mean() == pytest.approx(0.051, abs=5e-4)


def test_the_least_pd_of_the_insolvent_adds_to_the_expected_defaults(real):
    later = real.where(real.year > 2011)
    lost = later.where(lost_much(later))
    balance_sheet = balance_sheet_shift(lost.cost, lost.burden, lost.assets)
    shift = fitted_shift(lost.cost, lost.earnings, np.maximum(balance_sheet, 0))
    pds = 1 / (1 + np.exp(-logit(lost.start_pd) - shift))
    floored = np.where(insolvent(lost), np.maximum(pds, INSOLVENT_PD), pds)
    assert floored.sum() == pytest.approx(207, abs=0.5)


def test_the_slopes_move_with_the_first_base_year(real_panel):
    rows = follow_up(real_panel, may_be_base=real_panel.assets >= 10)
    fit = fit_response(rows.where(rows.year <= 2011))
    assert fit.slopes == pytest.approx((1.65, 0.27), abs=0.005)


def test_known_slopes_are_recovered():
    fit = fit_response(follow_up(panel_of(simulated_panel(1.2, 0.6, borrowers=200_000))))
    misses = np.abs(np.subtract(fit.slopes, (1.2, 0.6)))
    assert (misses < 3 * np.array(fit.std_errors)).all()
    assert max(fit.std_errors) < 0.03


def test_rows_that_count_three_times_do_not_shrink_the_errors():
    once = follow_up(panel_of(simulated_panel()))
    thrice = FollowUps._make(np.tile(column, 3) for column in once)
    assert_allclose(fit_response(thrice), fit_response(once), rtol=1e-6)


def test_the_fit_is_the_same_in_any_money_unit_and_row_order():
    rows = simulated_panel()
    other = rows.sample(frac=1, random_state=0)
    other[["total_assets", "total_liabilities", "ebitda", "revenue"]] *= 1e6
    expected = fit_response(follow_up(panel_of(rows)))
    assert_allclose(fit_response(follow_up(panel_of(other))), expected, rtol=1e-6)


def test_one_borrower_by_hand():
    panel = one_borrower([4, 1, 6, -2, 9], total_liabilities=np.nan)
    rows = follow_up(panel, may_be_base=panel.year == 2010)
    assert rows.year.tolist() == [2011, 2012, 2013]
    assert_allclose(rows.cost, [3, -2, 6])
    assert_allclose(rows.burden, [3, 0.7, 6.63])
    assert_allclose(rows.earnings, 5)
    assert_allclose(rows.liabilities, 0)


@pytest.mark.parametrize(
    ("panel", "years"),
    [
        (one_borrower([9, 8, 7], year=[2010, 2011, 2013]), [2011]),
        (one_borrower([9, np.nan, 7]), []),
        (one_borrower([9, 8, 7], defaulted=[0, np.nan, 0]), []),
        (one_borrower([9, 8, 7], defaulted=[0, 1, 1]), [2011]),
        (one_borrower([9, 8], issuer_id=["a", "b"]), []),
        (one_borrower([0, 8]), []),
        (one_borrower([9, 8], pd=0), []),
    ],
)
def test_where_a_borrower_is_no_longer_followed(panel, years):
    assert follow_up(panel).year.tolist() == years


def test_a_repeated_year_is_refused():
    with pytest.raises(ValueError, match="several rows in one year"):
        follow_up(one_borrower([9, 8], year=2010))
