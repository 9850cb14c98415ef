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
from entworm.statistics.autocorrelation import Binning
from entworm.statistics.bins import SMALL, Arrays, Bins, completed
from entworm.statistics.estimate import Estimate
from entworm.statistics.pool import Pool, pool, single_updates


@dataclass(frozen=True, eq=False)
class Analysis:
    estimates: dict[str, Estimate]
    bins: Pool  # at their finest, with the copies added up
    influences: Arrays  # of each of those bins, as jackknife.py defines them; large arrays have none
    blocked: Blocked


@np.errstate(all="ignore")  # Missing data give NaN, which earns a warning.
def analyse(
    point: Point,
    formulas: list[ModuleType],
    streams: Sequence[Bins],
    by_copy: Sequence[Bins | None] = (),
    drop: float = 0.0,
    rebin: int = 1,
) -> Analysis:
    """Evaluate the formulas on jackknife blocks, find the errors from their scatter, and check them against the bins.

    The first share `drop` of each stream is left out, and a block has at least `rebin` stored bins.
    """
    bins = pool(streams, drop)
    influences = influences_of(point, formulas, bins)
    scalars = [name for name, each in influences.items() if each.ndim == 1 and not name.startswith(NOT_PHYSICS)]
    finest = Binning.of(bins, np.stack([influences[name] for name in scalars], axis=1))

    shortest = rebin * max(stream.length for stream in streams)
    if point.correlators:  # The mass fits take their weights from the samples, as if those were independent.
        shortest = autocorrelation.independent_length(finest, shortest)
    in_blocks = blocked(bins, streams, by_copy, drop, shortest)
    sums = _jackknife_rows(bins, in_blocks)
    rows = _observables(point, formulas, sums)
    of_blocks = {name: jackknife.influences(each, in_blocks.blocks.weight) for name, each in rows.items()}

    # A value that a symmetry fixes is no result, so it earns no warning.
    checked = [name for name in scalars if name not in may_be_constant(point)]
    rare = dict(zip(scalars, warnings.are_rare(finest), strict=True))
    for module in formulas:
        allowances = module.allowances(sums, influences) if hasattr(module, "allowances") else {}
        for name, size in allowances.items():
            if name in checked and (rare[name] or rows[name][0] == 0):
                # The allowance counts as one more event, in the quietest block.
                of_blocks[name][abs(of_blocks[name]).argmin()] += size
                checked.remove(name)

    # An observable's error depends only on those before it, so the ones that matter most come first.
    order = sorted(scalars, key=lambda name: (name not in checked, name != target_name(point)))
    error_map = scatter.ErrorMap.of(in_blocks.blocks, [of_blocks[name] for name in order])
    estimates = {name: _estimate(each[0], error_map(of_blocks[name]), in_blocks.length) for name, each in rows.items()}

    single_variances = _single_variances(point, formulas, sums, single_updates(streams, drop))
    from_formulas = [module.warnings(point, completed(sums)) for module in formulas if hasattr(module, "warnings")]
    for_all = copies.warnings_of(point, streams, by_copy, drop)
    if "round_trips" in sums:
        flips = [sums[name][0].sum() for name in ("accepted", "attempts") if point.algorithm == "fast"]
        for_all.append(warnings.check_round_trips(sums["round_trips"][0, 0], len(streams), *flips))
    for name, estimate in estimates.items():
        found = [warnings.check_value(estimate.value, estimate.error, may_be_constant=name not in checked)]
        found += [each.get(name, "") for each in from_formulas]
        if name in scalars:
            index, error = scalars.index(name), estimate.error
            if name in checked:
                found += [*_check_scatter(finest, index, in_blocks, of_blocks[name], error, rare[name]), *for_all]
            tau_int = autocorrelation.tau_int(error, single_variances.get(name, math.nan), finest, index)
            estimate = Estimate(estimate.value, error, tau_int, "", estimate.samples, in_blocks.length)
        estimates[name] = estimate.with_warning(*found)

    # What holds the main observable back may hold the others too, although their own noise hides it.
    main = estimates[target_name(point)].warnings if target_name(point) in checked else ()
    shared = [warning for warning in main if warning.cause is DISAGREEMENT]
    estimates |= {name: estimates[name].with_warning(*shared) for name in checked}
    return Analysis(estimates, bins, influences, in_blocks)


@np.errstate(all="ignore")
def influences_of(point: Point, formulas: list[ModuleType], bins: Pool) -> Arrays:
    """Find what each bin adds to the fluctuation of each observable, but for the large arrays."""
    sums = {"updates": bins.updates[:, None].astype(float), **bins.sums}
    found = _observables(point, formulas, {name: jackknife.leave_one_out(values) for name, values in sums.items()})
    return {name: jackknife.influences(rows, bins.updates) for name, rows in found.items() if rows[0].size <= SMALL}


def _jackknife_rows(bins: Pool, in_blocks: Blocked) -> Arrays:
    """Give each tally's sum over all bins in row 0, and that sum without one block in each further row."""
    sums = {"updates": bins.updates[:, None].astype(float), **bins.sums}
    return {name: jackknife.leave_one_out(in_blocks.sums[name], values.sum(axis=0)) for name, values in sums.items()}


def _observables(point: Point, formulas: list[ModuleType], sums: Arrays) -> Arrays:
    sums = completed(sums)
    return {name: rows for module in formulas for name, rows in module.observables(point, sums).items()}


def _estimate(value: np.ndarray, deviations: np.ndarray, length: int) -> Estimate:
    samples, error = jackknife.as_samples(value, deviations), np.linalg.norm(deviations, axis=0)
    if value.ndim:
        return Estimate(value.copy(), error, samples=samples, bin_length=length)
    return Estimate(float(value), float(error), samples=samples, bin_length=length)


def _check_scatter(
    finest: Binning, index: int, in_blocks: Blocked, of_blocks: np.ndarray, error: float, is_rare: bool
) -> list[str]:
    """Check the error of the scalar that has this index in `finest`."""
    if few := warnings.check_bin_count(min(finest.bins.count, len(in_blocks.blocks))):
        return [few]
    return [
        warnings.check_autocorrelation(finest.bins, finest.variance[index], error**2, in_blocks.copies),
        warnings.check_drift(finest.bins, finest.influence[:, index], in_blocks.blocks, of_blocks, in_blocks.shapes),
        warnings.RARE if is_rare else "",
    ]


def _single_variances(point: Point, formulas: list[ModuleType], sums: Arrays, singles: Arrays) -> dict[str, float]:
    """Find each scalar's variance in one update, from its response to adding single updates to the total."""
    if not singles:
        return {}
    count, updates = len(next(iter(singles.values()))), sums["updates"][0, 0]
    singles = {"updates": np.ones((count, 1)), **singles}
    weight = math.sqrt(updates / count)  # The rows then scatter about as much as jackknife samples do.
    nudged = {}
    for name, values in sums.items():
        if name in singles:
            nudged[name] = np.concatenate([values[:1], values[0] + weight * singles[name]])
        else:  # A large tally keeps no single updates.
            nudged[name] = np.broadcast_to(math.nan, (count + 1, *values.shape[1:]))
    rows = _observables(point, formulas if len(singles) == len(sums) else formulas[:1], nudged)
    gain = (updates + weight) / weight
    return {name: np.mean((gain * (each[1:] - each[0])) ** 2) for name, each in rows.items() if each.ndim == 1}
