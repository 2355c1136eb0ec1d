"""A holding, year by year: its borrower's costs, and what they do to a PD or a share's value."""

from climrisk_dagster.books.projection.explain.collateral import PropertyLines
from climrisk_dagster.books.projection.explain.costs import CostLines
from climrisk_dagster.books.projection.explain.course import (
    LoanCourse,
    assumed,
    price_terms,
    shifted_pd,
    tonne,
)
from climrisk_dagster.books.projection.explain.ledger import LedgerLines
from climrisk_dagster.models import response
from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row

_BALANCE_SHEET = "leverage_slope * min(B / assets, 1) + profit_slope * min(C / assets, 0.5)"
_FITTED = "max(earnings_slope * min(C / earnings, 1) + balance_sheet_weight * books, -largest_gain)"
_INSOLVENT = "It is insolvent: liabilities and B reach its assets, and C a quarter of its earnings."
_SHIFT = "of the log-odds of default"


def work(run: Published, sheet: Sheet, holding: Row, course: LoanCourse) -> None:
    """``holding`` is its row of projection_inputs."""
    sheet.heading("Today")
    if holding["kind"] == "shares":
        _share(run, sheet, holding, course)
        return
    ledger = LedgerLines(run, sheet, course, holding)
    ledger.today()
    if not course.moves:
        ledger.stays()
    elif course.is_short_term:
        _short_term(run, sheet, course, ledger)
    else:
        _debt(run, sheet, holding, course, ledger)


def _short_term(run: Published, sheet: Sheet, course: LoanCourse, ledger: LedgerLines) -> None:
    sheet.note(f"The scenario's sector and region for it are {course.path(run)}.")
    for t in course.years:
        sheet.heading(course.heading(t))
        course.driver(sheet, "shift", "pd_shift", t, _SHIFT)
        shifted_pd(sheet, course, t, "exp(shift)")
        ledger.year(t)


def _debt(run: Published, sheet: Sheet, loan: Row, course: LoanCourse, ledger: LedgerLines) -> None:
    sheet.heading("What turns a scenario into costs")
    price_terms(run, sheet, course)
    costs = None
    if loan["takes_costs"]:
        costs = CostLines(run, sheet, course, loan)
        _response_terms(run, sheet, course, loan)
    else:
        sheet.note("It takes no firm's costs, so only the wider economy moves its PD.")
    secured = None if loan["collateral_value"] is None else PropertyLines(run, sheet, course, loan)
    for t in course.years:
        sheet.heading(course.heading(t))
        if costs or secured:
            tonne(sheet, course, t, has_plan="plan_years" in sheet.values)
        if (costs and costs.needs_warming) or (secured and secured.damage):
            course.driver(sheet, "warming", "warming", t, "the world's since today")
        if costs:
            costs.year(t)
            _response(sheet, course, t)
        else:
            shifted_pd(sheet, course, t, "1")
        if secured:
            secured.year(t)
        ledger.year(t)


def _response_terms(run: Published, sheet: Sheet, course: LoanCourse, firm: Row) -> None:
    slopes = ("leverage_slope", "profit_slope")
    run.settings(sheet, **{name: f"capital.pd_logit.{name}" for name in slopes})
    if not course.is_calibrated:
        return
    assumed(run, sheet, "earnings_slope", "balance_sheet_weight", "largest_gain", "insolvent_pd")
    if firm["ebitda"] is None:
        sheet.given("margin", firm["margin"], "ASSUMED: EBITDA over revenue in its section")
    ebitda = "margin * revenue" if firm["ebitda"] is None else "EBITDA"
    formula = f"max({ebitda}, {response.LEAST_MARGIN} * revenue)"
    sheet.step("earnings", formula, "what its costs are measured against")
    known = "reported" if firm["liabilities"] is not None else "not known, so 0"
    sheet.given("liabilities", firm["liabilities"] or 0, known)


def _response(sheet: Sheet, course: LoanCourse, t: int) -> None:
    stored = course.figures[t]["borrower_shift"]
    least = "floor"
    if course.is_calibrated:
        sheet.step("books", _BALANCE_SHEET, "the move in the accounts logit")
        sheet.step("shift", _FITTED, _SHIFT, stored, 1e-12)
        names = ("C", "B", "earnings", "assets", "liabilities")
        if response.is_insolvent(*(sheet.values[name] for name in names)):
            sheet.note(_INSOLVENT)
            least = "max(floor, insolvent_pd)"
    else:
        sheet.step("shift", _BALANCE_SHEET, _SHIFT, stored, 1e-12)
    shifted_pd(sheet, course, t, "exp(shift)", least)


def _share(run: Published, sheet: Sheet, share: Row, course: LoanCourse) -> None:
    end = course.figures[course.last]
    if share["own_rwa"] is None:
        assumed(run, sheet, "share_risk_weight")
    else:
        sheet.given("own_rwa", share["own_rwa"], "the bank's own RWA for it")
    formula = "share_risk_weight * EAD" if share["own_rwa"] is None else "own_rwa"
    sheet.step("RWA", formula, "in every year; it has no provision", end["rwa"])
    if not course.moves:
        sheet.note("The scenario does not reach it, so it adds no loss.")
        return
    sheet.heading("What turns a scenario into costs")
    price_terms(run, sheet, course)
    costs = CostLines(run, sheet, course, share)
    for t in course.years:
        sheet.heading(course.heading(t))
        tonne(sheet, course, t, has_plan="plan_years" in sheet.values)
        if costs.needs_warming:
            course.driver(sheet, "warming", "warming", t, "the world's since today")
        costs.year(t)
    formula = "EAD * min(max(B / equity, 0), 1)"
    if share["guaranteed_share"]:
        sheet.given("guaranteed", share["guaranteed_share"], "its guaranteed_share")
        formula += " * (1 - guaranteed)"
    label = "the fall in its value, taken from CET1"
    sheet.step("climate_loss", formula, label, end["cumulative_climate_loss"])
