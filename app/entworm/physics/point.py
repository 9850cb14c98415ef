"""A point: everything that decides what a chain samples and which digits it gives."""

import hashlib
import json
from dataclasses import MISSING, asdict, dataclass, fields
from functools import cached_property, partial
from typing import Any, Literal, cast, get_args

import numpy as np

from entworm.physics import bounds, gluing, outlines, rules
from entworm.physics.bounds import Refusal, checked
from entworm.physics.gluing import Glue, Order, Piece
from entworm.physics.kinds import KINDS, PUBLIC, Kind
from entworm.physics.lattice import Lattice
from entworm.physics.model import Model
from entworm.physics.region import Leg, Region

Algorithm = Literal["fast", "plaquette", "worm", "mixed"]
Variables = Literal["hybrid", "spins", "dual"]
REGIONS = ("region", "other", "base")
ADDED_SINCE_FORMAT_1 = ("charge", *REGIONS, "resolve", "open", "glue", "witness", "asymmetry")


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
    algorithm: Algorithm = "fast"  # how the boundary moves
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
        if self.replicas is None:
            usual = KINDS[checked("kind", _CHECKS["kind"], self.kind)].replicas
            object.__setattr__(self, "replicas", max(len(pieces[0][1]), usual) if pieces else usual)
        for name, check in _CHECKS.items():
            if (value := getattr(self, name)) is not None or DEFAULTS.get(name, MISSING) is not None:
                object.__setattr__(self, name, checked(name, check, value))
        rules.check_size(self)
        for name in REGIONS:
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked(name, self._region, given))
        object.__setattr__(self, "glue", checked("glue", self._glue, pieces))
        rules.check(self, {name for name, usual in DEFAULTS.items() if getattr(self, name) != usual})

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
        """Its row in the table of kinds."""
        return KINDS[self.kind]

    @property
    def is_sum(self) -> bool:
        """Whether its chains are those of other points: see parts.py."""
        return not self.traits.measures

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.space, self.nt, self.replicas, tuple(map(bounds.AXES.index, self.open)))

    @property
    def is_regular(self) -> bool:
        """Whether its lattice is periodic and isotropic."""
        return not (self.open or self.model.kappa_t)

    @property
    def hop(self) -> float:
        """κ (d - 1) + κ_t cosh μ, or a little less with open edges. The free model's m² vanishes where it is 1."""
        return self.model.hop(self.lattice.smoothest_d, self.mu)

    @property
    def leg(self) -> Leg:
        return self.traits.leg(self)

    def successors(self, joined: Region) -> np.ndarray:
        """Those of a chain's lattice, by [column, replica], when the boundary has reached this region."""
        pieces = (*self.glue, Piece(joined, self.order or gluing.cycle(self.replicas)))
        return gluing.successors(pieces, self.lattice.columns, self.replicas)

    @property
    def variables(self) -> Variables:
        """What a new chain runs on."""
        if self.correlators or self.algorithm != "fast":
            return "dual"
        # At μ = 0 the weight of the fields is real. But only bonds give a charge or a winding.
        real = self.mu == 0 and self.charge is None and self.traits.measures == "seam"
        return "spins" if real or not self.model.is_charged else "hybrid"

    @property
    def kappa(self) -> float:
        """That of its model."""
        return self.model.kappa

    @cached_property
    def distance(self) -> float | None:
        """Between the nearest sites of `region` and `other`, if it has both. It is 1 if they touch."""
        if not (self.region and self.other):
            return None
        return outlines.nearest(self.region.mask, self.other.mask, self.lattice.open)

    @property
    def plaquette_share(self) -> float:
        """Of the paper's boundary updates."""
        return {"plaquette": 1.0, "mixed": self.p_plaquette}.get(self.algorithm, 0.0)

    def to_json(self) -> str:
        return self._json([name for name in (*ADDED_SINCE_FORMAT_1, "order") if getattr(self, name) == DEFAULTS[name]])

    @classmethod
    def from_json(cls, text: str) -> "Point":
        given: dict[str, Any] = json.loads(text)
        return cls(**{**given, "model": Model(**given["model"])})

    @cached_property
    def key(self) -> str:
        """Names the point in stored files and seeds its chains. Defaults are left out, so new fields keep old keys."""
        chosen = self._json([name for name, usual in DEFAULTS.items() if getattr(self, name) == usual])
        return hashlib.sha256(chosen.encode()).hexdigest()[:16]

    def _json(self, left_out: list[str]) -> str:
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.name not in left_out}
        values |= {name: [box._asdict() for box in values[name].boxes] for name in REGIONS if values.get(name)}
        values |= {"glue": gluing.text(self.glue)} if self.glue else {}
        model = {name: value for name, value in asdict(self.model).items() if value is not None}
        return json.dumps(values | {"model": model}, sort_keys=True)


def _switch(value: Any) -> bool:
    if not isinstance(value, bool | np.bool_ | int) or value not in (0, 1):
        raise ValueError(f"cannot be {value!r}; choose from True, False")
    return bool(value)


DEFAULTS = {field.name: field.default for field in fields(Point) if field.default is not MISSING}
DEFAULTS["replicas"] = 1  # for every kind, because keys leave it out
_CHECKS: dict[str, Any] = {
    "kind": lambda word: bounds.one_of(KINDS if str(word) in KINDS else PUBLIC, word),
    "space": partial(bounds.extents, extent=bounds.EXTENT),
    "nt": bounds.EXTENT,
    "mu": bounds.MU,
    "replicas": bounds.REPLICAS,
    "ell": bounds.ELL,
    "algorithm": partial(bounds.one_of, get_args(Algorithm)),
    "correlators": _switch,
    "thermalise": lambda sweeps: None if str(sweeps) == "auto" else bounds.SWEEPS(sweeps),
    "p_boundary": bounds.P_BOUNDARY,
    "p_plaquette": bounds.P_PLAQUETTE,
    "charge": bounds.CHARGE,
    "resolve": _switch,
    "open": lambda given: () if given is None else bounds.directions(given),
    "witness": _switch,
    "asymmetry": _switch,
    "order": gluing.order_of,
}
