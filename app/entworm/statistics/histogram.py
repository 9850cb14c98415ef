"""Histograms of an integer that is counted modulo their length, so that its mean need not be known beforehand."""

import numpy as np


def unwrapped(counts: np.ndarray, lowest: int) -> np.ndarray:
    """[..., i]: the counts of the value lowest + i."""
    return np.roll(counts, -lowest, axis=-1)


def lowest_value(counts: np.ndarray, near: float) -> int:
    """Where to start unwrapping: after the widest run of empty entries, and so that `near` lies within."""
    filled = np.flatnonzero(counts)
    start = filled[np.diff(filled, prepend=filled[-1] - len(counts)).argmax()]
    return int(round(near) - (round(near) - start) % len(counts))
