"""An entropy, or any gluing, as a sum over *parts*: the points whose chains it needs.

Any other point is its own only part.
"""

import functools
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from entworm.physics.gluing import Glue, Order, Piece, cycle, glue_of, way_between
from entworm.physics.legs import GluedLeg, layers, standard
from entworm.physics.point import Point
from entworm.physics.region import Leg, Region

Sums = dict[str, Counter[Point]]


def parts(point: Point) -> list[Point]:
    if not point.is_sum:
        return [point]
    legs = dict.fromkeys(leg for weights in leg_sums(point).values() for leg in weights)
    return [*legs, *sector_parts(point), *cut_parts(point)]


@functools.lru_cache(maxsize=2**16)
def leg_sums(point: Point) -> dict[str, dict[Point, int]]:
    """Give, for each observable that is a sum of legs, how often the dH of each leg counts in it."""
    sums = {"negativity": _negativity, "gluing": _gluing}.get(point.kind, _entropies)(point)
    return {name: {leg: n for leg, n in counts.items() if n} for name, counts in sums.items()}


def sector_parts(point: Point) -> list[Point]:
    """List the parts that measure the region's charge: on a plain lattice, and with the replicas joined."""
    if not point.resolve:
        return []
    joined = _histogram(point, "sectors")
    return [replace(joined, replicas=1), joined]


def cut_parts(point: Point) -> list[Point]:
    """List the part that compares the region's charges at the r cuts. Only a charged source lets them differ."""
    return [_histogram(point, "cuts")] if point.asymmetry and point.model.charged_source else []


def _histogram(point: Point, kind: str) -> Point:
    return _part(point, kind, standard(GluedLeg(point.leg, open=point.lattice.open)).leg)


def _entropies(point: Point) -> Sums:
    empty, whole = Region(point.space), point.leg
    sums = {"dH" if point.base else "H": _entropy(point, whole.base, whole.region)}
    if point.other:
        # I = H(B) - [H(A ∪ B) - H(A)] has no leg of A, so let B be the smaller region.
        small, large = sorted((point.other, whole.region), key=lambda region: region.volume)
        beside, mutual = _entropy(point, large, large | small), _entropy(point, empty, small)
        mutual.subtract(beside)
        union = _entropy(point, empty, large) + beside
        sums |= {"H_other": _entropy(point, empty, point.other), "H_union": union, "I": mutual}
    return sums


def _negativity(point: Point) -> Sums:
    """Transpose the smaller region. Taking the other one would only number the replicas backwards."""
    r, region, empty = point.replicas, point.leg.region, Region(point.space)
    other = point.other or Region.slab(point.space, point.space[0]) - region
    small, both = min(other, region, key=lambda each: each.volume), region | other
    sums = {"R": _times(r - 1, _change(point, {cycle(r): both}, small, cycle(r), cycle(r, -1)))}
    if point.witness:
        sums["witness"] = sums["R"] + _times(2, _entropy(point, empty, both))
        two_replicas = replace(_part(point, "leg", point.leg), replicas=2)
        sums["witness"].subtract(_times(2, _entropy(two_replicas, empty, both)))
    return sums


def _gluing(point: Point) -> Sums:
    r, found = point.replicas, Counter[Point]()
    for done, (region, order) in enumerate(point.glue):
        found += _change(point, {each.order: each.region for each in point.glue[:done]}, region, cycle(r, 0), order)
    return {"G": _times(r - 1, found)}


def _entropy(point: Point, base: Region, region: Region) -> Counter[Point]:
    r = point.replicas
    return _change(point, {cycle(r): base}, region - base, cycle(r, 0), cycle(r))


def _change(point: Point, start: Mapping[Order, Region], moving: Region, old: Order, new: Order) -> Counter[Point]:
    """Count the legs that take the `moving` columns of the gluing `start` from one order to another."""
    found, empty, everywhere = Counter[Point](), Region(point.space), Region.slab(point.space, point.space[0])
    staying = {order: region - moving for order, region in start.items()}
    staying[cycle(len(old), 0)] = functools.reduce(Region.__sub__, start.values(), everywhere - moving)
    for before, after in way_between(old, new):
        base = staying.get(after, empty)
        orders = [order for order in sorted(staying) if order not in (before, after) and staying[order]]
        whole = GluedLeg(Leg(base, base | moving), tuple(staying[order] for order in orders), point.lattice.open)
        for (leg, beside, _), count in layers(whole).items():
            outside = functools.reduce(Region.__sub__, beside, everywhere - leg.base)
            glue = glue_of([Piece(outside, before), *map(Piece, beside, orders)])
            found[_part(point, "leg", leg, glue, None if after == cycle(len(after)) else after)] += count
    return found


def _times(factor: int, counts: Counter[Point]) -> Counter[Point]:
    return Counter({leg: factor * count for leg, count in counts.items()})


@functools.lru_cache(maxsize=2**16)
def _part(point: Point, kind: str, leg: Leg, glue: Glue = (), order: Order | None = None) -> Point:
    geometry: dict[str, Any] = {"region": leg.region, "base": leg.base or None, "glue": glue, "order": order}
    return replace(point, kind=kind, **geometry, other=None, resolve=False, witness=False, asymmetry=False)
