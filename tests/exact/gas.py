"""The free model on a plain lattice as an ideal Bose gas, for any real temperature."""

from types import SimpleNamespace

import numpy as np

from exact.free import derivative


def pressure(model, space, temperature, mu):
    """Above its value at T = 0."""
    cosines = sum(np.ix_(*(np.cos(2 * np.pi * np.arange(extent) / extent) for extent in space)))
    energies = np.arccosh(1 / model.kappa - cosines)
    shifts = [mu, -mu, *[0.0] * (model.N - 2)]
    return -temperature * sum(np.log1p(-np.exp((shift - energies) / temperature)).mean() for shift in shifts)


def state(model, space, nt, mu, r=2):
    t = 1 / nt

    def s_r(mu):
        return (pressure(model, space, t, mu) - pressure(model, space, t / r, mu)) / (t - t / r)

    p = pressure(model, space, t, mu)
    s = derivative(lambda t: pressure(model, space, t, mu), t)
    n = derivative(lambda mu: pressure(model, space, t, mu), mu)
    return {"p": p, "s": s, "n": n, "epsilon": t * s - p + mu * n, "s_r": s_r(mu), "dmu_s_r": derivative(s_r, mu)}


def renyi_entropy(kappa, space, nt, mu, r, ell):
    """Of one complex field, from the covariance matrix of the field and its momentum within the slab."""
    cosines = sum(np.ix_(*(np.cos(2 * np.pi * np.arange(extent) / extent) for extent in space)))
    energies = np.arccosh(1 / kappa - cosines).reshape(space[0], -1).T
    particles, holes = (1 / np.expm1(nt * (energies + shift)) for shift in (-mu, mu))
    # The replicas are cut across the temporal links, where a mode of energy E has this frequency.
    frequency, filling = 2 * np.tanh(energies / 2), (1 + particles + holes) / 2
    field, momentum, charge = (
        np.fft.ifft(modes).real[:, np.subtract.outer(np.arange(ell), np.arange(ell))]
        for modes in (filling / frequency, filling * frequency, (particles - holes) / 2)
    )
    covariance, half = np.block([[charge, field], [momentum, charge]]), np.eye(2 * ell) / 2
    powers = np.linalg.matrix_power(covariance + half, r) - np.linalg.matrix_power(covariance - half, r)
    return np.linalg.slogdet(powers)[1].sum() / (r - 1)


def slab(point):
    """What `free.renyi` gives, in a hundredth of the time."""

    def step(mu):
        where = point.model.kappa, point.space, point.nt, mu, point.replicas
        return renyi_entropy(*where, point.ell + 1) - renyi_entropy(*where, point.ell)

    dh = step(point.mu) + (point.model.N - 2) / 2 * step(0.0)
    return {"dH": dh, "s_r": dh / point.lattice.perp, "dmu_dH": derivative(step, point.mu) if point.mu else 0.0}


def mass(model, d):
    return np.arccosh(1 / model.kappa - (d - 1))


def plain(point):
    """The energy lacks its value at T = 0, and the density the part of the sources: neither depends on T."""
    model, t, m0 = point.model, 1 / point.nt, mass(point.model, len(point.space) + 1)

    def at(kappa=model.kappa, mu=point.mu):
        return pressure(SimpleNamespace(N=model.N, kappa=kappa), point.space, t, mu)

    values = {"n": derivative(lambda mu: at(mu=mu), point.mu), "energy": derivative(at, model.kappa, 1e-7)}
    neutral = {f"mass_{i}": m0 for i in range(3, model.N + 1)}
    return values | ({"mass_minus": m0 - point.mu, "mass_plus": m0 + point.mu, **neutral} if point.correlators else {})
