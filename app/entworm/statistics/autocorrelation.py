"""The autocorrelation along a chain, from `jackknife.influences`: what each bin adds to an observable."""

from dataclasses import dataclass

import numpy as np

from entworm.statistics import jackknife
from entworm.statistics.pool import FEWEST_BINS, Pool

SIGNIFICANT = 2.0  # standard deviations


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


def long_enough(finest: Rung, shortest: int) -> int:
    """Find a length, of `shortest` or more, at which the bins are independent for every observable.

    They are doubled until neighbours show no correlation, and then once more, for one that is too weak to detect.
    """
    rungs = ladder(finest.bins, finest.influence)
    if shortest > rungs[-1].bins.length:
        return shortest
    correlated = np.array([each.correlation > SIGNIFICANT for each in rungs])
    height = np.cumprod(correlated, axis=0).sum(axis=0).max() + 1
    return next(each.bins.length for each in rungs[min(height, len(rungs) - 1) :] if each.bins.length >= shortest)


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
