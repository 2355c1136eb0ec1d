import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit

from climrisk_dagster.models import pd_regression as regression
from climrisk_dagster.models.ranking import concordance, gini

EFFECTS = {"prime": 0.0, "near prime": 0.6, "620": 1.4, None: 0.3}


def tape(size):
    rng = np.random.default_rng(2)
    pick = rng.choice(4, size, p=[0.5, 0.25, 0.1, 0.15])
    lti, arrears = rng.uniform(0, 5, size) + 0.3 * pick, rng.poisson(0.1 + 0.1 * pick)
    odds = -7 + 0.15 * lti + 0.8 * arrears + np.array(list(EFFECTS.values()))[pick]
    return expit(odds + rng.normal(0, 0.5, size)), lti, arrears, np.array(list(EFFECTS))[pick]


def test_coefficients_are_recovered():
    model = regression.fit_pd_model(*tape(100_000)).set_index("term")
    truth = pd.Series(
        {"intercept": -7, "lti": 0.15, "arrears": 0.8}
        | {f"score:{name or '(none)'}": effect for name, effect in EFFECTS.items()}
    )
    assert set(model.index) == set(truth.index)
    assert (
        (model["estimate"] - truth[model.index]).abs() <= 3 * model["std_error"].fillna(0)
    ).all()
    assert model["std_error"].max() < 0.01


@pytest.mark.parametrize("extended", [False, True])
def test_errors_are_those_of_least_squares_on_dummies(extended):
    from statsmodels.regression.linear_model import OLS

    pds, lti, arrears, scores = tape(300)
    design = pd.DataFrame({"intercept": 1.0, "lti": lti})
    if extended:
        dummies = pd.get_dummies(pd.Series(scores).fillna("(none)"), "score", ":", dtype=float)
        design = design.assign(arrears=arrears).join(dummies.drop(columns="score:620"))
    extra = (arrears, scores) if extended else ()
    model = regression.fit_pd_model(pds, lti, *extra, reference="620")
    expected = OLS(logit(pds), design).fit()
    actual = model.set_index("term").loc[design.columns]
    columns = [expected.params, expected.bse, expected.tvalues, expected.pvalues]
    np.testing.assert_allclose(actual, np.column_stack([*columns, expected.conf_int()]), rtol=1e-7)
    np.testing.assert_allclose(regression.pd_log_odds(model, lti, *extra), expected.fittedvalues)


def test_what_the_loans_cannot_determine():
    pds, lti, arrears, _ = tape(50)
    assert list(regression.fit_pd_model(pds, lti, 0 * arrears)["term"]) == ["intercept", "lti"]
    for arguments in ((pds, 0 * lti), (pds, lti, 2 * lti), (pds, lti, None, np.arange(50))):
        with pytest.raises(ValueError, match="LTI"):
            regression.fit_pd_model(*arguments)
    with pytest.raises(ValueError, match="between 0 and 1"):
        regression.fit_pd_model(0 * pds, lti)


def test_table_4_2():
    model = regression.paper_pd_model()
    odds = regression.pd_log_odds(model, [3] * 5, [0, 1, 0, 0, 0], ["B", "A", "P", None, "700"])
    effects = [0, 1.7344 - 0.0409, 2.8544, 0.744, 0.744]
    np.testing.assert_allclose(odds, -7.2216 + 3 * 0.0912 + np.array(effects))
    # The table's own intervals, which (4.3)'s figures for these classes lie outside.
    printed = {"A": (-0.0472, -0.0346), "D": (0.5943, 0.608), "E": (0.8019, 0.8177)}
    for name, interval in (printed | {"H": (1.6893, 1.7234)}).items():
        actual = model.set_index("term").loc[f"score:{name}", ["ci_lower", "ci_upper"]]
        np.testing.assert_allclose(actual, interval, atol=2e-4)


def test_calibration_table():
    table = regression.calibration_table(
        [0.4, 0.1, 0.3, 0.2], [0.5, 0.1, np.nan, 0.3], [1, 0, 0, 0], bins=2
    )
    np.testing.assert_allclose(table, [[2, 0.15, 0.2, 0, 1], [2, 0.35, 0.5, 0.5, 2]])
    assert list(regression.calibration_table([0.1] * 9, [0.2] * 9)["loans"]) == [9]


@pytest.mark.parametrize("grades", [2, 7, 10**9])
def test_ranks_against_a_count_of_every_pair(grades):
    rng = np.random.default_rng(grades)
    x = rng.integers(0, grades, 400)
    y = (x + rng.integers(0, 2 * grades, 400)) // 2
    signs = (np.sign(x[:, None] - x) * np.sign(y[:, None] - y))[np.triu_indices(400, 1)]
    assert concordance(x, y) == (signs.sum() / signs.size, signs.sum() / np.abs(signs).sum())
    bad = y > np.median(y) - 0.5
    assert gini(x, bad) == pytest.approx(np.sign(x[bad, None] - x[~bad]).mean())


def test_ranks_with_nothing_to_count():
    np.testing.assert_array_equal(concordance([1, 2, 3], [5, 5, np.nan]), [0, np.nan])
    assert np.isnan([*concordance([1], [np.nan]), gini([1, 2], [0, 0])]).all()
