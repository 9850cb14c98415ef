"""Points whose parameters differ only by rounding, as those of a computed grid do from those of a typed one.

Such *duplicates* each have their own key and chains. But a table must pool them, and never divide by their distance.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from entworm.errors import InputError
from entworm.physics.bounds import nearly_equal
from entworm.physics.point import Point
from entworm.physics.tallies import charge_unit
from entworm.results.point_result import ByCharge, PointResult
from entworm.results.summed import Sum, estimate_of, result_of
from entworm.statistics.blocks import Blocks
from entworm.statistics.by_charge import matched, stacked
from entworm.statistics.estimate import Estimate

GAP_CHANGE = 1e-3  # Near its instability a free field's last digits are its mass, which may change by this fraction.

Spellings = Mapping[str, Mapping[float, float]]  # For each parameter and magnitude, this magnitude stands in.


def pooled(rows: Iterable[tuple[str, PointResult]]) -> list[tuple[str, PointResult]]:
    """Give the same rows, but with one point and one result for each set of duplicates."""
    rows = list(rows)
    spellings = _spellings([result.point for _, result in rows])
    duplicates: dict[Point, dict[Point, PointResult]] = defaultdict(dict)
    for _, result in rows:
        for chains in result.parts.values() if result.point.is_sum else [result]:
            duplicates[_respelled(chains.point, spellings)][chains.point] = chains
    joined = {point: _joined(point, list(its.values())) for point, its in duplicates.items()}

    def of(result: PointResult) -> PointResult:
        point = _respelled(result.point, spellings)
        if not point.is_sum:
            return joined[point]
        untouched = point == result.point and all(joined.get(part) is its for part, its in result.parts.items())
        return result if untouched else result_of(point, joined) or result

    return [(scan, of(result)) for scan, result in rows]


def _numbers(holder: Any) -> dict[str, float]:
    return {field.name: x for field in fields(holder) if isinstance(x := getattr(holder, field.name), float)}


def _spellings(points: Collection[Point]) -> Spellings:
    """Among nearly equal values, the one with the fewest digits stands for all. Tables pair μ with -μ, and with 0."""
    seen: dict[str, set[float]] = defaultdict(lambda: {0.0})
    for point in points:
        for name, value in (_numbers(point) | _numbers(point.model)).items():
            seen[name].add(abs(value))
        seen["sources"].update(map(abs, point.model.sources))
    spellings: dict[str, dict[float, float]] = defaultdict(dict)
    for name, values in seen.items():
        left = sorted(values, reverse=True)
        while left:
            alike = [left.pop()]
            while left and nearly_equal(name, alike[0], left[-1]):
                alike.append(left.pop())
            spellings[name] |= dict.fromkeys(alike, min(alike, key=lambda value: len(repr(value))))
    return spellings


def _respelled(point: Point, spellings: Spellings) -> Point:
    """Give the point that stands for this one and for its duplicates."""

    def spelled(name: str, value: float) -> float:
        return math.copysign(spellings[name][abs(value)], value)

    def changes(holder: Any) -> dict[str, Any]:
        return {name: new for name, old in _numbers(holder).items() if (new := spelled(name, old)) != old}

    sources = tuple(spelled("sources", source) for source in point.model.sources)
    if not (changes(point) or changes(point.model) or sources != point.model.sources):
        return point
    try:
        moved = replace(point, model=replace(point.model, sources=sources, **changes(point.model)), **changes(point))
    except InputError:  # The rounding has crossed a bound.
        return point
    return moved if point.model.lam or math.isclose(1 - point.hop, 1 - moved.hop, rel_tol=GAP_CHANGE) else point


def _joined(point: Point, duplicates: list[PointResult]) -> PointResult:
    """Pool the estimates, the sums by charge and the times. The bins and arrays are those of the longest run."""
    if [run.point for run in duplicates] == [point]:
        return duplicates[0]
    longest = max(duplicates, key=lambda run: run.updates)
    return replace(
        longest,
        point=point,
        estimates=longest.estimates | _means({run.point: run.scalars for run in duplicates}),
        cpu_seconds=sum(run.cpu_seconds for run in duplicates),
        preparation_seconds=sum(run.preparation_seconds for run in duplicates),
        by_charge=_by_charge(point, duplicates),
    )


def _means(runs: Mapping[Point, Mapping[str, Estimate]]) -> dict[str, Estimate]:
    """Weigh the trusted estimates by their inverse variances. If there are none, the longest bins win."""
    means = {}
    for name in dict.fromkeys(name for its in runs.values() for name in its):
        found = {point: its[name] for point, its in runs.items() if name in its}
        finite = {point: each for point, each in found.items() if math.isfinite(each.value + each.error)}
        trusted = {point: each for point, each in finite.items() if not each.warning}
        weights = {point: each.error**-2 if each.error else math.inf for point, each in trusted.items()}
        if not 0 < (total := sum(weights.values())) < math.inf:
            chosen = trusted or finite or found
            best = max(chosen, key=lambda point: (weights.get(point, 0), chosen[point].bin_length))
            weights, total = {best: 1.0}, 1.0
        slopes = {point: (name, weight / total) for point, weight in weights.items()}
        value = sum(share * found[point].value for point, (_, share) in slopes.items())
        means[name] = estimate_of(Sum(value, slopes), runs)
    return means


def _by_charge(point: Point, duplicates: list[PointResult]) -> ByCharge | None:
    usable = {t.point: t.by_charge for t in duplicates if t.by_charge and charge_unit(t.point) == charge_unit(point)}
    if not usable:
        return None
    blocks = Blocks.concatenated([each.blocks for each in usable.values()])
    rests = {
        run.point: PointResult(run.point, usable[run.point].rest).estimates if run.point in usable else run.scalars
        for run in duplicates
    }
    # Different releases may have run the duplicates, with different estimators.
    histograms = stacked(matched([each.histograms for each in usable.values()], list(usable)))
    share = min(each.share for each in usable.values())
    return ByCharge(histograms, blocks.weight, _means(rests), blocks.copy, blocks.stream, share)
