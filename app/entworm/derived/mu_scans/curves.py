"""A scan in μ as continuous curves: which points are reweighted together, and how the others count."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from entworm.causes import COARSE_GRID, MISMATCH, NO_SUMS_BY_CHARGE
from entworm.derived.mu_scans.bundles import bundled
from entworm.derived.mu_scans.reweighting import (
    PointHistogram,
    change_under_reweighting,
    overlap,
    reweighted,
    rough_log_z,
)
from entworm.derived.points.survey import Estimates, Survey, measured, quality
from entworm.physics.point import Point
from entworm.results.point_result import PointResult
from entworm.statistics.estimate import Estimate, combine

LEAST_OVERLAP = 0.2  # Neighbours must overlap as much as Gaussians do that are 2.6 widths apart.
LEAST_CORRELATION = 0.05  # Below this, a value at one μ is not worth passing on to another.
FARTHEST = 4  # A point may lie so many errors from the curve.


class MuScan:
    """It holds the runs that differ from one point only in μ. Neighbours whose charges overlap form an *island*."""

    def __init__(self, survey: Survey, point: Point, low: float = -math.inf, high: float = math.inf) -> None:
        self.names = ("dH", "dmu_dH") if point.leg.length else ("n",)
        self.measured: dict[Point, Estimates] = {}
        self.samples: list[PointHistogram] = []
        self.unresolved: dict[Point, Estimates] = {}  # These cannot be reweighted, and count at their own μ only.
        runs = survey.along_mu(point)
        first, last = bisect_left(runs, low, key=_mu_of), bisect_right(runs, high, key=_mu_of)
        for result in runs[first:last]:
            found, sample = survey.remembered(_reweightable, result)
            if self.names[0] in found:
                self.measured[result.point] = found
                if sample:
                    self.samples.append(sample)
                if not sample or not result.by_charge:
                    self.unresolved[result.point] = found
                elif result.by_charge.rest:
                    self.unresolved[result.point] = measured(PointResult(result.point, result.by_charge.rest))
        self.mus = sorted({each.mu for each in self.measured})

    def islands(self) -> Iterator[tuple[float, float, list[PointHistogram]]]:
        """Give the lowest and the highest μ of each island, and its runs."""
        gaps = [i for i, (a, b) in enumerate(pairwise(self.samples), 1) if overlap(a, b) < LEAST_OVERLAP]
        for start, stop in pairwise([0, *gaps, len(self.samples)] if self.samples else []):
            island = self.samples[start:stop]
            low, high = island[0].point.mu, island[-1].point.mu
            # A boundary at μ = 0 runs on the spins, which have no K. But its neighbour may overlap with its own image.
            end = 0 if low > 0 else -1
            if low * high > 0 and 0 in self.mus and reaches_zero(island[end]):
                island[end], low, high = island[end].symmetrised(), min(low, 0), max(high, 0)
            yield low, high, island

    def at(self, mus: Sequence[float]) -> dict[float, Estimates]:
        """Give the curve's estimates at those of these μ that lie in no gap."""
        curve: dict[float, Estimates] = {}
        wanted = sorted({*mus, *self.mus})
        for low, high, island in self.islands():
            inside = [mu for mu in wanted[bisect_left(wanted, low) : bisect_right(wanted, high)] if mu not in curve]
            if inside:
                curve |= zip(inside, reweighted(bundled(island), inside), strict=True)
        for point, found in self.unresolved.items():
            for name in self.names:
                if name in found:
                    count_in(curve, point.mu, name, found[name])
        for point, found in self.measured.items():
            for name, value in curve[point.mu].items():
                own = found.get(name)
                if own and not own.warnings and abs(own.value - value.value) > FARTHEST * own.error > 0:
                    curve[point.mu][name] = value.with_warning(
                        MISMATCH(f"the point's own {name} disagrees with the curve")
                    )
        return {
            mu: curve[mu]
            for mu in mus
            if mu in curve and all(math.isfinite(x.value + x.error) for x in curve[mu].values())
        }

    def gap(self, mu: float) -> str:
        """Give the warning that says why there is no curve at this μ."""
        after, first = bisect_right(self.samples, mu, key=_mu_of), bisect_left(self.samples, mu, key=_mu_of)
        below, above = self.samples[max(after - 1, 0) : after], self.samples[first : first + 1]
        if below and above:
            where = f"μ={below[0].point.mu:g} and {above[0].point.mu:g}"
            return COARSE_GRID(
                f"gap: the charges at {where} overlap too little, by {overlap(*below, *above):z.2f}; add μ between"
            )
        for sample in below + above:
            if 0 in self.mus and 0 < mu * sample.point.mu < sample.point.mu**2 and not reaches_zero(sample):
                return COARSE_GRID(
                    f"gap: the charges at μ={sample.point.mu:g} and at -μ overlap too little; add μ nearer to 0"
                )
        return NO_SUMS_BY_CHARGE(
            "gap: a point beside it has no sums by charge, or too few; `algorithm: fast` adds them as it runs on"
        )


def _mu_of(run: PointResult | PointHistogram) -> float:
    return run.point.mu


def _reweightable(result: PointResult) -> tuple[Estimates, PointHistogram | None]:
    found = measured(result)
    return found, PointHistogram.of(result, found) if found.keys() & {"dH", "n"} else None


def reaches_zero(sample: PointHistogram) -> bool:
    """Tell whether the run overlaps with its own mirror image at -μ, and so covers μ = 0."""
    return overlap(sample, sample.reflected()) >= LEAST_OVERLAP


def count_in(curve: dict[float, Estimates], mu: float, name: str, value: Estimate) -> None:
    """Improve the curve with one more measurement at this μ.

    Its difference from the curve has mean zero. So each value of the curve loses the part of its noise that is
    correlated with that difference.
    """
    present = curve.setdefault(mu, {}).setdefault(name, value)
    if present.warnings or value.warnings:
        curve[mu][name] = min(present, value, key=quality)
        return
    if present is value:
        return
    residual = value - present
    if not residual.error > 1e-6 * max(x[name].error for x in curve.values() if name in x):
        return
    for values in curve.values():
        for other, quantity in values.items():
            covariance = quantity.covariance(residual)
            if abs(covariance) > LEAST_CORRELATION * quantity.error * residual.error:
                values[other] = combine((1, -covariance / residual.error**2), (quantity, residual))


def rise(survey: Survey, point: Point, start: float, end: float) -> Estimate | None:
    """Integrate `dmu_dH`, or on a fixed geometry `n`, between two simulated μ. Across a gap there is no result.

    It rests on how each point's sums vary with K and not on their level, so it can be set against the change of `dH`.
    """
    between = MuScan(survey, point, start, end).samples
    if not between or any(overlap(a, b) < LEAST_OVERLAP for a, b in pairwise(between)):
        return None
    total = Estimate(0.0)
    for sign, sample, limit in ((-1, between[0], start), (1, between[-1], end)):
        if sample.point.mu != limit:
            if limit or not reaches_zero(sample):
                return None
            both = sample.symmetrised()
            total += sign * _change(both, -both.log_weight(both.charges))
    for a, b in pairwise(between):
        # Both are reweighted to Bennett's ensemble between them, so that no weight is large.
        step = rough_log_z([a, b])[1]
        for sign, sample, shift in ((1, a, 0.0), (-1, b, step)):
            bridge = -np.logaddexp(-a.log_weight(sample.charges), step - b.log_weight(sample.charges))
            total += sign * _change(sample, bridge - sample.log_weight(sample.charges) + shift, shift)
    return total if math.isfinite(total.value + total.error) else None


def _change(sample: PointHistogram, log_factor: np.ndarray, offset: float = 0.0) -> Estimate:
    """Give the change under reweighting. The `offset` in the logarithms kept the weights finite, and is taken out."""
    change = change_under_reweighting(sample, log_factor)
    return change if sample.point.leg.length else change - offset / sample.point.lattice.sites
