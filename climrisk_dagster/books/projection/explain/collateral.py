"""The lines of a loan's property: what it emits, what it loses in value, and the loan's LGD."""

from climrisk_dagster.books.common import SHARE_LEVELS
from climrisk_dagster.books.projection.explain.course import LoanCourse, annuity, assumed
from climrisk_dagster.books.projection.explain.sites import rise_at_sites
from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row

_AREAS = {
    "reported": "its floor_area, in m2",
    "value": "ESTIMATED m2: the value over projection.value_per_m2_eur",
}
_ENERGY = {
    "reported": "its energy_use, in kWh a m2",
    "label": "ASSUMED kWh a m2, for its energy_label",
    "default": "ASSUMED kWh a m2, for want of a label",
}


class PropertyLines:
    """``loan`` is a row of projection_inputs that has a collateral_value, given as ``value``."""

    def __init__(self, run: Published, sheet: Sheet, course: LoanCourse, loan: Row) -> None:
        self._sheet = sheet
        self._course = course
        self._has_exposure = loan["exposure"] > 0
        sheet.heading(f"Its {loan['collateral_type']} property")
        if loan["floor_area"] is None:
            sheet.given("tonnes", 0, "NOT MEASURED: no floor area, and no rate for the euro")
        else:
            sheet.given("area", loan["floor_area"], _AREAS[loan["floor_area_source"]])
            sheet.given("energy", loan["energy_use"], _ENERGY[loan["energy_source"]])
            assumed(run, sheet, "kg_per_kwh")
            formula = "area * energy * kg_per_kwh / 1000"
            sheet.step("tonnes", formula, "a year", loan["collateral_emissions"])
        annuity(run, sheet)
        self._blend("F_0", "value")
        label = "the share of its sites' value that is damaged a year"
        self.damage = rise_at_sites(run, sheet, loan["issuer_id"], "damage", SHARE_LEVELS, label)

    def year(self, t: int) -> None:
        """The sheet has the year's ``G`` and ``a``, and ``warming`` if there is ``damage``."""
        sheet = self._sheet
        stored = self._course.figures[t]
        cost = "tonnes * (G * (1 - a) + P * a^2 / 2)"
        if self.damage:
            cost += f" + value * {self.damage}"
        sheet.step("upkeep", cost, "what the property costs more in the year")
        formula = "max(value - annuity * upkeep, 0)"
        sheet.step("worth", formula, "its value then", stored["collateral_value"], 1e-6)
        self._blend("F", "worth")
        sheet.step("LGD", "min(LGD_0 * F / F_0, 1)", "moved as that blend is", stored["lgd"])

    def _blend(self, name: str, value: str) -> None:
        formula = f"0.4 - 0.2 * min(1, 0.6 * {value} / EAD)" if self._has_exposure else "0.4"
        self._sheet.step(name, formula, "foundation IRB's LGD for that cover")
