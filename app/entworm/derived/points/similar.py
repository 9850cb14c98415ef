"""Slabs that are one geometry at several lattice spacings."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from entworm.derived.points.survey import Row, Survey, depth
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

FEWEST = 3  # lattice spacings
NEARLY = 0.15  # by which a length in units of N_t may differ; (12 N_t + 1) × 6 N_t counts as one shape


def mismatch(a: Point, b: Point) -> float:
    """The largest relative difference between their lengths, in units of N_t."""
    if len(a.space) != len(b.space) or a.space == b.space:
        return math.inf
    pairs = zip((*a.space, depth(a)), (*b.space, depth(b)), strict=True)
    return max(abs(math.log(x / a.nt * b.nt / y)) for x, y in pairs)


def similar(points: Iterable[Point], apart: Callable[[Point, Point], float]) -> Iterator[list[Point]]:
    """Families with one slab for each N_t, coarsest first. Of several, the nearest in shape and by `apart` joins.

    `apart` is infinite for slabs that do not belong together. The finest and deepest slabs choose first.
    """
    left = dict.fromkeys(sorted(points, key=lambda point: (point.nt, depth(point)), reverse=True))
    while left:
        del left[finest := next(iter(left))]
        choices = defaultdict(list)
        for point in left:
            if point.nt < finest.nt and (off := mismatch(finest, point)) < NEARLY:
                choices[point.nt].append((off + apart(finest, point), point))
        nearest = (min(each, key=lambda choice: choice[0]) for each in choices.values())
        if len(coarser := [point for off, point in nearest if off < math.inf]) + 1 >= FEWEST:
            yield [*reversed(coarser), finest]
            for point in coarser:
                del left[point]


def in_units_of_t(survey: Survey, point: Point, name: str = "dH", power: int = 0) -> Estimate:
    """`name`/V⊥ over T^(d - 1 - power)."""
    return point.nt ** (len(point.space) - power) / point.lattice.perp * survey.best[point][name]


def family_row(survey: Survey, family: list[Point], *without: str) -> Row:
    """The parameters of the last, finest slab, and those that it shares with the others."""
    finest = family[-1]
    extents = "x".join(f"{float(f'{extent / finest.nt:.2g}'):g}" for extent in finest.space)
    return {name: cell for name, cell in survey.row(finest).items() if name not in without} | {
        "scan": " + ".join(dict.fromkeys(scan for point in family for scan in survey.scans[point])),
        "proportions": f"{extents}:{float(f'{finest.ell / finest.nt:.2g}'):g}",
    }
