"""The observables of an entropy, a negativity or a gluing, from those of its parts."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from entworm.physics.parts import cut_parts, leg_sums, sector_parts
from entworm.physics.point import Point

Values = Mapping[Point, Mapping[str, float]]


class Sum(NamedTuple):
    """A value, and for each part that it rests on: which observable of it, and the derivative with respect to that."""

    value: float
    slopes: dict[Point, tuple[str, float]]


def sums(point: Point, values: Values) -> dict[str, Sum]:
    """`values[part][name]` may lack what has not been measured yet."""
    found = {name: _linear(values, "dH", weights) for name, weights in leg_sums(point).items()}
    if point.asymmetry:  # without a charged source it has no part, and is 0
        found["asymmetry"] = _linear(values, "asymmetry", dict.fromkeys(cut_parts(point), 1))
    return found | (_by_sector(point, values, found["H"]) if point.resolve else {})


def _linear(values: Values, name: str, weights: Mapping[Point, float]) -> Sum:
    value = math.fsum(weight * values.get(part, {}).get(name, math.nan) for part, weight in weights.items())
    return Sum(value, {part: (name, weight) for part, weight in weights.items()})


def _by_sector(point: Point, values: Values, whole: Sum) -> dict[str, Sum]:
    (plain, joined), r = sector_parts(point), point.replicas
    found = {name: _linear(values, name, {plain: 1}) for name in ("H_number", "q_mean", "q_variance")}
    ours, theirs = values.get(plain, {}), values.get(joined, {})
    for q in sorted({int(name[2:-1]) for name in (*ours, *theirs) if name.startswith("p[")}):
        name = f"p[{q}]"
        for label, part, seen in (("p1", plain, ours), ("pr", joined, theirs)):
            if name in seen:
                found[f"{label}[{q}]"] = _linear(values, name, {part: 1})
        if name in ours and name in theirs:
            p1, pr = ours[name], theirs[name]
            slopes = {plain: (name, r / (r - 1) / p1), joined: (name, -1 / (r - 1) / pr)}
            found[f"H[{q}]"] = Sum(whole.value + (math.log(pr) - r * math.log(p1)) / (1 - r), whole.slopes | slopes)
    return found
