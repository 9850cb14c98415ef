"""The free model for any region, from determinants: its entropy, its charge sectors, and the canonical ensemble."""

import itertools

import numpy as np

from exact import free

ANGLES = 48  # of a Fourier transform, which is exact up to the weight of charges this far apart


def entropy(point, mask):
    empty, joined = (free.hops(point.space, point.nt, point.replicas, each) for each in (0, mask))
    return (free.log_z(point.model, empty, point.mu) - free.log_z(point.model, joined, point.mu)) / (point.replicas - 1)


def _twisted(point, mask, replicas, links, phases):
    """The charged partition function, with a phase on each of the sets of temporal links."""
    *spatial, time = (hop.toarray() for hop in free.hops(point.space, point.nt, replicas, mask))
    factor = np.exp(point.mu + 1j * sum(phase * chosen.ravel() for phase, chosen in zip(phases, links, strict=True)))
    hopping = sum(hop + hop.T for hop in spatial) + factor[:, None] * time + time.T / factor
    return 1 / np.linalg.det(np.identity(len(time)) - point.model.kappa / 2 * hopping)


def _at_time(point, mask, replicas, t):
    return mask[..., None] & (np.arange(replicas * point.nt) == t)


def distribution(point, mask, replicas):
    """q -> p_r[q]"""
    links = [_at_time(point, mask, replicas, point.nt - 1)]
    z = [_twisted(point, mask, replicas, links, [2 * np.pi * n / ANGLES]) for n in range(ANGLES)]
    p = (np.fft.fft(z) / z[0]).real / ANGLES
    return {q: p[q] for q in range(-ANGLES // 2, ANGLES // 2)}


def canonical_z(point, mask, replicas, charge, angles=24):
    links = [_at_time(point, np.ones_like(mask), replicas, j * point.nt) for j in range(replicas)]
    grid = itertools.product(2 * np.pi * np.arange(angles) / angles, repeat=replicas)
    return np.mean([_twisted(point, mask, replicas, links, at) * np.exp(-1j * charge * sum(at)) for at in grid]).real
