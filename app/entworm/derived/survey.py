"""A job's results, looked up by their physics and not by the scans that asked for them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from entworm.physics.point import Point
from entworm.results.columns import POINT_COLUMNS, parameters
from entworm.results.point_result import PointResult
from entworm.statistics.interpolation import FEWEST_NODES
from entworm.statistics.quantity import Quantity

Row = dict[str, Any]


def physical(point: Point) -> Point:
    """The point without the choices that leave its expectation values alone."""
    return Point(point.kind, point.model, point.space, point.nt, point.mu, point.replicas, point.ell)


def plain(point: Point, **changes: Any) -> Point:
    """The lattice without replicas that has the same couplings and extents, but for `changes`."""
    return replace(Point("fixed", point.model, point.space, point.nt, point.mu), **changes)


def depth(point: Point) -> float:
    """The width of the narrower region, halfway through the step from ℓ to ℓ + 1."""
    return min(point.ell + 0.5, point.space[0] - point.ell - 0.5)


def series(points: Iterable[Point], along: str, fewest: int = FEWEST_NODES) -> Iterator[list[Point]]:
    """The runs of at least `fewest` points that differ only in the field `along`, each in ascending order."""
    groups = defaultdict(list)
    origin: dict[str, Any] = {along: 0}
    for point in points:
        groups[replace(point, **origin)].append(point)
    for group in groups.values():
        if len(group) >= fewest:
            yield sorted(group, key=lambda point: getattr(point, along))


def quality(quantity: Quantity) -> tuple[bool, float]:
    """Sorts trusted values first, and precise ones first among those."""
    return bool(quantity.warnings), math.hypot(quantity.error, quantity.systematic)


def extents(space: tuple[int, ...]) -> str:
    return "x".join(map(str, space))


class Survey:
    """`runs[point][name]` is every finite scalar estimate. `best[point][name]` has one for each physical point."""

    def __init__(self, results: Iterable[tuple[str, PointResult]]) -> None:
        self.results: dict[Point, PointResult] = {}
        self.scans: dict[Point, dict[str, None]] = defaultdict(dict)
        for scan, result in results:
            self.results[result.point] = result
            self.scans[physical(result.point)][scan] = None
        self.runs = {point: self._quantities(result) for point, result in self.results.items()}
        self.best: dict[Point, dict[str, Quantity]] = {}
        for point, quantities in self.runs.items():
            best = self.best.setdefault(physical(point), {})
            for name, quantity in quantities.items():
                best[name] = min(best.get(name, quantity), quantity, key=quality)

    @staticmethod
    def _quantities(result: PointResult) -> dict[str, Quantity]:
        point = result.point
        where = f"κ={point.model.kappa:g} {extents(point.space)} nt={point.nt} μ={point.mu:g}"
        where += f" ℓ={point.ell}" if point.replicas > 1 else ""
        return {
            name: Quantity.measured(estimate, point, f"{name} at {where}")
            for name, estimate in result.scalars.items()
            if np.isfinite([estimate.value, estimate.error]).all()
        }

    def having(self, *names: str) -> list[Point]:
        return [point for point, quantities in self.best.items() if all(name in quantities for name in names)]

    def plain_lattices(self, *names: str) -> list[Point]:
        return [point for point in self.having(*names) if point.replicas == 1]

    def slabs(self, *names: str) -> list[Point]:
        """Of the points that differ only in ℓ, the one deepest in the plateau."""
        return [max(run, key=depth) for run in series(self.having("dH", *names), "ell", fewest=1)]

    def density(self, point: Point) -> Quantity | None:
        """n on a plain lattice. At μ = 0 it vanishes by charge conjugation, and needs no run."""
        return self.best.get(point, {}).get("n") if point.mu else Quantity(0.0)

    def row(self, point: Point, **values: Any) -> Row:
        """A table's row: the point's parameters, then those `values` that are not None."""
        idle = {"kind", *POINT_COLUMNS, *(("replicas", "ell") if point.replicas == 1 else ())}
        idle |= {f"j{i}" for i, source in enumerate(point.model.sources, 1) if not source}
        return {
            "scan": " + ".join(self.scans.get(physical(point), ())),
            **{name: value for name, value in parameters(point).items() if name not in idle},
            **{name: value for name, value in values.items() if value is not None},
        }
