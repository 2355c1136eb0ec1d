"""From damage that may happen to a mortgage book's EL and RWA (De Heus 2025, 3.4 to 3.52).

Each parameter becomes base + probability x (after - base), and EL and RWA follow from those.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from climrisk_dagster.models import irb
from climrisk_dagster.models._arrays import Floats, floats, within
from climrisk_dagster.models._parallel import Shards, threaded
from climrisk_dagster.models.repairs import Outcomes

__all__ = ["MEASURES", "Parameters", "Shock", "impact", "measures", "stressed_parameters"]

# Those marked held, and the last two, are at the EAD before any damage.
MEASURES = ("ead", "el", "rwa", "el_held", "rwa_held", "pd_exposure", "lgd_exposure")
_CHUNK = 1 << 14  # loans at a time, so that their arrays stay in the processor's cache
_Positions = NDArray[np.intp]
_Mix = Sequence[float] | None


class Parameters(NamedTuple):
    """One value a loan. A PD of 1 is a default; a performing loan's ELBE is NaN."""

    pd: Floats
    lgd: Floats
    elbe: Floats
    ead: Floats


class Shock(NamedTuple):
    """One hazard, on the loans at the rising positions ``loans``.

    ``shares`` are each loan's own mix of behaviours, as ``damage_dependent_shares`` gives them.
    """

    loans: _Positions
    probability: Floats
    outcomes: Outcomes
    shares: Floats


_Chunk = tuple[Parameters, list[Shock], _Positions]


def measures(loans: Parameters, held_ead: Floats) -> list[Floats]:
    """Each loan's ``MEASURES``."""
    for name in ("pd", "lgd"):
        within(name, getattr(loans, name), 0, 1)
    defaulted = np.flatnonzero(loans.pd == 1)
    return _measures(loans, held_ead, irb._mortgage_weight_per_lgd(loans.pd), defaulted)


def _measures(
    loans: Parameters, held: Floats, per_lgd: Floats, defaulted: _Positions
) -> list[Floats]:
    pd, lgd, elbe, ead = loans
    loss, weight = pd * lgd, per_lgd * lgd
    if defaulted.size:
        loss[defaulted] = irb.expected_loss_rate(1, lgd[defaulted], elbe[defaulted])
        weight[defaulted] = irb.mortgage_risk_weight(1, lgd[defaulted], elbe[defaulted])
    return [ead, loss * ead, weight * ead, *(x * held for x in (loss, weight, pd, lgd))]


def stressed_parameters(
    base: Parameters,
    shocks: Sequence[Shock],
    mix: _Mix,
    multipliers: ArrayLike = 1.0,
    *,
    mean_over: ArrayLike | None = None,
) -> Parameters:
    """Each loan's parameters under all the shocks together. The arguments are as in ``impact``."""
    scale = np.broadcast_to(within("multipliers", multipliers, 0), (1, len(shocks)))
    book = [(base, shocks, mean_over)]
    (factors,) = [None] if mean_over is None else _mean_factors(book, [mix], scale)
    return _stressed(base, shocks, mix, scale, factors)


def _stressed(
    base: Parameters, shocks: Sequence[Shock], mix: _Mix, scale: Floats, factors: Floats | None
) -> Parameters:
    *_, (_, _, _, change) = _changes(base, shocks, mix, scale, factors)
    return _moved(base, change)


def impact(
    base: Parameters,
    shocks: Sequence[Shock],
    mixes: Sequence[_Mix],
    multipliers: ArrayLike,
    segments: ArrayLike,
    *,
    mean_over: ArrayLike | None = None,
    skip: Sequence[int] = (),
    threads: int = 1,
    shards: Shards | None = None,
) -> Floats:
    """The change in ``MEASURES``, by mix, climate, shock, segment and measure.

    A mix is four shares, or None for each loan's own. ``multipliers`` are climates x shocks, and
    scale the probabilities, which stay at most 1. After the last shock comes one more: all of them
    together, their changes in each parameter added. ``segments`` number the loans' groups from 0,
    and must not fall. Shocks at the positions ``skip`` count towards the last alone.

    With ``mean_over``, a mask of the loans whose PD can respond, every loan takes the book's mean
    relative change in each parameter, as in (3.49) to (3.52).

    ``shards`` is an ordered ``map`` to use in place of ``threads``. Neither changes a result.
    """
    scale = np.atleast_2d(within("multipliers", multipliers, 0))
    groups = np.asarray(segments, dtype=np.intp)
    if groups.shape != base.ead.shape or (np.diff(groups, prepend=0) < 0).any():
        raise ValueError("segments must give each loan a number from 0, in rising order")
    if scale.shape[1] != len(shocks):
        raise ValueError("multipliers must have a column for each shock")
    book = [(base, shocks, mean_over)]
    factors = [None] * len(mixes) if mean_over is None else _mean_factors(book, mixes, scale)
    return _impact(base, shocks, mixes, scale, groups, factors, skip, shards or threaded(threads))


def _impact(
    base: Parameters,
    shocks: Sequence[Shock],
    mixes: Sequence[_Mix],
    scale: Floats,
    groups: _Positions,
    factors: Sequence[Floats | None],
    skip: Sequence[int],
    shards: Shards,
) -> Floats:
    shape = (len(mixes), len(scale), len(shocks) + 1)

    def chunk(start: int) -> _Chunk:
        span = slice(start, start + _CHUNK)
        near = [_between(shock, start, start + _CHUNK) for shock in shocks]
        return _take(base, span), near, groups[span] - groups[start]

    result = np.zeros((*shape, groups.max(initial=-1) + 1, len(MEASURES)))
    starts = range(0, groups.size, _CHUNK)
    work = partial(_chunk_totals, mixes, scale, factors, skip)
    parts = shards(work, map(chunk, starts))
    for start, totals in zip(starts, parts, strict=True):
        result[..., groups[start] : groups[start] + totals.shape[-2], :] += totals
    return result


def _chunk_totals(
    mixes: Sequence[_Mix],
    scale: Floats,
    factors: Sequence[Floats | None],
    skip: Sequence[int],
    chunk: _Chunk,
) -> Floats:
    loans, shocks, group = chunk
    totals = np.zeros((len(mixes), len(scale), len(shocks) + 1, group[-1] + 1, len(MEASURES)))
    subsets: dict[int, _Subset] = {}
    for m, mix in enumerate(mixes):
        for climate, s, rows, change in _changes(loans, shocks, mix, scale, factors[m]):
            if s not in skip and rows.size:
                subset = subsets[s] = subsets.get(s) or _Subset(loans, group, rows)
                totals[m, climate, s, subset.segments] = subset.change(change)
    return totals


class _Subset:
    """The loans that a shock reaches, with their totals by segment before it."""

    def __init__(self, loans: Parameters, groups: _Positions, rows: _Positions) -> None:
        self._loans = _take(loans, rows)
        self.segments, self._starts = np.unique(groups[rows], return_index=True)
        self._defaulted = np.flatnonzero(self._loans.pd == 1)
        self._per_lgd = irb._mortgage_weight_per_lgd(self._loans.pd)
        self._before = self._totals(self._loans, self._per_lgd)

    def _totals(self, loans: Parameters, per_lgd: Floats) -> Floats:
        each = _measures(loans, self._loans.ead, per_lgd, self._defaulted)
        return np.array([np.add.reduceat(values, self._starts) for values in each]).T

    def change(self, change: Floats) -> Floats:
        after = _moved(self._loans, change)
        per_lgd = irb._mortgage_weight_per_lgd(after.pd) if change[0].any() else self._per_lgd
        return self._totals(after, per_lgd) - self._before


def _take(loans: Parameters, rows: slice | _Positions) -> Parameters:
    return Parameters(*(values[rows] for values in loans))


def _between(shock: Shock, start: int, stop: int) -> Shock:
    span = slice(*np.searchsorted(shock.loans, (start, stop)))
    outcomes = Outcomes(*(values[span] for values in shock.outcomes))
    return Shock(
        shock.loans[span] - start, shock.probability[span], outcomes, shock.shares[:, span]
    )


def _moved(loans: Parameters, change: Floats) -> Parameters:
    pd, lgd, elbe = (np.minimum(x + dx, 1) for x, dx in zip(loans[:3], change[:3], strict=True))
    return Parameters(pd, lgd, elbe, loans.ead + change[3])


def _if_struck(loans: Parameters, shock: Shock, mix: _Mix) -> Floats:
    """The change in each parameter once the damage is done: parameters x loans."""
    if mix is not None and abs(within("a mix", mix, 0, 1).sum() - 1) > 1e-6:
        raise ValueError(f"a mix's shares must sum to 1, not {sum(mix)}")
    unrepaired, own, bank, external = shock.shares if mix is None else floats(mix)
    (pd, lgd, elbe, _), after = _take(loans, shock.loans), shock.outcomes
    return np.array(
        [
            own * (after.pd_self_funded - pd)
            + bank * (after.pd_bank_loan - pd)
            + external * (after.pd_external_loan - pd),
            unrepaired * (after.lgd_no_repair - lgd) + bank * (after.lgd_bank_loan - lgd),
            unrepaired * (after.elbe_no_repair - elbe) + bank * (after.elbe_bank_loan - elbe),
            bank * after.damage,
        ]
    )


def _changes(
    loans: Parameters, shocks: Sequence[Shock], mix: _Mix, scale: Floats, factors: Floats | None
) -> Iterator[tuple[int, int, _Positions, Floats]]:
    """For each climate and shock, and then all shocks: the loans reached and their changes."""
    everyone = np.arange(loans.ead.size)
    if factors is not None:
        base, defaulted = np.array(loans), loans.pd == 1
        for climate, s in np.ndindex(factors.shape[:2]):
            factor = factors[climate, s]
            yield climate, s, everyone, base * np.where(defaulted, factor[:, 1:], factor[:, :1])
        return
    struck = [_if_struck(loans, shock, mix) for shock in shocks]
    for climate, multipliers in enumerate(scale):
        together = np.zeros((len(loans), everyone.size))
        for s, shock in enumerate(shocks):
            change = struck[s] * np.minimum(shock.probability * multipliers[s], 1)
            if shock.loans.size == everyone.size:
                together += change
            else:
                for total, part in zip(together, change, strict=True):
                    total[shock.loans] += part
            yield climate, s, shock.loans, change
        yield climate, len(shocks), everyone, together


def _mean_factors(
    book: Iterable[tuple[Parameters, Sequence[Shock], ArrayLike | None]],
    mixes: Sequence[_Mix],
    scale: Floats,
) -> Sequence[Floats | None]:
    """Each mix's mean relative change, by climate, shock, parameter, and performing or in default.

    The book comes in parts, each with its shocks and its ``mean_over``.
    """
    counts = np.zeros((2, len(Parameters._fields)))
    sums = np.zeros((len(mixes), len(scale), scale.shape[1] + 1, *counts.T.shape))
    for loans, shocks, mean_over in book:
        base, defaulted = np.array(loans), loans.pd == 1
        counted = np.array([(base > 0) & ~defaulted, (base > 0) & defaulted])
        counted[0, 0] &= np.asarray(mean_over, dtype=bool)
        counted[:, 3] = base[3] > 0  # the paper has one mean for EAD
        weights = np.divide(1, base, out=np.zeros(counted.shape), where=counted)
        counts += counted.sum(axis=2)
        for (m, mix), (s, shock) in product(enumerate(mixes), enumerate(shocks)):
            relative = weights[..., shock.loans] * np.nan_to_num(_if_struck(loans, shock, mix))
            for climate, multiplier in enumerate(scale[:, s]):
                sums[m, climate, s] += (relative @ np.minimum(shock.probability * multiplier, 1)).T
    sums[:, :, -1] = sums[:, :, :-1].sum(axis=2)
    return list(sums / np.maximum(counts.T, 1))
