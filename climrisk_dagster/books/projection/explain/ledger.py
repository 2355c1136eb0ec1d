"""The lines that every debt has: its provision, its write-offs, its loss and its RWA."""

import numpy as np

from climrisk_dagster.books.projection.explain.course import LoanCourse, assumed
from climrisk_dagster.books.projection.explain.rwa import RwaLines
from climrisk_dagster.outputs.explain import Published, Sheet
from climrisk_dagster.warehouse import Row


class LedgerLines:
    """The bank's side of a debt. The sheet's lines ``PD`` and ``LGD`` are the year's in hand."""

    def __init__(self, run: Published, sheet: Sheet, course: LoanCourse, loan: Row) -> None:
        self._run = run
        self._sheet = sheet
        self._course = course
        self._loan = loan
        self._loans = course.inputs.book.loans
        self._rwa = RwaLines(run, sheet, course, loan)
        self._slack = 1e-11 * loan["exposure"]
        self._unguaranteed = " * unguaranteed" if loan["guaranteed_share"] else ""
        self._renewal_limit = course.inputs.assumptions.renewal_limit("central")

    def today(self) -> None:
        sheet = self._sheet
        stored = self._course.figures[0]
        sheet.step("PD", "PD_0", "today's")
        sheet.step("LGD", "LGD_0", "today's")
        in_default = bool(self._loans.defaulted[0])
        if in_default:
            if self._loan["elbe"] is None:
                sheet.step("ELBE", "LGD", "with no estimate of the loss in default, the LGD")
            else:
                label = "the lender's best estimate of the loss in default"
                sheet.given("ELBE", self._loan["elbe"], label)
            sheet.step("provision_0", "ELBE * EAD", "in default: stage 3", stored["provision"])
        else:
            self._stage_trigger()
            formula = self._expected_credit_loss(stored["stage"])
            sheet.step("provision_0", formula, "its provision", stored["provision"], self._slack)
        self._rwa.today(in_default=in_default)
        if self._unguaranteed and self._course.moves:
            sheet.given("guaranteed", self._loan["guaranteed_share"], "its guaranteed_share")
            sheet.step("unguaranteed", "1 - guaranteed", "the share that a scenario moves")

    def stays(self) -> None:
        why = "The scenario does not reach it"
        if self._loans.defaulted[0]:
            why = "It is in default"
        elif self._loan.get("status") == "held":
            why = "Its class is held"
        self._sheet.note(f"{why}, so its provision and RWA stay as they are, and it adds no loss.")

    def year(self, t: int) -> None:
        sheet = self._sheet
        so_far = "written_off + " if t > 1 else ""
        excess = f"EAD * (PD * LGD - PD_0 * LGD_0){self._unguaranteed}{self._unrenewed}"
        sheet.step("written_off", so_far + excess, "above today's level, so far")
        if self._course.figures[t]["pd"] > self._renewal_limit:
            self._renew()
        if t == self._course.last:
            self._close(t)

    @property
    def _unrenewed(self) -> str:
        return " * unrenewed" if "unrenewed" in self._sheet.values else ""

    def _renew(self) -> None:
        if not self._unrenewed:
            assumed(self._run, self._sheet, "renewal_pd")
            self._sheet.note("Above renewal_pd, what defaults is lent to a borrower at PD_0.")
        label = "the share that is still lent to this borrower"
        self._sheet.step("unrenewed", f"(1 - PD){self._unrenewed}", label)

    def _close(self, t: int) -> None:
        sheet = self._sheet
        stored = self._course.figures[t]
        sheet.heading(f"Provision, loss and RWA in year {t}")
        formula = self._expected_credit_loss(stored["stage"])
        factors = self._unguaranteed + self._unrenewed
        if factors:
            sheet.step("ECL", formula, "expected credit loss, if all of the loan moved")
            formula = f"provision_0 + (ECL - provision_0){factors}"
        sheet.step("provision", formula, "its provision", stored["provision"], self._slack)
        sheet.step(
            "climate_loss",
            "written_off + provision - provision_0",
            "cumulative, and taken from CET1",
            stored["cumulative_climate_loss"],
            self._slack,
        )
        self._rwa.later(t, unguaranteed=self._unguaranteed, unrenewed=self._unrenewed)

    def _stage_trigger(self) -> None:
        assumed(self._run, self._sheet, "discount_rate", "stage2_multiple", "stage2_least_pd")
        origin = "PD_0"
        if not np.isnan(self._loans.origination_pd[0]):
            origin = "PD_origin"
            self._sheet.given(origin, self._loans.origination_pd[0], "its origination_pd")
        formula = f"max(stage2_multiple * {origin}, stage2_least_pd)"
        self._sheet.step("PD_stage2", formula, "the trigger")

    def _expected_credit_loss(self, stage: int | None) -> str:
        """Work out the life and the hazard rate, and give the formula of the loss."""
        sheet = self._sheet
        why = {
            None: "at fair value it has no stage: its whole life",
            1: "stage 1, since PD is short of PD_stage2: a year",
            2: "stage 2, since PD has reached PD_stage2: its whole life",
        }[stage]
        if stage and self._loans.stage[0] == 2:
            why = "given as stage 2: its whole life"
        sheet.step("life", "min(maturity, 1)" if stage == 1 else "maturity", why)
        if not sheet.step("h", "-ln(1 - PD)", "the hazard rate"):
            return "0"
        return "EAD * LGD * h / (h + discount_rate) * (1 - exp(-(h + discount_rate) * life))"
