"""One loan in one scenario, and the lines that every worksheet takes from the scenario."""

from dataclasses import dataclass

from climrisk_dagster.books.projection.rebuild import ModelInputs
from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row

_DRIVERS = "marts.projection_drivers"


@dataclass(frozen=True)
class LoanCourse:
    """A loan in a scenario: the run's ``figures`` at each horizon, and the ``last`` to work out."""

    scenario: str
    inputs: ModelInputs
    figures: list[Row]
    last: int

    @property
    def moves(self) -> bool:
        return bool(self.inputs.book.loans.moves[0])

    @property
    def is_short_term(self) -> bool:
        return self.inputs.drivers.pd_shift is not None

    @property
    def is_calibrated(self) -> bool:
        return self.inputs.assumptions.calibrated

    @property
    def years(self) -> range:
        return range(1, self.last + 1)

    def heading(self, t: int) -> str:
        return f"Year {t} of {self.scenario} ({self.figures[t]['year']})"

    def path(self, run: Published) -> str:
        """The name of the loan's row of the drivers."""
        query = f"select distinct path from {_DRIVERS} where scenario = ?"
        return str(sorted(run.column(query, self.scenario))[self.inputs.book.region[0]])

    def driver(self, sheet: Sheet, name: str, column: str, t: int, label: str) -> None:
        """Give the year's value of a column of the drivers, as the line ``name``."""
        paths = getattr(self.inputs.drivers, column)
        own = paths if paths.ndim == 1 else paths[min(self.inputs.book.region[0], len(paths) - 1)]
        sheet.given(name, own[t], f"{label}: {_DRIVERS}")


def assumed(run: Published, sheet: Sheet, *names: str) -> None:
    """Give these settings of [projection], each under its own name."""
    run.settings(sheet, **{name: f"projection.{name}" for name in names})


def price_terms(run: Published, sheet: Sheet, course: LoanCourse) -> None:
    sheet.note(f"Its carbon price is that of the region {course.path(run)}.")
    assumed(run, sheet, "abatement_price", "max_abatement", "persistence", "growth_slope")
    sheet.given("dollar", course.inputs.drivers.dollar, f"a dollar of 2010 today: {_DRIVERS}")
    sheet.step("P", "abatement_price * dollar", "the cost of cutting the last tonne")


def annuity(run: Published, sheet: Sheet) -> None:
    assumed(run, sheet, "gas_years", "gas_rate")
    formula = "(1 - (1 + gas_rate)^-gas_years) / gas_rate"
    formula = formula if sheet.values["gas_rate"] else "gas_years"
    sheet.step("annuity", formula, "what a yearly cost of 1 takes off the value")


def tonne(sheet: Sheet, course: LoanCourse, t: int, *, has_plan: bool = False) -> None:
    """Work out what the year's price makes of a tonne that is emitted today."""
    stored = course.figures[t]
    gap = "the carbon price above the baseline's"
    course.driver(sheet, "G", "price_gap", t, f"the rise in {gap}" if course.is_calibrated else gap)
    sheet.step("a", "min(G / P, max_abatement)", "the share that it pays to cut")
    cut = "planned" if has_plan else "a"
    if has_plan:
        formula = f"interp({course.inputs.drivers.times[t]:.12g}, plan_years, plan_cuts)"
        sheet.step(cut, formula, "the share that it plans to cut", stored["abated"], 1e-9)
    formula = f"min(G * (1 - {cut}) + P * {cut}^2 / 2, G)"
    sheet.step("per_tonne", formula, "paying for the rest, and cutting", stored["cost_per_tonne"])


def shifted_pd(
    sheet: Sheet, course: LoanCourse, t: int, multiple: str, least: str = "floor"
) -> None:
    """Move the start PD by the cycle and its odds by ``multiple``, and floor it at ``least``."""
    start = "PD_0"
    if not course.is_short_term:
        course.driver(sheet, "g", "growth_gap", t, "growth less the baseline's, in points")
        start = "PD_cycle"
        sheet.step(start, "N(Ninv(PD_0) - growth_slope * g)", "after the economy")
    sheet.step("odds", f"{start} / (1 - {start}) * {multiple}", "the odds of default")
    sheet.step("PD", f"max(odds / (1 + odds), {least})", "the one-year PD", course.figures[t]["pd"])
