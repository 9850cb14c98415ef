"""Chains made of series whose mean and autocorrelation are known."""

import numpy as np
from scipy.signal import lfilter

from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.physics.tallies import MODE_WEIGHTS, MOVES
from entworm.sampling.chain import Snapshot
from entworm.statistics.bins import FIRST, MOST_SLOTS, Bins

POINT = Point("fixed", Model(2, 1.0), (2,), 2, mu=0.1)


def autoregressive(rng, size, tau_int=0.5):
    """Mean 0 and variance 1, so that the error of the mean is sqrt(2 tau_int / size)."""
    rho = (2 * tau_int - 1) / (2 * tau_int + 1)
    noise = rng.normal(size=size)
    noise[1:] *= np.sqrt(1 - rho**2)
    return lfilter([1.0], [1.0, -rho], noise)


def tallies(n, energy=None, point=POINT):
    """Those of each update of a fixed point, with `n` and `energy` as its observables."""
    n = np.asarray(n, float)[:, None]
    energy = n if energy is None else energy[:, None]
    sites = point.lattice.sites
    phi = np.zeros((len(n), point.model.N))
    return {"count": np.ones_like(n), "charge": sites * n, "energy": sites * energy, "winding2": 1 + n, "phi": phi}


def binned(each):
    """What Bins would hold after recording these updates, without the loop."""
    updates, length = len(next(iter(each.values()))), 1
    while updates >= MOST_SLOTS * length:
        length *= 2
    bins = Bins.like({name: np.zeros(values.shape[1:]) for name, values in each.items()})
    bins.length, (bins.closed, bins.filled) = length, divmod(updates, length)
    starts = np.arange(0, updates, length)
    for name, values in each.items():
        bins.sums[name][: len(starts)] = np.add.reduceat(values, starts)
        bins.sums[name + FIRST][: len(starts)] = values[starts]
    return bins


def snapshot_of_copies(n, energy=None, stream=0):
    """From the series [copy, update] of each copy of the lattice."""
    each = [tallies(own, None if energy is None else energy[copy]) for copy, own in enumerate(n)]
    apart = {name: np.stack([its[name] for its in each], axis=-1) for name in each[0]}
    bins = binned({name: values.sum(axis=-1) for name, values in apart.items()})
    apart |= {"updates": apart["count"], **dict.fromkeys((MOVES, MODE_WEIGHTS), 0 * apart["count"].repeat(5, axis=1))}
    by_copy = bins.coarse({name: values[0] for name, values in apart.items()})
    starts = np.arange(0, by_copy.updates, by_copy.length)
    for name, values in apart.items():
        by_copy.sums[name][: len(starts)] = np.add.reduceat(values[: by_copy.updates], starts)
    return Snapshot(POINT, 1, stream, True, {}, bins, 1.0, 0.5, by_copy=by_copy)


def snapshot(n, energy=None, stream=0, point=POINT):
    return Snapshot(point, 1, stream, len(n) > 0, {}, binned(tallies(n, energy, point)), 1e-3 * len(n), 0.5)
