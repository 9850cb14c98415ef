"""How long the bins must be. Works on influences[bin, observable], held in a pool."""

from dataclasses import dataclass

import numpy as np

from entworm.estimates import jackknife
from entworm.estimates.pool import FEWEST_BINS, Pool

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


def long_enough(rungs: list[Rung]) -> int:
    """The rung above the first where no observable is correlated.

    A correlation just too weak to be seen still hides some of the error; the extra doubling halves that.
    """
    clean = (index for index, each in enumerate(rungs) if not np.any(each.correlation > SIGNIFICANT))
    return min(next(clean, len(rungs)) + 1, len(rungs) - 1)


def tau_int(single_variance: np.ndarray, rungs: list[Rung]) -> np.ndarray:
    """In updates, from the variance of a single update and that of the mean on the last rung."""
    finest, updates = rungs[0], rungs[0].bins.updates
    # The single updates may have missed a rare event, but they cannot scatter less than the means of bins.
    return rungs[-1].variance * updates.sum() / (2 * np.maximum(single_variance, finest.variance * len(updates)))


def rung(bins: Pool) -> Rung:
    influence = bins.sums["influence"]
    neighbours = bins.stream[1:] == bins.stream[:-1]
    share = bins.updates / bins.updates.sum()
    covariance = (influence[1:] * influence[:-1])[neighbours].sum(axis=0) / (influence**2).sum(axis=0)
    # Subtracting the mean gives independent bins a covariance of -pairs.
    pairs = (share[1:] * share[:-1])[neighbours].sum()
    return Rung(bins, influence, jackknife.variance(influence, bins.updates), (covariance + pairs) / np.sqrt(pairs))
