"""The full weight of a configuration of dual variables, written out term by term."""

import functools
import math

import numpy as np
from scipy.integrate import quad
from scipy.special import gammaln, xlogy


@functools.cache
def log_radial(N, lam, n):
    """log W(n), by adaptive quadrature about the integrand's peak."""
    if math.isinf(lam):
        return 0.0

    def exponent(s):
        return (N - 1 + n) * np.log(s) - s**2 - lam * (s**2 - 1) ** 2

    grid = np.geomspace(0.1, 200, 400_001)
    peak = grid[exponent(grid).argmax()]
    reach = 12 / math.sqrt(1 + lam)
    limits = max(peak - reach, 0), peak + reach
    area = quad(lambda s: math.exp(exponent(s) - exponent(peak)), *limits, points=[peak], epsabs=0, epsrel=1e-11)[0]
    return exponent(peak) + math.log(area)


def forward_sites(point, columns_in_a):
    """[site, axis]: where each link leads."""
    shape = (*point.space, point.replicas * point.nt)
    ends = np.empty((math.prod(shape), len(shape)), int)
    for site, place in enumerate(np.ndindex(shape)):
        for axis in range(len(shape)):
            target = list(place)
            target[axis] += 1
            if axis == len(point.space) and site // shape[-1] >= columns_in_a and target[axis] % point.nt == 0:
                target[axis] -= point.nt
            ends[site, axis] = np.ravel_multi_index(target, shape, mode="wrap")
    return ends


def log_weight(point, forward, bonds, fields=()):
    """-inf if a constraint is broken. `fields` lists external (field, site), with fields φ⁺, φ⁻, φ³ ... from 0.

    bonds[row, site] holds k, l, χ³ ... on the d forward links, and then p, q, n³ ...
    """
    model, d = point.model, forward.shape[1]
    if (bonds[1:] < 0).any():
        return -math.inf
    # How often each term of the action is taken: φ⁺_x φ⁻_y or j⁺φ⁺, its conjugate, and the neutral ones.
    terms = np.concatenate([[np.maximum(bonds[0], 0) + bonds[1], np.maximum(-bonds[0], 0) + bonds[1]], bonds[2:]])
    sources = np.abs([math.hypot(*model.sources[:2]) / math.sqrt(2)] * 2 + list(model.sources[2:]))
    total = terms[..., :d].sum() * math.log(model.kappa) + point.mu * bonds[0, :, d - 1].sum()
    total += xlogy(terms[..., d], sources[:, None]).sum() - gammaln(terms + 1).sum()

    powers = terms.sum(axis=2)
    for field, arriving in enumerate([terms[1], terms[0], *terms[2:]]):
        np.add.at(powers[field], forward, arriving[:, :d])
    for field, site in fields:
        powers[field, site] += 1
    if (powers[0] != powers[1]).any() or (powers[2:] % 2).any():
        return -math.inf
    degree = powers.sum(axis=0)
    angular = gammaln(1 + powers[0]) - powers[0] * math.log(2) + gammaln((1 + powers[2:]) / 2).sum(axis=0)
    total += (angular - gammaln((model.N + degree) / 2)).sum()
    return total + sum(log_radial(model.N, model.lam, n) for n in degree.tolist())
