"""On a very fine grid in μ, neighbours are joined into *bundles*, so that reweighting stays linear in the points.

Sums at μ, times exp[(μ₀ - μ)K] and any constant, are sums at μ₀. So a bundle is one run with its members as streams.
Its errors are those of all their data, but are not correlated with the members' own estimates.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from entworm.derived.mu_scans.reweighting import COUNT, PointHistogram, errors_of, in_cells
from entworm.results.point_result import ByCharge
from entworm.statistics.blocks import Blocks
from entworm.statistics.by_charge import MOST_BINS, matched, stacked

MOST_APART = 40  # An island of up to so many points has no bundles.
SPAN = 1.0  # A bundle's range in μ, times the width of K, is at most this.


def bundled(island: Sequence[PointHistogram]) -> list[PointHistogram]:
    """The two ends stay as they are, so that the curve keeps its range."""
    if len(island) <= MOST_APART:
        return list(island)
    inner = _neighbours(island[1:-1], most=math.ceil(len(island) / MOST_APART))
    return [island[0], *(_joined(members) if members[1:] else members[0] for members in inner), island[-1]]


def _neighbours(histograms: Sequence[PointHistogram], most: int) -> Iterator[list[PointHistogram]]:
    members: list[PointHistogram] = []
    for each in histograms:
        if members and (len(members) == most or (each.point.mu - members[0].point.mu) * each.width > SPAN):
            yield members
            members = []
        members.append(each)
    yield members


def _joined(members: list[PointHistogram]) -> PointHistogram:
    point, runs = members[len(members) // 2].point, [each.resolved for each in members]
    together = stacked(matched([run.histograms for run in runs], [each.point for each in members]))
    charges, sums = in_cells(point, together)
    steps = np.repeat([point.mu - each.point.mu for each in members], [len(run.updates) for run in runs])
    centre = np.average(charges, weights=sums[:, :, COUNT].sum(axis=(0, 2)))
    sums *= np.exp(np.outer(steps, charges - centre))[..., None, None]

    blocks = Blocks.concatenated([run.blocks for run in runs])
    starts = blocks.starts_for_at_most(2 * MOST_BINS)
    blocks, sums = blocks.joined(starts), np.add.reduceat(sums, starts)
    resolved = ByCharge(together.grouped(starts), blocks.weight, {}, blocks.copy, blocks.stream)
    errors = errors_of(point, resolved, charges, sums, {})
    warnings = {name: [w for each in members for w in each.warnings.get(name, ())] for name in members[0].warnings}
    return PointHistogram(point, charges, sums, errors, sum(each.independent for each in members), warnings, resolved)
