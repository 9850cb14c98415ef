"""The one rule by which the scatter of blocks becomes errors and covariances.

Joined blocks give a squared error at each *level*: short stretches, longer ones, whole copies, whole streams. A higher
level sees slower modes, but has fewer members and is noisier. The levels are averaged, each with the probability that
it is the lowest one whose members are independent. Every level holds the scatter of the copies and of the streams.

A *band* is the scatter among those members of one level that the next level joins, as in a nested analysis of variance.
The bands are orthogonal, and a level's squared error is the mean square of its own band and all higher ones.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from entworm.statistics.blocks import Blocks

EXCESSES = np.array([2, 4, 8, 16])  # the factors by which a slow mode may raise the variance, all equally likely
ODDS_OF_COPIES = 0.7  # the prior odds that whole copies scatter more than their stretches allow
ODDS_OF_OTHERS = 0.4  # the same for any other level
FEW = 7  # A level with fewer degrees of freedom, such as that of two streams, needs much more evidence.
DEPENDENT = 1e-6  # A remainder below this share of an observable is rounding.


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """This linear map turns the influences of the blocks on an observable into the observable's deviations.

    Observables differ in their slow modes, so they are split into uncorrelated components, each of which weighs the
    levels by its own scatter. Since the map is linear, a formula has the same error however it is put together.
    """

    blocks: Blocks
    components: np.ndarray  # [component, block]: orthonormal
    deviations: np.ndarray  # [component, block]
    weights: np.ndarray  # of the bands, for whatever lies outside the components: those of the slowest component

    @classmethod
    def of(cls, blocks: Blocks, influences: Iterable[np.ndarray]) -> "ErrorMap":
        """Take one component from each of these observables in turn, by Gram-Schmidt orthogonalisation."""
        components = deviations = np.zeros((0, len(blocks)))
        if len(blocks) < 2:
            return cls(blocks, components, deviations, np.empty(0))
        weights = []
        for influence in influences:
            whole = _whitened(blocks, influence[:, None])[:, 0]
            rest = whole - components.T @ (components @ whole)
            rest -= components.T @ (components @ rest)  # A second pass removes the rounding of the first.
            if np.linalg.norm(rest) > DEPENDENT * np.linalg.norm(whole):
                component = rest / np.linalg.norm(rest)
                bands = np.hstack(list(_bands(blocks, component[:, None])))
                weights.append(_band_weights(blocks, (bands**2).sum(axis=0)))
                components = np.vstack([components, component])
                deviations = np.vstack([deviations, bands @ np.sqrt(weights[-1])])
        even = np.full(len(blocks.levels), 1 / (len(blocks) - 1))
        return cls(blocks, components, deviations, min(weights, key=lambda each: each[0], default=even))

    def __call__(self, influences: np.ndarray) -> np.ndarray:
        """Give the deviations. They run along the first axis, as the blocks do."""
        if len(self.blocks) < 2:
            return np.full(influences.shape, np.nan)
        whole = _whitened(self.blocks, influences.reshape(len(influences), -1))
        overlaps = self.components @ whole
        found = self.deviations.T @ overlaps
        for weight, band in zip(self.weights, _bands(self.blocks, whole - self.components.T @ overlaps), strict=True):
            found += np.sqrt(weight) * band
        return _centred(self.blocks, found).reshape(influences.shape)


def variance(blocks: Blocks, influence: np.ndarray) -> float:
    """Give the squared error of one observable by itself."""
    return float((ErrorMap.of(blocks, [influence])(influence) ** 2).sum())


def _band_weights(blocks: Blocks, squares: np.ndarray) -> np.ndarray:
    """Give the factor on each band's sum of squares in the squared error."""
    freedom = np.array([len(starts) - 1 for starts in blocks.levels])
    squares = np.cumsum(squares[::-1])[::-1]
    prior = np.where(freedom == blocks.copy[-1], ODDS_OF_COPIES, ODDS_OF_OTHERS) * np.minimum(freedom / FEW, 1) ** 2
    probability = np.zeros(len(freedom))
    probability[0] = 1
    # From the bottom up, each level keeps its probability or hands it to a higher one that scatters more.
    for level in range(len(freedom) - 1):
        log_odds = np.append(0, np.log(prior[level + 1 :]) + _log_evidence(squares[level:], freedom[level:]))
        shared = probability[level] * np.exp(log_odds - np.logaddexp.reduce(log_odds))
        probability[level] = 0
        probability[level:] += shared
    # The variance of eight copies is often too small. Student's factor gives the pulls their unit width back.
    student = np.where(freedom < 2 * FEW, 1 + 2 / (np.maximum(freedom, FEW) - 2), 1)
    return np.cumsum(probability * student / freedom)


def _log_evidence(squares: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """For each level above the first, take Bayes' factor for its members scattering more than the first one's allow."""
    share = squares[1:, None] / max(squares[0], np.finfo(float).tiny)
    logs = -freedom[1:, None] / 2 * np.log(EXCESSES) - freedom[0] / 2 * np.log1p(share * (1 / EXCESSES - 1))
    return np.logaddexp.reduce(logs, axis=1) - np.log(len(EXCESSES))


def _whitened(blocks: Blocks, influences: np.ndarray) -> np.ndarray:
    """Scale the influences so that each scatters as much as the whole mean, if the blocks are independent."""
    return (influences - np.outer(blocks.share, influences.sum(axis=0))) / np.sqrt(blocks.share)[:, None]


def _bands(blocks: Blocks, whitened: np.ndarray) -> Iterator[np.ndarray]:
    """Split the influences into their bands, from the lowest level up."""
    root = np.sqrt(blocks.share)[:, None]

    def averaged(starts: np.ndarray) -> np.ndarray:
        means = np.add.reduceat(root * whitened, starts) / np.add.reduceat(root**2, starts)
        return root * np.repeat(means, np.diff(starts, append=len(blocks)), axis=0)

    for finer, coarser in pairwise(map(averaged, [*blocks.levels, np.zeros(1, int)])):
        yield finer - coarser


def _centred(blocks: Blocks, deviations: np.ndarray) -> np.ndarray:
    """Reflect the deviations so that they sum to zero, as those of jackknife samples do. No covariance changes."""
    normal = np.sqrt(blocks.share) + 1 / np.sqrt(len(blocks))
    return deviations - np.outer(normal, 2 * (normal @ deviations) / (normal @ normal))
