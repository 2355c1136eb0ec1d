"""The steps from the loan tape to each mortgage's PD, LGD, EL and RWA before stress."""

import datetime as dt
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.models import irb, pd_regression, ranking
from climrisk_dagster.models._arrays import Floats, floats
from climrisk_dagster.models.mortgages import lgd_from_ltv, loan_to_income, project_income
from climrisk_dagster.pipeline._step import Parts
from climrisk_dagster.settings._corporate import _Capital
from climrisk_dagster.settings._mortgages import _Lgd, _Mortgages
from climrisk_dagster.tables._findings import Finding
from climrisk_dagster.warehouse._rows import Rows, spans

_BKR_LETTERS, _BKR_PROBLEMS = set("ABCDEFGHIJKL"), {f"P{n}" for n in range(1, 8)}
_USUAL_PDS, _USUAL_CAPPED, _PAYMENTS_A_YEAR = 0.1, 0.25, 12
# A PD of 1 is a default, which the regression cannot declare.
_HIGH_MODEL_PD, _HIGHEST_MODEL_PD = 0.5, 0.999
_LEAST_SLOPE = 1e-9  # a tape of equal PDs gives a slope of rounding errors
_TERMS = ("lti", "arrears", "bureau_score")
_BORROWER = (
    *("loan_number", "status", "outstanding", "own_pd", "defaulted_next_year", "arrears"),
    *("bureau_score", "income", "income_at_application", "application_date", "age"),
)
_LOAN = (
    *("loan_number", "loan_id", "segment", "outstanding", "collateral_value"),
    *("ltv", "own_pd", "lgd", "elbe"),
)


def count_assessed(mortgage_book: Rows) -> int:
    """The assessed loans come first, so their positions are their loan_numbers."""
    return sum(
        int((part["status"] != "unassessed").sum()) for part in mortgage_book.batches("status")
    )


def tally(*amounts: pd.Series) -> str:
    """The count and exposure of some loans, from what each owes."""
    owed = pd.concat(amounts)
    return f"{len(owed):,} loan{'s' * (len(owed) != 1)}, exposure {owed.sum():,.0f}"


def lgd_curve(lgd: _Lgd) -> Callable[[Floats], Floats]:
    if lgd.curve is None:
        return partial(lgd_from_ltv, **lgd.model_dump(exclude={"floor", "curve"}))
    ltvs, lgds = floats(lgd.curve).T
    return lambda ltv: np.interp(ltv, ltvs, lgds)


def mortgage_borrowers(mortgage_book: Rows, mortgages: _Mortgages, as_of: dt.date) -> Parts:
    if not (count := count_assessed(mortgage_book)):
        cure = "Correct the reasons for which they are excluded."
        raise InputError(Problem("no loan can be assessed", cure, "mortgages"))
    scores = mortgage_book.frame("bureau_score")["bureau_score"].iloc[:count].value_counts()
    classes, earners, capped, late = _score_classes(scores), 0, [], []
    for span in spans(count):
        loans = mortgage_book.frame(*_BORROWER, loan_number=span)
        borrowers = _imputed(loans, classes, mortgages, as_of)
        performing, owed = loans["status"] == "performing", loans["outstanding"]
        earning = performing & (borrowers["income"] > 0)
        earners += earning.sum()
        capped.append(owed[earning & (owed > mortgages.income.lti_cap * borrowers["income"])])
        late.append(owed[performing & (loans["arrears"] > _PAYMENTS_A_YEAR)])
        yield borrowers
    yield from _doubtful_units(earners, pd.concat(capped), pd.concat(late), mortgages)


def _imputed(
    loans: pd.DataFrame, classes: dict[str, str | None], mortgages: _Mortgages, as_of: dt.date
) -> pd.DataFrame:
    rules = mortgages.income
    years = (pd.Timestamp(as_of) - loans["application_date"]).dt.days / 365.25
    projected = project_income(
        loans["income_at_application"],
        loans["age"],
        years.fillna(0),
        ages=rules.ages,
        growth=rules.growth,
        inflation=rules.inflation,
    )
    income = loans["income"].where(loans["income"].notna(), projected)
    sources = {
        "none": income.isna(),
        "negative": income < 0,
        "given": loans["income"].notna(),
        "unprojected": years.isna(),
        "indexed": loans["age"].isna(),
        "projected": years.notna(),
    }
    income = income.where(income >= 0)
    codes, labels = pd.factorize(loans["bureau_score"])
    return loans.assign(
        income=income,
        income_source=pd.Index(list(sources)).take(np.argmax(list(sources.values()), axis=0)),
        lti=loan_to_income(loans["outstanding"], income, rules.lti_cap),
        arrears=loans["arrears"].where(loans["arrears"].between(0, mortgages.pd.max_arrears), 0),
        bureau_score=pd.Index([*map(classes.get, labels), None], dtype="str").take(codes),
        in_default=loans["status"] == "defaulted",
    )


def _score_classes(counts: pd.Series) -> dict[str, str | None]:
    """Spellings that differ in case alone become the commonest, or the Dutch bureau's."""
    labels = counts.sort_index().sort_values(ascending=False, kind="stable").index
    classes = {label.upper(): label for label in reversed(labels)}
    dutch = {*_BKR_LETTERS, *_BKR_PROBLEMS, "P"}
    is_dutch = classes.keys() & _BKR_LETTERS and classes.keys() <= {*dutch, "NULL"}
    classes |= {name: name for name in dutch}
    if is_dutch:
        classes |= dict.fromkeys(_BKR_PROBLEMS, "P") | {"NULL": None}
    return {label: classes[label.upper()] for label in labels}


def _doubtful_units(
    earners: int, capped: pd.Series, late: pd.Series, mortgages: _Mortgages
) -> list[Finding]:
    cap, notes = mortgages.income.lti_cap, []
    if len(capped) > _USUAL_CAPPED * earners:
        detail = (
            f"{len(capped) / earners:.0%} of LTIs are above the cap of {cap:g}, where "
            f"damage cannot raise the PD ({tally(capped)}). If incomes are monthly or in "
            "thousands, give them yearly, in the unit of the loans"
        )
        notes.append(Finding(None, "implausible_incomes", detail))
    if len(late):
        detail = (
            f"arrears are above {_PAYMENTS_A_YEAR} ({tally(late)}), and those above "
            f"{mortgages.pd.max_arrears:g} are read as 0. If they are days or amounts, give the "
            "number of payments missed in twelve months"
        )
        notes.append(Finding(None, "implausible_arrears", detail))
    return notes


def _measurable(borrowers: Rows, *columns: str) -> Iterator[pd.DataFrame]:
    for loans in borrowers.batches("in_default", *_TERMS, "own_pd", *columns):
        yield loans[~loans["in_default"] & loans["lti"].notna()]


def mortgage_pd_coefficients(
    mortgage_borrowers: Rows, mortgages: _Mortgages
) -> tuple[pd.DataFrame, list[Finding]]:
    parts = (part[part["own_pd"] > 0] for part in _measurable(mortgage_borrowers))
    loans, choice = pd.concat(parts, ignore_index=True), mortgages.pd
    scores = loans["bureau_score"] if loans["bureau_score"].notna().any() else None
    terms: dict[str, tuple[ArrayLike | None, ArrayLike | None]] = {"lti": (None, None)}
    if scores is not None or loans["arrears"].any():
        terms = {"extended": (loans["arrears"], scores)} | terms
    spellings = {label.upper(): label for label in loans["bureau_score"].dropna().unique()}
    reference = spellings.get(choice.reference_score.upper())
    models, faults = {}, []
    for name, (arrears, classes) in terms.items() if len(loans) >= choice.min_loans else ():
        try:
            models[name] = pd_regression.fit_pd_model(
                loans["own_pd"], loans["lti"], arrears, classes, reference=reference
            )
        except ValueError as error:
            faults.append(Finding(name, "pd_fit_rejected", str(error)))
    given = mortgage_borrowers.frame("in_default", "own_pd")
    if (median := given["own_pd"][~given["in_default"]].median()) > _USUAL_PDS:
        detail = f"the median PD is {median:.1%}. If the tape's are in percent, give fractions"
        faults.append(Finding(None, "implausible_pds", detail))
    used = "paper"
    for name, model in models.items() if choice.model == "fitted" else ():
        slope, p_value = floats(model.loc[model["term"] == "lti", ["estimate", "p_value"]])[0]
        if slope < _LEAST_SLOPE:
            detail = f"its LTI slope is {slope:.4f}, so damage would not raise the PD"
            faults.append(Finding(name, "pd_fit_rejected", detail))
            continue
        used = name
        if p_value > 0.05:
            detail = f"its LTI slope of {slope:.4f} has a p-value of {p_value:.2f}"
            faults.append(Finding(name, "weak_pd_fit", detail))
        break
    if used == "paper":
        models[used] = pd_regression.paper_pd_model()
    tables = (model.assign(pd_model=name, is_used=name == used) for name, model in models.items())
    return pd.concat(tables), faults


def _log_odds(model: pd.DataFrame, loans: pd.DataFrame) -> Floats:
    return pd_regression.pd_log_odds(model, loans["lti"], loans["arrears"], loans["bureau_score"])


def _predictions(
    borrowers: Rows, coefficients: pd.DataFrame
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    for _, model in coefficients.groupby("pd_model"):
        parts = (
            loans[["own_pd", "defaulted_next_year"]]
            .astype(float)
            .assign(log_odds=_log_odds(model, loans))
            for loans in _measurable(borrowers, "defaulted_next_year")
        )
        yield model, pd.concat(parts, ignore_index=True)


def mortgage_pd_performance(
    mortgage_borrowers: Rows, mortgage_pd_coefficients: pd.DataFrame
) -> pd.DataFrame:
    return pd.concat(
        model.head(1).assign(
            loans=len(loans),
            loans_with_pd=loans["own_pd"].count(),
            defaults=loans["defaulted_next_year"].sum(min_count=1),
            gini=ranking.gini(loans["log_odds"], loans["defaulted_next_year"]),
            **ranking.concordance(loans["log_odds"], loans["own_pd"])._asdict(),
        )
        for model, loans in _predictions(mortgage_borrowers, mortgage_pd_coefficients)
    )


def mortgage_pd_calibration(
    mortgage_borrowers: Rows, mortgage_pd_coefficients: pd.DataFrame, mortgages: _Mortgages
) -> pd.DataFrame:
    return pd.concat(
        pd_regression.calibration_table(
            expit(loans["log_odds"]),
            loans["own_pd"],
            loans["defaulted_next_year"],
            bins=mortgages.pd.calibration_bins,
        ).assign(pd_model=model["pd_model"].iloc[0])
        for model, loans in _predictions(mortgage_borrowers, mortgage_pd_coefficients)
    )


def mortgage_parameters(
    mortgage_book: Rows,
    mortgage_borrowers: Rows,
    mortgage_pd_coefficients: pd.DataFrame,
    mortgages: _Mortgages,
    capital: _Capital,
) -> Parts:
    model, high = mortgage_pd_coefficients[mortgage_pd_coefficients["is_used"]], []
    for span in spans(len(mortgage_borrowers)):
        loans = mortgage_book.frame(*_LOAN, loan_number=span)
        borrowers = mortgage_borrowers.frame("in_default", "income", *_TERMS, loan_number=span)
        log_odds = _log_odds(model, borrowers.fillna({"lti": mortgages.income.default_lti}))
        modelled = np.minimum(expit(log_odds), _HIGHEST_MODEL_PD)
        doubtful = ~borrowers["in_default"] & loans["own_pd"].isna() & (modelled > _HIGH_MODEL_PD)
        high.append(loans["outstanding"][doubtful])
        pds = np.maximum(loans["own_pd"].where(loans["own_pd"].notna(), modelled), capital.pd_floor)
        loans = loans.assign(income=borrowers["income"], log_odds=log_odds)
        yield _with_losses(loans, np.where(borrowers["in_default"], 1, pds), mortgages)
    if any(map(len, high)):
        detail = (
            f"the regression gives performing loans a PD above {_HIGH_MODEL_PD:.0%}, where RWA "
            f"falls towards 0 ({tally(*high)}). Check that arrears count payments and not "
            "days, or give pd or in_default"
        )
        yield Finding(None, "high_model_pds", detail)


def _with_losses(loans: pd.DataFrame, pds: Floats, mortgages: _Mortgages) -> pd.DataFrame:
    from_curve = lgd_curve(mortgages.lgd)(floats(loans["ltv"]))
    unfloored = loans["lgd"].where(loans["lgd"].notna(), from_curve)
    lgd = unfloored.clip(lower=mortgages.lgd.floor)
    elbe = loans["elbe"].fillna(lgd).where(pds == 1)
    return loans.assign(
        ead=loans["outstanding"],
        base_pd=pds,
        unfloored_lgd=unfloored,
        lgd=lgd,
        elbe=loans["elbe"].where(pds == 1),
        base_elbe=elbe,
        el=irb.expected_loss_rate(pds, lgd, elbe) * loans["outstanding"],
        rwa=irb.mortgage_risk_weight(pds, lgd, elbe) * loans["outstanding"],
    )


STEPS = (
    mortgage_borrowers,
    mortgage_pd_coefficients,
    mortgage_pd_performance,
    mortgage_pd_calibration,
    mortgage_parameters,
)
