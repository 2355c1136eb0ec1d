"""What hazard maps say of a borrower's sites, as a formula in the year's warming."""

from collections.abc import Sequence

from climrisk_dagster.books.common import course_lines
from climrisk_dagster.outputs.explain import Published, Sheet

_SITES = "staging.borrower_hazards"


def rise_at_sites(
    run: Published, sheet: Sheet, issuer: str, name: str, columns: Sequence[str], label: str
) -> str:
    """Give these columns of the borrower's hazards, and the formula of their rise over today.

    The formula is empty if no hazard reaches the borrower.
    """
    if not run.has(_SITES):
        return ""
    sums = ", ".join(f"fsum({column}) as {column}" for column in columns)
    query = (
        f"select hazard, growth, {sums} from {_SITES} where issuer_id = ? group by all order by 1"
    )
    rows = run.rows(query, issuer)
    if not rows:
        return ""
    paths = [course_lines(sheet, f"{name}_{row['hazard']}", row, label, columns) for row in rows]
    sheet.given(f"{name}_today", sum(row[columns[0]] for row in rows), f"those today: {_SITES}")
    return f"max({' + '.join(paths)} - {name}_today, 0)"
