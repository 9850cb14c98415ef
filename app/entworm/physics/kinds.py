"""The table of kinds: all that differs between one kind of point and another."""

from __future__ import annotations

from collections.abc import Callable, Set
from dataclasses import dataclass
from typing import TYPE_CHECKING

from entworm.physics.region import Leg, Region

if TYPE_CHECKING:
    from entworm.physics.point import Point


def _slab(step: int) -> Callable[[Point], Leg]:
    return lambda point: Leg(Region.slab(point.space, point.ell), Region.slab(point.space, point.ell + step))


def _from_base(point: Point) -> Leg:
    empty = Region(point.space)
    return Leg(point.base or empty, point.region or empty)


def _glued(point: Point) -> Leg:
    return Leg(Region(point.space), Region.of(point.space, [piece.region for piece in point.glue]))


def _at_rest(point: Point) -> Leg:
    region = _from_base(point).region
    return Leg(region, region)


def _entropy_target(point: Point) -> str:
    if point.other:
        return "I"
    return "dH" if point.base else "H"


def _bulk_target(point: Point) -> str:
    if point.charge is None:
        return "energy" if point.variables == "spins" else "n"
    return "mu_next" if point.replicas == 1 else "energy"


@dataclass(frozen=True)
class Kind:
    """This is one row of the table. The defaults are those of a sum over other points, which has no chains itself."""

    keys: Set[str]  # It takes these parameters, besides those that every kind has.
    target: Callable[[Point], str]  # This is its main observable.
    replicas: int = 2  # A job that does not say gets so many. If that is above one, one is refused.
    leg: Callable[[Point], Leg] = _from_base  # The boundary moves between these two regions, or rests.
    measures: str = ""  # It names the tallies and the sampler of its chains.
    formulas: Callable[[Point], list[str]] = lambda _: ["entropy"]  # These modules make its observables.
    public: bool = True  # The other kinds are the parts of an entropy, and no job names them.


KINDS = {
    "renyi": Kind(
        keys={"ell", "algorithm", "p_boundary", "p_plaquette"},
        target=lambda _: "dH",
        leg=_slab(1),
        measures="seam",
        formulas=lambda point: ["bennett" if point.algorithm == "fast" else "visits"],
    ),
    "fixed": Kind(
        keys={"ell", "correlators"},
        target=_bulk_target,
        replicas=1,
        leg=_slab(0),
        measures="bulk",
        formulas=lambda point: ["bulk", "correlators", "masses"] if point.correlators else ["bulk"],
    ),
    "entropy": Kind(keys={"region", "other", "base", "resolve", "asymmetry"}, target=_entropy_target),
    "negativity": Kind(keys={"region", "other", "witness"}, target=lambda _: "R", replicas=3),
    "gluing": Kind(keys={"glue"}, target=lambda _: "G", leg=_glued),
    "leg": Kind(
        keys={"region", "base", "glue", "order"},
        target=lambda _: "dH",
        measures="seam",
        formulas=lambda _: ["bennett"],
        public=False,
    ),
    "sectors": Kind(
        keys={"region"},
        target=lambda _: "q_variance",
        replicas=1,
        leg=_at_rest,
        measures="sectors",
        formulas=lambda _: ["sectors"],
        public=False,
    ),
    "cuts": Kind(
        keys={"region"},
        target=lambda _: "asymmetry",
        leg=_at_rest,
        measures="cuts",
        formulas=lambda _: ["asymmetry"],
        public=False,
    ),
}
PUBLIC = [name for name, kind in KINDS.items() if kind.public]
