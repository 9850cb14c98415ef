"""The free model (λ = 0) on any replica lattice, from Gaussian integrals."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import splu


def hops(space, nt, replicas=1, ell=0):
    """One matrix per direction, time last, with a 1 at [x, x + ν]. Sites are in C order over (*space, replicas·nt).

    `ell` is the width of the slab A, or a mask of the sites in A.
    """
    in_a = ell if np.ndim(ell) else np.indices(space)[0] < ell
    shape = (*space, replicas * nt)
    size = math.prod(shape)
    matrices = []
    for axis in range(len(shape)):
        targets = []
        for site in itertools.product(*map(range, shape)):
            target = list(site)
            target[axis] += 1
            if axis == len(space) and not in_a[site[:-1]] and target[axis] % nt == 0:
                target[axis] -= nt
            targets.append(target)
        columns = np.ravel_multi_index(np.transpose(targets), shape, mode="wrap")
        matrices.append(sparse.csc_matrix((np.ones(size), (np.arange(size), columns)), (size, size)))
    return matrices


def matrix(forward, kappa, mu, twist=0.0):
    """M with <φ⁻_x φ⁺_y> = M⁻¹[x, y]; `twist` is a phase on every link along the first direction."""
    factors = [1.0] * (len(forward) - 1) + [math.exp(mu)]
    if twist:
        factors[0] = np.exp(1j * twist)
    hopping = sum(f * hop + hop.T / f for f, hop in zip(factors, forward, strict=True))
    return (2 * sparse.identity(forward[0].shape[0]) - kappa * hopping).tocsc()


def log_det(m):
    return np.log(np.abs(splu(m, permc_spec="MMD_AT_PLUS_A").U.diagonal())).sum()


def condensates(model, d, mu):
    gaps = [2 - 2 * model.kappa * (d - 1 + math.cosh(mu if i < 2 else 0)) for i in range(model.N)]
    return np.divide(model.sources, gaps)


def log_z(model, forward, mu):
    neutral = (model.N - 2) / 2 * log_det(matrix(forward, model.kappa, 0.0))
    sources = forward[0].shape[0] / 2 * condensates(model, len(forward), mu) @ model.sources
    return sources - neutral - log_det(matrix(forward, model.kappa, mu))


def derivative(function, x, step=1e-5):
    return (function(x + step) - function(x - step)) / (2 * step)


def density(model, forward, mu):
    return derivative(lambda m: log_z(model, forward, m), mu) / forward[0].shape[0]


def renyi(point):
    here, there = (hops(point.space, point.nt, point.replicas, ell) for ell in (point.ell, point.ell + 1))

    def dh(mu):
        return (log_z(point.model, here, mu) - log_z(point.model, there, mu)) / (point.replicas - 1)

    return {
        "dH": dh(point.mu),
        "s_r": dh(point.mu) / math.prod(point.space[1:]),
        "n_ell": density(point.model, here, point.mu),
        "n_ell_next": density(point.model, there, point.mu),
        "dmu_dH": derivative(dh, point.mu),
    }


def fixed(point):
    model, forward = point.model, hops(point.space, point.nt, point.replicas, point.ell)
    sites = forward[0].shape[0]

    def at_kappa(kappa):
        return log_z(SimpleNamespace(N=model.N, kappa=kappa, sources=model.sources), forward, point.mu)

    # W is the flux along x over N_x, and its second moment is minus the curvature of log Z in the twist.
    step = 1e-3
    plain, twisted = (matrix(forward, model.kappa, point.mu, twist) for twist in (0.0, step))
    charged = (model.sources[0] ** 2 + model.sources[1] ** 2) / 2
    shift = charged * (1 / twisted.sum().real - 1 / plain.sum()) * sites**2 + log_det(plain) - log_det(twisted)
    return {
        "n": density(model, forward, point.mu),
        "energy": derivative(at_kappa, model.kappa, 1e-6) / sites,
        "winding2": -2 * shift / (step * point.space[0]) ** 2,
        **{f"phi{i + 1}": value for i, value in enumerate(condensates(model, len(forward), point.mu))},
    }
