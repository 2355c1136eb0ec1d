"""The response to lost earnings, held against a user's panel and fitted again.

Nothing here stops the command, since the test of the start PDs stands without the response's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from climrisk_dagster.books.projection.backtest.panel import as_panel, lacking_columns, panel_rows
from climrisk_dagster.books.projection.backtest.response_tables import (
    print_fit,
    print_insolvent,
    print_scores,
    print_settings,
    rounded,
)
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.models.follow_ups import FollowUps, follow_up
from climrisk_dagster.models.response_fit import (
    BALANCE_SHEET_ONLY,
    NO_RESPONSE,
    ResponseFit,
    Slopes,
    count_defaulters,
    fit_response,
)
from climrisk_dagster.outputs.terminal import say, say_wrapped
from climrisk_dagster.settings import Settings

_MOST_SHOWN = 5


class Choices(NamedTuple):
    """The command's options that bear on the response. Each is None if it was not given."""

    first_year: int | None
    refit_to: int | None
    min_assets: float | None


def slopes_in_use(settings: Settings) -> Slopes:
    """The slopes of the fitted response that the projection would use."""
    return Slopes(settings.projection.earnings_slope, settings.projection.balance_sheet_weight)


def print_response(given: pd.DataFrame, choices: Choices, settings: Settings) -> None:
    """Test the response on the file's rows with their start PDs, or say why that can't be done."""
    lacking = lacking_columns(given)
    if lacking:
        say(f"To test the response to lost earnings too, add: {', '.join(lacking)}.")
        return
    try:
        rows, left_out = panel_rows(given)
    except InputError as error:
        warn_untested(error.problems)
        return

    follow_ups = _follow_ups(rows, choices, settings)
    say("\nThe response to lost earnings", "bold")
    say_wrapped(
        "A fall in EBITDA from a base year stands in for a cost. Each of the next three years is "
        f"a follow-up. These reach {count_defaulters(follow_ups):,} of the file's "
        f"{given.loc[given['defaulted'] == 1, 'issuer_id'].nunique():,} borrowers that defaulted."
    )
    for line in left_out:
        say_wrapped(line)
    if _has_both_outcomes(follow_ups):
        _print_test(follow_ups, choices.refit_to, settings)
    else:
        say_wrapped(
            "The response is not tested, as the follow-ups need both defaults and survivors. A "
            "borrower is followed from a year with assets, revenue and EBITDA above 0 and no "
            "default, into consecutive years. Give more years, or ease --response-from or "
            "--min-assets.",
            "yellow",
        )


def warn_untested(problems: Sequence[Problem]) -> None:
    """Name the faults in the file that keep the response from being tested."""
    for problem in problems[:_MOST_SHOWN]:
        say(f"Warning: the response is not tested: {problem}", "yellow", err=True)
    if len(problems) > _MOST_SHOWN:
        say("... and there are more such faults.", "yellow", err=True)


def _follow_ups(rows: pd.DataFrame, choices: Choices, settings: Settings) -> FollowUps:
    panel = as_panel(rows)
    may_be_base = np.ones(len(rows), dtype=bool)
    if choices.first_year is not None:
        may_be_base &= panel.year >= choices.first_year
    if choices.min_assets is not None:
        may_be_base &= panel.assets >= choices.min_assets
    return follow_up(panel, may_be_base=may_be_base, persistence=settings.projection.persistence)


def _has_both_outcomes(rows: FollowUps) -> bool:
    return bool(rows.defaulted.any() and not rows.defaulted.all())


def _print_test(rows: FollowUps, refit_to: int | None, settings: Settings) -> None:
    """Score the responses: out of time if there is a refit, and else on all the years."""
    logit = settings.capital.pd_logit
    in_use = slopes_in_use(settings)
    responses = {
        "no response": NO_RESPONSE,
        "balance sheet only": BALANCE_SHEET_ONLY,
        "fitted": in_use,
    }
    fit = None
    if refit_to is None:
        say("To refit the response too, give --refit-to YEAR.")
    else:
        fit = _refit(rows, refit_to, settings)
    if fit is None or refit_to is None:
        print_scores("All years", rows, responses, logit)
        print_insolvent(rows)
        return
    is_early = rows.year <= refit_to
    print_fit(rows.where(is_early), fit, in_use)
    responses["refitted"] = rounded(fit.slopes)
    print_scores("Out of time", rows.where(~is_early), responses, logit)
    print_insolvent(rows)
    print_settings(fit)


def _refit(rows: FollowUps, last_year: int, settings: Settings) -> ResponseFit | None:
    """The fit on the follow-ups up to ``last_year``, or None once the reason has been printed."""
    is_early = rows.year <= last_year
    span = f"The follow-ups run from {rows.year.min()} to {rows.year.max()}."
    if not _has_both_outcomes(rows.where(~is_early)):
        say_wrapped(
            f"The response is not refitted: there are no defaults and survivors after {last_year} "
            f"to test it on. Give --refit-to an earlier year. {span}",
            "yellow",
        )
        return None
    logit = settings.capital.pd_logit
    try:
        return fit_response(
            rows.where(is_early),
            leverage_slope=logit.leverage_slope,
            profit_slope=logit.profit_slope,
        )
    except ValueError as error:
        say_wrapped(
            f"The response is not refitted: up to {last_year}, {error}. "
            f"Give more rows, or --refit-to a later year. {span}",
            "yellow",
        )
        return None
