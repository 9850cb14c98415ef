"""The points of a scan, or the reason why it cannot run."""

import itertools
import math
from dataclasses import fields
from typing import Any

from entworm.jobs.schema import ScanBlock
from entworm.physics import rules
from entworm.physics.bounds import Refusal
from entworm.physics.kinds import KINDS
from entworm.physics.model import Model, no_such_source
from entworm.physics.point import REGIONS, Point

SCANNED = ("nt", "ell", *REGIONS, "glue", "charge", "mu")
OPTIONS = {field.name for field in fields(Point)} - {"kind", "model", "space", "replicas", *SCANNED}


def count_points(scan: ScanBlock, model: dict[str, Any]) -> int:
    return math.prod(len(values) for values in _axes(scan, model).values())


def points(scan: ScanBlock, model: dict[str, Any]) -> list[Point]:
    """`model` holds the keys of the job's model and of the scan's."""
    _check_model(model)
    _check_keys(scan)
    options = {key: value for key, value in scan if key in OPTIONS and value is not None}
    axes, found = _axes(scan, model), []
    for values in itertools.product(*axes.values()):
        at = dict(zip(axes, values, strict=True))
        sources = tuple(at.pop(f"j{i + 1}", 0.0) for i in range(model["n"]))
        couplings = Model(model["n"], at.pop("kappa"), at.pop("lambda", math.inf), sources, at.pop("kappa_t", None))
        plain: dict[str, Any] = {"ell": 0} if (at["replicas"] or KINDS[scan.kind].replicas) == 1 else {}
        found.append(Point(scan.kind, couplings, scan.space, **at | plain, **options))
    return list(dict.fromkeys(found))


def _axes(scan: ScanBlock, model: dict[str, Any]) -> dict[str, list[Any]]:
    """The keys that a scan runs over; the last one runs fastest."""
    couplings = {key: values for key, values in model.items() if key != "n"}
    given = {key: getattr(scan, key) for key in SCANNED if getattr(scan, key)}
    replicas: list[Any] = scan.replicas or [None]  # the point knows its kind's own number
    return couplings | {"replicas": replicas} | given


def _check_model(model: dict[str, Any]) -> None:
    for key in ("n", "kappa"):
        if key not in model:
            raise Refusal(f"model.{key}", "is missing; give it as in `model: {N: 4, kappa: 1.2, lambda: inf}`")
    for key in model:
        if key.startswith("j") and not 1 <= int(key[1:]) <= model["n"]:
            raise no_such_source(model["n"], int(key[1:]))


def _check_keys(scan: ScanBlock) -> None:
    """What only a job can get wrong: a point does not know which keys were typed."""
    kind = KINDS[scan.kind]
    given = {key for key in scan.model_fields_set if getattr(scan, key) is not False}
    given -= {"algorithm"} if scan.algorithm == "fast" else set()
    rules.check_keys(scan.kind, scan.algorithm, given)
    has_slab = "ell" in kind.keys and max(kind.replicas, *scan.replicas or [1]) > 1
    if has_slab and scan.ell is None:
        raise Refusal("ell", "is missing; replicas need the width of the slab")
    if not has_slab and any(scan.ell or []):
        raise Refusal("ell", rules.NO_SLAB)
