"""The table of kinds: all that differs between one kind of point and another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from entworm.physics.region import Leg, Region

if TYPE_CHECKING:
    from entworm.physics.point import Point


@dataclass(frozen=True)
class Kind:
    keys: frozenset[str]  # It takes these parameters, besides those that every kind has.
    replicas: int  # A job that does not say gets so many. If that is above one, one is refused.
    leg: Callable[[Point], Leg]  # The boundary moves between these two regions, which are equal if it rests.
    measures: str  # It names the tallies and the sampler, and is empty for a sum over other points.
    formulas: Callable[[Point], list[str]]  # These modules of entworm.observables make its observables.
    target: Callable[[Point], str]  # This is its main observable, which `stop: {error}` watches.
    public: bool = True  # The other kinds are the parts of an entropy, and no job names them.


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
        return "n" if point.model.is_charged else "energy"
    return "mu_next" if point.replicas == 1 else "energy"


KINDS = {
    "renyi": Kind(
        keys=frozenset({"ell", "algorithm", "p_boundary", "p_plaquette"}),
        replicas=2,
        leg=_slab(1),
        measures="seam",
        formulas=lambda point: ["bennett" if point.algorithm == "fast" else "visits"],
        target=lambda _: "dH",
    ),
    "fixed": Kind(
        keys=frozenset({"ell", "correlators"}),
        replicas=1,
        leg=_slab(0),
        measures="bulk",
        formulas=lambda point: ["bulk", "correlators", "masses"] if point.correlators else ["bulk"],
        target=_bulk_target,
    ),
    "entropy": Kind(
        keys=frozenset({"region", "other", "base", "resolve", "asymmetry"}),
        replicas=2,
        leg=_from_base,
        measures="",
        formulas=lambda _: ["entropy"],
        target=_entropy_target,
    ),
    "negativity": Kind(
        keys=frozenset({"region", "other", "witness"}),
        replicas=3,
        leg=_from_base,
        measures="",
        formulas=lambda _: ["entropy"],
        target=lambda _: "R",
    ),
    "gluing": Kind(
        keys=frozenset({"glue"}),
        replicas=2,
        leg=_glued,
        measures="",
        formulas=lambda _: ["entropy"],
        target=lambda _: "G",
    ),
    "leg": Kind(
        keys=frozenset({"region", "base", "glue", "order"}),
        replicas=2,
        leg=_from_base,
        measures="seam",
        formulas=lambda _: ["bennett"],
        target=lambda _: "dH",
        public=False,
    ),
    "sectors": Kind(
        keys=frozenset({"region"}),
        replicas=1,
        leg=_at_rest,
        measures="sectors",
        formulas=lambda _: ["sectors"],
        target=lambda _: "q_variance",
        public=False,
    ),
    "cuts": Kind(
        keys=frozenset({"region"}),
        replicas=2,
        leg=_at_rest,
        measures="cuts",
        formulas=lambda _: ["asymmetry"],
        target=lambda _: "asymmetry",
        public=False,
    ),
}
PUBLIC = [name for name, kind in KINDS.items() if kind.public]
