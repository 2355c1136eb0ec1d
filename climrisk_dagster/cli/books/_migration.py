"""What a run prints of the migration book."""

from climrisk_dagster.cli._terminal import number, print_table, say
from climrisk_dagster.settings import Settings
from climrisk_dagster.warehouse._duck import Connection

BOOK = "migration"


def print_results(db: Connection, settings: Settings) -> None:
    # The holdings if there are any, or else the largest mix.
    rows = db.sql(
        """with chosen as (
            select * from marts.economic_capital where model = 'one_factor'
            qualify rank() over (order by portfolio <> 'holdings', exposure desc, portfolio) = 1
        ), ecl as (
            select scenario, model, portfolio, sum(ecl_lifetime) as ecl
            from marts.expected_credit_loss group by all
        )
        select portfolio, min(year), max(year), any_value(loading_warning), scenario,
            avg(expected_loss) as el, avg(economic_capital), max(economic_capital_change), ecl
        from chosen join ecl using (scenario, model, portfolio)
        group by portfolio, scenario, ecl order by el, scenario"""
    ).fetchall()
    if not rows:
        say("\nNo scenario of this run has a migration forecast; see the warnings.", "yellow")
        return
    portfolio, first, last, warning = rows[0][:4]
    unit = f"{settings.currency}{', simulated' * settings.simulated}"
    money = ",.2f" if rows[0][5] < 1000 else ",.0f"
    print_table(
        f"Rating migration of {portfolio}, one-factor model, {first} to {last} ({unit})",
        ["scenario", "mean EL", "mean capital", "peak", "lifetime ECL"],
        ([row[4], *map(number, row[5:], (money, money, "+.1%", money))] for row in rows),
    )
    say(f"peak: the largest yearly excess of capital over {settings.migration.baseline}.", "dim")
    if warning:
        say(f"Read these with care: {warning}.", "yellow")
    _print_simulation(db, unit)


def _print_simulation(db: Connection, unit: str) -> None:
    rows = db.sql(
        """select scenario, year, confidence, copula, loss_type,
            expected_loss, value_at_risk, value_at_risk_std_error, expected_shortfall
        from marts.loss_simulation where level = 'portfolio'
        qualify scenario = arg_max(scenario, expected_shortfall) over ()
        order by copula, loss_type"""
    ).fetchall()
    if rows:
        scenario, year, confidence = rows[0][:3]
        print_table(
            f"Loss of the rated holdings in {year}, in {scenario} ({unit})",
            ["copula", "loss from", "mean", f"{100 * confidence:g}% VaR", "error", "shortfall"],
            ([*row[3:5], *map(number, row[5:])] for row in rows),
        )


def print_coverage(db: Connection) -> None:
    periods, last, alpha, count, exposure = db.sql(
        """select count(*), max(period_end), any_value(alpha), rated.count, rated.exposure
        from marts.credit_cycle, (
            select count(*) as count, sum(exposure) as exposure
            from staging.rated_positions where portfolio = 'holdings'
        ) as rated group by all"""
    ).fetchall()[0]
    say(f"\nFitted the credit cycle on {periods} periods to {last}: alpha is {alpha:.3f}.")
    if count:
        say(f"The migration book assessed {count:,} rated holdings, with exposure {exposure:,.0f}.")
