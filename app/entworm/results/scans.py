"""The results of one scan, and what that scan asks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from typing import TYPE_CHECKING, NamedTuple

from entworm.observables.formulas import target_name
from entworm.physics.point import Point
from entworm.results.columns import parameters

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult


Labels = tuple[tuple[str, float | None], ...]
"""The labels of a row say where it stands in a scan that has variables.

They name each variable with its value, and each key that holds a list. Such a key has None, since the point knows its
value. But if the list depends on the variables, as `nt: [L, 2*L]` does, the label `nt_entry` counts its entries.
"""


class ScanRow(NamedTuple):
    scan: str
    point: Point
    labels: Labels = ()


def variables_in(labels: Labels) -> dict[str, float]:
    return {name: value for name, value in labels if value is not None}


@dataclass(frozen=True, eq=False)
class Scan:
    """A scan is one named section of a job. It has a result for each of its rows, in the job's order."""

    name: str
    results: list[PointResult]
    labels: list[Labels]

    @cached_property
    def variables(self) -> list[dict[str, float]]:
        """The scan's variables have these values in each row."""
        return list(map(variables_in, self.labels))

    @cached_property
    def points(self) -> list[Point]:
        return [result.point for result in self.results]

    @cached_property
    def varied(self) -> list[str]:
        """These parameters take more than one value in the scan. They are named as the columns of results.csv are."""
        return varied(self.points)

    def asked_for(self, point: Point) -> list[str]:
        """Give the point's main observable, and those that a key of their own turns on."""
        main = target_name(point)
        if point.kind == "fixed" and point.model.is_charged and point.charge is None and not point.mu:
            main = "n" if "mu" in self.varied else "energy"  # The density vanishes, and is shown only beside other μ.
        return [main, *(name for name in ("witness", "asymmetry") if name in point.given)]


def scans_of(rows: Iterable[tuple[str, PointResult]], labels: Iterable[Labels] = ()) -> dict[str, Scan]:
    by_name: dict[str, dict[tuple[Point, Labels], PointResult]] = {}
    for (name, result), its_labels in zip(rows, chain(labels, repeat(())), strict=False):
        by_name.setdefault(name, {})[result.point, its_labels] = result
    return {name: Scan(name, list(found.values()), [its for _, its in found]) for name, found in by_name.items()}


def varied(points: Sequence[Point]) -> list[str]:
    """Name the parameters in which these points differ."""
    described = [parameters(point) for point in points]
    names = dict.fromkeys(name for cells in described for name in cells)
    return [name for name in names if any(cells.get(name) != described[0].get(name) for cells in described)]
