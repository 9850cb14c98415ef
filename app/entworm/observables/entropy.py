"""The observables of an entropy, a negativity or a gluing, from those of its parts."""

from collections.abc import Callable, Iterable, Mapping

from entworm.physics.parts import cut_parts, leg_sums, sector_parts
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate, combine

Lookup = Callable[[Point, str], Estimate]
Names = Mapping[Point, Iterable[str]]


def sums(point: Point, of: Lookup, names: Names) -> dict[str, Estimate]:
    """Add up the parts. `of(part, name)` gives an observable of a part, and `names` lists those that it has."""
    found = {
        name: combine(weights.values(), (of(leg, "dH") for leg in weights)) for name, weights in leg_sums(point).items()
    }
    if point.asymmetry:  # Without a charged source it has no part, and is 0.
        found["asymmetry"] = sum((of(part, "asymmetry") for part in cut_parts(point)), Estimate(0.0))
    return found | (_by_sector(point, of, names, found["H"]) if point.resolve else {})


def _by_sector(point: Point, of: Lookup, names: Names, whole: Estimate) -> dict[str, Estimate]:
    """Resolve the entropy by the region's charge q, whose distribution is p1 on one replica and pr on r of them."""
    (plain, joined), r = sector_parts(point), point.replicas
    found = {name: of(plain, name) for name in ("H_number", "q_mean", "q_variance")}
    on_plain, on_joined = names.get(plain, ()), names.get(joined, ())
    for q in sorted({int(name[2:-1]) for name in (*on_plain, *on_joined) if name.startswith("p[")}):
        name = f"p[{q}]"
        for label, part, seen in (("p1", plain, on_plain), ("pr", joined, on_joined)):
            if name in seen:
                found[f"{label}[{q}]"] = of(part, name)
        if name in on_plain and name in on_joined:
            found[f"H[{q}]"] = whole + (r * of(plain, name).log() - of(joined, name).log()) / (r - 1)
    return found
