"""The statistical analysis of one point: from pooled bins to estimates."""

import math
from dataclasses import dataclass, replace
from types import ModuleType

import numpy as np

from entworm.observables.formulas import NOT_PHYSICS, may_be_constant
from entworm.physics.point import Point
from entworm.statistics import autocorrelation, jackknife, warnings
from entworm.statistics.autocorrelation import Rung
from entworm.statistics.bins import SMALL, Arrays, completed
from entworm.statistics.estimate import Estimate
from entworm.statistics.pool import Pool


@dataclass(frozen=True, eq=False)
class Analysis:
    estimates: dict[str, Estimate]
    influences: Arrays  # of each bin of the pool, on all but the large arrays
    watched: list[str]  # the columns of the rungs: the scalars whose bins are examined
    rungs: list[Rung]  # from the pool's own bins up to those of the samples


@np.errstate(all="ignore")  # missing data give NaN, which earns a warning
def analyse(point: Point, formulas: list[ModuleType], bins: Pool, singles: Arrays, shortest: int = 1) -> Analysis:
    """All samples use the bins of the slowest observable, so that they can be combined. No bin is below `shortest`."""
    fine = {
        name: rows for name, rows in _observables(point, formulas, _left_out(bins)).items() if rows[0].size <= SMALL
    }
    influences = {name: jackknife.influences(rows, bins.updates) for name, rows in fine.items()}
    watched = [name for name, rows in fine.items() if rows.ndim == 1 and not name.startswith(NOT_PHYSICS)]
    ladder = autocorrelation.ladder(bins, np.stack([influences[name] for name in watched], axis=1))
    rungs, heights = autocorrelation.long_enough(ladder, shortest)

    used = bins.joined(rungs[-1].bins.length)
    sums = _left_out(used)
    estimates = {name: _jackknifed(rows, used) for name, rows in _observables(point, formulas, sums).items()}
    single_variances = _single_variances(point, formulas, sums, singles)
    doubts = [module.warnings(point, completed(sums)) for module in formulas if hasattr(module, "warnings")]
    if "round_trips" in sums:
        doubts.append(dict.fromkeys(watched, warnings.from_round_trips(sums["round_trips"][0, 0], bins.stream[-1] + 1)))

    earned = {height: warnings.from_bins(rungs[: height + 1]) for height in {*heights, len(rungs) - 1}}
    for column, (name, height) in enumerate(zip(watched, heights, strict=True)):
        estimate = estimates[name]
        # A fit takes its range and weights from the samples, so on other bins it is another estimator.
        if height < len(rungs) - 1 and abs(fine[name][0] - estimate.value) < 1e-3 * estimate.error:
            estimate = replace(estimate, error=math.sqrt(rungs[height].variance[column]))
        else:
            height = len(rungs) - 1
        tau_int = autocorrelation.tau_int(estimate.error, single_variances.get(name, math.nan), rungs[0], column)
        estimates[name] = replace(estimate, tau_int=tau_int, bin_length=rungs[height].bins.length)
        doubts += [{name: text} for text, columns in earned[height].items() if columns[column]]
        if {name: warnings.STREAMS_DISAGREE} in doubts:
            whole = autocorrelation.rung(rungs[0].bins.joined(int(bins.updates.sum())))
            estimates[name] = estimates[name].widened(max(math.sqrt(whole.variance[column]) / estimate.error, 1))

    constant = may_be_constant(point)
    for name, estimate in estimates.items():
        first = warnings.from_value(estimate.value, estimate.error, name in constant or name not in watched)
        estimates[name] = estimate.warned(first, *(each.get(name) for each in doubts))
    return Analysis(estimates, influences, watched, rungs)


@np.errstate(all="ignore")
def influences_of(point: Point, formulas: list[ModuleType], bins: Pool) -> Arrays:
    """As in `analyse`, but nothing else."""
    found = _observables(point, formulas, _left_out(bins))
    return {name: jackknife.influences(rows, bins.updates) for name, rows in found.items() if rows[0].size <= SMALL}


def _left_out(bins: Pool) -> Arrays:
    sums = {"updates": bins.updates[:, None].astype(float), **bins.sums}
    return {name: jackknife.leave_one_out(values) for name, values in sums.items()}


def _observables(point: Point, formulas: list[ModuleType], sums: Arrays) -> Arrays:
    sums = completed(sums)
    return {name: rows for module in formulas for name, rows in module.observables(point, sums).items()}


def _jackknifed(rows: np.ndarray, bins: Pool) -> Estimate:
    samples = jackknife.samples(rows, bins.updates)
    error = jackknife.jackknife_error(samples)
    if rows.ndim == 1:
        return Estimate(float(rows[0]), float(error), samples=samples, bin_length=bins.length)
    return Estimate(rows[0].copy(), error, samples=samples, bin_length=bins.length)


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
