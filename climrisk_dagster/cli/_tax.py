"""What a run prints of the carbon tax, for any book."""

from climrisk_dagster.cli._terminal import number, print_table, say
from climrisk_dagster.settings import Settings
from climrisk_dagster.warehouse._duck import Connection


def print_tax(db: Connection, settings: Settings, book: str) -> None:
    tax = settings.carbon_tax
    rows = db.execute(
        """select coalesce(scenario, $flat), plain.loss, plain.share_of_exposure,
            plain.share_of_cet1, plain.share_of_assets, passed.loss
        from (from marts.flat_tax_summary union all by name from marts.carbon_tax_summary) plain
        left join (
            select scenario as passed_in, loss
            from (from marts.flat_tax_summary union all by name from marts.carbon_tax_summary)
            where book = $book and tax_case = 'pass_through'
        ) passed on scenario is not distinct from passed_in
        where book = $book and tax_case = 'no_pass_through'
        order by scenario is not null, plain.loss, scenario""",
        {"book": book, "flat": f"flat {tax.flat_tax_currency} {tax.flat_tax:g}"},
    ).fetchall()
    columns = [
        ("loss", ",.0f", True),
        ("of exposure", ".3%", True),
        ("of CET1", ".2%", settings.bank.cet1),
        ("of assets", ".3%", settings.bank.total_assets),
        ("with pass-through", ",.0f", book != "mortgages"),
    ]
    shown = [(i, heading, style) for i, (heading, style, show) in enumerate(columns, 1) if show]
    print_table(
        f"Carbon tax: loss in market value, {book} book "
        f"({settings.currency}{', simulated' * settings.simulated})",
        ["tax", *(heading for _, heading, _ in shown)],
        ([row[0], *(number(row[i], style) for i, _, style in shown)] for row in rows),
    )
    limit, price = db.execute(
        """select loss_limit, carbon_price from marts.reverse_stress_prices
        where book = ? and tax_case = 'no_pass_through'""",
        [book],
    ).fetchall()[0]
    if limit:
        at = (
            f"at a flat {settings.currency} {price:,.2f} a tonne" if price else "at no carbon price"
        )
        say(f"The loss reaches {limit:,.0f} {at}.", "dim")


def print_tax_coverage(db: Connection, book: str) -> None:
    valued, unvalued = db.execute(
        "select valued_exposure, unvalued_exposure from marts.flat_tax_summary where book = ?",
        [book],
    ).fetchall()[0]
    if total := valued + unvalued:
        say(f"The flat carbon tax is valued on {valued / total:.1%} of {book} exposure.")
