"""An entropy, or any gluing, as a sum over *parts*: the points whose chains it needs.

Any other point is its own only part.
"""

import functools
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from entworm.physics.gluing import Glue, Order, Piece, cycle, glue_of, way_between
from entworm.physics.legs import Scene, layers, standard
from entworm.physics.point import Point
from entworm.physics.region import Leg, Region

OTHER_LEGS, WITNESS_LEGS, EACH_HISTOGRAM = 0.1, 0.5, 0.25

Sums = dict[str, Counter[Point]]


def parts(point: Point) -> list[Point]:
    if not point.is_sum:
        return [point]
    return [*dict.fromkeys(leg for weights in leg_sums(point).values() for leg in weights), *_histograms(point)]


@functools.lru_cache(maxsize=2**16)
def leg_sums(point: Point) -> dict[str, dict[Point, int]]:
    """For each observable that is a sum of legs, how often the dH of each counts in it."""
    sums = {"negativity": _negativity, "gluing": _gluing}.get(point.kind, _entropies)(point)
    return {name: {leg: n for leg, n in counts.items() if n} for name, counts in sums.items()}


def time_shares(point: Point) -> list[tuple[float, list[Point]]]:
    """The share of a point's time for the legs of its target, for its other legs, and for each histogram of q."""
    watched, histograms = leg_sums(point)[point.traits.target(point)], _histograms(point)
    others = [part for part in parts(point) if part not in watched and part not in histograms]
    minor = [(WITNESS_LEGS if point.witness else OTHER_LEGS, others)] * bool(others)
    minor += [(EACH_HISTOGRAM, [part]) for part in histograms]
    return [(1 - sum(share for share, _ in minor), list(watched)), *minor]


def sector_parts(point: Point) -> list[Point]:
    """The region's charge on a plain lattice, and with the replicas joined."""
    if not point.resolve:
        return []
    joined = _part(point, "sectors", standard(point.leg, point.lattice.open))
    return [replace(joined, replicas=1), joined]


def cut_parts(point: Point) -> list[Point]:
    """The region's charges at the r cuts. Only a charged source lets them differ."""
    needed = point.asymmetry and point.model.charged_source
    return [_part(point, "cuts", standard(point.leg, point.lattice.open))] if needed else []


def _histograms(point: Point) -> list[Point]:
    return [*sector_parts(point), *cut_parts(point)]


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
    """Either region may be the transposed one: that only numbers the replicas backwards."""
    r, region, empty = point.replicas, point.leg.region, Region(point.space)
    other = point.other or Region.slab(point.space, point.space[0]) - region
    small, both = min(other, region, key=lambda each: each.volume), region | other
    sums = {"R": _times(r - 1, _change(point, {cycle(r): both}, small, cycle(r), cycle(r, -1)))}
    if point.witness:
        sums["witness"] = sums["R"] + _times(2, _entropy(point, empty, both))
        sums["witness"].subtract(_times(2, _entropy(replace(_part(point, "leg", point.leg), replicas=2), empty, both)))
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
    """The legs that take the `moving` columns of a gluing from one order to another."""
    found, empty, plain = Counter[Point](), Region(point.space), Region.slab(point.space, point.space[0])
    staying = {order: region - moving for order, region in start.items()}
    staying[cycle(len(old), 0)] = functools.reduce(Region.__sub__, start.values(), plain - moving)
    for before, after in way_between(old, new):
        base = staying.get(after, empty)
        orders = [order for order in sorted(staying) if order not in (before, after) and staying[order]]
        whole = Scene(Leg(base, base | moving), tuple(staying[order] for order in orders), point.lattice.open)
        for (leg, beside, _), count in layers(whole).items():
            outside = functools.reduce(Region.__sub__, beside, plain - leg.base)
            glue = glue_of([Piece(outside, before), *map(Piece, beside, orders)])
            found[_part(point, "leg", leg, glue, None if after == cycle(len(after)) else after)] += count
    return found


def _times(factor: int, counts: Counter[Point]) -> Counter[Point]:
    return Counter({leg: factor * count for leg, count in counts.items()})


@functools.lru_cache(maxsize=2**16)
def _part(point: Point, kind: str, leg: Leg, glue: Glue = (), order: Order | None = None) -> Point:
    geometry: dict[str, Any] = {
        "region": leg.region,
        "base": leg.base or None,
        "other": None,
        "glue": glue,
        "order": order,
    }
    return replace(point, kind=kind, **geometry, resolve=False, witness=False, asymmetry=False)
