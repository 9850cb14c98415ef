"""The statistical analysis of one point: from its streams' bins to estimates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from entworm.causes import DISAGREEMENT
from entworm.observables.formulas import NOT_PHYSICS, may_be_constant, target_name
from entworm.physics.point import Point
from entworm.results import copies
from entworm.results.blocking import Blocked, blocked
from entworm.statistics import autocorrelation, jackknife, scatter, warnings
from entworm.statistics.bins import SMALL, Arrays, Bins, completed
from entworm.statistics.estimate import Estimate
from entworm.statistics.pool import Pool, pool, single_updates

UNSEEN = 2  # times the largest winding that was seen, or one in a single measurement


@dataclass(frozen=True, eq=False)
class Analysis:
    estimates: dict[str, Estimate]
    bins: Pool  # at their finest, with the copies added up
    influences: Arrays  # of each of those bins, on all but the large arrays
    blocked: Blocked


@np.errstate(all="ignore")  # missing data give NaN, which earns a warning
def analyse(
    point: Point,
    formulas: list[ModuleType],
    streams: Sequence[Bins],
    by_copy: Sequence[Bins | None] = (),
    drop: float = 0.0,
    rebin: int = 1,
) -> Analysis:
    """Leave out the first share `drop` of each stream, and join at least `rebin` stored bins in a block."""
    bins = pool(streams, drop)
    influences = influences_of(point, formulas, bins)
    scalars = [name for name, each in influences.items() if each.ndim == 1 and not name.startswith(NOT_PHYSICS)]
    finest = autocorrelation.rung(bins.holding({"influence": np.stack([influences[name] for name in scalars], axis=1)}))

    shortest = rebin * max(stream.length for stream in streams)
    if point.correlators:  # the fits of the masses take their weights from the samples, as if those were independent
        shortest = autocorrelation.long_enough(finest, shortest)
    cut = blocked(bins, streams, by_copy, drop, shortest)
    sums = _left_out(bins, cut)
    rows = _observables(point, formulas, sums)
    of_blocks = {name: jackknife.influences(each, cut.blocks.weight) for name, each in rows.items()}

    # A value that a symmetry fixes is no result, so it earns no warning.
    watched = [name for name in scalars if name not in may_be_constant(point)]
    rare = dict(zip(scalars, warnings.are_rare(finest), strict=True))
    if "winding2" in watched and (rare["winding2"] or not rows["winding2"][0]):
        # Nobody asks for the winding, which is rare on most lattices. Its error allows for that, in place of a warning.
        largest = max(abs(influences["winding2"]).max(), 1 / sums["count"][0, 0])
        of_blocks["winding2"][abs(of_blocks["winding2"]).argmin()] += UNSEEN * largest
        watched.remove("winding2")

    # An observable's error depends only on those before it, so the ones that matter most come first.
    order = sorted(scalars, key=lambda name: (name not in watched, name != target_name(point)))
    error_map = scatter.ErrorMap.of(cut.blocks, [of_blocks[name] for name in order])
    estimates = {name: _estimate(each[0], error_map(of_blocks[name]), cut.length) for name, each in rows.items()}

    single_variances = _single_variances(point, formulas, sums, single_updates(streams, drop))
    of_formulas = [module.warnings(point, completed(sums)) for module in formulas if hasattr(module, "warnings")]
    of_all = copies.warnings_of(point, streams, by_copy, drop)
    if "round_trips" in sums:
        of_all.append(warnings.from_round_trips(sums["round_trips"][0, 0], len(streams)))
    for name, estimate in estimates.items():
        found = [warnings.from_value(estimate.value, estimate.error, may_be_constant=name not in watched)]
        found += [each.get(name, "") for each in of_formulas]
        if name in scalars:
            column, error = scalars.index(name), estimate.error
            if name in watched:
                found += [*_from_scatter(finest, column, cut, of_blocks[name], error, rare[name]), *of_all]
            tau_int = autocorrelation.tau_int(error, single_variances.get(name, math.nan), finest, column)
            estimate = Estimate(estimate.value, error, tau_int, "", estimate.samples, cut.length)
        estimates[name] = estimate.warned(*found)

    # What holds the main observable back may hold the others too, although their own noise hides it.
    main = estimates[target_name(point)].warnings if target_name(point) in watched else ()
    shared = [warning for warning in main if warning.cause is DISAGREEMENT]
    return Analysis(estimates | {name: estimates[name].warned(*shared) for name in watched}, bins, influences, cut)


@np.errstate(all="ignore")
def influences_of(point: Point, formulas: list[ModuleType], bins: Pool) -> Arrays:
    """Find what each bin adds to the fluctuation of each observable, but for the large arrays."""
    sums = {"updates": bins.updates[:, None].astype(float), **bins.sums}
    found = _observables(point, formulas, {name: jackknife.leave_one_out(values) for name, values in sums.items()})
    return {name: jackknife.influences(rows, bins.updates) for name, rows in found.items() if rows[0].size <= SMALL}


def _left_out(bins: Pool, cut: Blocked) -> Arrays:
    """Row 0 holds each tally's sum over all bins, and each further row that sum without one block."""
    sums = {"updates": bins.updates[:, None].astype(float), **bins.sums}
    return {name: jackknife.leave_one_out(cut.sums[name], values.sum(axis=0)) for name, values in sums.items()}


def _observables(point: Point, formulas: list[ModuleType], sums: Arrays) -> Arrays:
    sums = completed(sums)
    return {name: rows for module in formulas for name, rows in module.observables(point, sums).items()}


def _estimate(value: np.ndarray, deviations: np.ndarray, length: int) -> Estimate:
    samples, error = jackknife.as_samples(value, deviations), np.linalg.norm(deviations, axis=0)
    if value.ndim:
        return Estimate(value.copy(), error, samples=samples, bin_length=length)
    return Estimate(float(value), float(error), samples=samples, bin_length=length)


def _from_scatter(
    finest: autocorrelation.Rung, column: int, cut: Blocked, influence: np.ndarray, error: float, is_rare: bool
) -> list[str]:
    if few := warnings.from_count(min(finest.bins.count, len(cut.blocks))):
        return [few]
    return [
        warnings.from_slowness(finest.bins, finest.variance[column], error**2, cut.copies),
        warnings.from_drift(finest.bins, finest.influence[:, column], cut.blocks, influence, cut.shapes),
        warnings.RARE if is_rare else "",
    ]


def _single_variances(point: Point, formulas: list[ModuleType], sums: Arrays, singles: Arrays) -> dict[str, float]:
    """The variance that each scalar would have from one update, by its response to adding that update to the total."""
    if not singles:
        return {}
    count, updates = len(next(iter(singles.values()))), sums["updates"][0, 0]
    singles = {"updates": np.ones((count, 1)), **singles}
    weight = math.sqrt(updates / count)  # makes the rows scatter about as jackknife samples do
    nudged = {
        name: np.concatenate([values[:1], values[0] + weight * singles[name]])
        if name in singles
        else np.broadcast_to(math.nan, (count + 1, *values.shape[1:]))
        for name, values in sums.items()
    }
    rows = _observables(point, formulas if len(singles) == len(sums) else formulas[:1], nudged)
    gain = (updates + weight) / weight
    return {name: np.mean((gain * (each[1:] - each[0])) ** 2) for name, each in rows.items() if each.ndim == 1}
