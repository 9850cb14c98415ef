"""Which slow modes matter at a point, judged from what thermalisation has counted, and the work that they get."""

import math

import numpy as np

from entworm.kernels.stages import CLOSED_WORMS, CLUSTERS, GLOBAL, GLOBAL_ROTATIONS, LOCAL, WORMS
from entworm.physics.point import Point
from entworm.physics.slow_modes import AMPLITUDE, DIRECTION, LIGHT, LINES, SHORT, SOURCE, WINDING, zero_mode_square
from entworm.sampling.fast.mix import Mix

NEGLIGIBLE = 1e-4  # A slow mode with a smaller weight gets no work.
SWEEP = 0.03  # The worms that a slow mode needs cover this share of the lattice in an iteration.
MOST = 2.0  # But they get no more than this many times the iteration's other work.
THIN = 3  # A region is thin if it is no more than so many sites across.
LARGE_CLUSTER = 1000  # A cluster of this much work shows long correlations.
THIN_SHARE = 0.35  # This share of an iteration's work goes to rotating the replicas that a thin region ties.
ONSET = (60, 400)  # Between these lengths of an unconfined worm, the density comes to need more work.
DEEP = (0.2, 0.6)  # Between these densities it ceases to.


def monomer_pairs(point: Point, worm: float) -> float:
    """Estimate the pairs of monomers on the lattice. `worm` is a closed worm's mean length, the susceptibility."""
    return (point.model.charged_source / 2) ** 2 * worm * point.lattice.sites


def weigh_modes(weights: np.ndarray, point: Point, mix: Mix, temporal_flux: float) -> None:
    """Give each slow mode a weight from 0 to 1, which is very roughly what it could do to an entropy if stuck.

    `temporal_flux` is the mean |Σ k| over the temporal links. Without windings, it is an open worm's span in time.
    """
    weights[DIRECTION] = mix.mean_motion(*GLOBAL)
    weights[WINDING] = math.exp(-point.nt / temporal_flux) if temporal_flux and point.charge is None else 0
    weights[SOURCE] = monomer_pairs(point, mix.mean_work(CLOSED_WORMS)) / 10
    weights[LINES] = bool(point.charge)
    weights[AMPLITUDE] = mix.unconfined(CLOSED_WORMS).any() and zero_mode_square(point) > LIGHT
    weights[:] = _summable(weights.clip(0, 1))


def amplitude_moves(point: Point, mix: Mix, measure_every: int) -> float:
    """Estimate how often the zero mode of ρ moves in an iteration.

    It holds many bonds, and a worm's steps change their number as a random walk.
    """
    bonds = max(zero_mode_square(point) * point.lattice.sites, 1)
    steps = mix.stages["rate"][mix.unconfined(CLOSED_WORMS)].sum() * mix.mean_work(CLOSED_WORMS)
    return float(_summable(steps / bonds**2 / measure_every))


def _summable(values: np.ndarray) -> np.ndarray:
    """Round to so few digits that sums of the values do not depend on how a run is cut into calls."""
    return np.round(np.minimum(values, 1) * 2**24) / 2**24


def favour_density(work: np.ndarray, point: Point, mix: Mix, temporal_flux: float) -> None:
    """Move work from the seam to the whole lattice, whose charge `n_ell` measures. The total stays the same.

    Near the onset that charge is slow, and follows ρ everywhere. dH hardly misses the work.
    """
    if point.kind == "renyi" and point.mu and mix.unconfined(*LOCAL).any():
        onset = float(np.interp(math.log(max(mix.mean_work(CLOSED_WORMS), 1)), np.log(ONSET), [0, 1]))
        onset *= float(np.interp(temporal_flux / point.lattice.sites, DEEP, [1, 0]))
        total = work.sum()
        work[mix.unconfined(*WORMS)] *= 1 + 2.5 * onset
        work[mix.unconfined(*LOCAL)] *= 1 + 9 * onset
        work *= total / work.sum()


def _looseness(point: Point, mix: Mix) -> float:
    """Say from 0 to 1 how much the replicas' directions far from the seam matter.

    They matter if a thin region ties the replicas loosely, and the field is correlated over long distances.
    """
    thickness = max(point.leg.base.volume / point.leg.length, THIN) if point.leg.length else math.inf
    return (THIN / thickness) ** 2 * min(mix.mean_work(CLUSTERS) / point.model.stretch / LARGE_CLUSTER, 1)


def add_work(work: np.ndarray, point: Point, mix: Mix, weights: np.ndarray, components: int) -> None:
    """Add what the slow modes need to the `work` of a focused iteration. `s.field` has so many `components`."""
    focused, columns = work.sum(), max(point.leg.length, 1)
    # A mode's noise falls with the rate of its move. The best rate balances that against the move's cost.
    for kind in GLOBAL:
        cost = mix.mean_work(kind)
        work[mix.unconfined(kind)] += min(3 * mix.mean_motion(kind) * math.sqrt(columns * focused * cost), cost)
    # A field of one component cannot rotate by small steps, so its clusters do that job.
    rotating = GLOBAL_ROTATIONS if components > 1 else CLUSTERS
    work[mix.unconfined(rotating)] += min(THIN_SHARE * _looseness(point, mix) * focused, mix.mean_work(rotating))
    # Windings that are rare but count make most of the noise, and too few of them make it skewed.
    share = float(np.interp(weights[WINDING], [1e-3, 1e-2, 0.1, 0.5], [0.5, MOST, MOST, 0.5]))
    cold = np.clip(point.nt / SHORT - 1, 0, 1) if weights[WINDING] > NEGLIGIBLE else 0
    need = 1 if max(weights[SOURCE], weights[LINES]) > NEGLIGIBLE else cold
    least = max(need * SWEEP * point.lattice.sites, cold * focused * share)
    if worms := work[mix.unconfined(*WORMS)].sum():
        work[mix.unconfined(*LOCAL, *WORMS)] *= max(min(least, MOST * focused) / worms, 1)
