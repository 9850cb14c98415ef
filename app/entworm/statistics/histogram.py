"""Histograms of an integer that is counted modulo their length, so that its mean need not be known beforehand."""

import numpy as np


def unwrapped(counts: np.ndarray, lowest: int) -> np.ndarray:
    """Reorder a histogram so that entry i of its last axis counts the value lowest + i."""
    return np.roll(counts, -lowest, axis=-1)


def lowest_value(counts: np.ndarray, near: float) -> int:
    """Find the value that follows the widest run of empty entries, in the period that contains `near`."""
    filled = np.flatnonzero(counts)
    start = filled[np.diff(filled, prepend=filled[-1] - len(counts)).argmax()]
    return int(round(near) - (round(near) - start) % len(counts))
