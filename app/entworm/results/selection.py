"""Finding points among results by their parameters, however those are spelled."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from entworm.errors import InputError
from entworm.physics import bounds, gluing
from entworm.physics.model import Model
from entworm.physics.parameters import PARAMETERS, REGIONS
from entworm.physics.point import Point
from entworm.physics.region import Misfit, Region
from entworm.results import columns
from entworm.results.point_result import PointResult

Test = Callable[[Any], bool]
_TYPES: dict[str, Any] = {"scan": str, "model": Model, "point": Point | str}


def select(
    rows: list[tuple[str, PointResult]], wanted: Mapping[str, Any], variables: Sequence[Mapping[str, float]] = ()
) -> list[PointResult]:
    """Find the points with the wanted values. If none has these very numbers, rounding is allowed for."""
    described = [(result, _cells(scan, result.point)) for scan, result in rows]
    for (_, cells), values in zip(described, variables, strict=False):
        cells.update(values)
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
    """Give all that a point can be selected by: its columns, but with objects in place of their text."""
    cells = columns.first_columns(point) | columns.later_columns(point)
    cells |= {name: parameter.value(point) for name, parameter in PARAMETERS.items()}
    return cells | {"scan": scan, "point": point, "model": point.model, "lam": point.model.lam}


def _test(name: str, value: Any, rounded: bool) -> Test:
    """Give the test of whether a point's cell has this value."""
    check = PARAMETERS[name].check if name in PARAMETERS else None
    if name in _TYPES or isinstance(check, bounds.Choice):
        if not isinstance(value, _TYPES.get(name, str)):
            raise bounds.Refusal(name, f"cannot be a {type(value).__name__}; select one {name} at a time")
        return lambda cell: cell == value or (name == "point" and cell.key == value)
    if name in (*REGIONS, "glue"):
        return partial(_has_shape, name, value)
    if check and name in ("space", "open", "thermalise"):  # These have several spellings.
        value = bounds.checked(name, check, value)
    elif not (value is None or isinstance(value, bool | np.bool_)):
        value = float(bounds.checked(name, bounds.numeric, value))
    if rounded and isinstance(value, float):
        return lambda cell: bounds.nearly_equal(name, cell, value) if isinstance(cell, float) else cell == value
    return lambda cell: cell == value


def _has_shape(name: str, given: Any, cell: Any) -> bool:
    """Tell whether a region or a gluing is the given one, which is laid out on the cell's own lattice."""
    is_empty = given is None or (isinstance(given, str | list | tuple) and not given)
    if is_empty or not cell:
        return is_empty and not cell
    try:
        if name != "glue":
            return cell == Region.of(cell.space, given)
        pieces = [gluing.Piece(Region.of(cell[0].region.space, shape), order) for shape, order in gluing.spelled(given)]
        return cell == gluing.glue_of(pieces)
    except Misfit:  # It may fit another point's lattice.
        return False
    except ValueError as error:
        raise bounds.Refusal(name, str(error)) from None
