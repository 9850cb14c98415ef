"""The observables of an entropy, a negativity or a gluing, from those of its parts."""

from collections.abc import Callable, Iterable, Mapping

from entworm.physics.parts import cut_parts, leg_sums, sector_parts
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate, combine

Lookup = Callable[[Point, str], Estimate]
Names = Mapping[Point, Iterable[str]]


def sums(point: Point, of: Lookup, names: Names) -> dict[str, Estimate]:
    """`of(part, name)` gives an observable of a part, and `names` lists those that have been measured."""
    found = {
        name: combine(weights.values(), (of(leg, "dH") for leg in weights)) for name, weights in leg_sums(point).items()
    }
    if point.asymmetry:  # without a charged source it has no part, and is 0
        found["asymmetry"] = sum((of(part, "asymmetry") for part in cut_parts(point)), Estimate(0.0))
    return found | (_by_sector(point, of, names, found["H"]) if point.resolve else {})


def _by_sector(point: Point, of: Lookup, names: Names, whole: Estimate) -> dict[str, Estimate]:
    (plain, joined), r = sector_parts(point), point.replicas
    found = {name: of(plain, name) for name in ("H_number", "q_mean", "q_variance")}
    ours, theirs = names.get(plain, ()), names.get(joined, ())
    for q in sorted({int(name[2:-1]) for name in (*ours, *theirs) if name.startswith("p[")}):
        name = f"p[{q}]"
        for label, part, seen in (("p1", plain, ours), ("pr", joined, theirs)):
            if name in seen:
                found[f"{label}[{q}]"] = of(part, name)
        if name in ours and name in theirs:
            found[f"H[{q}]"] = whole + (r * of(plain, name).log() - of(joined, name).log()) / (r - 1)
    return found
