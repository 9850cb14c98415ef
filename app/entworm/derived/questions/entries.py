"""The rows that a question is about, and what tells them apart.

An *axis* is a variable of a scan, or a key that holds a list. A quantity *follows* the axes that change it. A fit or a
curve runs along the axes that its terms or its abscissa follow, and there is one for each combination of the others.
"""

import math
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from entworm.derived.points import shapes
from entworm.derived.points.survey import Row, grouped, measured
from entworm.jobs.expressions import parsed
from entworm.jobs.questions import Between, Choice
from entworm.jobs.variables import spelled
from entworm.physics.bounds import Refusal, nearly_equal, suggestion
from entworm.physics.parameters import METHOD, space_text
from entworm.physics.point import Point
from entworm.results.columns import first_columns, later_columns, parameters
from entworm.results.scans import Labels, Scan, variables_in
from entworm.statistics.estimate import Estimate


def _side(point: Point) -> int | None:
    sides = set(shapes.sides(point.leg.region, point.lattice.open) or ())
    return sides.pop() if len(sides) == 1 else None


# A question may use these numbers besides the parameters. Each follows from the key that stands before it.
GEOMETRY: dict[str, tuple[str, Callable[[Point], float | None]]] = {
    "nx": ("space", lambda point: point.space[0]),
    "ny": ("space", lambda point: (*point.space, None)[1]),
    "nz": ("space", lambda point: (*point.space, None, None)[2]),
    "side": ("region", _side),
    "size": ("region", lambda point: shapes.size(point.leg.region)),
    "radius": ("region", lambda point: shapes.radius(point.leg.region)),
    "area": ("region", lambda point: point.lattice.area(point.leg.region)),
    "volume": ("region", lambda point: point.leg.region.volume),
}


@dataclass(frozen=True, eq=False)
class Entry:
    """An entry is one row of a scan or of a derived table."""

    axes: Row  # It lies at these values of the axes.
    parameters: Row  # A figure's title shows those of these that all its entries share.
    cells: Row  # These are its plain numbers and text, with its variables and every parameter.
    estimates: Mapping[str, Estimate]
    point: Point | None = None
    variables: Row = field(default_factory=dict)

    def value(self, text: str) -> Any:
        """Give an estimate or a cell by its name, or an expression of them. It is None if the entry lacks one."""
        if (found := self._named(text)) is not None or "[" in text:  # No expression has brackets like those of H[0].
            return found
        values = {name: self._named(name) for name in parsed(text).names}
        try:
            return None if any(value is None for value in values.values()) else parsed(text)(values)
        except ValueError as error:
            raise ValueError(f"{error}{spelled(self.variables or _numbers(values))}") from None

    def without_estimates(self) -> "Entry":
        """A variable may have the name of an observable, like R. In a term or in `where`, the variable is meant."""
        return replace(self, estimates={})

    def _named(self, name: str) -> Any:
        if name in self.estimates:
            return self.estimates[name]
        if (
            name not in self.cells
            and name in GEOMETRY
            and self.point
            and (GEOMETRY[name][0] == "space" or self.point.region)
        ):
            return GEOMETRY[name][1](self.point)
        return self.cells.get(name)


def of_point(scan: str, point: Point, labels: Labels, estimates: Mapping[str, Estimate]) -> Entry:
    """Without variables every parameter counts as an axis, so scans that continue each other join up."""
    cells = {name: x for name, x in (first_columns(point) | later_columns(point)).items() if x not in (None, "")}
    variables, shown = variables_in(labels), parameters(point)
    cells |= variables | {"scan": scan}
    axes = {"scan": scan} | {name: cells.get(name) for name, _ in labels} if labels else shown
    # Like the derived tables, a title leaves out the method, and what has no meaning at this point.
    always = {
        "N",
        "kappa",
        "lambda",
        "space",
        "nt",
        *(["mu"] if point.model.is_charged and point.charge is None else []),
    }
    always |= {"ell"} if point.replicas > 1 and not point.is_sum else set()
    shown = {name: x for name, x in shown.items() if name in (always | point.given) - {*METHOD}}
    return Entry(axes, shown, cells, estimates, point, variables)


def of_scans(scans: Mapping[str, Scan], name: str = "") -> list[Entry]:
    """List the rows of one scan, or of all."""
    if name and name not in scans:
        raise Refusal("scan", f"there is no scan {name[:40]!r}; {suggestion(name, scans)}")
    entries = [
        of_point(scan.name, result.point, labels, measured(result))
        for scan in ([scans[name]] if name else scans.values())
        for result, labels in zip(scan.results, scan.labels, strict=True)
    ]
    # A merge of different jobs may put different points at the same values of a scan's variables.
    places = grouped(entries, lambda entry: tuple(entry.axes.items())).values()
    clashing = [[parameters(entry.point) for entry in place if entry.point] for place in places if len(place) > 1]
    extra = dict.fromkeys(name for rows in clashing for name in varying(rows))
    return [replace(entry, axes=entry.axes | {name: entry.cells.get(name) for name in extra}) for entry in entries]


def varying(rows: Sequence[Row]) -> list[str]:
    names = dict.fromkeys(name for row in rows for name in row)
    return [name for name in names if any(row.get(name) != rows[0].get(name) for row in rows)]


def followed(entries: Sequence[Entry], texts: Collection[str]) -> set[str]:
    """Find the axes that these names or expressions follow: those that they name, and any that changes one alone."""
    named = {name for text in texts for name in names_in(text)}
    found = named | {GEOMETRY[name][0] for name in named & GEOMETRY.keys()}
    values = {entry: tuple(map(_plain, map(entry.value, texts))) for entry in entries}
    axes = varying([entry.axes for entry in entries])
    for axis in axes:
        lines = apart(entries, [other for other in axes if other != axis])
        if any(len({values[entry] for entry in line}) > 1 for line in lines):
            found.add(axis)
    return found


def apart(entries: Iterable[Entry], axes: Sequence[str]) -> list[list[Entry]]:
    """Group the entries by their values of these axes."""
    return list(grouped(entries, lambda entry: tuple(map(entry.axes.get, axes))).values())


def chosen(entries: Sequence[Entry], where: Mapping[str, Choice]) -> list[Entry]:
    """Keep the entries that have, for each name, one of the values."""
    for name, wanted in where.items():
        values = {entry: entry.without_estimates().value(name) for entry in entries}
        entries = [
            entry for entry, value in values.items() if any(_is(name, value, each) for each in _values(name, wanted))
        ]
    return list(entries)


def require(key: str, text: str, entries: Sequence[Entry], every: bool = False) -> None:
    """Refuse a name or an expression unless some of the entries have it, or `every` one. Else name the cause."""
    try:
        lacking = [entry for entry in entries if entry.value(text) is None]
    except ValueError as error:
        raise Refusal(key, str(error)) from None
    if lacking and (every or len(lacking) == len(entries)):
        entry = lacking[0]
        name = next(name for name in names_in(text) if entry.value(name) is None)
        names = dict.fromkeys((*entry.estimates, *entry.variables, *entry.parameters, *GEOMETRY))
        known = [each for each in names if entry.value(each) is not None]
        if key == "terms":
            known = [each for each in known if not isinstance(entry.value(each), str)]
        advice = suggestion(name, known)
        if re.match("(mass|xi)_", name) and entry.point and not entry.point.correlators:
            advice = "masses need `kind: fixed` with `correlators: true`"
        raise Refusal(key, f"{name} is not known here{spelled(entry.variables)}; {advice}")


def require_rows(where: Mapping[str, Choice], entries: Sequence[Entry]) -> list[Entry]:
    """Give the entries that `where` chooses. A value that none has is refused, since it is most likely a slip."""
    plain = [entry.without_estimates() for entry in entries]
    for name, wanted in where.items():
        require("where", name, plain)
        present = list(dict.fromkeys(entry.value(name) for entry in plain))
        for each in _values(name, wanted):
            if not any(_is(name, value, each) for value in present):
                which = f"{name} in that range" if isinstance(each, Between) else f"{name} = {_text(each)[:40]}"
                raise Refusal("where", f"no row has {which}; choose from {', '.join(map(str, present[:12]))}")
    if not (inside := chosen(entries, where)) and where:
        raise Refusal("where", "no row has all of these values together")
    return inside


def names_in(text: str) -> list[str]:
    return [text] if "[" in text else parsed(text).names


def _values(name: str, wanted: list[Any]) -> Choice:
    """A list of numbers is one `space`, and not a choice of several."""
    is_space = name == "space" and all(isinstance(extent, float) for extent in wanted)
    return [space_text(tuple(map(int, wanted)))] if is_space else wanted


def _text(wanted: float | str) -> str:
    return wanted if isinstance(wanted, str) else f"{wanted:g}"


def _numbers(values: Row) -> Row:
    return {name: value for name, value in values.items() if isinstance(value, int | float)}


def _is(name: str, value: Any, wanted: float | str | Between) -> bool:
    if isinstance(wanted, Between):
        is_number = isinstance(value, int | float)
        return is_number and (wanted.low <= value <= wanted.high or any(_is(name, value, end) for end in wanted))
    if isinstance(value, str) or isinstance(wanted, str):
        return str(value) == _text(wanted)
    return value is not None and (value == wanted or (math.isfinite(wanted) and nearly_equal(name, value, wanted)))


def _plain(value: Any) -> Hashable:
    return value.value if isinstance(value, Estimate) else value
