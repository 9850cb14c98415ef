"""The errors of a reweighted value, and its correlations with the estimates of the point that it comes from.

The sums by charge have fewer and longer blocks than the point's own tallies, but hold the same measurements. So a
reweighted value is regressed on the point's own observables. What follows them takes their deviations, and the
residual is a source of its own.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from entworm.statistics import jackknife
from entworm.statistics.blocks import Blocks
from entworm.statistics.estimate import Estimate
from entworm.statistics.scatter import ErrorMap


@dataclass(frozen=True, eq=False)
class ReweightingErrors:
    source: Hashable  # of the residual
    error_map: ErrorMap
    own: Sequence[Estimate]  # the point's own observables
    influences: np.ndarray  # [block, i]: on the same observables, from the sums by charge
    share: float  # those sums' share of the measurements behind `own`

    @classmethod
    def of(cls, source: Hashable, blocks: Blocks, own: Sequence[Estimate], rows: np.ndarray, share: float) -> Self:
        """Take the jackknife's rows[row, i]: first for each of `own`, then for other observables that may be slow."""
        influences = jackknife.influences(rows, blocks.weight)
        return cls(source, ErrorMap.of(blocks, influences.T), own, influences[:, : len(own)], min(share, 1))

    def noise(self, rows: np.ndarray) -> dict[Hashable, np.ndarray]:
        """Give the deviations [i, block] of the values rows[0, i], from their rows of `leave_one_out`."""
        blocks = self.error_map.blocks
        influences, root = jackknife.influences(rows, blocks.weight), np.sqrt(blocks.share)[:, None]
        slopes = np.linalg.pinv(np.nan_to_num(self.influences) / root) @ (influences / root)
        # Measurements that the sums by charge lack make them noisier than the point, and independently so.
        residual = influences - (1 - math.sqrt(1 - self.share)) * self.influences @ slopes
        noise = {self.source: self.error_map(residual).T}
        for slope, estimate in zip(slopes, self.own, strict=True):
            for source, deviations in estimate.noise.items():
                noise[source] = noise.get(source, 0.0) + np.outer(slope, deviations)
        return noise
