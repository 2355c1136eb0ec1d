"""What a run prints of the projection."""

from climrisk_dagster.books.projection import wording
from climrisk_dagster.outputs.terminal import Results, Summary, print_rows, say, say_wrapped
from climrisk_dagster.report import number, share
from climrisk_dagster.warehouse import Row

_MOST_SCENARIOS = 10
_LONGEST_NAME = 48
_POINTS = "+,.0f"
_ESTIMATES = {"scope1": "emissions", "start_pd": "the start PD"}
_BOOKS = """
    select book, max(exposure) as assessed, max(exposure + unassessed_exposure) as given,
        min(not_stressed_exposure) as still
    from marts.projection where horizon_years = 0 and book <> 'all' group by book order by book"""


def _print_brief(results: Results) -> None:
    _print_answer(results, _MOST_SCENARIOS)
    _print_coverage(results)


def _print_results(results: Results) -> None:
    top = _print_answer(results, None)
    if top is None:
        return
    columns = {"points": ("basis points", _POINTS)} if _has_bank(top) else {}
    print_rows(
        f"Each case at its lowest in {top['scenario']} ({results.unit})",
        _of(results, "cases", top),
        period=("within years", "d"),
        name=("case", ""),
        year=("year", "d"),
        loss=("climate loss", "money"),
        **columns,
    )
    print_rows(
        f"Reverse stress in {top['scenario']}",
        _of(results, "reverse", top),
        goal=("to", ""),
        horizon_years=("within years", "d"),
        needed=("takes", ""),
    )


def _has_bank(top: Row) -> bool:
    return top["today"]["cet1_ratio"] is not None


def _of(results: Results, query: str, top: Row) -> list[Row]:
    return [row for row in results.reported(query) if row["scenario"] == top["scenario"]]


def _print_answer(results: Results, most: int | None) -> Row | None:
    """Print the headline and at ``most`` so many scenarios. Gives the worst scenario's row."""
    scenarios = results.reported("projection")
    if not scenarios or not scenarios[0]["near"]:
        return None
    top = scenarios[0]
    shown = scenarios[:most]
    cut = f", the worst {len(shown)} of {len(scenarios)}" if len(shown) < len(scenarios) else ""
    ranking = wording.ranking(len(scenarios), results.reported("acute"))
    if _has_bank(top):
        _print_headline(results, top, ranking)
        _print_capital(shown, f"The CET1 ratio's change in basis points{cut}")
    else:
        _print_losses(shown, f"The climate loss{cut} ({results.unit})")
        say("For the CET1 ratio, set cet1 and rwa under [bank] in climrisk.toml.", "yellow")
        say_wrapped(f"{top['name']}: {results.money(top['near']['loss'])}. {ranking}")
    _print_range(results, top)
    _print_causes(results, top)
    _print_reverse(results, top)
    return top


def _print_headline(results: Results, top: Row, ranking: str) -> None:
    say()
    say_wrapped(wording.capital_headline(top["name"], top), "bold")
    sentences = [wording.headline_split(top), ranking]
    requirement = results.settings.bank.cet1_requirement
    if requirement is not None and top["near"]["ratio"] is not None:
        sentences.insert(1, f"The ratio is {wording.headroom(top['near']['ratio'], requirement)}.")
    say_wrapped(" ".join(sentences))


def _print_capital(scenarios: list[Row], title: str) -> None:
    top = scenarios[0]
    lines = [_capital_line(row) for row in scenarios]
    headings = {
        "scenario": "scenario",
        "points": f"lowest in {top['near_years']}y",
        "year": "year",
        "loss_points": "losses",
        "rwa_points": "RWA",
    }
    if top["far_years"] > top["near_years"]:
        headings["far"] = f"in {top['far_years']}y"
        if any(line["run_off"] for line in lines):
            headings["run_off"] = "in run-off"
    print_rows(title, lines, **{key: (heading, "") for key, heading in headings.items()})


def _capital_line(row: Row) -> Row:
    """A scenario's changes, worded as in the report. One that is not known is None."""
    near = row["near"] or {}
    changes = {name: near.get(name) for name in ("points", "loss_points", "rwa_points")}
    changes["far"] = row["far"] and row["far"]["points"]
    changes["run_off"] = row["run_off_points"]
    worded = {
        name: None if change is None else wording.points(change) for name, change in changes.items()
    }
    return {"scenario": row["scenario"], "year": near.get("year")} | worded


def _print_losses(scenarios: list[Row], title: str) -> None:
    top = scenarios[0]
    periods = {"near": top["near_years"]}
    if top["far_years"] > top["near_years"]:
        periods["far"] = top["far_years"]
    lines = []
    for row in scenarios:
        line = {"scenario": row["scenario"]}
        for key in filter(row.get, periods):
            line[f"loss_{key}"] = row[key]["loss"]
            line[f"rwa_{key}"] = row[key]["rwa_change"] / (row["today"]["rwa"] or 1)
        lines.append(line)
    columns = {f"loss_{key}": (f"loss {years}y", "money") for key, years in periods.items()}
    columns |= {f"rwa_{key}": (f"RWA {years}y", "+,.1%") for key, years in periods.items()}
    print_rows(title, lines, scenario=("scenario", ""), **columns)


def _print_range(results: Results, top: Row) -> None:
    def result(row: Row) -> str:
        figure = wording.points(row["points"]) if _has_bank(top) else results.money(row["loss"])
        return f"{figure} ({row['name']})"

    near = [row for row in _of(results, "cases", top) if row["period"] == top["near_years"]]
    cases = [row for row in near if not row["is_event"]]
    events = [row for row in near if row["is_event"]]
    if len(cases) > 1:
        within = f"{top['scenario']} in {top['near_years']}y"
        say_wrapped(f"Range of {within}: {result(cases[0])} to {result(cases[-1])}.")
    if events:
        say_wrapped(f"Events, apart from that range: {', '.join(map(result, events))}.")


def _print_causes(results: Results, top: Row) -> None:
    whole = top["near"]["loss"]
    channels = _of(results, "channels", top)[:3]
    if whole > 0:
        parts = [f"{row['name']} {row['loss'] / whole:.0%}" for row in channels]
        say_wrapped(f"Loss by channel: {', '.join(parts)}.")
    hot_spots = _of(results, "hot_spots", top)
    if hot_spots:
        parts = [f"{_shortened(row['name'])} {row['loss_rate']:.2%}" for row in hot_spots]
        say_wrapped(f"Hot spots, by loss over exposure: {'; '.join(parts)}.")


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3].rstrip()}..."


def _print_reverse(results: Results, top: Row) -> None:
    """One line on one limit: the requirement if there is one, and else the fall."""
    searches = _of(results, "reverse", top)
    if not searches:
        return
    search = next(row for row in searches if row["goal"] == searches[-1]["goal"])
    say_wrapped(f"To {search['goal']} in {search['horizon_years']}y: {search['needed']}.")


def _print_coverage(results: Results) -> None:
    books = results.rows(_BOOKS)
    scenarios = results.reported("projection")
    covered = scenarios[0]["today"]["projected_share"] if scenarios else None
    of_bank = "" if covered is None else f": {wording.coverage(covered)} of the bank's RWA"
    say(f"\nWhat was projected{of_bank}", "bold")
    estimated = results.reported("estimated")
    for book in books:
        _print_book(results, book, [row for row in estimated if row["book"] == book["book"]])
    always_still = sum(book["still"] for book in books)
    if any(row["today"]["not_stressed_exposure"] > 1.001 * always_still for row in scenarios):
        more = "A short-term scenario leaves more unstressed"
        say(f"{more}: see not_stressed_exposure in marts.projection.", "yellow")
    if "marts.projection_inputs" in results.project.steps:
        lost = sum(row["unconverted"] for row in results.reported("unprojected"))
        if lost:
            outside = "Holdings outside every total, for want of an exchange rate"
            say(f"{outside}: {number(lost)}.", "yellow")


def _print_book(results: Results, book: Row, estimated: list[Row]) -> None:
    given = results.money(book["given"])
    text = f"{book['book'].capitalize()}: {share(book['assessed'], book['given'])} of {given}."
    parts = [
        f"{_ESTIMATES[row['figure']]} on {share(row['part'], row['whole'])}"
        for row in estimated
        if row["figure"] in _ESTIMATES and row["part"]
    ]
    say_wrapped(f"{text} Estimated: {', '.join(parts)}." if parts else text)
    if book["still"]:
        still = results.money(book["still"])
        say(f"Of that, {still} could not be stressed, and stays level.", "yellow")


SUMMARY = Summary(
    "projection",
    "marts.projection",
    _print_results,
    _print_coverage,
    query="from marts.capital_path where is_headline",
    brief=_print_brief,
)
