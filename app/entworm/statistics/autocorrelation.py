"""How long the bins must be, from `jackknife.influences`: what each bin adds to each observable's fluctuation."""

import math
from dataclasses import dataclass

import numpy as np

from entworm.statistics import jackknife
from entworm.statistics.pool import FEWEST_BINS, Pool

SIGNIFICANT = 2.0  # standard deviations
ALIKE = 0.5  # observables more correlated than this share their bin length
MOST_RUNGS_APART = 2


@dataclass(frozen=True, eq=False)
class Rung:
    """One bin length, and what it shows for each observable."""

    bins: Pool
    influence: np.ndarray
    variance: np.ndarray
    correlation: np.ndarray  # of neighbouring bins, in standard deviations of what independent bins would show


def ladder(bins: Pool, influence: np.ndarray, fewest: int = FEWEST_BINS) -> list[Rung]:
    """The bins as they are, then doubled in length for as long as `fewest` remain."""
    bins = bins.holding({"influence": influence})
    rungs = [rung(bins)]
    while (longer := bins.joined(2 * bins.length)).count >= fewest and len(longer.updates) < len(bins.updates):
        bins = longer
        rungs.append(rung(bins))
    return rungs


def long_enough(rungs: list[Rung], shortest: int) -> tuple[list[Rung], list[int]]:
    """The rungs up to the highest that is needed, and for each observable the index of its own.

    An observable's bins are doubled until neighbours show no correlation, and then once more: a correlation too weak
    to detect still makes the error too small, and the last doubling halves that bias. No bin is below `shortest`.
    """
    finest, top = rungs[0], len(rungs) - 1
    if shortest > rungs[top].bins.length:
        longest = rung(finest.bins.joined(math.ceil(shortest / finest.bins.length) * finest.bins.length))
        return [*rungs, longest], [top + 1] * len(finest.variance)
    correlated = np.array([each.correlation > SIGNIFICANT for each in rungs])
    heights = np.minimum(np.cumprod(correlated, axis=0).sum(axis=0) + 1, top)
    # Noise can hide a slow mode. So an observable takes bins as long as those of any that it is correlated with,
    # and at most MOST_RUNGS_APART doublings shorter than those of the slowest.
    products = finest.influence.T @ finest.influence
    follows = products**2 > ALIKE**2 * np.outer(products.diagonal(), products.diagonal())
    heights = np.maximum(heights, (follows * heights).max(axis=1))
    lowest = max(heights.max() - MOST_RUNGS_APART, sum(each.bins.length < shortest for each in rungs))
    heights = np.maximum(heights, lowest)
    return rungs[: heights.max() + 1], heights.tolist()


def tau_int(error: float, single_variance: float, finest: Rung, column: int) -> float:
    """In updates, from the error of the mean and the variance of a single update."""
    updates = finest.bins.updates
    # The single updates may have missed a rare event, but they cannot scatter less than the means of bins.
    return float(error**2 * updates.sum() / (2 * np.maximum(single_variance, finest.variance[column] * len(updates))))


def rung(bins: Pool) -> Rung:
    influence = bins.sums["influence"]
    neighbours = bins.stream[1:] == bins.stream[:-1]
    share = bins.updates / bins.updates.sum()
    covariance = (influence[1:] * influence[:-1])[neighbours].sum(axis=0) / (influence**2).sum(axis=0)
    # Subtracting the mean gives independent bins a covariance of -pairs.
    pairs = (share[1:] * share[:-1])[neighbours].sum()
    return Rung(bins, influence, jackknife.variance(influence, bins.updates), (covariance + pairs) / np.sqrt(pairs))
