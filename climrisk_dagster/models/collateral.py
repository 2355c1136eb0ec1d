"""How new yearly costs come off a property's value, and what that does to a loan's LGD."""

import numpy as np
from numpy.typing import ArrayLike

from climrisk_dagster.numerics import Floats, floats, within

__all__ = ["annuity", "secured_lgd"]

# Foundation IRB (CRR, Articles 161 and 230): an unsecured loan loses 40%. The part that 60% of a
# property's value covers loses 20%.
_UNSECURED_LGD = 0.4
_SECURED_LGD = 0.2
_RECOGNISED_SHARE = 0.6


def annuity(years: int, rate: float) -> float:
    """Today's value of 1 paid at the end of each of these ``years``, at a yearly ``rate``."""
    return float(((1 + rate) ** -np.arange(1.0, years + 1)).sum())


def secured_lgd(lgd: ArrayLike, exposure: ArrayLike, value: ArrayLike, later: ArrayLike) -> Floats:
    """A loan's LGD once its property's ``value`` has become ``later``, and at most 1.

    Today's ``lgd`` moves in proportion to the LGD that foundation IRB would give the loan. That
    stays at 20% while 60% of the value covers the ``exposure``. Money is in any one unit.
    """
    ratio = _foundation_lgd(exposure, later) / _foundation_lgd(exposure, value)
    return floats(np.minimum(within("lgd", lgd, 0, 1) * ratio, 1))


def _foundation_lgd(exposure: ArrayLike, value: ArrayLike) -> Floats:
    owed = within("exposure", exposure, 0)
    covered = np.minimum(_RECOGNISED_SHARE * within("value", value, 0), owed)
    covered_share = covered / np.where(owed > 0, owed, 1)
    return floats(_UNSECURED_LGD - (_UNSECURED_LGD - _SECURED_LGD) * covered_share)
