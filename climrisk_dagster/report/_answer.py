"""The figures that open the report. ``templates/answer.html`` puts them into words."""

from typing import Any

from climrisk_dagster.report._files import queries
from climrisk_dagster.report._run import Run

_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))


def context(run: Run) -> dict[str, Any]:
    """Each query of answer.sql by its name. Those of the books give the worst scenario first."""
    found = {name: run.rows("answer", name) for name in queries("answer") if name != "currency"}
    ranked = [found[book] for book in ("corporate", "migration", "mortgages", "tax")]
    worst = [row["scenario"] for rows in ranked for row in rows if row["scenario"]]
    return (
        found
        | run.terms
        | {
            "worst": next(iter([*worst, *run.scenarios]), None),
            "not_run": [run.name(key) for key in run.names if key not in run.manifest.scenarios],
            "money": lambda value: f"{run.currency} {amount(value)}".replace(" ", "\xa0"),
            "number": number,
            "share": share,
        }
    )


def amount(value: float) -> str:
    for scale, word in _SCALES:
        if abs(value) >= scale:
            return f"{value / scale:,.2f}{word}"
    return f"{value:,.0f}" if abs(value) >= 100 or not value else f"{value:.3g}"


def number(value: float | None, style: str = ",.0f") -> str:
    """A signed figure is a change, and takes up to three more decimals sooner than pass for 0."""
    if value is None:
        return "n/a"
    if not style.startswith("+"):
        return format(value, style)
    least = int(style[-2])
    shown = [format(value, f"{style[:-2]}{least + more}{style[-1]}") for more in range(4)]
    return next((text for text in shown if text.strip("+-0.%")), shown[0][1:])


def share(part: float, whole: float) -> str:
    """100% only if it is all."""
    fraction = part / whole if whole else 0
    if fraction > 1 - 1e-12:
        return "100%"
    return "over 99.9%" if fraction > 0.999 else f"{fraction:.1%}"
