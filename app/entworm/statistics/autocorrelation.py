"""The binning analysis: how the error and the correlation of neighbouring bins change with the bin length."""

from dataclasses import dataclass

import numpy as np

from entworm.statistics import jackknife
from entworm.statistics.pool import FEWEST_BINS, Pool

SIGNIFICANT = 2.0  # standard deviations


@dataclass(frozen=True, eq=False)
class Binning:
    """A binning holds what the bins of one length show. The observables run along the last axis."""

    bins: Pool
    influence: np.ndarray  # [bin, observable], as jackknife.py defines it
    variance: np.ndarray  # the squared error, if these bins were independent
    correlation: np.ndarray  # of neighbouring bins, in standard deviations of what independent bins would show

    @classmethod
    def of(cls, bins: Pool, influence: np.ndarray) -> "Binning":
        neighbours = bins.stream[1:] == bins.stream[:-1]
        share = bins.updates / bins.updates.sum()
        lag_one = (influence[1:] * influence[:-1])[neighbours].sum(axis=0) / (influence**2).sum(axis=0)
        # For independent bins, that correlation has this variance, and minus this mean.
        null = (share[1:] * share[:-1])[neighbours].sum()
        return cls(bins, influence, jackknife.variance(influence, bins.updates), (lag_one + null) / np.sqrt(null))


def binning_analysis(bins: Pool, influence: np.ndarray, fewest: int = FEWEST_BINS) -> list[Binning]:
    """Take the bins as they are, and then double their length for as long as `fewest` remain."""
    bins, binnings = bins.holding({"influence": influence}), []
    while True:
        binnings.append(Binning.of(bins, bins.sums["influence"]))
        longer = bins.joined(2 * bins.length)
        if longer.count < fewest or len(longer.updates) == len(bins.updates):
            return binnings
        bins = longer


def independent_length(finest: Binning, shortest: int) -> int:
    """Find a length, of `shortest` or more, at which the bins are independent, or else the longest there is.

    They are doubled until neighbours show no correlation, and then once more, for one that is too weak to detect.
    """
    binnings = binning_analysis(finest.bins, finest.influence)
    correlated = np.array([each.correlation > SIGNIFICANT for each in binnings])
    doublings = np.cumprod(correlated, axis=0).sum(axis=0).max() + 1
    lengths = [each.bins.length for each in binnings[min(doublings, len(binnings) - 1) :]]
    return next((length for length in lengths if length >= shortest), shortest)


def tau_int(error: float, single_variance: float, finest: Binning, observable: int) -> float:
    """Give τ_int in updates, which is ½ for independent ones, from the error and the variance of a single update."""
    updates = finest.bins.updates
    # The single updates may have missed a rare event, but they cannot scatter less than the means of bins.
    single_variance = np.maximum(single_variance, finest.variance[observable] * len(updates))
    return float(error**2 * updates.sum() / (2 * single_variance))
