"""Finding points among results by their parameters, however those are spelled."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from entworm.errors import InputError
from entworm.physics import bounds, gluing
from entworm.physics.model import Model
from entworm.physics.point import REGIONS, Point
from entworm.physics.region import Misfit, Region
from entworm.results import columns
from entworm.results.point_result import PointResult

Test = Callable[[Any], bool]
_TYPES: dict[str, Any] = {"scan": str, "kind": str, "algorithm": str, "model": Model, "point": Point | str}


def select(rows: list[tuple[str, PointResult]], wanted: Mapping[str, Any]) -> list[PointResult]:
    """If no point has these very numbers, those serve that differ from them by rounding."""
    described = [(result, _cells(scan, result.point)) for scan, result in rows]
    known = {name for _, cells in described for name in cells}
    if rows and (unknown := wanted.keys() - known):
        raise InputError(f"there is no column {min(unknown)!r}; choose from {', '.join(sorted(known))}")
    for rounded in (False, True):
        tests = {name: _test(name, value, rounded) for name, value in wanted.items()}
        found = {
            result.point: result
            for result, cells in described
            if all(name in cells and test(cells[name]) for name, test in tests.items())
        }
        if found:
            break
    return list(found.values())


def _cells(scan: str, point: Point) -> dict[str, Any]:
    objects = {name: getattr(point, name) for name in ("model", "space", "open", "glue", *REGIONS)}
    spelled = {"scan": scan, **columns.parameters(point), **columns.later_columns(point)}
    return spelled | columns.implied(point) | objects | {"lam": point.model.lam, "point": point}


def _test(name: str, value: Any, rounded: bool) -> Test:
    if name in _TYPES:
        if not isinstance(value, _TYPES[name]):
            raise bounds.Refusal(name, f"cannot be a {type(value).__name__}; select one {name} at a time")
        return lambda cell: cell == value or (name == "point" and cell.key == value)
    if name in REGIONS:
        return _region_test(value)
    if name == "glue":
        return _glue_test(value)
    if name == "open":
        value = bounds.checked(name, bounds.directions, () if value is None else value)
    elif name == "space":
        value = bounds.checked(name, lambda given: bounds.extents(given, bounds.EXTENT), value)
    elif name == "thermalise" and str(value) == "auto":
        value = None
    elif not (value is None or isinstance(value, bool | np.bool_)):
        value = float(bounds.checked(name, bounds.numeric, value))
    return lambda cell: cell == value or (rounded and _is_near(name, cell, value))


def _is_near(name: str, cell: Any, value: Any) -> bool:
    return isinstance(cell, float) and isinstance(value, float) and bounds.nearly_equal(name, cell, value)


def _glue_test(given: Any) -> Test:
    if given is None or (isinstance(given, str | list | tuple) and not given):
        return lambda cell: not cell
    pieces = bounds.checked("glue", gluing.spelled, given)

    def test(cell: gluing.Glue) -> bool:
        try:
            return bool(cell) and cell == gluing.glue_of(
                [gluing.Piece(Region.of(cell[0].region.space, shape), order) for shape, order in pieces]
            )
        except Misfit:
            return False
        except ValueError as error:
            raise bounds.Refusal("glue", str(error)) from None

    return test


def _region_test(given: Any) -> Test:
    if given is None or (isinstance(given, str) and not given):
        return lambda cell: cell is None

    def test(cell: Region | None) -> bool:
        try:
            return cell is not None and cell == Region.of(cell.space, given)
        except Misfit:  # it may fit another point's lattice
            return False
        except ValueError as error:
            raise bounds.Refusal("region", str(error)) from None

    return test
