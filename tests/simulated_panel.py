"""A panel of borrowers whose defaults follow a known response to lost earnings."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit


def simulated_panel(earnings_slope=1.2, balance_sheet_weight=0.6, borrowers=6000):
    """Each borrower has a base year and one later year, so the formula holds exactly.

    The formula is written out here, and owes nothing to the product's.
    """
    rng = np.random.default_rng(11)
    assets = rng.uniform(1, 9, borrowers)
    ebitda = assets * rng.uniform(0.03, 0.4, borrowers)
    cost = ebitda * rng.uniform(-0.5, 1.2, borrowers)
    start_pd = rng.uniform(0.02, 0.15, borrowers)
    loss = np.maximum(cost, 0)
    lost_share = np.minimum(loss / ebitda, 1)
    balance_sheet = (2.592 + 2.002) * loss / assets
    shift = earnings_slope * lost_share + balance_sheet_weight * balance_sheet
    failed = rng.random(borrowers) < expit(logit(start_pd) + shift)
    base = pd.DataFrame(
        {
            "issuer_id": [f"firm {number}" for number in range(borrowers)],
            "year": rng.integers(2010, 2020, borrowers),
            "pd": start_pd,
            "total_assets": assets,
            "total_liabilities": assets * rng.uniform(0.2, 0.9, borrowers),
            "ebit": ebitda - assets * rng.uniform(0, 0.05, borrowers),
            "ebitda": ebitda,
            "revenue": assets / 2,
            "defaulted": 0,
        }
    )
    later = base.assign(year=base["year"] + 1, ebitda=ebitda - cost, defaulted=failed.astype(int))
    return pd.concat([base, later], ignore_index=True)
