"""The points of a scan, or the reason why it cannot run."""

import itertools
import math
from typing import Any

from entworm.jobs.schema import MOST_SITES, ScanBlock
from entworm.physics import dual_limits
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.sampling.algorithms import uses_dual


class Refusal(Exception):
    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.keys = tuple(key.split("."))


def count_points(scan: ScanBlock, model: dict[str, Any]) -> int:
    return math.prod(len(values) for values in _axes(scan, model).values())


def points(scan: ScanBlock, model: dict[str, Any]) -> list[Point]:
    """`model` holds the keys of the job's model and of the scan's."""
    _check_model(model)
    _check_keys(scan)
    options = scan.model_dump(include={"algorithm", "correlators", "thermalise", "p_boundary", "p_plaquette"})
    options = {key: value for key, value in options.items() if value is not None}
    axes, found = _axes(scan, model), []
    for values in itertools.product(*axes.values()):
        at = dict(zip(axes, values, strict=True))
        sources = tuple(at.get(f"j{i + 1}", 0.0) for i in range(model["n"]))
        couplings = Model(model["n"], at["kappa"], at.get("lambda", math.inf), sources)
        ell = at["ell"] if at["replicas"] > 1 else 0
        found.append(Point(scan.kind, couplings, scan.space, at["nt"], at["mu"], at["replicas"], ell, **options))
        _check_point(found[-1])
    return list(dict.fromkeys(found))


def _axes(scan: ScanBlock, model: dict[str, Any]) -> dict[str, list[Any]]:
    replicas = scan.replicas or [2 if scan.kind == "renyi" else 1]
    couplings = {key: values for key, values in model.items() if key != "n"}
    return couplings | {"replicas": replicas, "nt": scan.nt, "ell": scan.ell or [0], "mu": scan.mu}


def _check_model(model: dict[str, Any]) -> None:
    for key in ("n", "kappa"):
        if key not in model:
            raise Refusal(f"model.{key}", "is missing; give it as in `model: {N: 4, kappa: 1.2, lambda: inf}`")
    for key in model:
        if key.startswith("j") and not 1 <= int(key[1:]) <= model["n"]:
            raise Refusal(f"model.{key}", f"O({model['n']}) has the sources j1 to j{model['n']}; use one, or change N")


def _check_keys(scan: ScanBlock) -> None:
    """A key that would have no effect is a mistake."""
    renyi, replicas = scan.kind == "renyi", scan.replicas or []
    if renyi and 1 in replicas:
        raise Refusal("replicas", "a Rényi entropy needs 2 or more; `kind: fixed` runs the plain lattice")
    if renyi and scan.correlators:
        raise Refusal("correlators", "need one geometry; measure them in a scan of `kind: fixed`")
    if not renyi and scan.algorithm != "fast":
        raise Refusal("algorithm", "says how the boundary moves, and it is fixed; remove it, or use `kind: renyi`")
    has_slab = renyi or max(replicas, default=1) > 1
    if has_slab and scan.ell is None:
        raise Refusal("ell", "is missing; replicas need the width of the slab")
    if not has_slab and any(scan.ell or []):
        raise Refusal("ell", "one replica has no slab; remove it, or add `replicas: 2`")
    if scan.p_boundary is not None and scan.algorithm == "fast":
        raise Refusal("p_boundary", "belongs to the algorithms plaquette, worm and mixed; remove it, or choose one")
    if scan.p_plaquette is not None and scan.algorithm != "mixed":
        raise Refusal("p_plaquette", "belongs to `algorithm: mixed`; remove it, or choose that")


def _check_point(point: Point) -> None:
    lattice, model, length = point.lattice, point.model, point.space[0]
    if lattice.sites > MOST_SITES:
        raise Refusal("space", f"{lattice.sites:_} sites, with nt and replicas, are beyond the limit of {MOST_SITES:_}")
    widest = length - (point.kind == "renyi")
    if point.ell > widest:
        slab = "ell + 1" if point.kind == "renyi" else "ell"
        raise Refusal("ell", f"at {point.ell}, a slab of width {slab} does not fit N_x = {length}; use 0 to {widest}")
    if uses_dual(point) and (cause := dual_limits.refusal(point)):
        raise Refusal("correlators" if point.correlators else "algorithm", cause)
    if not model.exists(lattice.d, point.mu):
        bound = 1 / (lattice.d - 1 + math.cosh(point.mu))
        raise Refusal(
            "model.kappa",
            f"the free model (lambda = 0) is unstable at kappa = {model.kappa:g}, mu = {point.mu:g}: it needs "
            f"kappa (d - 1 + cosh mu) < 1; take kappa below {bound:.6g}, a smaller |mu|, or lambda > 0",
        )
