"""The result of a point that is a sum over parts."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from entworm.observables.entropy import sums
from entworm.observables.formulas import may_be_constant, target_name
from entworm.physics.parts import leg_sums, parts, sector_parts
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import UNMEASURED_YET, Estimate, combine
from entworm.statistics.jackknife import as_samples

Estimates = Mapping[Point, Mapping[str, Estimate]]
Terms = dict[Point, tuple[str, float]]
"""The terms name the observable of each part that a value rests on, with the derivative with respect to it."""


class Sum(NamedTuple):
    value: float
    slopes: Terms


def result_of(point: Point, analysed: Mapping[Point, PointResult]) -> PointResult | None:
    """Give the result of any point, from the results of those parts that have a checkpoint."""
    if not point.is_sum:
        return analysed.get(point)
    found = {part: analysed[part] for part in parts(point) if part in analysed}
    if not found:
        return None
    notes = dict.fromkeys(note for result in found.values() for note in result.notes)
    return PointResult(
        point,
        summed(point, found),
        cpu_seconds=math.fsum(result.cpu_seconds for result in found.values()),
        preparation_seconds=math.fsum(result.preparation_seconds for result in found.values()),
        streams=sorted({stream for result in found.values() for stream in result.streams}),
        notes=[*notes, *_notes_on_sectors(point, found)],
        parts=found,
    )


def summed(point: Point, results: Mapping[Point, PointResult]) -> dict[str, Estimate]:
    """Give the estimates of a sum. They share their noise with those of its parts."""
    estimates = {part: result.scalars for part, result in results.items()}
    return {name: estimate_of(total, estimates) for name, total in linearised(point, results).items()}


def linearised(point: Point, results: Mapping[Point, PointResult]) -> dict[str, Sum]:
    """Find each observable's derivatives with respect to those of the parts, by giving these a unit noise each."""

    def probe(part: Point, name: str) -> Estimate:
        known = results[part].estimates.get(name, UNMEASURED_YET) if part in results else UNMEASURED_YET
        return Estimate(known.value, noise={(part, name): np.ones(1)})

    def slopes(noise: Any) -> Terms:
        return {part: (name, float(slope)) for (part, name), (slope,) in noise.items()}

    names = {part: list(result.estimates) for part, result in results.items()}
    return {name: Sum(total.value, slopes(total.noise)) for name, total in sums(point, probe, names).items()}


def summed_target(point: Point, targets: Mapping[Point, Estimate | None]) -> Estimate | None:
    """Give the estimate that `stop: {error}` watches, from those of the legs."""
    weights = leg_sums(point)[target_name(point)]
    known = {leg: estimate for leg in weights if (estimate := targets[leg])}
    if len(known) < len(weights):
        return None
    total = Sum(sum(n * known[leg].value for leg, n in weights.items()), {leg: ("dH", n) for leg, n in weights.items()})
    return estimate_of(total, {leg: {"dH": estimate} for leg, estimate in known.items()})


def estimate_of(total: Sum, estimates: Estimates) -> Estimate:
    """Give a sum what a measured estimate has: an autocorrelation time, samples, and each of its warnings once."""
    slopes = [slope for _, slope in total.slopes.values()]
    terms = [estimates.get(part, {}).get(name, UNMEASURED_YET) for part, (name, _) in total.slopes.items()]
    found = combine(slopes, terms)
    variances = np.array([(slope * term.error) ** 2 for slope, term in zip(slopes, terms, strict=True)])
    with np.errstate(all="ignore"):
        tau_int = float(variances @ [term.tau_int for term in terms] / variances.sum())
    counts = Counter(warning for term in terms for warning in term.warnings)
    warnings = [
        each if len(terms) == 1 else each.cause(f"{each} in {n} of {len(terms)} parts") for each, n in counts.items()
    ]
    return Estimate(
        total.value, found.error, tau_int, warnings, _samples(found, total.value, estimates), noise=found.noise
    )


def _samples(total: Estimate, value: float, estimates: Estimates) -> np.ndarray:
    """Put the parts' deviations end to end, in the same places for every observable of the sum."""
    lengths = {
        source: len(deviations)
        for its in estimates.values()
        for each in its.values()
        for source, deviations in each.noise.items()
        if len(deviations) > 1
    }
    blocks = [total.noise.get(source, np.zeros(length)) for source, length in lengths.items()]
    return as_samples(value, -np.concatenate([np.empty(0), *blocks]))


def _notes_on_sectors(point: Point, results: Mapping[Point, PointResult]) -> list[str]:
    notes = []
    for label, part in zip(("p1", "pr"), sector_parts(point), strict=False):
        estimates = results[part].scalars if part in results else {}
        seen = {int(name[2:-1]): each.value for name, each in estimates.items() if name.startswith("p[")}
        if seen and "q_variance" not in may_be_constant(part):
            edge = max(seen[min(seen)], seen[max(seen)])
            notes.append(
                f"{label} is given for q = {min(seen)} to {max(seen)}, where it has fallen to {edge:.0e} or less; "
                "other sectors were seen too rarely"
            )
    return notes
