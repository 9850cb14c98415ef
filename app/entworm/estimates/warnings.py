"""Reasons not to trust an estimate. Each statistical test raises a false alarm once in some thousands."""

import numpy as np

from entworm.estimates.autocorrelation import Rung
from entworm.estimates.pool import FEWEST_BINS

ALARM = 3.5  # standard deviations
FEWEST_INDEPENDENT = 50  # measurements, that is a run of 100 tau_int
FEWEST_EVENTS = 8
FEWEST_ROUND_TRIPS = 20


def from_bins(rungs: list[Rung]) -> dict[str, np.ndarray]:
    """For each warning, which observables earn it. The last rung has the bins of the jackknife."""
    finest, used = rungs[0], rungs[-1]
    if used.bins.count < FEWEST_BINS:
        return {f"too few bins ({used.bins.count})": np.ones(len(used.variance), bool)}
    independent = finest.bins.count * finest.variance / used.variance
    correlated = (finest.correlation > ALARM) & (independent < FEWEST_INDEPENDENT)
    # Poisson events, each in a bin of its own, give their number here; Gaussian bins give a third of theirs.
    events = (finest.influence**2).sum(axis=0) ** 2 / (finest.influence**4).sum(axis=0)
    before, whole = used.bins.progress
    progress = (before + used.bins.updates / 2) / whole
    streams = used.bins.stream[-1] + 1
    within = next((rung for rung in reversed(rungs) if len(rung.influence) >= 4 * streams), finest)
    return {
        "bins too short for the autocorrelation": correlated | (rungs[-2:][0].correlation > ALARM),
        "drifts": (_disagreement(used, progress < 1 / 2) > ALARM) | (_disagreement(used, progress < 1 / 8) > ALARM),
        "streams disagree": _disagreement(within, within.bins.stream) > ALARM,
        "rests on a few rare events": events < min(FEWEST_EVENTS, finest.bins.count / 16),
    }


def from_round_trips(round_trips: float, streams: int) -> str:
    needed = max(FEWEST_ROUND_TRIPS, streams)
    return f"too few round trips of the boundary ({round_trips:.0f} of {needed})" if round_trips < needed else ""


def from_value(value: np.ndarray, error: np.ndarray, may_be_constant: bool) -> str:
    undetermined = np.count_nonzero(~np.isfinite(value + error))
    if np.ndim(value):
        return f"{undetermined} of {value.size} entries are not determined" if undetermined else ""
    if undetermined:
        return "not determined by the data"
    return "never changed, so its error is unknown" if error == 0 and not may_be_constant else ""


def _disagreement(rung: Rung, group: np.ndarray) -> np.ndarray:
    """By how many standard deviations the groups of bins differ: an analysis of variance."""
    updates = rung.bins.updates
    member = np.unique(group, return_inverse=True)[1]
    weights = np.bincount(member, updates)
    if not 1 < len(weights) < len(updates):
        return np.zeros(len(rung.variance))
    sums = np.zeros((len(weights), len(rung.variance)))
    np.add.at(sums, member, rung.influence)
    means = sums / weights[:, None]
    between, within = len(weights) - 1, len(updates) - len(weights)
    scatter = updates @ (rung.influence / updates[:, None] - means[member]) ** 2 / within
    root = np.cbrt(np.minimum(weights @ means**2 / between / scatter, 1e30))
    # Paulson's normal form of the F distribution, which spares the compute ranks scipy.
    a, b = 2 / (9 * between), 2 / (9 * within)
    return ((1 - b) * root - (1 - a)) / np.sqrt(a + b * root**2)
