"""The results of one scan, and what that scan asks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from entworm.observables.formulas import target_name
from entworm.physics.point import Point
from entworm.results.columns import parameters

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult


@dataclass(frozen=True, eq=False)
class Scan:
    """One named block of a job, with a result for each of its points in the job's order."""

    name: str
    results: list[PointResult]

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
        if main == "n" and not point.mu and "mu" not in self.varied:
            main = "energy"  # The density vanishes by symmetry throughout the scan.
        return [main, *(name for name in ("witness", "asymmetry") if name in point.given)]


def scans_of(rows: Iterable[tuple[str, PointResult]]) -> dict[str, Scan]:
    by_name: dict[str, dict[Point, PointResult]] = {}
    for name, result in rows:
        by_name.setdefault(name, {})[result.point] = result
    return {name: Scan(name, list(results.values())) for name, results in by_name.items()}


def varied(points: Sequence[Point]) -> list[str]:
    """Name the parameters in which these points differ."""
    described = [parameters(point) for point in points]
    names = dict.fromkeys(name for cells in described for name in cells)
    return [name for name in names if any(cells.get(name) != described[0].get(name) for cells in described)]
