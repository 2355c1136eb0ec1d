"""What a run prints of the corporate book."""

from climrisk_dagster.cli._terminal import number, print_table, say
from climrisk_dagster.settings import Settings
from climrisk_dagster.warehouse._duck import Connection

BOOK = "corporate"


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
            [name, *map(number, figures, styles)][:shown]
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
            ([*row[:2], *map(number, row[2:], (".3%", ".3%", "+,.0f"))] for row in issuers),
        )


def print_coverage(db: Connection) -> None:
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
