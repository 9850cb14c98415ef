"""From the streams of one point to its estimates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from entworm.observables.formulas import formulas, target_name
from entworm.physics.point import Point
from entworm.results.analysis import analyse, influences_of
from entworm.results.copies import checked
from entworm.results.point_result import ByCharge, PointResult
from entworm.results.series import series
from entworm.sampling.chain import Snapshot
from entworm.statistics.bins import SMALL, Arrays, Bins
from entworm.statistics.by_charge import MOST_BINS, stacked
from entworm.statistics.estimate import Estimate
from entworm.statistics.pool import kept_slots, pool, single_updates

# An error that ends a run must itself be well known.
UPDATES_TO_STOP = 256
BINS_TO_STOP = 32
FEWEST_RESOLVED = 12  # bins; a trusted estimate has 16, and `drop` may cost these a few


def merge(snapshots: Sequence[Snapshot], drop: float = 0.0, rebin: int = 1) -> PointResult:
    """Leave out the first share `drop` of each stream, and join at least `rebin` stored bins for the jackknife."""
    chains = {(snapshot.seed, snapshot.stream): snapshot for snapshot in snapshots}
    if len({snapshot.point for snapshot in snapshots}) != 1 or len(chains) < len(snapshots):
        raise ValueError("only different streams of one point can be merged")

    used = {name: chains[name].bins for name in sorted(chains) if kept_slots(chains[name].bins, drop)}
    empty = ", ".join(str(number) for seed, number in sorted(chains) if (seed, number) not in used)
    result = PointResult(
        snapshots[0].point,
        cpu_seconds=math.fsum(snapshot.cpu_seconds for snapshot in snapshots),
        preparation_seconds=math.fsum(snapshot.preparation_seconds for snapshot in snapshots),
        streams=list(used),
        notes=[f"skipped, with no measurements yet: stream {empty}"] if empty else [],
    )
    if not used:
        return result
    streams = list(used.values())
    bins, shortest = pool(streams, drop), rebin * max(stream.length for stream in streams)
    found = analyse(result.point, formulas(result.point), bins, single_updates(streams, drop), shortest)
    return replace(
        result,
        estimates=checked(result.point, formulas(result.point), found, [chains[name].by_copy for name in used], drop),
        bin_length=found.rungs[-1].bins.length,
        bins=bins.holding(_small(bins.sums)),
        influences=found.influences,
        series=series(used, drop, bins, lambda other: influences_of(result.point, formulas(result.point), other)),
        totals={name: values.sum(axis=0) for name, values in bins.sums.items()},
        by_charge=_by_charge([chains[name] for name in used], drop, found.rungs[-1].bins.length),
    )


def _by_charge(snapshots: Sequence[Snapshot], drop: float, shortest: int) -> ByCharge | None:
    """None if those sums would fill too few bins."""
    kept = [each.by_charge.after(drop * each.bins.updates) for each in snapshots if each.by_charge]
    updates = np.concatenate([np.zeros(0, int), *(updates for _, updates in kept)])
    groups = min(MOST_BINS, round(updates.sum() / shortest))
    _, starts = np.unique((updates.cumsum() - updates / 2) * groups // max(updates.sum(), 1), return_index=True)
    if len(starts) < FEWEST_RESOLVED:
        return None
    histograms = stacked([each for each, _ in kept]).grouped(starts)
    point, rest = snapshots[0].point, [bins for each in snapshots if (bins := _unresolved(each, drop)).updates]
    estimates = analyse(point, formulas(point), pool(rest), singles={}).estimates if rest else {}
    return ByCharge(
        replace(histograms, sums=histograms.sums.astype(np.float32)), np.add.reduceat(updates, starts), estimates
    )


def _unresolved(snapshot: Snapshot, drop: float) -> Bins:
    """The bins from before the chain kept its sums by charge."""
    bins, kept = snapshot.bins, kept_slots(snapshot.bins, drop)
    stop = snapshot.by_charge.skipped // bins.length if snapshot.by_charge else bins.closed
    sums = {name: values[kept.start :] for name, values in bins.sums.items()}
    return Bins(sums, bins.length, max(stop - kept.start, 0), 0 if snapshot.by_charge else bins.filled)


def target(point: Point, streams: Sequence[Bins], by_copy: Sequence[Bins | None] = ()) -> Estimate:
    """The estimate that `stop: {error}` watches: dH, or n for a fixed geometry.

    A run that is watched would end on the first lucky dip of its error. So this one is stricter than `merge`:
    it wants more bins, and its error is never below that from shorter bins, which can only be too small.
    """
    streams = [bins for bins in streams if bins.updates]
    if not streams:
        return Estimate(math.nan, math.nan, warning="no measurements yet")
    if point.correlators:
        streams = [replace(bins, sums=_small(bins.sums)) for bins in streams]
    name, bins = target_name(point), pool(streams)
    found = analyse(point, formulas(point)[:1], bins, singles={})
    estimate, column = checked(point, formulas(point)[:1], found, by_copy)[name], found.watched.index(name)
    rungs = [rung for rung in found.rungs if rung.bins.length <= estimate.bin_length]
    error = max(estimate.error, *(math.sqrt(rung.variance[column]) for rung in rungs))
    # Points with large tallies never have many bins.
    few = bins.updates.sum() < UPDATES_TO_STOP or rungs[-1].bins.count < min(BINS_TO_STOP, bins.count // 4)
    return replace(estimate, error=error, warning=estimate.warning or ("the error is still uncertain" if few else ""))


def _small(sums: Arrays) -> Arrays:
    return {name: values for name, values in sums.items() if values[0].size <= SMALL}
