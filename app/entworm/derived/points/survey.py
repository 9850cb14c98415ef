"""A job's results, looked up by their physics and not by the scans that asked for them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np

from entworm.derived.points.rounding import pooled
from entworm.physics import gluing
from entworm.physics.parameters import METHOD, space_text
from entworm.physics.point import DEFAULTS, Point
from entworm.results.columns import parameters
from entworm.results.point_result import PointResult
from entworm.results.scans import Labels, scans_of
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import FEWEST_NODES

Row = dict[str, Any]  # A row of a table holds numbers, text and estimates, by column.
Rows = Iterator[Row]
Estimates = dict[str, Estimate]
Item = TypeVar("Item")


def physical(point: Point) -> Point:
    """Give the point without the choices of method, which leave its expectation values alone."""
    if point.given.isdisjoint(METHOD):
        return point
    return replace(point, **{name: DEFAULTS[name] for name in METHOD})


def apart_from(point: Point, *names: str) -> tuple:
    """Give a key that is the same for all points that differ only in these fields."""
    return tuple(getattr(point, field.name) for field in fields(point) if field.name not in names)


def plain(point: Point, **changes: Any) -> Point:
    """Give the lattice without replicas that has the point's couplings and extents, but for the `changes`."""
    same = Point("fixed", point.model, point.space, point.nt, point.mu, charge=point.charge, open=point.open)
    return replace(same, **changes)


def depth(point: Point) -> float:
    """Give the width of the slab or of the rest, whichever is narrower, halfway through the step from ℓ to ℓ + 1."""
    return min(point.ell + 0.5, point.space[0] - point.ell - 0.5)


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> dict[Hashable, list[Item]]:
    """Collect the items that have the same key, in their order."""
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def series(points: Iterable[Point], along: str, fewest: int = FEWEST_NODES) -> Iterator[list[Point]]:
    """Find the series of at least `fewest` points that differ only in the field `along`, each in ascending order."""
    for group in grouped(points, lambda point: apart_from(point, along)).values():
        if len(group) >= fewest:
            yield sorted(group, key=lambda point: getattr(point, along))


def quality(estimate: Estimate) -> tuple[bool, float]:
    """This key sorts trusted estimates first, and the precise ones first among those."""
    return bool(estimate.warnings), estimate.total_error


def place(point: Point) -> str:
    """Name the point for a warning."""
    words = [f"κ={point.kappa:g}"]
    if point.model.kappa_t:
        words.append(f"κ_t={point.model.kappa_t:g}")
    words.append(f"{space_text(point.space)} open" if point.open else space_text(point.space))
    words += [f"nt={point.nt}", f"μ={point.mu:g}" if point.charge is None else f"Q={point.charge}"]
    if point.glue and point.is_sum:
        words.append(gluing.text(point.glue))
    elif point.region:
        words.append(f"A={point.region}")
    elif point.replicas > 1:
        words.append(f"ℓ={point.ell}")
    return " ".join(words)


def measured(result: PointResult) -> Estimates:
    """Give the finite scalar estimates, with warnings that name the point."""
    where = place(result.point)
    return {
        name: estimate.named(f"{name} at {where}")
        for name, estimate in result.scalars.items()
        if np.isfinite([estimate.value, estimate.error]).all()
    }


def best_of(runs: dict[Point, Estimates]) -> dict[Point, Estimates]:
    """Where several methods have measured the same observable at the same physical point, keep the best estimate."""
    chosen: dict[Point, Estimates] = {}
    for point, estimates in runs.items():
        best = chosen.setdefault(physical(point), {})
        for name, estimate in estimates.items():
            best[name] = min(best.get(name, estimate), estimate, key=quality)
    return chosen


class Survey:
    """A survey holds all of a job's estimates, by point and observable. Points that differ by rounding count as one.

    Attributes:
        best: The best estimates of each slab and plain lattice, as in `best[point]["dH"]`.
        entropies: The same for the points that are sums over legs: regions, negativities and gluings.
        runs: The estimates of the slabs and plain lattices, but with each method apart.
        results: The `PointResult` of each point. `chains` lists those that have chains, with the parts of the sums.
        scans: Each `Scan` of the job, by name.
    """

    def __init__(self, results: Iterable[tuple[str, PointResult]], labels: Iterable[Labels] = ()) -> None:
        self.rows = pooled(results)
        self.scans = scans_of(self.rows, labels)
        self.results = {result.point: result for _, result in self.rows}
        parts = {point: part for result in self.results.values() for point, part in result.parts.items()}
        self.chains = [result for point, result in (self.results | parts).items() if not point.is_sum]
        self.runs = {point: measured(result) for point, result in self.results.items() if not point.is_sum}
        self.best = best_of(self.runs)
        self.entropies = best_of({point: measured(each) for point, each in self.results.items() if point.is_sum})

        # Every row of a table looks up other points, and a campaign has thousands, so they are indexed.
        self.having, self.plain_lattices = cache(self._having), cache(self._plain_lattices)
        self.remembered = cache(lambda function, *arguments: function(*arguments))  # what several tables need
        self._rows_of = grouped(self.rows, lambda row: physical(row[1].point))
        in_mu = sorted(self.chains, key=lambda result: result.point.mu)
        self._by_mu = grouped(in_mu, lambda result: apart_from(result.point, "mu", *METHOD))
        self._by_ell = grouped(self.best, lambda point: apart_from(point, "ell"))

    @cached_property
    def regular(self) -> "Survey":
        """This is the survey of the periodic, isotropic lattices alone."""
        rows = [(scan, result) for scan, result in self.rows if result.point.is_regular]
        return self if len(rows) == len(self.rows) else Survey(rows)

    def _having(self, *names: str) -> list[Point]:
        """Give the slabs and plain lattices that have all these observables."""
        return [point for point, found in self.best.items() if all(name in found for name in names)]

    def _plain_lattices(self, *names: str) -> list[Point]:
        return [point for point in self.having(*names) if point.replicas == 1]

    def slabs(self, *names: str) -> list[Point]:
        """Give the slabs whose ∂ℓH may stand for a thermal entropy: of a scan in ℓ, only the deepest.

        A width that is the deepest of some scan is kept at every μ and N_t. So a new scan can only add points.
        """
        points = self.having("dH", *names)
        known, widths = set(points), set()
        for scan in self.scans.values():
            for run in series(known.intersection(map(physical, scan.points)), "ell", fewest=1):
                widths.add(apart_from(max(run, key=depth), "mu", "nt"))
        return [point for point in points if apart_from(point, "mu", "nt") in widths]

    def grand_slabs(self, *names: str) -> list[Point]:
        """Give the slabs at a fixed μ. At a fixed charge H is not linear in the volume, and ∂ℓH is no density."""
        return [point for point in self.slabs(*names) if point.charge is None]

    def along_ell(self, point: Point, name: str) -> dict[Point, Estimate]:
        """Give the observable at every point that differs from this one only in ℓ."""
        alike = self._by_ell.get(apart_from(point, "ell"), ())
        return {other: self.best[other][name] for other in alike if name in self.best[other]}

    def along_mu(self, point: Point) -> list[PointResult]:
        """Give every run, or part of a sum, that differs from this point only in μ and the method, by rising μ."""
        return self._by_mu.get(apart_from(point, "mu", *METHOD), [])

    def density(self, point: Point) -> Estimate | None:
        """Give n on a plain lattice. At μ = 0 it vanishes by charge conjugation, and needs no run."""
        if point.charge is not None:
            return Estimate(point.charge / point.lattice.columns)
        return self.best.get(point, {}).get("n") if point.mu else Estimate(0.0)

    def row(self, point: Point, **values: Any) -> Row:
        """Make a table's row of the point's parameters, and of those `values` that are not None."""
        return self.shared_row([point], **values)

    def shared_row(self, points: Sequence[Point], *without: str, **values: Any) -> Row:
        """Make the row of a result that rests on several points. It has the last one's parameters, `without` some."""
        last, left_out = points[-1], {"kind", *METHOD, *without}
        left_out |= {f"j{number}" for number, source in enumerate(last.model.sources, 1) if not source}
        if last.replicas == 1:
            left_out |= {"replicas", "ell"}
        if last.is_sum:
            left_out.add("ell")
        if last.charge is not None:
            left_out.add("mu")
        scans = dict.fromkeys(scan for point in points for scan, _ in self._rows_of.get(physical(point), ()))
        row = {"scan": " + ".join(scans)}
        row |= {name: x for name, x in parameters(last).items() if name not in left_out}
        return row | {name: value for name, value in values.items() if value is not None}
