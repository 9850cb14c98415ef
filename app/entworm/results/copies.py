"""What the independent copies of the lattice say about the errors that the bins gave.

Bins add up the copies, and cannot see a mode that is slower than the run. The copies start far apart, so such a mode
makes them differ. Their coarse bins are also far longer, for their number, than any of the whole chain.
"""

import math
from collections.abc import Sequence
from types import ModuleType

import numpy as np

from entworm.observables.formulas import target_name
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import NAMES, SOURCE, hidden_before_format_3
from entworm.physics.tallies import MATTER, MOVES
from entworm.results.analysis import Analysis, influences_of
from entworm.statistics import jackknife, warnings
from entworm.statistics.bins import Bins
from entworm.statistics.estimate import Estimate
from entworm.statistics.pool import Pool, kept_slots, pool

SUSPECT, ALARM = 2.0, 3.1  # standard deviations of the excess scatter: at which the error grows, and at which it warns
LEAST_EXCESS = 1.5  # of the variance; with very many copies, far less would be significant
FEWEST_MOVES = 50
MONOMER_MOVES = 1000  # few of them carry charge between replicas
FEWEST_UPDATES = 100  # of a stream; in fewer, many moves are still few independent ones
NEGLIGIBLE = 1e-3  # the weight of a slow mode

DISAGREE = "independent copies disagree (run longer, and thermalise longer if that does not help)"


@np.errstate(all="ignore")
def checked(
    point: Point, formulas: list[ModuleType], found: Analysis, by_copy: Sequence[Bins | None], drop: float = 0.0
) -> dict[str, Estimate]:
    """The estimates, with the errors and warnings that the streams' sums by copy call for. Old streams have none."""
    estimates, updates = dict(found.estimates), found.rungs[0].bins.updates.sum()
    names = [name for name in found.watched if estimates[name].error > 0]
    copies = [copy for bins in by_copy if bins for copy in _apart(bins, drop)]
    doubts = _too_old(point, by_copy, (1 - drop) / updates)
    if copies:
        bins = pool(copies)
        influences = influences_of(point, formulas, bins)
        doubts += _unmoved(bins)
        for name in filter(influences.__contains__, names):
            count = next(rung.bins.count for rung in found.rungs if rung.bins.length >= estimates[name].bin_length)
            estimates[name] = _covering(estimates[name], count, bins.holding({"influence": influences[name]}), updates)
    # What holds the main observable back may hold the others too, although their own noise hides it.
    main = DISAGREE * (DISAGREE in estimates.get(target_name(point), Estimate(0, 0)).warning)
    return estimates | {
        name: estimates[name].warned(main * (main not in estimates[name].warning), *doubts) for name in names
    }


def _apart(bins: Bins, drop: float) -> list[Bins]:
    """Each copy as a stream, from when the chain began to keep them apart."""
    start = max(kept_slots(bins, drop).start, int(bins.sums["updates"][:, 0, 0].astype(bool).argmax()))
    if not bins.sums["updates"][start:].any():
        return []
    each = ({name: sums[start:, ..., copy] for name, sums in bins.sums.items()} for copy in range(COPIES))
    return [Bins(sums, bins.length, bins.closed - start, bins.filled) for sums in each]


def _covering(estimate: Estimate, count: int, bins: Pool, updates: int) -> Estimate:
    """`count` bins gave the estimate's error. The copies' bins are doubled until each copy has one."""
    share, largest, alarm = bins.updates.sum() / COPIES / updates, 1.0, False
    while True:
        excess = share * jackknife.variance(bins.sums["influence"], bins.updates) / estimate.error**2
        significance = warnings.f_test(excess, max(bins.count - 1, 1), max(count - 1, 1))
        if significance > SUSPECT:
            largest, alarm = max(largest, excess), alarm or bool(significance > ALARM and excess > LEAST_EXCESS)
        if len(bins.updates) == bins.stream[-1] + 1:
            return estimate.widened(math.sqrt(largest)).warned(DISAGREE * bool(alarm))
        bins = bins.joined(2 * bins.length)


def _unmoved(bins: Pool) -> list[str]:
    """Copies that are all stuck alike agree."""
    weights, moves = bins.sums[MATTER].sum(axis=0) / bins.sums["updates"].sum(), bins.sums[MOVES].sum(axis=0)
    needed = np.full(len(moves), max(FEWEST_MOVES, bins.stream[-1] + 1))
    needed[SOURCE] *= MONOMER_MOVES // FEWEST_MOVES
    short = bins.updates.sum() < FEWEST_UPDATES * (bins.stream[-1] + 1)
    stuck = np.flatnonzero((weights > NEGLIGIBLE) & ((moves < needed) | short))
    return [f"{NAMES[mode]} hardly moved (run longer)" for mode in stuck]


def _too_old(point: Point, by_copy: Sequence[Bins | None], per_update: float) -> list[str]:
    recent = sum(bins.sums["updates"][:, 0, 0].sum() for bins in by_copy if bins) * per_update
    mode = hidden_before_format_3(point) if by_copy and recent < 0.45 else ""
    return [f"{mode} may have been stuck in these chains of an earlier release (run anew with another seed)"] * bool(
        mode
    )
