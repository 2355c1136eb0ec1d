"""The lines of a company's yearly costs, and of the burden that they pile up to."""

from climrisk_dagster.books.common import AT_LEVELS
from climrisk_dagster.books.projection.explain.course import LoanCourse, assumed
from climrisk_dagster.books.projection.explain.sites import rise_at_sites
from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row

_LOST_OUTPUT = "max(0, 1 - exp((0.00986 - 0.001808 * T - 0.000904 * local) * local))"


class CostLines:
    """``firm`` is a row of projection_inputs that takes costs. Making this gives its terms."""

    def __init__(self, run: Published, sheet: Sheet, course: LoanCourse, firm: Row) -> None:
        self._run = run
        self._sheet = sheet
        self._course = course
        self._firm = firm
        # Each channel's formula, and what it is.
        self._costs = {"carbon": ("borne * per_tonne", "the carbon cost that it bears")}
        self._carbon_terms()
        self._plan()
        if firm["fossil"]:
            self._fuel_terms()
        self._climate_terms()
        label = "its sites' uninsured damage and interruption a year"
        acute = rise_at_sites(run, sheet, firm["issuer_id"], "sites", AT_LEVELS, label)
        if acute:
            self._costs["acute"] = (acute, "the rise in what its sites expect to lose")
        elif not run.has("staging.borrower_hazards"):
            sheet.note("With no hazard maps, its acute risk is NOT MEASURED.")

    @property
    def needs_warming(self) -> bool:
        return "chronic" in self._costs or "acute" in self._costs

    def year(self, t: int) -> None:
        """The sheet has the year's ``a`` and ``per_tonne``, and ``warming`` if that is needed."""
        sheet = self._sheet
        stored = self._course.figures[t]
        slack = 1e-13 * self._firm["revenue"]
        if "chronic" in self._costs:
            sheet.step("local", "ratio * warming", "its country's")
            sheet.step("share_lost", _LOST_OUTPUT, "of output, after Kalkuhl and Wenz (2020)")
        for name, (formula, label) in self._costs.items():
            sheet.step(name, formula, label, stored[f"{name}_cost"], slack)
        sheet.step("C", " + ".join(self._costs), "the year's cost", stored["cost"], slack)
        formula = "persistence * B + C" if t > 1 else "C"
        sheet.step("B", formula, "costs piled up as debt", stored["burden"], 10 * slack)
        earnings = "assumed earnings" if self._firm["ebitda"] is None else "earnings"
        flags = {
            "capped": "It is at a cap, so more cost would not show in full.",
            "over_ebitda": f"The year's cost exceeds its {earnings}.",
        }
        for flag, text in flags.items():
            if stored[flag] and not self._course.figures[t - 1][flag]:
                sheet.note(text, is_warning=True)

    def _carbon_terms(self) -> None:
        sheet = self._sheet
        firm = self._firm
        sheet.given("pass_through", firm["pass_through"], "ASSUMED: the share that customers pay")
        formula = "(1 - pass_through) * emissions"
        if firm["benchmark_emissions"] is not None:
            label = "its production times projection.benchmarks: what the price makes up for"
            sheet.given("benchmark", firm["benchmark_emissions"], label)
            formula += " + pass_through * (scope1 - benchmark)"
        sheet.step("borne", formula, "the tonnes whose cost stays with it")

    def _plan(self) -> None:
        query = "from raw.emission_plans where issuer_id = ? order by year"
        rows = self._run.rows(query, self._firm["issuer_id"])
        if not rows:
            return
        self._sheet.inputs(rows)
        years = [row["year"] for row in rows]
        cuts = [row["reduction"] for row in rows]
        today = float(self._course.inputs.drivers.times[0])
        if years[0] > today:
            years.insert(0, today)
            cuts.insert(0, 0.0)
        self._sheet.given("plan_years", years, "of its plan; a year stands for its end")
        self._sheet.given("plan_cuts", cuts, "the share that is cut by then")

    def _fuel_terms(self) -> None:
        sheet = self._sheet
        firm = self._firm
        sheet.given(
            "fossil_margin", firm["fossil_margin"], "ASSUMED: its least EBITDA over revenue"
        )
        formula = "fossil_margin * revenue"
        if firm["ebitda"] is not None:
            formula = f"max(EBITDA, {formula})"
        if firm["fuel_factor"] != 1:
            sheet.given("fuel_factor", firm["fuel_factor"], "ASSUMED, for its fuel")
            formula += " * fuel_factor"
        sheet.step("at_stake", formula, "the earnings that it loses if all emissions are cut")
        self._costs["demand"] = ("a * at_stake", "lost as its customers cut")

    def _climate_terms(self) -> None:
        sheet = self._sheet
        firm = self._firm
        if firm["temperature"] is None:
            sheet.note("With no known country, it has no chronic cost.")
            return
        where = f"{firm['country']} ({firm['climate_source'].replace('_', ' ')})"
        sheet.given("T", firm["temperature"], f"the mean temperature in {where}")
        sheet.given("ratio", firm["warming_ratio"], "its warming for a degree of the world's")
        assumed(self._run, sheet, "chronic_share")
        self._costs["chronic"] = ("chronic_share * revenue * share_lost", "the cost of warming")
