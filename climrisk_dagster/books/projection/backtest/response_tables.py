"""What is printed of the response's test and of its refit."""

from climrisk_dagster.models.follow_ups import FollowUps
from climrisk_dagster.models.response import INSOLVENT_PD
from climrisk_dagster.models.response_fit import (
    LEAST_DEFAULTERS,
    ResponseFit,
    Slopes,
    count_defaulters,
    insolvent,
    lost_much,
    score_response,
)
from climrisk_dagster.outputs.terminal import print_rows, say, say_wrapped
from climrisk_dagster.settings.sections import PdLogitSettings

# With a larger standard error, a slope's 95% interval could hold both 0 and twice its default.
_MOST_ERROR = 1.0


def rounded(slopes: Slopes) -> Slopes:
    """The slopes as they are printed, so that the refit is scored as a user would paste it."""
    return Slopes(*(round(slope, 2) for slope in slopes))


def print_fit(rows: FollowUps, fit: ResponseFit, in_use: Slopes) -> None:
    """Print the slopes that were fitted on ``rows``, beside those in use."""
    lines = zip(Slopes._fields, in_use, fit.slopes, fit.std_errors, strict=True)
    print_rows(
        f"The response, refitted on {_described(rows)}",
        [
            {"key": key, "used": used, "found": found, "error": error}
            for key, used, found, error in lines
        ],
        key=("", ""),
        used=("in use", ".2f"),
        found=("refitted", ".2f"),
        error=("standard error", ".2f"),
    )


def print_scores(
    title: str, rows: FollowUps, responses: dict[str, Slopes], logit: PdLogitSettings
) -> None:
    """Print each response's AUC and expected defaults, above the defaults that were observed."""
    lines = []
    for name, slopes in responses.items():
        score = score_response(
            rows, slopes, leverage_slope=logit.leverage_slope, profit_slope=logit.profit_slope
        )
        lines.append({"response": name, **score._asdict()})
    has_lost = lost_much(rows)
    observed = {
        "response": "observed",
        "expected_where_lost": int(rows.defaulted[has_lost].sum()),
        "expected_elsewhere": int(rows.defaulted[~has_lost].sum()),
    }
    print_rows(
        f"{title}, {_described(rows)}",
        [*lines, observed],
        response=("response", ""),
        auc=("AUC", ".3f"),
        expected_where_lost=("defaults: lost over 10%", ",.0f"),
        expected_elsewhere=("elsewhere", ",.0f"),
    )
    say_wrapped(
        "The preset calibrated uses the fitted response, and other presets the balance sheet only. "
        "A default counts up to three times: those after a loss of over 10% are of "
        f"{count_defaulters(rows.where(has_lost)):,} borrowers. A borrower's own fall in earnings "
        "signals other trouble too, so a carbon price may do less.",
        "dim",
    )
    if count_defaulters(rows) < LEAST_DEFAULTERS:
        say_wrapped(
            f"Fewer than {LEAST_DEFAULTERS} borrowers defaulted in these years, so the differences "
            "between the responses may be chance.",
            "yellow",
        )


def print_insolvent(rows: FollowUps) -> None:
    """Print the default rate of the insolvent, beside the least PD that they are given."""
    outcomes = rows.defaulted[insolvent(rows)]
    if outcomes.size:
        say_wrapped(
            f"Insolvent follow-ups, in all years: {outcomes.size:,}, of which "
            f"{outcomes.mean():.1%} defaulted. The preset calibrated gives them a PD of at least "
            f"{INSOLVENT_PD:.0%}."
        )


def print_settings(fit: ResponseFit) -> None:
    """Print the refit as settings, unless they would be refused or are mostly noise."""
    slopes = fit.slopes._asdict()
    negative = [key for key, slope in slopes.items() if slope < 0]
    vague = [key for key, error in fit.std_errors._asdict().items() if error > _MOST_ERROR]
    if negative:
        say_wrapped(
            f"Keep the response in use. The refit has a negative {' and '.join(negative)}, by "
            "which a cost would lower a PD. The settings accept only values of at least 0.",
            "yellow",
        )
    elif vague:
        say_wrapped(
            f"Keep the response in use. The refit has a standard error above {_MOST_ERROR:g} for "
            f"{' and '.join(vague)}. It needs more defaults of borrowers that lost earnings.",
            "yellow",
        )
    else:
        say()
        say_wrapped(
            "To use the refitted response under the preset calibrated, put this in climrisk.toml. "
            "It rests on the accounts logit in use, so refit it again if you change that logit."
        )
        say("[projection]")
        for key, slope in rounded(fit.slopes)._asdict().items():
            say(f"{key} = {slope}")


def _described(rows: FollowUps) -> str:
    counts = f"{rows.year.size:,} follow-ups, {rows.defaulted.sum():,} defaults"
    return f"{rows.year.min()} to {rows.year.max()} ({counts})"
