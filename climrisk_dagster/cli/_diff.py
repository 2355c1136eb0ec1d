"""``climrisk diff``."""

import datetime as dt
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from climrisk_dagster.cli._query import open_runs, write_csv
from climrisk_dagster.cli._terminal import SIMULATED, number, print_table, say
from climrisk_dagster.errors import InputError, Problem
from climrisk_dagster.pipeline._diff import CAUSES, compare
from climrisk_dagster.pipeline._results import MERTON, Results
from climrisk_dagster.sources._iamc import scenario_key
from climrisk_dagster.warehouse._manifest import Manifest, find_run

_MOST_ISSUERS = 10
_TITLES = {"pd": "Merton PD", "climate_pd": "climate PD", "el": "EL", "stressed_el": "stressed EL"}


def diff(
    output: Path, runs: Sequence[int | dt.date], scenarios: Sequence[str], verbatim: bool
) -> None:
    store, manifests = open_runs(output)
    old, new = [find_run(manifests, run) for run in runs] or _last_two(manifests)
    keys = list(dict.fromkeys(map(scenario_key, scenarios)))
    changes, notes = compare(Results(store, old.run), Results(store, new.run), keys)
    say(f"From run {old.run} (as of {old.as_of}) to run {new.run} (as of {new.as_of})", err=True)
    for note in [SIMULATED] * (old.simulated or new.simulated) + notes:
        say(note, "yellow", err=True)
    if sys.stdout.isatty():
        print_changes(changes)
    else:
        cells = changes.astype(object).where(changes.notna(), None)
        write_csv(changes.columns, cells.itertuples(index=False), verbatim)


def _last_two(manifests: list[Manifest]) -> list[Manifest]:
    if len(manifests) < 2:
        cure = "Run again after a change to the inputs, the settings or as_of."
        raise InputError(Problem("there is only one run to compare", cure))
    fresh = [run for run in manifests if run.has_fresh(MERTON)]
    return (fresh if len(fresh) > 1 else manifests)[-2:]


def _words(column: str) -> str:
    return column.removeprefix("due_to_").replace("_", " ")


def print_changes(changes: pd.DataFrame) -> None:
    if not changes[list(CAUSES)].to_numpy().any():
        say("No PD or EL has changed.")
        return
    changes = changes.fillna({"scenario": "", "name": ""})
    losses = changes[changes["currency"].notna()]
    totals = losses.groupby("scenario")[["old", *CAUSES, "new"]].sum()
    if len(totals):
        shown = ["old", *(cause for cause in CAUSES if totals[cause].any()), "new"]
        print_table(
            f"EL of the book ({losses['currency'].iloc[0]})",
            ["scenario", *map(_words, shown)],
            (
                [str(key or "before stress")]
                + [number(row[name], "+,.0f" if name in CAUSES else ",.0f") for name in shown]
                for key, row in totals.iterrows()
            ),
        )
    stressed = changes[changes["scenario"] != ""]
    sizes = stressed["change"].abs().groupby(stressed["scenario"]).sum()
    scenario = str(sizes.idxmax()) if len(sizes) else ""
    for measure, title in _TITLES.items():
        rows = changes[(changes["measure"] == measure) & changes["scenario"].isin(["", scenario])]
        _print_issuers(rows[rows["change"] != 0], title, ",.0f" if "el" in measure else ".4%")
    say("\nSend the output to a file or a pipe for every issuer and scenario.", "dim")


def _print_issuers(rows: pd.DataFrame, title: str, style: str) -> None:
    if rows.empty:
        return
    lines = []
    for _, row in rows.loc[rows["change"].abs().nlargest(_MOST_ISSUERS).index].iterrows():
        causes = sorted(CAUSES, key=lambda cause: -abs(row[cause]))
        causes[1:] = [c for c in causes[1:] if format(abs(row[c]), style) != format(0, style)]
        ends = (number(None if pd.isna(row[end]) else row[end], style) for end in ("old", "new"))
        split = ", ".join(f"{_words(cause)} {row[cause]:+{style}}" for cause in causes)
        lines.append([row["issuer_id"], row["name"], *ends, split])
    where = f" in {scenario}" if (scenario := rows["scenario"].iloc[0]) else ""
    print_table(
        f"Largest changes in {title}{where}", ["issuer", "name", "old", "new", "from"], lines
    )
