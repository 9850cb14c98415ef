"""The table of parameters.

A row here, with a field of `Model` or `Point`, makes a parameter a key of job files, a column of the results, a keyword
of `select` and an axis of the figures. Which parameters go together is in rules.py.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from entworm.physics import bounds, gluing
from entworm.physics.bounds import Choice, Interval, Whole
from entworm.physics.kinds import KINDS, PUBLIC

if TYPE_CHECKING:
    from entworm.physics.point import Point

ALGORITHMS = ("fast", "plaquette", "worm", "mixed")
REGIONS = ("region", "other", "base")


@dataclass(frozen=True)
class Parameter:
    """This is one parameter of a point or of its model. Its default is that of its field there."""

    name: str  # This is its key in a job, and its column in the results.
    check: Callable[[Any], Any] | None = None  # It gives a value its stored form, or raises a ValueError.
    symbol: str = ""  # Figures show this, in TeX.
    of_model: bool = False  # It is a field of `Model`, and stands under `model` in a job.
    scans: bool = False  # A job may give a list of values, which makes a scan.
    is_method: bool = False  # It only says how or what to measure, and leaves all expectation values alone.
    text: Callable[[Any], str] | None = None  # It spells a value that is no number, for tables.
    field: str = ""  # Its field has this name, if not `name`.
    column_from: str = ""  # This attribute fills its column, if not its field.

    def __post_init__(self) -> None:
        object.__setattr__(self, "field", self.field or self.name)

    def value(self, point: Point) -> Any:
        return getattr(point.model if self.of_model else point, self.column_from or self.field)

    def cell(self, point: Point) -> Any:
        """Give the point's value as tables have it."""
        return self.text(self.value(point)) if self.text else self.value(point)


def space_text(space: tuple[int, ...]) -> str:
    return "x".join(map(str, space))


def _region_text(region: Any) -> str:
    return "" if region is None else str(region)


def _sweeps(given: Any) -> int | None:
    return None if given is None or str(given) == "auto" else bounds.SWEEPS(given)


# Stored points and results.csv always have these. The sources j1, j2, ... come after lambda.
OF_FORMAT_1 = (
    Parameter("kind", Choice(PUBLIC, unlisted=KINDS), text=str),
    Parameter("N", Whole(1, 256), "N", of_model=True),
    Parameter("kappa", bounds.KAPPA, r"\kappa", of_model=True, scans=True),
    Parameter("lambda", bounds.quartic, r"\lambda", of_model=True, scans=True, field="lam"),
    Parameter("space", partial(bounds.extents, extent=bounds.EXTENT), scans=True, text=space_text),
    Parameter("nt", bounds.EXTENT, "N_t", scans=True),
    Parameter("mu", Interval(-10, 10), r"\mu", scans=True),
    Parameter("replicas", bounds.REPLICAS, "r", scans=True),
    Parameter("ell", Whole(0, bounds.MOST_SITES), r"\ell", scans=True),
    Parameter("algorithm", Choice(ALGORITHMS), is_method=True, text=str),
    Parameter("correlators", bounds.switch, is_method=True),
    Parameter("thermalise", _sweeps, is_method=True),
    Parameter("p_boundary", Interval(0, 1, "()"), is_method=True),
    Parameter("p_plaquette", Interval(0, 1), is_method=True),
)
# A stored point leaves these out at their defaults. New ones go at the end. A `Point` checks its regions itself.
LATER = (
    Parameter("charge", Whole(-(10**6), 10**6), "Q", scans=True),
    Parameter("region", symbol="A", scans=True, text=_region_text),
    Parameter("other", symbol="B", scans=True, text=_region_text),
    Parameter("base", symbol="A_0", scans=True, text=_region_text),
    Parameter("resolve", bounds.switch, is_method=True),
    Parameter("open", bounds.directions, text="+".join),
    Parameter("glue", scans=True, text=gluing.text),
    Parameter("witness", bounds.switch, is_method=True),
    Parameter("asymmetry", bounds.switch, is_method=True),
    Parameter("kappa_t", bounds.KAPPA, r"\kappa_t", of_model=True, scans=True, column_from="time_hopping"),
)
PARAMETERS = {parameter.name: parameter for parameter in (*OF_FORMAT_1, *LATER)}
OF_MODEL = [parameter for parameter in PARAMETERS.values() if parameter.of_model]
OF_POINT = [parameter for parameter in PARAMETERS.values() if not parameter.of_model]
METHOD = [parameter.name for parameter in OF_POINT if parameter.is_method]


def check_fields(holder: Any, parameters: list[Parameter]) -> None:
    """Give each field of a new `Model` or `Point` its stored form. A field whose default is None may stay None."""
    for parameter in parameters:
        value = getattr(holder, parameter.field)
        is_left_out = value is None and getattr(type(holder), parameter.field, ...) is None
        if parameter.check and not is_left_out:
            key = f"model.{parameter.name}" if parameter.of_model else parameter.name
            object.__setattr__(holder, parameter.field, bounds.checked(key, parameter.check, value))
