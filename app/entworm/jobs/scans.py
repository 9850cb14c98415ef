"""The points of a scan, or the reason why it cannot run.

`scan` holds the keys of the scan's block, and `model` those of the job's model and of the scan's.
"""

import itertools
from collections.abc import Iterator
from typing import Any

from entworm.physics import rules
from entworm.physics.bounds import Refusal
from entworm.physics.kinds import KINDS
from entworm.physics.model import Model, no_such_source
from entworm.physics.parameters import OF_MODEL, OF_POINT, REGIONS
from entworm.physics.point import Point

# A scan runs over these keys within all others, and over the last one fastest.
INNER_LOOPS = ("replicas", "nt", "ell", *REGIONS, "glue", "charge", "mu")
SINGLE = {each.name.lower() for each in (*OF_MODEL, *OF_POINT) if not each.scans}


def points(scan: dict[str, Any], model: dict[str, Any]) -> dict[Point, dict[str, int]]:
    """Give each point, with its place in the list of each key."""
    _check_keys(scan, model)
    found: dict[Point, dict[str, int]] = {}
    for point, place in each_point(values_of(scan, model)):
        found.setdefault(point, place)
    return found


def try_ends(scan: dict[str, Any], model: dict[str, Any]) -> None:
    """Make the first and the last point, where a limit is most often passed."""
    _check_keys(scan, model)
    values = values_of(scan, model)
    for end in (0, -1) if any(each[1:] for each in values.values()) else (0,):
        _point({key: each[end] for key, each in values.items()})


def each_point(values: dict[str, list[Any]]) -> Iterator[tuple[Point, dict[str, int]]]:
    for places in itertools.product(*(range(len(each)) for each in values.values())):
        place = dict(zip(values, places, strict=True))
        yield _point({key: values[key][index] for key, index in place.items()}), place


def listed(combinations: list[tuple[dict[str, Any], dict[str, Any]]]) -> dict[str, bool]:
    """Find the keys that hold lists, from the scan and the model at each combination of the variables.

    Say of each whether its entries go by their places, as those of [L, 2*L] must, and not by their values.
    """
    values, found = [values_of(*each) for each in combinations], {}
    for key, first in values[0].items():
        lengths = {len(each[key]) for each in values}
        if lengths != {1}:
            found[key] = len(lengths) == 1 and any(each[key] != first for each in values)
    return found


def values_of(scan: dict[str, Any], model: dict[str, Any]) -> dict[str, list[Any]]:
    """Give the list of values of each key, from the outermost loop to the innermost."""
    given = model | {each.name: scan[each.name] for each in OF_POINT if each.name in scan}
    order = [*(key for key in given if key not in INNER_LOOPS), *(key for key in INNER_LOOPS if key in given)]
    return {key: [given[key]] if key in SINGLE else given[key] for key in order}


def _point(values: dict[str, Any]) -> Point:
    sources = tuple(values.pop(f"j{number}", 0.0) for number in range(1, values["n"] + 1))
    couplings = {each.field: values.pop(each.name.lower()) for each in OF_MODEL if each.name.lower() in values}
    if values.get("replicas", KINDS[values["kind"]].replicas) == 1:
        values["ell"] = 0  # A scan in the replicas may include the plain lattice, which has no slab.
    return Point(model=Model(sources=sources, **couplings), **values)


def _check_keys(scan: dict[str, Any], model: dict[str, Any]) -> None:
    _check_model(model)
    _check_scan(scan)


def _check_model(model: dict[str, Any]) -> None:
    for key in ("n", "kappa"):
        if key not in model:
            raise Refusal(f"model.{key}", "is missing; give it as in `model: {N: 4, kappa: 1.2, lambda: inf}`")
    for key in model:
        if key[0] == "j" and key[1:].isdigit() and not 1 <= int(key[1:]) <= model["n"]:
            raise no_such_source(model["n"], int(key[1:]))


def _check_scan(scan: dict[str, Any]) -> None:
    """Check what only a job can get wrong, since a point does not know which keys were typed."""
    kind, algorithm = KINDS[scan["kind"]], scan.get("algorithm", "fast")
    switched_on = {key for key, value in scan.items() if value is not False}
    if algorithm == "fast":
        switched_on.discard("algorithm")
    rules.check_keys(scan["kind"], algorithm, switched_on)
    has_slab = "ell" in kind.keys and max(kind.replicas, *scan.get("replicas", [1])) > 1
    if has_slab and "ell" not in scan:
        raise Refusal("ell", "is missing; replicas need the width of the slab")
    if not has_slab and any(scan.get("ell", [])):
        raise Refusal("ell", rules.NO_SLAB)
