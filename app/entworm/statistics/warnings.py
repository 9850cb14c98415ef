"""The statistical reasons not to trust an error. A large error is none of them.

Each check gives a warning, or an empty text if all is well.
"""

from typing import Any

import numpy as np

from entworm.causes import DISAGREEMENT, DRIFT, FROZEN, NEVER_CHANGED, TOO_SHORT
from entworm.statistics import scatter
from entworm.statistics.autocorrelation import Binning
from entworm.statistics.blocks import Blocks
from entworm.statistics.pool import FEWEST_BINS, Pool

DRIFT_LIMIT = 4.0  # standard deviations
SLOW = 2.0  # A variance below so many times that of the shortest bins shows no autocorrelation beyond noise.
FEWEST_IN_A_COPY = 2  # With fewer independent measurements, a copy may not have forgotten its start.
FEWEST_IN_A_STREAM = 8  # A stream without copies needs more: its thermalisation speeds up no slow mode.
FEWEST_INDEPENDENT = 50  # So many are needed in all, if the copies are too few to give the error themselves.
FEWEST_EVENTS = 8
FEWEST_ROUND_TRIPS = 20
RAREST_FLIPS = 1e-4  # Below this acceptance, the boundary counts as frozen.
DECAY_RATES = np.array([8, 32])  # of a start out of equilibrium, in units of the run's inverse length

RARE = TOO_SHORT("rests on a few rare events")


def check_bin_count(bins: int) -> str:
    return TOO_SHORT(f"too few bins ({bins})") if bins < FEWEST_BINS else ""


def check_autocorrelation(bins: Pool, naive: float, variance: float, copies: int) -> str:
    """Warn of too few independent measurements. `naive` is the variance that would hold for independent bins."""
    if not variance > SLOW * naive:
        return ""
    streams = bins.stream[-1] + 1
    independent = bins.count / streams * naive / variance  # in each copy
    who, fewest = ("independent copies", FEWEST_IN_A_COPY) if copies > streams else ("streams", FEWEST_IN_A_STREAM)
    if copies > 1 and independent < fewest:
        return DISAGREEMENT(f"{who} disagree (run longer, and thermalise longer if that does not help)")
    if copies <= scatter.FEW and independent * copies < FEWEST_INDEPENDENT:
        return TOO_SHORT("bins too short for the autocorrelation")
    return ""


def are_rare(finest: Binning) -> np.ndarray:
    """Tell for each observable whether a few bins carry all its variance.

    (Σx²)²/Σx⁴ counts those bins: it is k for k equal spikes, and a third of all bins if they are Gaussian.
    """
    events = (finest.influence**2).sum(axis=0) ** 2 / (finest.influence**4).sum(axis=0)
    return events < min(FEWEST_EVENTS, finest.bins.count / 16)


def drift_shapes(before: np.ndarray, updates: np.ndarray, whole: Any) -> np.ndarray:
    """Average three forms of drift over each bin, as [bin, shape]: a linear one, and two decays from the start."""
    start, end = (before / whole)[:, None], ((before + updates) / whole)[:, None]
    decays = (np.exp(-DECAY_RATES * start) - np.exp(-DECAY_RATES * end)) / (DECAY_RATES * (end - start))
    return np.hstack([(start + end) / 2, decays])


def check_drift(bins: Pool, influence: np.ndarray, blocks: Blocks, of_blocks: np.ndarray, shapes: np.ndarray) -> str:
    """Fit the best of the `drift_shapes` to the bins, and judge it by the scatter that it leaves in the blocks.

    `influence` is that of the bins. `of_blocks` is that of the blocks, and `shapes` are the blocks' drift shapes.
    """
    share, (before, whole) = bins.updates / bins.updates.sum(), bins.progress
    bin_shapes = drift_shapes(before, bins.updates, whole)
    means = share @ bin_shapes
    norms = share @ (bin_shapes - means) ** 2
    amplitudes = np.where(norms > 1e-12, influence @ (bin_shapes - means) / norms, 0)
    explained = amplitudes**2 * norms
    best = np.argmax(explained)
    residuals = of_blocks - amplitudes[best] * blocks.share * (shapes[:, best] - means[best])
    return DRIFT("drifts") if explained[best] > DRIFT_LIMIT**2 * scatter.variance(blocks, residuals) else ""


def check_round_trips(round_trips: float, streams: int, accepted: float = 0, attempts: float = 0) -> str:
    if round_trips < FEWEST_ROUND_TRIPS and accepted + 1 < RAREST_FLIPS * attempts:
        return FROZEN(f"the boundary hardly ever moved ({accepted:.0f} flips in {attempts:.0f} attempts)")
    needed = max(FEWEST_ROUND_TRIPS, streams)
    if round_trips < needed:
        return TOO_SHORT(f"too few round trips of the boundary ({round_trips:.0f} of {needed})")
    return ""


def check_value(value: Any, error: Any, may_be_constant: bool) -> str:
    undetermined = np.count_nonzero(~np.isfinite(value + error))
    if np.ndim(value):
        return TOO_SHORT(f"{undetermined} of {value.size} entries are not determined") if undetermined else ""
    if undetermined:
        return TOO_SHORT("not determined by the data")
    return NEVER_CHANGED("never changed, so its error is unknown") if error == 0 and not may_be_constant else ""
