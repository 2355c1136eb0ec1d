"""The lines of a loan's RWA: by its approach's formula, and from the bank's own figure."""

from climrisk_dagster.books.common import irb_lines
from climrisk_dagster.books.projection.explain.course import LoanCourse, assumed
from climrisk_dagster.models import standardised
from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row


class RwaLines:
    """``loan`` is a row of projection_inputs, or one with the same columns for a mortgage.

    The sheet has the lines ``PD`` and ``LGD`` of the year in hand. With property it has ``value``,
    and in a later year ``worth``.
    """

    def __init__(self, run: Published, sheet: Sheet, course: LoanCourse, loan: Row) -> None:
        self._run = run
        self._sheet = sheet
        self._course = course
        self._loan = loan
        self._slack = 1e-11 * loan["exposure"]
        self._is_standardised = loan["approach"] == "standardised"
        self._irb_kind = "corporate"
        if loan["exposure_class"] == "retail":
            self._irb_kind = "mortgage" if loan["collateral_type"] == "residential" else "retail"

    def today(self, *, in_default: bool) -> None:
        sheet = self._sheet
        stored = self._course.figures[0]["rwa"]
        own = self._loan["own_rwa"]
        if own is not None:
            sheet.given("own_rwa", own, "the bank's own RWA for it")
        if own is None and in_default:
            formula = self._in_default()
        elif own is None or self._course.moves:
            self._terms()
            sheet.step("formula_0", self._formula("PD", "value"), "the formula's RWA today")
            formula = "formula_0"
        sheet.step("RWA", formula if own is None else "own_rwa", "today's", stored, self._slack)
        sheet.step("RWA_0", "RWA", "kept for the change")

    def later(self, t: int, *, unguaranteed: str, unrenewed: str) -> None:
        """The two arguments are the factors on a change, each as " * name" or empty."""
        sheet = self._sheet
        pd = "PD"
        if not self._is_standardised and self._course.inputs.assumptions.rating_sensitivity != 1:
            pd = self._rated_pd()
        value = "worth" if "worth" in sheet.values else "value"
        sheet.step("formula", self._formula(pd, value), "the formula's RWA then")
        if self._loan["own_rwa"] is None:
            change = f"(formula - formula_0){unguaranteed}{unrenewed}"
        else:
            change = f"own_rwa * (formula / formula_0 - 1){unrenewed}"
            change = change if sheet.values["formula_0"] else "0"
        sheet.step("RWA_change", change, "added to the bank's RWA, before any output floor")
        stored = self._course.figures[t]["rwa"]
        sheet.step("RWA", "RWA_0 + RWA_change", "risk-weighted assets", stored, self._slack)

    def _in_default(self) -> str:
        if not self._is_standardised:
            return "12.5 * max(0, LGD - ELBE) * EAD"
        booked = min(self._loan["booked_provision"] or 0, self._loan["exposure"])
        self._sheet.given("booked", booked, "its booked provision")
        is_provided = booked >= (0.2 - 1e-12) * self._loan["exposure"]
        return f"{1 if is_provided else 1.5} * (EAD - booked)"

    def _terms(self) -> None:
        sheet = self._sheet
        loan = self._loan
        if self._is_standardised:
            label = f"standardised, for the class {loan['exposure_class']} and its rating"
            sheet.given("weight", loan["borrower_weight"], label)
        elif self._irb_kind == "corporate":
            self._corporate_terms()
        if loan["small_firm_factor"] != 1:
            label = "the supporting factor, from all that this small firm has drawn"
            sheet.given("small_firm", loan["small_firm_factor"], label)

    def _corporate_terms(self) -> None:
        sheet = self._sheet
        loan = self._loan
        sheet.step("M", "min(max(maturity, 1), 5)", "effective maturity, for the RWA")
        if loan["sales_eur_m"] is None:
            sheet.given("S", 50, "no relief for size")
        else:
            sheet.given("sales", loan["sales_eur_m"], "in EUR million")
            sheet.step("S", "min(max(sales, 5), 50)", "size, for the correlation")
        if loan["correlation_multiplier"] != 1:
            label = "it is a large financial firm"
            sheet.given("multiplier", loan["correlation_multiplier"], label)

    def _rated_pd(self) -> str:
        sheet = self._sheet
        assumed(self._run, sheet, "rating_sensitivity")
        ratio = "(PD * (1 - PD_0) / (PD_0 * (1 - PD)))^rating_sensitivity"
        odds = f"PD_0 / (1 - PD_0) * {ratio}" if sheet.values["PD_0"] else "0"
        sheet.step("rated_odds", odds, "a rating looks through the cycle, and moves less")
        sheet.step("PD_rated", "max(rated_odds / (1 + rated_odds), floor)", "for the IRB formula")
        return "PD_rated"

    def _formula(self, pd: str, value: str) -> str:
        if not self._is_standardised:
            formula = f"12.5 * {irb_lines(self._sheet, pd, 'LGD', self._irb_kind)} * EAD"
        elif self._loan["collateral_value"] is None:
            formula = "weight * EAD"
        else:
            is_home = self._loan["collateral_type"] == "residential"
            least = standardised.RESIDENTIAL_WEIGHT if is_home else standardised.COMMERCIAL_WEIGHT
            secured = f"min({standardised.SECURED_SHARE} * {value}, EAD)"
            self._sheet.step("secured", secured, "the part that the property secures")
            formula = f"(min({least}, weight) * secured + weight * (EAD - secured))"
        return f"{formula} * small_firm" if "small_firm" in self._sheet.values else formula
