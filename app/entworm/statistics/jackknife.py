"""The delete-one jackknife, for bins of unequal length. Bins run along the first axis."""

import numpy as np


def jackknife_error(samples: np.ndarray) -> np.ndarray:
    """The standard error from `Estimate.samples`, or from any function of the samples of one point."""
    if len(samples) < 2:
        return np.full(samples.shape[1:], np.nan)
    return np.sqrt((len(samples) - 1) * np.var(samples - samples[0], axis=0))


def leave_one_out(bins: np.ndarray, total: np.ndarray | None = None) -> np.ndarray:
    """Row 0 is the total, by default that of the bins, and row i + 1 lacks bin i. A lone bin gives row 0 only."""
    total = bins.sum(axis=0, keepdims=True) if total is None else total[None]
    return np.concatenate([total, total - bins]) if len(bins) > 1 else total


def influences(rows: np.ndarray, updates: np.ndarray) -> np.ndarray:
    """What each bin adds to an observable's fluctuation, from its values on the rows of `leave_one_out`.

    Influences sum to zero, and those of neighbours add up when bins are joined.
    """
    if len(updates) < 2:
        return np.full_like(rows, np.nan)
    return (rows[0] - rows[1:]) * _rest(updates, rows.ndim)


def variance(influence: np.ndarray, updates: np.ndarray) -> np.ndarray:
    """The squared error, if the bins are independent."""
    return (influence**2 / _rest(updates, influence.ndim)).sum(axis=0)


def samples(rows: np.ndarray, updates: np.ndarray) -> np.ndarray:
    """The delete-one values, stretched so that the formula for equal bins holds. Equal bins leave them as they are."""
    if len(updates) < 2:
        return rows[1:]
    return rows[0] + (rows[1:] - rows[0]) * np.sqrt(_rest(updates, rows.ndim) / (1 - 1 / len(updates)))


def as_samples(value: float | np.ndarray, deviations: np.ndarray) -> np.ndarray:
    """Make samples for which `jackknife_error` gives the length of the deviations. These must sum to zero."""
    if len(deviations) < 2:
        return deviations[:0]
    return value - deviations * np.sqrt(len(deviations) / (len(deviations) - 1))


def _rest(updates: np.ndarray, ndim: int) -> np.ndarray:
    return (1 - updates / updates.sum()).reshape(-1, *[1] * (ndim - 1))
