"""The tables that end a run or a check."""

from climrisk_dagster.cli._terminal import SIMULATED, print_table, say
from climrisk_dagster.pipeline._build import Build
from climrisk_dagster.settings import Settings
from climrisk_dagster.warehouse._duck import Connection

_MOST_RECORDS = 100


def _number(value: float | None, style: str = ",.0f") -> str:
    return "-" if value is None else format(value, style)


def print_heading(settings: Settings) -> None:
    say(f"Corporate book as of {settings.as_of}, in {settings.currency}, {settings.preset} preset")
    if settings.simulated:
        say(SIMULATED, "yellow")


def print_results(db: Connection, settings: Settings) -> None:
    rows = db.sql(
        """select scenario, el, rwa, cet1_ratio,
            stressed_el, stressed_el / nullif(el, 0) - 1, stressed_el_unpriced / nullif(el, 0) - 1,
            stressed_rwa, stressed_rwa / nullif(rwa, 0) - 1, stressed_cet1_ratio
        from marts.scenario_summary join marts.cet1_effect using (scenario)
        order by stressed_el, scenario"""
    ).fetchall()
    worst, el, rwa, cet1 = rows[-1][:4]
    styles = (",.0f", "+.1%", "+.1%", ",.0f", "+.1%", ".2%")
    base = ("before stress", el, None, None, rwa, None, cet1)
    shown = 6 if cet1 is None else 7
    print_table(
        f"By scenario ({settings.currency}{', simulated' * settings.simulated})",
        ["scenario", "EL", "change", "unpriced", "RWA", "change", "CET1"][:shown],
        (
            [name, *map(_number, figures, styles)][:shown]
            for name, *figures in [base, *((row[0], *row[4:]) for row in rows)]
        ),
    )
    say("unpriced: the change in EL if share prices do not yet allow for the carbon cost.", "dim")
    if cet1 is None:
        say("For the CET1 effect, set cet1 and rwa under [bank] in climrisk.toml.", "dim")

    issuers = db.execute(
        """select issuer_id, coalesce(name, ''), mean_base_pd, mean_stressed_pd, stressed_el - el
        from marts.issuer_summary where scenario = ? and stressed_el > el
        order by stressed_el - el desc, issuer_id limit 5""",
        [worst],
    ).fetchall()
    if issuers:
        print_table(
            f"Most affected issuers in {worst}",
            ["issuer", "name", "base PD", "stressed", "EL change"],
            ([*row[:2], *map(_number, row[2:], (".3%", ".3%", "+,.0f"))] for row in issuers),
        )


def print_quality(db: Connection, *, each: bool = False) -> None:
    """Exclusions, warnings and coverage. ``each`` lists the excluded records, too."""
    if each and (records := _records(db)):
        title = f"Excluded records (the first {_MOST_RECORDS})"
        title = title if len(records) == _MOST_RECORDS else "Excluded records"
        print_table(title, ["record", "reason", "detail"], records)
    _print_reasons(db)
    warnings = db.sql(
        """select reason, count(distinct (record_id, scenario))::varchar,
            min(concat_ws(': ', record_id, detail))
        from marts.warnings group by reason order by reason"""
    ).fetchall()
    if warnings:
        print_table(
            "Warnings (all are in marts.warnings)", ["reason", "count", "such as"], warnings
        )
    _print_coverage(db)


def print_exclusions_of_failed(build: Build) -> None:
    """When no issuer could be assessed, the reasons are the diagnosis."""
    entry = build.entries.get(("marts.exclusions", None))
    if entry and ("marts.merton_pd", None) not in build.entries:
        with build.store.open({entry.slot: entry}) as db:
            _print_reasons(db)


def _records(db: Connection) -> list[tuple[str, ...]]:
    query = "select record_id, reason, detail from marts.exclusions order by all limit ?"
    return db.execute(query, [_MOST_RECORDS]).fetchall()


def _print_reasons(db: Connection) -> None:
    reasons = db.sql(
        """select reason, record_type || 's', count(*)::varchar, min(record_id || ': ' || detail)
        from marts.exclusions where is_first_reason
        group by reason, record_type order by count(*) desc, reason"""
    ).fetchall()
    if reasons:
        title = "Excluded, by first reason (all are in marts.exclusions)"
        print_table(title, ["reason", "of", "count", "such as"], reasons)


def _print_coverage(db: Connection) -> None:
    assessed, estimated, issuers = db.sql(
        """select count(*), count(*) filter (where emissions_estimated),
            (select count(*) from staging.issuers)
        from staging.carbon_exposures"""
    ).fetchall()[0]
    say(
        f"\nAssessed {assessed:,} of {issuers:,} issuers; {issuers - assessed:,} excluded. "
        f"Emissions are estimated for {estimated:,}."
    )
    currency, exposure, covered, unstressed, unconverted = db.sql(
        """select portfolio_currency, exposure, assessed_exposure, unstressed_exposure,
            unconverted_holdings
        from marts.scenario_summary limit 1"""
    ).fetchall()[0]
    if exposure:
        amounts = f"{currency} {covered:,.0f} of {exposure:,.0f}"
        say(f"Assessed {covered / exposure:.1%} of exposure: {amounts}.")
    if unstressed:
        say(
            f"Of that, {currency} {unstressed:,.0f} has a PD but no stress (not_stressed).",
            "yellow",
        )
    if unconverted:
        say(
            f"Holdings outside every total, for want of an exchange rate: {unconverted:,}.",
            "yellow",
        )
