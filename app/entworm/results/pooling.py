"""From the streams of one point to its estimates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from entworm.causes import TOO_SHORT
from entworm.observables.formulas import formulas, target_name, watched_name
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.tallies import ESTIMATOR
from entworm.results.analysis import analyse, influences_of
from entworm.results.point_result import ByCharge, PointResult
from entworm.results.series import series
from entworm.sampling.chain import Snapshot
from entworm.statistics.autocorrelation import binning_analysis
from entworm.statistics.bins import SMALL, Arrays, Bins
from entworm.statistics.blocks import Blocks, copies_as_streams
from entworm.statistics.by_charge import MOST_BINS, ChargeBins, matched, stacked
from entworm.statistics.estimate import UNMEASURED_YET, Estimate
from entworm.statistics.pool import FEWEST_BINS, kept_slots

UPDATES_TO_STOP = 256  # An error that ends a run must itself be well known.
FEWEST_RESOLVED = 8  # The sums by charge need so many blocks. `drop` may leave just one of each copy.


def merge(snapshots: Sequence[Snapshot], drop: float = 0.0, rebin: int = 1) -> PointResult:
    """Analyse streams together, less the first share `drop` of each. A block has at least `rebin` stored bins."""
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
    point, kept = result.point, [chains[name] for name in used]
    found = analyse(point, formulas(point), list(used.values()), [each.by_copy for each in kept], drop, rebin)
    bins = found.bins
    return replace(
        result,
        estimates=found.estimates,
        bin_length=found.blocked.length,
        bins=bins.holding(_small(bins.sums)),
        influences=found.influences,
        series=series(used, drop, bins, lambda other: influences_of(point, formulas(point), other)),
        totals={name: values.sum(axis=0) for name, values in bins.sums.items()},
        by_charge=_by_charge(kept, drop, int(bins.updates.sum())),
    )


def _by_charge(snapshots: Sequence[Snapshot], drop: float, updates: int) -> ByCharge | None:
    """Pool the sums by charge, unless they fill too few blocks. The point's estimates rest on so many `updates`."""
    histograms, of_chains, estimators = [], [], []
    for snapshot in snapshots:
        for resolved, is_current in _charge_bins(snapshot):
            kept, its_updates = resolved.after(drop * snapshot.bins.updates)
            if len(its_updates):
                bins = copies_as_streams({"sums": kept.sums}, its_updates, resolved.length).joined(resolved.length)
                histograms.append(replace(kept, sums=bins.sums["sums"]))
                of_chains.append(Blocks(bins.updates / resolved.copies, copy=bins.stream, stream=0 * bins.stream))
                estimators.append(is_current)
    if not of_chains:
        return None
    blocks = Blocks.concatenated(of_chains)
    starts = blocks.starts_for_at_most(2 * MOST_BINS)
    blocks, joined = blocks.joined(starts), stacked(matched(histograms, estimators)).grouped(starts)
    if len(blocks) < FEWEST_RESOLVED or blocks.weight.sum() < FEWEST_BINS:  # A bin has one update or more.
        return None
    point, early = snapshots[0].point, [_bins_without_charge(each, drop) for each in snapshots]
    rest = [bins for bins in early if bins.updates]
    return ByCharge(
        replace(joined, sums=joined.sums.astype(np.float32)),
        blocks.weight,
        analyse(point, formulas(point), rest).estimates if rest else {},
        blocks.copy,
        blocks.stream,
        share=blocks.weight.sum() / updates,
    )


def _charge_bins(snapshot: Snapshot) -> list[tuple[ChargeBins, bool]]:
    """List a chain's sums by charge in the order of time, and say of each whether it has today's estimator."""
    if not (latest := snapshot.by_charge):
        return []
    is_current = ESTIMATOR["hybrid"] + "tries" in snapshot.bins.sums
    return [(latest.earlier, False), (latest, is_current)] if latest.earlier else [(latest, is_current)]


def _bins_without_charge(snapshot: Snapshot, drop: float) -> Bins:
    """Give the bins from before the chain kept its sums by charge."""
    bins, kept = snapshot.bins, kept_slots(snapshot.bins, drop)
    earliest = snapshot.by_charge and (snapshot.by_charge.earlier or snapshot.by_charge)
    stop = earliest.skipped // bins.length if earliest else bins.closed
    sums = {name: values[kept.start :] for name, values in bins.sums.items()}
    return Bins(sums, bins.length, max(stop - kept.start, 0), 0 if snapshot.by_charge else bins.filled)


def target(point: Point, streams: Sequence[Bins], by_copy: Sequence[Bins | None] = ()) -> Estimate:
    """Give the estimate that `stop: {error}` watches. Its error is that of the final result, or larger.

    A run that is watched would end on the first lucky dip of its error. So this one warns while the run is short, and
    where there are no copies to check the bins, it takes the largest error that any bin length gives.
    """
    measured = [number for number, bins in enumerate(streams) if bins.updates]
    if not measured:
        return UNMEASURED_YET
    streams = [streams[i] for i in measured]
    by_copy = [by_copy[i] for i in measured] if by_copy else ()
    if point.correlators:
        streams = [replace(bins, sums=_small(bins.sums)) for bins in streams]
    found = analyse(point, formulas(point)[:1], streams, by_copy)
    name = watched_name(point)
    estimate = found.estimates[name].with_warning(*found.estimates[target_name(point)].warnings)
    if found.blocked.copies < COPIES and estimate.error > 0:
        with np.errstate(all="ignore"):
            binnings = binning_analysis(found.bins, found.influences[name][:, None])
        estimate = estimate.widened(max(1, *(math.sqrt(each.variance[0]) / estimate.error for each in binnings)))
    if found.bins.updates.sum() < UPDATES_TO_STOP and not estimate.warnings:
        return estimate.with_warning(TOO_SHORT("the error is still uncertain"))
    return estimate


def _small(sums: Arrays) -> Arrays:
    return {name: values for name, values in sums.items() if values[0].size <= SMALL}
