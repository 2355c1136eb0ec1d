"""A borrower's assets and revenue, as the projection and the hazard maps both take them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from climrisk_dagster.books.common.shared import label_where


def by_section(nace_codes: pd.Series, figures: Mapping[str, float]) -> pd.Series:
    """The figure of each code's NACE section, or else that of ``other``."""
    return nace_codes.astype("str").str[:1].map(figures).astype(float).fillna(figures["other"])


def borrower_sizes(firms: pd.DataFrame, turnovers: Mapping[str, float] | None) -> pd.DataFrame:
    """Each borrower's ``assets`` and ``revenue``, the source of each, and whether it ``is_sized``.

    ``firms`` has total_assets, asset_value, revenue, nace_code and borrower_exposure. A figure of 0
    or less counts as not reported. ``turnovers`` are revenue over assets, by section. Without them,
    as under the presets before calibrated, each of the two stands in for the other.

    A borrower that is not sized has stand-in assets, beside which its own amounts mean nothing.
    """
    turnover = 1.0 if turnovers is None else by_section(firms["nace_code"], turnovers)
    choices = {
        "reported": firms["total_assets"],
        "fitted": firms["asset_value"],
        "revenue": firms["revenue"] / turnover,
    }
    is_sized = (pd.DataFrame(choices) > 0).any(axis=1)
    if turnovers is not None:
        choices["exposure"] = firms["borrower_exposure"]
    is_known = {source: figures > 0 for source, figures in choices.items()}
    assets = pd.Series(np.select([*is_known.values()], [*choices.values()], 1.0), firms.index)
    has_revenue = firms["revenue"] > 0
    revenue_sources = {"reported": has_revenue, "assets": is_sized | (turnovers is not None)}
    return pd.DataFrame(
        {
            "assets": assets,
            "assets_source": label_where(is_known, "unit"),
            "revenue": firms["revenue"].where(has_revenue, assets * turnover),
            "revenue_source": label_where(revenue_sources, "unit"),
            "is_sized": is_sized,
        }
    )
