"""A job's results, looked up by their physics and not by the scans that asked for them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from entworm.derived.points.twins import pooled
from entworm.physics import gluing
from entworm.physics.point import Point
from entworm.results.columns import POINT_COLUMNS, parameters
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import FEWEST_NODES

Row = dict[str, Any]
METHOD = ("algorithm", "correlators", "thermalise", "p_boundary", "p_plaquette", "resolve", "asymmetry")


def physical(point: Point) -> Point:
    """The point without the choices that leave its expectation values alone."""
    defaults: dict[str, Any] = {field.name: field.default for field in fields(point) if field.name in METHOD}
    return replace(point, **defaults)


def apart_from(point: Point, *names: str) -> tuple:
    """A key that is the same for points that differ only in the fields `names`."""
    return tuple(getattr(point, field.name) for field in fields(point) if field.name not in names)


def plain(point: Point, **changes: Any) -> Point:
    """The lattice without replicas that has the same couplings and extents, but for `changes`."""
    same = Point("fixed", point.model, point.space, point.nt, point.mu, charge=point.charge, open=point.open)
    return replace(same, **changes)


def depth(point: Point) -> float:
    """The width of the narrower region, halfway through the step from ℓ to ℓ + 1."""
    return min(point.ell + 0.5, point.space[0] - point.ell - 0.5)


def series(points: Iterable[Point], along: str, fewest: int = FEWEST_NODES) -> Iterator[list[Point]]:
    """The runs of at least `fewest` points that differ only in the field `along`, each in ascending order."""
    groups = defaultdict(list)
    for point in points:
        groups[apart_from(point, along)].append(point)
    for group in groups.values():
        if len(group) >= fewest:
            yield sorted(group, key=lambda point: getattr(point, along))


def quality(quantity: Estimate) -> tuple[bool, float]:
    """Sorts trusted values first, and precise ones first among those."""
    return bool(quantity.warnings), math.hypot(quantity.error, quantity.systematic)


def extents(space: tuple[int, ...]) -> str:
    return "x".join(map(str, space))


def place(point: Point) -> str:
    """How a warning names the point."""
    ensemble = f"μ={point.mu:g}" if point.charge is None else f"Q={point.charge}"
    geometry = f" A={point.region}" if point.region else f" ℓ={point.ell}" if point.replicas > 1 else ""
    geometry = f" {gluing.text(point.glue)}" if point.glue and point.is_sum else geometry
    hopping = f"κ={point.model.kappa:g}" + (f" κ_t={point.model.kappa_t:g}" if point.model.kappa_t else "")
    return f"{hopping} {extents(point.space)}{' open' * bool(point.open)} nt={point.nt} {ensemble}{geometry}"


def measured(result: PointResult) -> dict[str, Estimate]:
    """Give the finite scalar estimates, with warnings that name the point."""
    where = place(result.point)
    return {
        name: estimate.named(f"{name} at {where}")
        for name, estimate in result.scalars.items()
        if np.isfinite([estimate.value, estimate.error]).all()
    }


def best_of(runs: dict[Point, dict[str, Estimate]]) -> dict[Point, dict[str, Estimate]]:
    chosen: dict[Point, dict[str, Estimate]] = {}
    for point, quantities in runs.items():
        best = chosen.setdefault(physical(point), {})
        for name, quantity in quantities.items():
            best[name] = min(best.get(name, quantity), quantity, key=quality)
    return chosen


class Survey:
    """`runs[point][name]` is every finite scalar estimate. `best[point][name]` has one for each physical point.

    Those hold slabs and plain lattices. `entropies` is like `best` for the points that are sums over parts.
    Points that differ only by rounding count as one.
    """

    def __init__(self, results: Iterable[tuple[str, PointResult]]) -> None:
        self.rows = list(pooled(results))
        self.results: dict[Point, PointResult] = {}
        self.scans: dict[Point, dict[str, None]] = defaultdict(dict)
        for scan, result in self.rows:
            self.results[result.point] = result
            self.scans[physical(result.point)][scan] = None
        self.runs = {point: measured(result) for point, result in self.results.items() if not point.is_sum}
        self.best = best_of(self.runs)
        self.parts = {point: part for result in self.results.values() for point, part in result.parts.items()}
        self.shared = shared = {point: measured(part) for point, part in self.parts.items()}
        self.entropies = best_of({point: measured(each) for point, each in self.results.items() if point.is_sum})
        self._having: dict[tuple[str, ...], list[Point]] = {}
        self._by_mu: dict[tuple, list[Point]] = defaultdict(list)
        for point in self.runs | shared:
            self._by_mu[apart_from(point, "mu", *METHOD)].append(point)
        self._by_ell: dict[tuple, list[Point]] = defaultdict(list)
        for point in self.best:
            self._by_ell[apart_from(point, "ell")].append(point)

    @cached_property
    def regular(self) -> "Survey":
        """Of the periodic, isotropic lattices alone."""
        kept = {point: result for point, result in self.results.items() if point.is_regular}
        if len(kept) == len(self.results):
            return self
        return Survey((scan, result) for point, result in kept.items() for scan in self.scans[physical(point)])

    def having(self, *names: str) -> list[Point]:
        if names not in self._having:  # every row asks for the masses, and a campaign has thousands of points
            self._having[names] = [point for point, found in self.best.items() if all(name in found for name in names)]
        return self._having[names]

    def plain_lattices(self, *names: str) -> list[Point]:
        return [point for point in self.having(*names) if point.replicas == 1]

    def slabs(self, *names: str) -> list[Point]:
        """The points with `dH`, less the shallow widths of the scans in ℓ.

        A width that is some scan's deepest, at any μ and N_t, is kept at every μ and N_t. So a series stays whole, and
        a new scan can only add points.
        """
        points = self.having("dH", *names)
        runs = (
            run
            for scan in {scan for point in points for scan in self.scans[point]}
            for run in series((point for point in points if scan in self.scans[point]), "ell", fewest=1)
        )
        widths = {apart_from(max(run, key=depth), "mu", "nt") for run in runs}
        return [point for point in points if apart_from(point, "mu", "nt") in widths]

    def grand_slabs(self, *names: str) -> list[Point]:
        """Those at a fixed μ. At a fixed charge, H is not linear in the volume, and its slope is no entropy density."""
        return [point for point in self.slabs(*names) if point.charge is None]

    def along_ell(self, point: Point, name: str) -> dict[Point, Estimate]:
        """The observable at every point that differs from this one only in ℓ."""
        alike = self._by_ell[apart_from(point, "ell")]
        return {other: self.best[other][name] for other in alike if name in self.best[other]}

    def along_mu(self, point: Point) -> dict[Point, tuple[PointResult, dict[str, Estimate]]]:
        """Every run, or part of an entropy, that differs from this point only in μ and in the method."""
        return {
            each: (self.results[each], self.runs[each]) if each in self.runs else (self.parts[each], self.shared[each])
            for each in self._by_mu[apart_from(point, "mu", *METHOD)]
        }

    def density(self, point: Point) -> Estimate | None:
        """n on a plain lattice. At μ = 0 it vanishes by charge conjugation, and needs no run."""
        if point.charge is not None:
            return Estimate(point.charge / point.lattice.columns)
        return self.best.get(point, {}).get("n") if point.mu else Estimate(0.0)

    def row(self, point: Point, **values: Any) -> Row:
        """A table's row: the point's parameters, then those `values` that are not None."""
        idle = {"kind", *POINT_COLUMNS, *(("replicas", "ell") if point.replicas == 1 else ())}
        idle |= {"ell", "resolve", "witness", "asymmetry"} if point.is_sum else set()
        idle |= set() if point.charge is None else {"mu"}
        idle |= {f"j{i}" for i, source in enumerate(point.model.sources, 1) if not source}
        return {
            "scan": " + ".join(self.scans.get(physical(point), ())),
            **{name: value for name, value in parameters(point).items() if name not in idle},
            **{name: value for name, value in values.items() if value is not None},
        }
