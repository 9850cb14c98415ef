"""A point: everything that decides what a chain samples and which digits it gives."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Any, Literal

from entworm.physics.lattice import Lattice
from entworm.physics.model import Model

Kind = Literal["renyi", "fixed"]
Algorithm = Literal["fast", "plaquette", "worm", "mixed"]


@dataclass(frozen=True)
class Point:
    kind: Kind
    model: Model
    space: tuple[int, ...]
    nt: int
    mu: float = 0.0
    replicas: int = 1
    ell: int = 0
    algorithm: Algorithm = "fast"  # how the boundary moves; kind: renyi only
    correlators: bool = False
    thermalise: int | None = None  # sweeps of thermalisation; None is automatic
    p_boundary: float = 0.25  # the paper's p_b
    p_plaquette: float = 0.5  # share of plaquette updates under algorithm: mixed

    def __post_init__(self) -> None:
        object.__setattr__(self, "space", tuple(self.space))
        object.__setattr__(self, "mu", self.mu + 0.0)

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.space, self.nt, self.replicas)

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> "Point":
        fields: dict[str, Any] = json.loads(text)
        return cls(**{**fields, "model": Model(**fields["model"])})

    @property
    def key(self) -> str:
        """Names the point in stored files and seeds its chains. Defaults are left out, so new fields keep old keys."""
        defaults = asdict(Point(self.kind, self.model, self.space, self.nt))
        required = ("kind", "model", "space", "nt")
        chosen = {name: value for name, value in asdict(self).items() if name in required or value != defaults[name]}
        return hashlib.sha256(json.dumps(chosen, sort_keys=True).encode()).hexdigest()[:16]
