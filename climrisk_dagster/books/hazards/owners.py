"""The step that gives each borrower with a site the size that it has in the projection."""

import pandas as pd

from climrisk_dagster.books.common import borrower_sizes
from climrisk_dagster.settings.sections import ProjectionSettings
from climrisk_dagster.warehouse import Rows


def site_owners(
    raw_sites: Rows,
    borrowers: Rows,
    corporate_exposures: Rows,
    sector_codes: pd.DataFrame,
    projection: ProjectionSettings,
    preset: str,
) -> pd.DataFrame:
    figures = ("sector", "country", "total_assets", "asset_value", "revenue")
    firms = borrowers.frame("issuer_id", *figures)
    firms = firms[firms["issuer_id"].isin(raw_sites.distinct("issuer_id")["issuer_id"])]
    loans = corporate_exposures.frame("issuer_id", "exposure")
    loans = loans[loans["issuer_id"].isin(firms["issuer_id"])]
    exposure = firms["issuer_id"].map(loans.groupby("issuer_id")["exposure"].sum()).fillna(0)
    codes = firms["sector"].map(sector_codes.set_index("sector")["nace_code"])
    turnovers = projection.asset_turnover if preset == "calibrated" else None
    sizes = borrower_sizes(firms.assign(nace_code=codes, borrower_exposure=exposure), turnovers)
    return sizes.assign(issuer_id=firms["issuer_id"], country=firms["country"], exposure=exposure)


STEPS = (site_owners,)
