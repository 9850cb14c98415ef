"""An entropy as a sum over *parts*: the points whose chains it needs. Any other point is its own only part."""

import functools
from collections import Counter
from dataclasses import replace

from entworm.physics.legs import legs, standard
from entworm.physics.point import Point
from entworm.physics.region import Leg, Region

OTHER_LEGS, EACH_HISTOGRAM = 0.1, 0.25


def parts(point: Point) -> list[Point]:
    if not point.is_sum:
        return [point]
    return [*dict.fromkeys(leg for weights in leg_sums(point).values() for leg in weights), *sector_parts(point)]


@functools.lru_cache(maxsize=2**16)
def leg_sums(point: Point) -> dict[str, dict[Point, int]]:
    """For each entropy of the point, how often the dH of each leg counts in it."""
    empty, whole = Region(point.space), point.leg
    sums = {"dH" if point.base else "H": legs(whole.base, whole.region)}
    if point.other:
        # I = H(B) - [H(A ∪ B) - H(A)] has no leg of A, so let B be the smaller region.
        small, large = sorted((point.other, whole.region), key=lambda region: region.volume)
        beside, mutual = legs(large, large | small), Counter(legs(empty, small))
        mutual.subtract(beside)
        sums |= {"H_other": legs(empty, point.other), "H_union": legs(empty, large) + beside, "I": mutual}
    return {name: {_part(point, "leg", leg): n for leg, n in counts.items() if n} for name, counts in sums.items()}


def time_shares(point: Point) -> list[tuple[float, list[Point]]]:
    """The share of a point's time for the legs of its target, for its other legs, and for each histogram of q."""
    watched, sectors = leg_sums(point)[point.traits.target(point)], sector_parts(point)
    others = [part for part in parts(point) if part not in watched and part not in sectors]
    minor = [(OTHER_LEGS, others)] * bool(others) + [(EACH_HISTOGRAM, [part]) for part in sectors]
    return [(1 - sum(share for share, _ in minor), list(watched)), *minor]


def sector_parts(point: Point) -> list[Point]:
    """The region's charge on a plain lattice, and with the replicas joined."""
    if not point.resolve:
        return []
    joined = _part(point, "sectors", standard(point.leg))
    return [replace(joined, replicas=1), joined]


@functools.lru_cache(maxsize=2**16)
def _part(point: Point, kind: str, leg: Leg) -> Point:
    return replace(point, kind=kind, region=leg.region, base=leg.base or None, other=None, resolve=False)
