"""The statistical reasons not to trust an error. A large error is none of them."""

from typing import Any

import numpy as np

from entworm.causes import DISAGREEMENT, DRIFT, NEVER_CHANGED, TOO_SHORT
from entworm.statistics import scatter
from entworm.statistics.autocorrelation import Rung
from entworm.statistics.blocks import Blocks
from entworm.statistics.pool import FEWEST_BINS, Pool

ALARM = 4.0  # standard deviations
SLOW = 2.0  # times the variance that the shortest bins show; a smaller excess may be noise
FEWEST_IN_A_COPY = 2  # independent measurements; with fewer, it may not have left its start behind
FEWEST_IN_A_STREAM = 8  # the same without copies, where thermalisation moves no mode faster than the run does
FEWEST_INDEPENDENT = 50  # in all, if the copies are too few to give the error by themselves
FEWEST_EVENTS = 8
FEWEST_ROUND_TRIPS = 20
DECAYS = np.array([8, 32])  # of a start that was out of equilibrium, in units of the inverse length of the run

RARE = TOO_SHORT("rests on a few rare events")


def from_count(bins: int) -> str:
    return TOO_SHORT(f"too few bins ({bins})") if bins < FEWEST_BINS else ""


def from_slowness(bins: Pool, naive: float, variance: float, copies: int) -> str:
    """Warn of a run that holds too few independent measurements. `naive` is the variance if the bins were such."""
    if not variance > SLOW * naive:
        return ""
    streams = bins.stream[-1] + 1
    in_a_copy = bins.count / streams * naive / variance
    who, fewest = ("independent copies", FEWEST_IN_A_COPY) if copies > streams else ("streams", FEWEST_IN_A_STREAM)
    if copies > 1 and in_a_copy < fewest:
        return DISAGREEMENT(f"{who} disagree (run longer, and thermalise longer if that does not help)")
    if copies <= scatter.FEW and in_a_copy * copies < FEWEST_INDEPENDENT:
        return TOO_SHORT("bins too short for the autocorrelation")
    return ""


def are_rare(finest: Rung) -> np.ndarray:
    """Tell for each observable whether a few bins carry all its variance.

    (Σx²)²/Σx⁴ counts those bins: it is k for k equal spikes, and a third of all bins if they are Gaussian.
    """
    events = (finest.influence**2).sum(axis=0) ** 2 / (finest.influence**4).sum(axis=0)
    return events < min(FEWEST_EVENTS, finest.bins.count / 16)


def drift_shapes(before: np.ndarray, updates: np.ndarray, whole: Any) -> np.ndarray:
    """Give [bin, shape]: each bin's mean of a slope along its stream, and of two decays from the start."""
    start, end = (before / whole)[:, None], ((before + updates) / whole)[:, None]
    decays = (np.exp(-DECAYS * start) - np.exp(-DECAYS * end)) / (DECAYS * (end - start))
    return np.hstack([(start + end) / 2, decays])


def from_drift(bins: Pool, influence: np.ndarray, blocks: Blocks, of_blocks: np.ndarray, shapes: np.ndarray) -> str:
    """Fit the best of the `drift_shapes` to the bins, and judge it by the scatter that it leaves in the blocks."""
    share, (before, whole) = bins.updates / bins.updates.sum(), bins.progress
    fine = drift_shapes(before, bins.updates, whole)
    means = share @ fine
    norms = share @ (fine - means) ** 2
    sizes = np.where(norms > 1e-12, influence @ (fine - means) / norms, 0)
    best = np.argmax(sizes**2 * norms)
    left = of_blocks - sizes[best] * blocks.share * (shapes[:, best] - means[best])
    return DRIFT("drifts") if sizes[best] ** 2 * norms[best] > ALARM**2 * scatter.variance(blocks, left) else ""


def from_round_trips(round_trips: float, streams: int) -> str:
    needed = max(FEWEST_ROUND_TRIPS, streams)
    if round_trips < needed:
        return TOO_SHORT(f"too few round trips of the boundary ({round_trips:.0f} of {needed})")
    return ""


def from_value(value: Any, error: Any, may_be_constant: bool) -> str:
    undetermined = np.count_nonzero(~np.isfinite(value + error))
    if np.ndim(value):
        return TOO_SHORT(f"{undetermined} of {value.size} entries are not determined") if undetermined else ""
    if undetermined:
        return TOO_SHORT("not determined by the data")
    return NEVER_CHANGED("never changed, so its error is unknown") if error == 0 and not may_be_constant else ""
