"""What the example's books share. Every figure is made up."""

import datetime as dt
from typing import NamedTuple

from climrisk_dagster.example import Example

MADE_UP = "A made-up assumption."
AS_OF = dt.date(2026, 2, 27)


class Grade(NamedTuple):
    least_distance: float  # to default, in standard deviations
    pd: float


GRADES = {
    "AAA": Grade(14.0, 0.0001),
    "AA": Grade(9.5, 0.0002),
    "A": Grade(6.2, 0.0006),
    "BBB": Grade(3.6, 0.002),
    "BB": Grade(2.3, 0.008),
    "B": Grade(1.4, 0.035),
    "CCC": Grade(float("-inf"), 0.2),
}


EXAMPLE = Example(
    note="""\
The bank's capital in climrisk.toml is made up. The carbon prices are published figures: the NGFS
scenarios that are built into climrisk.
""",
    settings={
        "as_of": (AS_OF, "The last day of the simulated prices."),
        "currency": ("EUR", ""),
        "simulated": (True, ""),
        "bank.cet1": (1_200_000_000, MADE_UP),
        "bank.rwa": (8_000_000_000, MADE_UP),
        "bank.approach": ("irb", "For the holdings and the mortgages, which give none."),
        "bank.cet1_requirement": (0.105, MADE_UP),
    },
)
