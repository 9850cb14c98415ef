"""Which slow modes matter at a point, judged from what thermalisation has counted, and the work that they get."""

import math

import numpy as np

from entworm.kernels.stages import CLUSTERS, LOCAL, LOOPS, SHIFTS, STRINGS, TURNS
from entworm.physics.point import Point
from entworm.physics.slow_modes import (
    AMPLITUDE,
    DIRECTION,
    LIGHT,
    LINES,
    SHORT,
    SLOW_MODES,
    SOURCE,
    WINDING,
    monomer_pairs,
    zero_mode_square,
)
from entworm.sampling.fast.mix import Mix

NEGLIGIBLE = 1e-4  # the weight of a slow mode that gets no work
SWEEP = 0.03  # of the whole lattice in a round, for the worms that a slow mode needs,
MOST = 2.0  # but no more than this many times the round's other work
THIN = 3  # sites across a region
LARGE_CLUSTER = 1000  # its work
THIN_SHARE = 0.35  # of a round's work, for turning the replicas that a thin region ties
ONSET = (60, 400)  # the lengths of a free worm between which the density comes to need more work,
DEEP = (0.2, 0.6)  # and the densities between which it ceases to


def that_matter(point: Point, mix: Mix, reach: float) -> np.ndarray:
    """Each mode's weight: very roughly, what a stuck one could do to an entropy.

    `reach` is the mean |Σ k| over the temporal links. Without windings, that is how far an open worm goes in time.
    """
    matter = np.zeros(len(SLOW_MODES))
    matter[DIRECTION] = max(mix.mean_motion(TURNS), mix.mean_motion(SHIFTS))
    matter[WINDING] = math.exp(-point.nt / reach) if reach and point.charge is None else 0
    matter[SOURCE] = monomer_pairs(point, mix.mean_work(LOOPS)) / 10
    matter[LINES] = bool(point.charge)
    matter[AMPLITUDE] = mix.free(LOOPS).any() and zero_mode_square(point) > LIGHT
    return _summable(matter.clip(0, 1))


def amplitude_moves(point: Point, mix: Mix, turn: int) -> float:
    """In a round. The zero mode of ρ holds many bonds, and a worm's steps change their number as a random walk."""
    bonds = max(zero_mode_square(point) * point.lattice.sites, 1)
    return float(_summable(mix.stages["rate"][mix.free(LOOPS)].sum() * mix.mean_work(LOOPS) / bonds**2 / turn))


def _summable(values: np.ndarray) -> np.ndarray:
    """With so few digits that their sums do not depend on how a run is cut into calls."""
    return np.round(np.minimum(values, 1) * 2**24) / 2**24


def favour_density(work: np.ndarray, point: Point, mix: Mix, reach: float) -> None:
    """Move work from the seam to the whole lattice, whose charge `n_ell` measures. The round keeps its length.

    Near the onset that charge is slow, and follows ρ everywhere. dH hardly misses the work.
    """
    if point.kind == "renyi" and point.mu and mix.free(*LOCAL).any():
        onset = float(np.interp(math.log(max(mix.mean_work(LOOPS), 1)), np.log(ONSET), [0, 1]))
        onset *= float(np.interp(reach / point.lattice.sites, DEEP, [1, 0]))
        total = work.sum()
        work[mix.free(LOOPS, STRINGS)] *= 1 + 2.5 * onset
        work[mix.free(*LOCAL)] *= 1 + 9 * onset
        work *= total / work.sum()


def _looseness(point: Point, mix: Mix) -> float:
    """Say from 0 to 1 how much the replicas' directions far from the seam matter.

    They matter if a thin region ties the replicas loosely, and the field is correlated over long distances.
    """
    thickness = max(point.leg.base.volume / point.leg.length, THIN) if point.leg.length else math.inf
    return (THIN / thickness) ** 2 * min(mix.mean_work(CLUSTERS) / point.model.stretch / LARGE_CLUSTER, 1)


def add_work(work: np.ndarray, point: Point, mix: Mix, matter: np.ndarray, components: int) -> None:
    """Add to that of the stages in a focused round. The variables have a field with so many `components`."""
    focused, columns = work.sum(), max(point.leg.length, 1)
    # A mode's noise falls with the rate of its move. The best rate balances that against the move's cost.
    for kind in (TURNS, SHIFTS):
        cost = mix.mean_work(kind)
        work[mix.free(kind)] += min(3 * mix.mean_motion(kind) * math.sqrt(columns * focused * cost), cost)
    # A field of one component cannot turn by small steps, so its clusters do that job.
    turning = TURNS if components > 1 else CLUSTERS
    work[mix.free(turning)] += min(THIN_SHARE * _looseness(point, mix) * focused, mix.mean_work(turning))
    # Windings that are rare but count make most of the noise, and too few of them make it skewed.
    share = float(np.interp(matter[WINDING], [1e-3, 1e-2, 0.1, 0.5], [0.5, MOST, MOST, 0.5]))
    matter = matter > NEGLIGIBLE
    cold = matter[WINDING] * min(max(point.nt / SHORT - 1, 0), 1)
    least = max(max(matter[SOURCE], matter[LINES], cold) * SWEEP * point.lattice.sites, cold * focused * share)
    if worms := work[mix.free(LOOPS, STRINGS)].sum():
        work[mix.free(*LOCAL, LOOPS, STRINGS)] *= max(min(least, MOST * focused) / worms, 1)
