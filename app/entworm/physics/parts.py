"""An entropy, or any gluing, as a sum over *parts*: the points whose chains it needs.

Most parts are legs. Whatever a leg reglues, its dH is -Δlog Z/(r - 1). Any other point is its own only part.
"""

import functools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from entworm.physics.gluing import Glue, Order, Piece, cycle, glue_of, way_between
from entworm.physics.legs import GluedLeg, layers, standard
from entworm.physics.point import Point
from entworm.physics.region import Leg, Region

Counts = dict[Point, int]  # how often the dH of each leg counts, which may be negative
Sums = dict[str, Counts]


def parts(point: Point) -> list[Point]:
    if not point.is_sum:
        return [point]
    legs = dict.fromkeys(leg for weights in leg_sums(point).values() for leg in weights)
    return [*legs, *sector_parts(point), *cut_parts(point)]


@functools.lru_cache(maxsize=2**16)
def leg_sums(point: Point) -> Sums:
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
        # I = H(small) - [H(small ∪ large) - H(large)] needs no leg that builds up the larger region.
        small, large = sorted((point.other, whole.region), key=lambda region: region.volume)
        added = _entropy(point, large, large | small)
        mutual = _sum((1, _entropy(point, empty, small)), (-1, added))
        union = _sum((1, _entropy(point, empty, large)), (1, added))
        sums |= {"H_other": _entropy(point, empty, point.other), "H_union": union, "I": mutual}
    return sums


def _negativity(point: Point) -> Sums:
    """Give R = -log[tr (ρ^T)^r / tr ρ^r] and witness = R + 2 H₃ - 2 H₂, all of the union of the two regions.

    T reverses the cycle on the smaller region. Taking the other one would only number the replicas backwards.
    """
    r, region, empty = point.replicas, point.leg.region, Region(point.space)
    other = point.other or ~region
    small, both = min(other, region, key=lambda each: each.volume), region | other
    sums = {"R": _sum((r - 1, _change(point, {cycle(r): both}, small, cycle(r), cycle(r, -1))))}
    if point.witness:
        two_replicas = replace(_part(point, "leg", point.leg), replicas=2)  # A leg, unlike a negativity, allows r = 2.
        h3, h2 = _entropy(point, empty, both), _entropy(two_replicas, empty, both)
        sums["witness"] = _sum((1, sums["R"]), (2, h3), (-2, h2))
    return sums


def _gluing(point: Point) -> Sums:
    """Give G = -log[Z(gluing) / Z(plain)^r], by gluing one piece after the other."""
    r, terms = point.replicas, []
    for done, (region, order) in enumerate(point.glue):
        glued = {each.order: each.region for each in point.glue[:done]}
        terms.append((r - 1, _change(point, glued, region, cycle(r, 0), order)))
    return {"G": _sum(*terms)}


def _entropy(point: Point, base: Region, region: Region) -> Counts:
    r = point.replicas
    return _change(point, {cycle(r): base}, region - base, cycle(r, 0), cycle(r))


def _change(point: Point, start: Mapping[Order, Region], moving: Region, old: Order, new: Order) -> Counts:
    """Count the legs that take the `moving` columns of the gluing `start` from one permutation to another."""
    terms, empty = [], Region(point.space)
    staying = {order: region - moving for order, region in start.items()}
    # The columns that `start` does not name have the identity, which is the cycle of step 0.
    staying[cycle(len(old), 0)] = functools.reduce(Region.__sub__, start.values(), ~moving)
    for before, after in way_between(old, new):
        base = staying.get(after, empty)  # The leg extends the region that has the new permutation already.
        orders = [order for order in sorted(staying) if order not in (before, after) and staying[order]]
        whole = GluedLeg(Leg(base, base | moving), tuple(staying[order] for order in orders), point.lattice.open)
        for (leg, beside, _), count in layers(whole).items():  # `beside` has a region for each of the `orders`.
            pieces = list(map(Piece, beside, orders))
            if before != cycle(len(before), 0):
                pieces.append(Piece(functools.reduce(Region.__sub__, beside, ~leg.base), before))
            glue = glue_of(pieces)
            terms.append((count, {_part(point, "leg", leg, glue, None if after == cycle(len(after)) else after): 1}))
    return _sum(*terms)


def _sum(*terms: tuple[int, Counts]) -> Counts:
    """Add up the counts, each times its factor. A Counter would not do, since its + drops negative counts."""
    total: Counts = {}
    for factor, counts in terms:
        total |= {leg: total.get(leg, 0) + factor * count for leg, count in counts.items()}
    return total


@functools.lru_cache(maxsize=2**16)
def _part(point: Point, kind: str, leg: Leg, glue: Glue = (), order: Order | None = None) -> Point:
    geometry: dict[str, Any] = {"region": leg.region, "base": leg.base or None, "glue": glue, "order": order}
    return replace(point, kind=kind, **geometry, other=None, resolve=False, witness=False, asymmetry=False)
