"""The result of a point that is a sum over parts. Their chains are independent, so their squared errors add."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from entworm.observables.entropy import Sum, sums
from entworm.observables.formulas import may_be_constant, target_name
from entworm.physics.parts import leg_sums, parts, sector_parts
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import Estimate

UNMEASURED = Estimate(math.nan, math.nan, warning="no measurements yet")


def result_of(point: Point, analysed: Mapping[Point, PointResult]) -> PointResult | None:
    """Of any point, from the results of the parts that have a checkpoint."""
    if not point.is_sum:
        return analysed.get(point)
    found = {part: analysed[part] for part in parts(point) if part in analysed}
    if not found:
        return None
    estimates = {part: result.estimates for part, result in found.items()}
    return PointResult(
        point,
        {name: estimate_of(each, estimates, with_samples=True) for name, each in linearised(point, found).items()},
        cpu_seconds=math.fsum(result.cpu_seconds for result in found.values()),
        preparation_seconds=math.fsum(result.preparation_seconds for result in found.values()),
        streams=sorted({stream for result in found.values() for stream in result.streams}),
        notes=[*dict.fromkeys(note for result in found.values() for note in result.notes), *_range(point, estimates)],
        parts=found,
    )


def linearised(point: Point, results: Mapping[Point, PointResult]) -> dict[str, Sum]:
    """Each observable, with its slopes with respect to those of the parts."""
    return sums(point, {part: {name: e.value for name, e in each.scalars.items()} for part, each in results.items()})


def summed_target(point: Point, targets: Mapping[Point, Estimate | None]) -> Estimate | None:
    """The estimate that `stop: {error}` watches, from those of the legs."""
    weights = leg_sums(point)[target_name(point)]
    known = {leg: estimate for leg in weights if (estimate := targets[leg])}
    if len(known) < len(weights):
        return None
    total = Sum(sum(n * known[leg].value for leg, n in weights.items()), {leg: ("dH", n) for leg, n in weights.items()})
    return estimate_of(total, {leg: {"dH": estimate} for leg, estimate in known.items()}, with_samples=False)


def estimate_of(total: Sum, estimates: Mapping[Point, Mapping[str, Estimate]], with_samples: bool) -> Estimate:
    terms = {
        part: (slope, estimates.get(part, {}).get(name, UNMEASURED)) for part, (name, slope) in total.slopes.items()
    }
    variances = np.array([(slope * estimate.error) ** 2 for slope, estimate in terms.values()])
    with np.errstate(all="ignore"):
        tau_int = float(variances @ [estimate.tau_int for _, estimate in terms.values()] / variances.sum())
    warned = Counter(text for _, estimate in terms.values() for text in estimate.warning.split("; ") if text)
    warning = "; ".join(
        text if len(terms) == 1 else f"{text} in {n} of {len(terms)} parts" for text, n in warned.items()
    )
    samples = total.value + _deviations(terms, estimates) if with_samples else np.empty(0)
    return Estimate(total.value, math.sqrt(variances.sum()), tau_int, warning, samples)


def _deviations(
    terms: Mapping[Point, tuple[float, Estimate]], estimates: Mapping[Point, Mapping[str, Estimate]]
) -> np.ndarray:
    """The parts' jackknife samples end to end, scaled so that the usual formula gives the error."""
    blocks = [np.empty(0)]
    for part, its in estimates.items():
        slope, estimate = terms.get(part, (0.0, UNMEASURED))
        block = np.zeros(max((len(each.samples) for each in its.values()), default=0))
        if len(estimate.samples) > 1 and estimate.error > 0 and estimate.samples.std() > 0:
            centred = estimate.samples - estimate.samples.mean()
            block = centred * (slope * estimate.error / np.linalg.norm(centred))
        blocks.append(block)
    deviations = np.concatenate(blocks)
    return deviations * math.sqrt(len(deviations) / max(len(deviations) - 1, 1))


def _range(point: Point, estimates: Mapping[Point, Mapping[str, Estimate]]) -> list[str]:
    notes = []
    for label, part in zip(("p1", "pr"), sector_parts(point), strict=False):
        seen = {int(name[2:-1]): e.value for name, e in estimates.get(part, {}).items() if name.startswith("p[")}
        if seen and "q_variance" not in may_be_constant(part):
            edge = max(seen[min(seen)], seen[max(seen)])
            notes.append(
                f"{label} is given for q = {min(seen)} to {max(seen)}, where it has fallen to {edge:.0e} or less; "
                "other sectors were seen too rarely"
            )
    return notes
