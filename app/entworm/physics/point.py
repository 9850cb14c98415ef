"""A point: everything that decides what a chain samples and which digits it gives."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import MISSING, asdict, dataclass, fields
from functools import cached_property
from typing import Any, Literal, cast

import numpy as np

from entworm.physics import bounds, gluing, outlines, rules
from entworm.physics.bounds import Refusal, checked
from entworm.physics.gluing import Glue, Order, Piece
from entworm.physics.kinds import KINDS, Kind
from entworm.physics.lattice import Lattice
from entworm.physics.model import Model
from entworm.physics.parameters import LATER, OF_POINT, PARAMETERS, REGIONS, Parameter, check_fields
from entworm.physics.region import Leg, Region

Variables = Literal["hybrid", "spins", "dual"]


@dataclass(frozen=True)
class Point:
    """The fields are the keys of a scan. A point that cannot run raises InputError, as it would in a job file.

    Each has one value. `region`, `other` and `base` take a list of shapes, a `Region` or a boolean array.
    """

    kind: str
    model: Model
    space: tuple[int, ...]
    nt: int
    mu: float = 0.0
    replicas: int = cast(int, None)  # the kind's own number: 2 for an entropy, and 1 for `fixed`
    ell: int = 0
    algorithm: str = "fast"  # how the boundary moves
    correlators: bool = False
    thermalise: int | None = None  # sweeps of thermalisation; None is automatic
    p_boundary: float = 0.25  # the paper's p_b
    p_plaquette: float = 0.5  # share of plaquette updates under algorithm: mixed
    charge: int | None = None  # of each replica, in place of mu
    region: Region | None = None  # these three may be given as `Region.of` takes them
    other: Region | None = None
    base: Region | None = None
    resolve: bool = False
    open: tuple[str, ...] = ()  # of x, y and z: the directions with no links across the lattice's edge
    glue: Glue = ()  # may be given as in a job; in a leg, that of the columns outside `base`
    witness: bool = False
    asymmetry: bool = False
    order: Order | None = None  # of a leg: that of `base`, which the moving columns take on; None is the cycle

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise Refusal("model", "must be a Model, like entworm.Model(4, 1.2)")
        is_glued = not (bounds.is_list(self.glue) and len(self.glue) == 0) and self.glue is not None
        pieces = checked("glue", gluing.spelled, self.glue) if is_glued else []
        check_fields(self, OF_POINT)
        if self.replicas is None:
            glued = len(pieces[0][1]) if pieces else 0
            object.__setattr__(self, "replicas", max(glued, self.traits.replicas))
        if self.order is not None:
            object.__setattr__(self, "order", checked("order", gluing.order_of, self.order))
        rules.check_size(self)
        for name in REGIONS:
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked(name, self._region, given))
        object.__setattr__(self, "glue", checked("glue", self._glue, pieces))
        rules.check(self)

    def _region(self, given: Any) -> Region:
        if not (region := Region.of(self.space, given, self.lattice.open)):
            raise ValueError("is empty; give at least one box")
        return region

    def _glue(self, pieces: list[tuple[Any, Order]]) -> Glue:
        glue = gluing.glue_of([Piece(self._region(shape), order) for shape, order in pieces])
        if pieces and not glue:
            raise ValueError("joins each replica to itself, so G = 0; give an order like [2, 1]")
        return glue

    @property
    def traits(self) -> Kind:
        """This is its row in the table of kinds."""
        return KINDS[self.kind]

    @property
    def is_sum(self) -> bool:
        """A sum has no chains of its own, but adds up the results of other points: see parts.py."""
        return not self.traits.measures

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.space, self.nt, self.replicas, tuple(map(bounds.AXES.index, self.open)))

    @property
    def is_regular(self) -> bool:
        """A regular lattice is periodic and isotropic."""
        return not (self.open or self.model.kappa_t)

    @property
    def hop(self) -> float:
        """This is κ (d - 1) + κ_t cosh μ, or a little less with open edges. A free field is massless where it is 1."""
        return self.model.hop(self.lattice.smoothest_d, self.mu)

    @property
    def leg(self) -> Leg:
        return self.traits.leg(self)

    def successors(self, joined: Region) -> np.ndarray:
        """Give [column, replica]: the replica that follows in time, when the boundary has reached this region."""
        pieces = (*self.glue, Piece(joined, self.order or gluing.cycle(self.replicas)))
        return gluing.successors(pieces, self.lattice.columns, self.replicas)

    @property
    def variables(self) -> Variables:
        """A new chain runs on these variables."""
        if self.correlators or self.algorithm != "fast":
            return "dual"
        # At μ = 0 the weight of the fields is real. But only bonds give a region's charge.
        is_plain = self.kind == "fixed" and self.replicas == 1
        real = self.mu == 0 and self.charge is None and (is_plain or self.traits.measures == "seam")
        return "spins" if real or not self.model.is_charged else "hybrid"

    @property
    def kappa(self) -> float:
        """This is the hopping parameter of its model."""
        return self.model.kappa

    @cached_property
    def distance(self) -> float | None:
        """The nearest sites of `region` and `other` are this far apart. It is 1 if the two touch."""
        if not (self.region and self.other):
            return None
        return outlines.nearest(self.space, self.region.boxes, self.other.boxes, self.lattice.open)

    @property
    def plaquette_share(self) -> float:
        """This share of the paper's boundary updates are plaquette updates."""
        return {"plaquette": 1.0, "mixed": self.p_plaquette}.get(self.algorithm, 0.0)

    @cached_property
    def given(self) -> frozenset[str]:
        """These parameters have a default, and another value here. They are named as in a job."""
        names = {f"j{number}" for number, source in enumerate(self.model.sources, 1) if source}
        for each in PARAMETERS.values():
            value = getattr(self.model if each.of_model else self, each.field)
            if value != DEFAULTS.get(each.field, value):
                names.add(each.name)
        return frozenset(names)

    def to_json(self) -> str:
        return self._json(LATER)

    @classmethod
    def from_json(cls, text: str) -> "Point":
        given: dict[str, Any] = json.loads(text)
        return cls(**{**given, "model": Model(**given["model"])})

    @cached_property
    def key(self) -> str:
        """It names the point in stored files, and seeds its chains. A new parameter at its default leaves it alone."""
        return hashlib.sha256(self._json([*OF_POINT, *LATER]).encode()).hexdigest()[:16]

    def _json(self, optional: Iterable[Parameter]) -> str:
        """Spell the point, but leave out those of the `optional` parameters that have their defaults."""
        left_out = {each.field for each in optional if each.field in DEFAULTS and each.name not in self.given}
        if self.order is None:
            left_out.add("order")
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.name not in left_out}
        values |= {name: [box._asdict() for box in values[name].boxes] for name in REGIONS if name in values}
        if self.glue:
            values["glue"] = gluing.text(self.glue)
        values["model"] = {name: value for name, value in asdict(self.model).items() if name not in left_out}
        return json.dumps(values, sort_keys=True)


DEFAULTS = {field.name: field.default for field in (*fields(Point), *fields(Model)) if field.default is not MISSING}
DEFAULTS["replicas"] = 1  # A key leaves out one replica, whatever the kind.
