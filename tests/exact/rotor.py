"""Interacting rings with N ≤ 3, of two or three sites, from the transfer matrix. No replica lattice is built."""

import dataclasses
import math

import numpy as np
from scipy.special import ive

from exact.free import derivative


def radii(model, count):
    """Gauss nodes and weights for the measure of |φ|, by the Lanczos recursion on a fine grid."""
    if math.isinf(model.lam):
        return np.ones(1), np.ones(1)
    u = np.linspace(0, 5, 4001)[1:] ** 2
    start = np.sqrt(u ** ((model.N - 1) / 2) * np.exp(-u - model.lam * (u - 1) ** 2))
    basis, _ = np.linalg.qr(start[:, None] * u[:, None] ** np.arange(count))
    nodes, vectors = np.linalg.eigh(basis.T @ (u[:, None] * basis))
    return np.sqrt(nodes), vectors[0] ** 2


def quadrature(model, angles):
    """Fields of one site and their weights."""
    if model.N == 1:
        lengths, radial = radii(model, angles // 2)
        fields = np.concatenate([lengths, -lengths])[:, None]
        return fields, np.tile(radial, 2) * np.exp(fields @ model.sources)
    cosines, polar = {2: (np.zeros(1), np.ones(1)), 3: np.polynomial.legendre.leggauss(angles // 2)}[model.N]
    lengths, radial = radii(model, 4)
    length, cosine, angle = (
        grid.ravel() for grid in np.meshgrid(lengths, cosines, 2 * np.pi * np.arange(angles) / angles, indexing="ij")
    )
    sine = np.sqrt(1 - cosine**2)
    fields = length[:, None] * np.stack([sine * np.cos(angle), sine * np.sin(angle), cosine], axis=1)[:, : model.N]
    return fields, np.outer(radial, polar).repeat(angles) * np.exp(fields @ model.sources)


def thermal_state(point, angles, scaled=False):
    """The unnormalised density matrix, and the number of states of one site. If `scaled`, its norm depends on κ."""
    (length,), kappa = point.space, point.model.kappa
    fields, weights = quadrature(point.model, angles)
    states = len(fields)
    dot = fields @ fields.T
    plane, cross = fields[:, :2] @ fields[:, :2].T, np.outer(fields[:, 0], fields[:, min(1, point.model.N - 1)])
    hop = np.exp(kappa * (dot + (math.cosh(point.mu) - 1) * plane + 1j * math.sinh(point.mu) * (cross - cross.T)))
    ring = np.indices((states,) * length).reshape(length, -1)
    in_slice = np.prod(weights[ring] * np.exp(kappa * dot[ring, np.roll(ring, 1, axis=0)]), axis=0)
    if scaled:  # or a cold lattice would overflow
        in_slice /= in_slice.max() * np.exp(kappa * dot).sum(axis=1).max() ** length
    rho = np.identity(states**length, complex)
    for _ in range(point.nt):
        for site in range(length):
            rho = hop @ rho.reshape(states**site, states, -1)
        rho = in_slice[:, None] * rho.reshape(states**length, -1)
    return rho, states


def log_z(point, ells, angles, scaled=False):
    """log tr ρ_A^r for each ℓ."""
    rho, states = thermal_state(point, angles, scaled)
    logs = []
    for ell in ells:
        a, b = states**ell, states ** (point.space[0] - ell)
        reduced = np.einsum("ibjb->ij", rho.reshape(a, b, a, b))
        logs.append(math.log(np.sum(np.linalg.matrix_power(reduced, point.replicas - 1) * reduced.T).real))
    return np.array(logs)


def renyi(point, angles=10):
    ells, r = (point.ell, point.ell + 1), point.replicas
    if point.model.N == 1:
        return {"dH": -np.diff(log_z(point, ells, angles, point.nt > 8))[0] / (r - 1)}
    below, above = (
        log_z(dataclasses.replace(point, mu=point.mu + step), ells, angles, point.nt > 8) for step in (-1e-4, 1e-4)
    )
    (here, there), charges = (below + above) / 2, (above - below) / 2e-4
    n_ell, n_ell_next = charges / (r * point.nt * point.space[0])
    dmu_dh = (charges[0] - charges[1]) / (r - 1)
    return {"dH": (here - there) / (r - 1), "n_ell": n_ell, "n_ell_next": n_ell_next, "dmu_dH": dmu_dh}


def two_stiff_rotors(point, most=60):
    """The entropy of one of two O(2) rotors. At a large κ their charges are a better basis than their angles."""
    kappa, populations = point.model.kappa, np.zeros(2 * most + 1)
    charges = np.arange(-most, most + 1)
    exchange = ive(charges[:, None] - charges, 2 * kappa)
    for total in charges:
        step = exchange * ive(charges, kappa) * ive(total - charges, kappa) / ive(0, kappa) ** 2
        populations += np.diag(np.linalg.matrix_power(step, point.nt)) * math.exp(point.mu * point.nt * total)
    return math.log(np.sum((populations / populations.sum()) ** point.replicas)) / (1 - point.replicas)


def fixed(point, angles=10):
    model = point.model

    def per_site(mu=point.mu, **couplings):
        changed = dataclasses.replace(point, mu=mu, model=dataclasses.replace(model, **couplings))
        return log_z(changed, [point.ell], angles)[0] / (point.replicas * point.nt * point.space[0])

    values = {
        **({"n": derivative(per_site, point.mu)} if model.N > 1 else {}),
        "energy": derivative(lambda kappa: per_site(kappa=kappa), model.kappa),
    }
    for i in np.flatnonzero(model.sources):
        shift = np.identity(model.N)[i]
        values[f"phi{i + 1}"] = derivative(lambda j, shift=shift: per_site(sources=tuple(model.sources + j * shift)), 0)
    return values
