"""What a run prints of the mortgage book."""

from collections.abc import Sequence

from climrisk_dagster.cli._terminal import number, print_table, say
from climrisk_dagster.settings import Settings
from climrisk_dagster.warehouse._duck import Connection

BOOK = "mortgages"

_CHANGES = """el_change, rwa_change, el_change_ead_held, rwa_change_ead_held,
    case when is_material_ead_held then 'yes' when is_material then 'with EAD'
        when unmeasured_exposure + exposure_without_income > 0 then 'unknown' else 'no' end"""
_HEADINGS = ("EL", "RWA", "EL held", "RWA held", "material")
_STYLES = (*["+.3%"] * 4, "")


def _show(db: Connection, title: str, query: str, columns: dict[str, str]) -> None:
    """``columns`` gives each heading its format."""
    rows: Sequence[Sequence[float]] = db.sql(query).fetchall()
    if rows:
        print_table(title, list(columns), ([*map(number, row, columns.values())] for row in rows))


def _print_gaps(db: Connection) -> None:
    unmeasured, without_income = db.sql(
        """select unmeasured_exposure / nullif(ead, 0), exposure_without_income / nullif(ead, 0)
        from marts.mortgage_impact_today where hazard = 'all' limit 1"""
    ).fetchall()[0]
    shares = {"a probability for some hazard": unmeasured, "an income": without_income}
    if gaps := [f"{share:.1%} lacks {what}" for what, share in shares.items() if share]:
        say(
            f"Of the exposure, {' and '.join(gaps)}. Those effects count as 0, so below the "
            "threshold it is unknown whether the whole is material.",
            "yellow",
        )


def print_results(db: Connection, settings: Settings) -> None:
    label = f"{settings.currency}{', simulated' * settings.simulated}"
    changes = dict(zip(_HEADINGS, _STYLES, strict=True))
    _show(
        db,
        f"Mortgages by hazard: today's climate, best-estimate repairs ({label})",
        f"""select hazard, expected_damage, {_CHANGES} from marts.mortgage_impact_today
        where behaviour = 'best_estimate' and is_material is not null
        order by hazard = 'all', hazard""",
        {"hazard": "", "damage a year": ",.0f"} | changes,
    )
    el, rwa = db.sql("select el, rwa from marts.mortgage_impact_today limit 1").fetchall()[0]
    say(
        f"Changes are from EL {el:,.0f} and RWA {rwa:,.0f}. held: without the loans for repairs in "
        f"EAD. material: a rise of {100 * settings.mortgages.materiality:g}%.",
        "dim",
    )
    _print_gaps(db)
    if db.sql("from marts.mortgage_hazards where warming_factor <> 1").fetchall():
        _show(
            db,
            "Mortgages by scenario: all hazards, best-estimate repairs",
            f"""select scenario, year, warming, {_CHANGES} from marts.mortgage_summary
            where behaviour = 'best_estimate' and is_material is not null
            qualify year = max(year) over (partition by scenario) order by el_change, scenario""",
            {"scenario": "", "year": "d", "warming": "+.2f"} | changes,
        )
    else:
        say("Scenarios give the same until warming_factors is set under [mortgages].", "dim")
    _show(
        db,
        f"Mortgages after a named flood, best-estimate repairs ({label})",
        """select event, flooded_loans, damage, lgd_multiplier, pd_multiplier, rwa_multiplier,
            cet1_ratio, stressed_cet1_ratio
        from marts.mortgage_flood_events where behaviour = 'best_estimate'
        order by damage desc, event limit 10""",
        {"event": "", "loans": ",", "damage": ",.0f"}
        | dict.fromkeys(("LGD x", "PD x", "RWA x"), ".3f")
        | dict.fromkeys(("CET1", "after"), ".2%"),
    )


def print_coverage(db: Connection) -> None:
    _show(
        db,
        "What stood in, or is missing, in the mortgages (marts.mortgage_assumptions)",
        """select if(subject = 'loans', assumption, subject), loans, detail
        from marts.mortgage_assumptions
        order by kind, assumption, subject""",
        {"for": "", "loans": ",", "what was done": ""},
    )
    loans, assessed, unconverted, exposure, covered = db.sql(
        """select count(*), count(el), count(*) - count(exposure), fsum(exposure),
            fsum(exposure) filter (where el is not null)
        from marts.mortgage_loans"""
    ).fetchall()[0]
    say(f"\nAssessed {assessed:,} of {loans:,} mortgages: {covered:,.0f} of {exposure:,.0f} owed.")
    if unconverted:
        say(f"Loans outside every total, for want of an exchange rate: {unconverted:,}.", "yellow")
