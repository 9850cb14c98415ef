"""Slabs that are one geometry at several lattice spacings."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from entworm.derived.points.survey import Survey, depth
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

FEWEST = 3  # A family has at least so many lattice spacings.
NEARLY = 0.15  # Lengths in units of N_t may differ by this fraction, so (12 N_t + 1) × 6 N_t counts as one shape.


def mismatch(a: Point, b: Point) -> float:
    """Give the largest relative difference between the lengths of two slabs, in units of their N_t."""
    if len(a.space) != len(b.space) or a.space == b.space:
        return math.inf
    pairs = zip((*a.space, depth(a)), (*b.space, depth(b)), strict=True)
    return max(abs(math.log(x / a.nt * b.nt / y)) for x, y in pairs)


def similar(points: Iterable[Point], distance: Callable[[Point, Point], float]) -> Iterator[list[Point]]:
    """Find families of similar slabs, with one for each N_t and the coarsest first.

    `distance` says how far the couplings of two slabs are apart, and is infinite if they do not belong together. The
    finest and deepest slab that is left starts a family, and takes the nearest one at each smaller N_t.
    """
    left = sorted(points, key=lambda point: (point.nt, depth(point)), reverse=True)
    while left:
        finest = left.pop(0)
        candidates: dict[int, dict[Point, float]] = defaultdict(dict)
        for point in left:
            if point.nt < finest.nt and mismatch(finest, point) < NEARLY and distance(finest, point) < math.inf:
                candidates[point.nt][point] = mismatch(finest, point) + distance(finest, point)
        coarser = [min(each, key=each.__getitem__) for _, each in sorted(candidates.items())]
        if len(coarser) + 1 >= FEWEST:
            yield [*coarser, finest]
            left = [point for point in left if point not in coarser]


def in_units_of_t(survey: Survey, point: Point, name: str = "dH", power: int = 0) -> Estimate:
    """Give the observable over V⊥ T^(d - 1 - power)."""
    return point.nt ** (len(point.space) - power) / point.lattice.perp * survey.best[point][name]


def proportions(slab: Point) -> str:
    """Spell the extents and ℓ in units of N_t, to two digits, like 12x6:6."""
    *extents, ell = (f"{float(f'{length / slab.nt:.2g}'):g}" for length in (*slab.space, slab.ell))
    return f"{'x'.join(extents)}:{ell}"
