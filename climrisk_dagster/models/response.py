"""How a company's odds of default respond to a new yearly cost.

Each function gives a shift of logit(PD). Money is in any one unit. ``cost`` is one year's, and is
negative for a company that gains. ``burden`` is what the costs have piled up to, as
``climate_costs.pile_up`` gives it.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from climrisk_dagster.models.start_pds import LEVERAGE_SLOPE, PROFIT_SLOPE
from climrisk_dagster.numerics import Floats, floats, positive

__all__ = ["balance_sheet_shift", "fitted_shift", "is_insolvent", "usable_earnings"]

# Fitted to the US listed firms of Lombardo et al. (2022) that lost earnings, to 2011.
EARNINGS_SLOPE = 1.85
BALANCE_SHEET_WEIGHT = 0.25
# Burden and cost over assets count up to these, which is the reach of the accounts logit.
MOST_BURDEN = 1.0
MOST_COST = 0.5
# Without a least margin, any cost at all would take all the earnings of a firm that breaks even.
LEAST_MARGIN = 0.05
# A company counts as insolvent only in a year in which the cost takes this share of its earnings.
INSOLVENT_COST_SHARE = 0.25
INSOLVENT_PD = 0.07


def usable_earnings(ebitda: ArrayLike, revenue: ArrayLike, margin: ArrayLike = np.nan) -> Floats:
    """The yearly earnings that a cost is measured against: EBITDA, and at least 5% of revenue.

    Where ``ebitda`` is NaN, ``margin`` times revenue stands in for it.
    """
    sales = floats(revenue)
    earnings = np.where(np.isnan(ebitda), floats(margin) * sales, ebitda)
    return floats(np.maximum(earnings, LEAST_MARGIN * sales))


def balance_sheet_shift(
    cost: ArrayLike,
    burden: ArrayLike,
    assets: ArrayLike,
    *,
    leverage_slope: float = LEVERAGE_SLOPE,
    profit_slope: float = PROFIT_SLOPE,
) -> Floats:
    """The shift if the burden adds to liabilities, and the cost comes off EBIT.

    It is leverage_slope x min(burden / assets, 1) + profit_slope x min(cost / assets, 0.5). The
    slopes are those of ``start_pds.pd_from_accounts``.
    """
    size = positive("assets", assets)
    leverage = np.minimum(floats(burden) / size, MOST_BURDEN)
    lost_profit = np.minimum(floats(cost) / size, MOST_COST)
    return floats(leverage_slope * leverage + profit_slope * lost_profit)


def fitted_shift(
    cost: ArrayLike,
    earnings: ArrayLike,
    balance_sheet: ArrayLike,
    *,
    earnings_slope: float = EARNINGS_SLOPE,
    balance_sheet_weight: float = BALANCE_SHEET_WEIGHT,
) -> Floats:
    """The shift that was fitted to the defaults of companies that lost earnings.

    It is earnings_slope x min(cost / earnings, 1) + balance_sheet_weight x balance_sheet.
    ``earnings`` come from ``usable_earnings``, and ``balance_sheet`` from ``balance_sheet_shift``.
    """
    lost_share = np.minimum(floats(cost) / positive("earnings", earnings), 1)
    return floats(earnings_slope * lost_share + balance_sheet_weight * floats(balance_sheet))


def is_insolvent(
    cost: ArrayLike,
    burden: ArrayLike,
    earnings: ArrayLike,
    assets: ArrayLike,
    liabilities: ArrayLike,
) -> NDArray[np.bool_]:
    """Whether liabilities and burden reach the assets, while the cost takes a quarter of earnings.

    The projection gives such a company a PD of at least 7%.
    """
    owes_all = floats(liabilities) + floats(burden) >= floats(assets)
    is_squeezed = floats(cost) >= INSOLVENT_COST_SHARE * floats(earnings)
    return np.asarray(owes_all & is_squeezed)
