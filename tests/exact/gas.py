"""The free model on a plain lattice as an ideal Bose gas, for any real temperature."""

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
