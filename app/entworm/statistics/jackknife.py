"""The delete-one jackknife, for bins of unequal length. Bins run along the first axis.

An observable is evaluated on *rows*: row 0 is the whole run, and row i + 1 is the run without bin i. The *influence*
of a bin is what it adds to the observable's fluctuation. For a plain mean of n equal bins it is (x_i - mean) / n.
"""

import numpy as np


def jackknife_error(samples: np.ndarray) -> np.ndarray:
    """Give the standard error from `Estimate.samples`, or from any function of the samples of one point."""
    if len(samples) < 2:
        return np.full(samples.shape[1:], np.nan)
    return np.sqrt((len(samples) - 1) * np.var(samples - samples[0], axis=0))


def leave_one_out(bins: np.ndarray, total: np.ndarray | None = None) -> np.ndarray:
    """Give the rows of a sum. The total is by default that of the bins. A lone bin gives row 0 only."""
    total = bins.sum(axis=0, keepdims=True) if total is None else total[None]
    return np.concatenate([total, total - bins]) if len(bins) > 1 else total


def influences(rows: np.ndarray, updates: np.ndarray) -> np.ndarray:
    """Give each bin's influence. Influences sum to zero, and those of neighbours add up when bins are joined."""
    if len(updates) < 2:
        return np.full_like(rows, np.nan)
    return (rows[0] - rows[1:]) * _share_of_others(updates, rows.ndim)


def variance(influence: np.ndarray, updates: np.ndarray) -> np.ndarray:
    """Give the squared error that follows if the bins are independent."""
    return (influence**2 / _share_of_others(updates, influence.ndim)).sum(axis=0)


def as_samples(value: float | np.ndarray, deviations: np.ndarray) -> np.ndarray:
    """Make samples for which `jackknife_error` gives the length of the deviations. These must sum to zero."""
    if len(deviations) < 2:
        return deviations[:0]
    return value - deviations * np.sqrt(len(deviations) / (len(deviations) - 1))


def _share_of_others(updates: np.ndarray, ndim: int) -> np.ndarray:
    return (1 - updates / updates.sum()).reshape(-1, *[1] * (ndim - 1))
