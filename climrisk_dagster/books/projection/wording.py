"""The sentences that state the answer, which the report and the terminal share.

Each takes a row of the report's query ``projection``, whose ``near`` is the scenario's lowest point
within three years.
"""

from collections.abc import Sequence

from climrisk_dagster.report import number, share
from climrisk_dagster.warehouse import Row

_YEARS = {1: "one year", 2: "two years", 3: "three years", 10: "ten years"}
_BOOKS = {"corporate": "companies", "mortgages": "mortgages"}


def years(count: int) -> str:
    return _YEARS.get(count, f"{count} years")


def points(change: float | None) -> str:
    """A change in basis points, with its sign. Under one point it has one decimal."""
    if change is None or abs(change) >= 0.95:
        return number(change, "+,.0f")
    return f"{change:+.1f}" if abs(change) >= 0.05 else "0"


def size_in_points(change: float) -> str:
    """A change in basis points, without its sign."""
    size = points(change).lstrip("+-")
    if size == "0" and change:
        return "under 0.1 basis points"
    return f"{size} basis point" if size == "1" else f"{size} basis points"


def capital_headline(name: str, top: Row) -> str:
    """What the scenario of this name does to the CET1 ratio."""
    today = f"{top['today']['cet1_ratio']:.2%}"
    lowest = top["near"]
    if lowest["points"] is None:
        return f"{name} leaves no CET1 ratio, since RWA falls by more than bank.rwa."
    if lowest["points"] > -5e-4:
        return f"{name} does not lower the CET1 ratio of {today} in {years(top['near_years'])}."
    return (
        f"{name} lowers the CET1 ratio by {size_in_points(lowest['points'])}, "
        f"from {today} to {lowest['ratio']:.2%} in {lowest['year']}."
    )


def headline_split(top: Row) -> str:
    """Which point the headline is, and what it comes from."""
    lowest = top["near"]
    text = f"That is its lowest within {years(top['near_years'])}"
    if lowest["loss_points"] is None or lowest["rwa_points"] is None:
        return f"{text}."  # a run of an earlier release has no split
    return (
        f"{text}, before earnings: {points(lowest['loss_points'])} from losses and "
        f"{points(lowest['rwa_points'])} from RWA."
    )


def ranking(scenarios: int, acute: Sequence[Row]) -> str:
    """That the scenario is the worst, and what that leaves out. ``acute`` has a row a book."""
    unmeasured = [_BOOKS[row["book"]] for row in acute if not row["is_measured"]]
    worst = f"The scenario is the worst of {scenarios}" if scenarios > 1 else ""
    if not unmeasured:
        return f"{worst}." if worst else ""
    whose = f" for {unmeasured[0]}" if len(unmeasured) < len(acute) else ""
    limit = f"acute physical risk is not measured{whose}, since there are no hazard maps."
    return f"{worst}, but {limit}" if worst else limit.capitalize()


def headroom(ratio: float, requirement: float) -> str:
    """How far a ratio is from the requirement."""
    gap = 1e4 * (ratio - requirement)
    side = "above" if gap >= 0 else "BELOW"
    return f"{size_in_points(gap)} {side} the requirement of {requirement:.2%}"


def coverage(projected_share: float) -> str:
    """The projected exposures' share of the bank's RWA, which a wrong bank.rwa takes over 100%."""
    return f"{projected_share:.0%}" if projected_share > 1.005 else share(projected_share, 1)
