"""Reasons not to trust an estimate. Each statistical test raises a false alarm once in some thousands."""

from typing import Any

import numpy as np

from entworm.statistics.autocorrelation import Rung
from entworm.statistics.pool import FEWEST_BINS

ALARM = 3.5  # standard deviations
FEWEST_INDEPENDENT = 50  # measurements, that is a run of 100 tau_int
FEWEST_EVENTS = 8
FEWEST_ROUND_TRIPS = 20
STREAMS_DISAGREE = "streams disagree"


def from_bins(rungs: list[Rung]) -> dict[str, np.ndarray]:
    """For each warning, which observables earn it. Their errors come from the last rung."""
    finest, used = rungs[0], rungs[-1]
    if used.bins.count < FEWEST_BINS:
        return {f"too few bins ({used.bins.count})": np.ones(len(used.variance), bool)}
    independent = finest.bins.count * finest.variance / used.variance
    correlated = (finest.correlation > ALARM) & (independent < FEWEST_INDEPENDENT)
    # (Σx²)²/Σx⁴ counts the bins that carry the variance: k if it all comes from k equal spikes, and a third of
    # the bins if they are Gaussian.
    events = (finest.influence**2).sum(axis=0) ** 2 / (finest.influence**4).sum(axis=0)
    # A drift, or a difference between streams, is judged against the scatter within a stream: that needs four bins.
    streams = used.bins.stream[-1] + 1
    within = next((rung for rung in reversed(rungs) if len(rung.influence) >= 4 * streams), finest)
    return {
        "bins too short for the autocorrelation": correlated | (rungs[-2:][0].correlation > ALARM),
        "drifts": _drift(within) > ALARM,
        STREAMS_DISAGREE: _disagreement(within) > ALARM,
        "rests on a few rare events": events < min(FEWEST_EVENTS, finest.bins.count / 16),
    }


def from_round_trips(round_trips: float, streams: int) -> str:
    needed = max(FEWEST_ROUND_TRIPS, streams)
    return f"too few round trips of the boundary ({round_trips:.0f} of {needed})" if round_trips < needed else ""


def from_value(value: Any, error: Any, may_be_constant: bool) -> str:
    undetermined = np.count_nonzero(~np.isfinite(value + error))
    if np.ndim(value):
        return f"{undetermined} of {value.size} entries are not determined" if undetermined else ""
    if undetermined:
        return "not determined by the data"
    return "never changed, so its error is unknown" if error == 0 and not may_be_constant else ""


def f_test(ratio: np.ndarray, ours: int, theirs: int) -> np.ndarray:
    """In standard deviations, for the ratio of two variances with these degrees of freedom.

    This is Paulson's normal form of the F distribution, which spares the compute ranks scipy.
    """
    root, a, b = np.cbrt(ratio), 2 / (9 * ours), 2 / (9 * theirs)
    return ((1 - b) * root - (1 - a)) / np.sqrt(a + b * root**2)


def _drift(rung: Rung) -> np.ndarray:
    """How well a slope along the streams fits, or a decay from their start."""
    updates, (before, whole) = rung.bins.updates, rung.bins.progress
    progress = (before + updates / 2) / whole
    shapes = np.stack([progress, np.exp(-8 * progress), np.exp(-32 * progress)])
    shapes -= np.average(shapes, axis=1, weights=updates, keepdims=True)
    explained = (shapes @ rung.influence) ** 2 / (shapes**2 @ updates)[:, None]
    return _significance(rung, explained.max(axis=0), parameters=1)


def _disagreement(rung: Rung) -> np.ndarray:
    """How well a mean of its own for each stream fits."""
    starts = np.flatnonzero(rung.bins.progress[0] == 0)
    explained = (1 / np.add.reduceat(rung.bins.updates, starts)) @ np.add.reduceat(rung.influence, starts) ** 2
    return _significance(rung, explained, parameters=len(starts) - 1)


def _significance(rung: Rung, explained: np.ndarray, parameters: int) -> np.ndarray:
    """An F test, in standard deviations, of a fit that explains so much of the bins' sum of squares."""
    freedom = len(rung.influence) - 1 - parameters
    if min(parameters, freedom) < 1:
        return np.zeros_like(explained)
    total = (1 / rung.bins.updates) @ rung.influence**2
    return f_test(explained / parameters * freedom / np.maximum(total - explained, 1e-12 * total), parameters, freedom)
