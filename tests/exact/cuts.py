"""Entropies and charges of any region of the free model, from determinants on the links at the cut alone.

A phase z on the links that close time in A changes M on those links only, so det M(z) / det M needs the propagator
between their ends. Replica k of a Fourier transform over the replicas has z = exp(2πik/r).
"""

import functools

import numpy as np

PHASES = 32  # of the Fourier transform from a phase to the charge


@functools.cache
def propagator(kappa, space, nt, mu):
    """[Δt = 0, 1, -1][Δx], the inverse of `free.matrix`."""
    kinetic = sum(np.ix_(*(np.cos(2 * np.pi * np.arange(n) / n) for n in space)))
    energy = np.arccosh(1 / kappa - kinetic)
    ways = [(energy - mu, (0, 1, nt - 1)), (energy + mu, (nt, nt - 1, 1))]
    modes = sum(np.array([np.exp(-rate * t) for t in ts]) / -np.expm1(-rate * nt) for rate, ts in ways)
    return np.array([np.fft.ifftn(each / (2 * np.sinh(energy))).real for each in modes])


def twisted(point, region, mu, phases):
    """det M(z) / det M for each phase, of one complex field."""
    sites = np.argwhere(region.mask)
    apart = np.moveaxis(sites[:, None] - sites, -1, 0)
    same, ahead, behind = propagator(point.model.kappa, point.space, point.nt, mu)[:, *apart]
    ratios = []
    for z in np.exp(1j * np.asarray(phases)):
        up, down = (z - 1) * np.exp(mu), (1 / z - 1) * np.exp(-mu)
        change = np.block([[up * behind, up * same], [down * same, down * ahead]])
        ratios.append(np.linalg.det(np.eye(len(change)) - change))
    return np.array(ratios)


@functools.cache
def _entropy(point, region):
    r, charged = point.replicas, point.model.is_charged
    fields = [(1, point.mu), (point.model.N / 2 - 1, 0.0)] if charged and point.mu else [(point.model.N / 2, 0.0)]
    phases = 2 * np.pi * np.arange(1, r) / r
    return sum(n * np.log(np.abs(twisted(point, region, mu, phases))).sum() for n, mu in fields if n) / (r - 1)


def entropy(point, region):
    """H_r of `region`, with the point's couplings and extents."""
    if not region:
        return 0.0
    return _entropy(type(point)("renyi", point.model, point.space, point.nt, point.mu, point.replicas, 1), region)


def distribution(point, region, replicas):
    """{q: p1} for one replica, and {q: pr} for r."""
    alphas = 2 * np.pi * np.arange(PHASES) / PHASES
    sheets = [twisted(point, region, point.mu, (alphas + 2 * np.pi * k) / replicas) for k in range(replicas)]
    moments = 1 / np.prod(sheets, axis=0)
    p = np.fft.fft(moments / moments[0]).real / PHASES
    return {q: float(p[q]) for q in range(-PHASES // 2, PHASES // 2)}
