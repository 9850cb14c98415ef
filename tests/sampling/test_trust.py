"""A value with no warning is right: many runs in hard regimes, from far too short to ample."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from entworm import Model, Point
from exact import free, regions, rotor
from running import simulate
from slow_cases import entropy

SOURCES = (0.0, 1e-9, 1e-4, 1e-3, 1e-2, 0.1)
UPDATES = (40, 600, 8000)
AMPLE = UPDATES[-1]
FIRST_SEED, RUNS = 600_000, 1020


def free_model(N, mass, d):
    return Model(N, 1 / (d - 1 + math.cosh(mass)), 0)


def slab(model, space, nt, mu=0.0, ell=0, **more):
    return Point("renyi", model, space, nt, mu, 2, ell, **more)


def cases():
    """(family, point, the function that gives its expected values)"""
    for j, (nt, ell) in itertools.product(SOURCES, [(16, 0), (128, 1)]):
        yield "ordered", slab(Model(1, 0.7, sources=(j,)), (7,), nt, 0.0, ell), transfer_matrix
    for j, mu in itertools.product(SOURCES, (0.0, 1e-9)):
        yield "ordered", entropy(Model(2, 1.0, sources=(j,)), (6, 6), 6, mu), other_variables
    for nt, gap in itertools.product((16, 48, 128), (1, 3, 6)):
        yield "cold", slab(free_model(2, 0.9, 2), (4,), nt, 0.9 - gap / nt, gap % 2), gaussian
    for nt, gap in [(32, 2), (64, 4), (128, 4)]:
        yield "cold", entropy(free_model(2, 0.9, 2), (5,), nt, 0.9 - gap / nt, sites=2), gaussian
    for mass, N in itertools.product((0.005, 0.02, 0.1), (1, 2)):
        yield "light", slab(free_model(N, mass, 2), (16,), 16, 0.0, N - 1), gaussian
    for mass in (0.005, 0.05):
        yield "light", entropy(free_model(1, mass, 3), (8, 8), 8), gaussian
    for mass in (0.005, 0.1, 0.3):
        yield "light", slab(free_model(2, mass, 2), (8,), 8, mass / 2), gaussian
    for nt, mu in itertools.product((12, 48), (0.25, 0.35, 0.45)):
        yield "onset", slab(Model(2, 0.9), (3,), nt, mu, nt // 48), transfer_matrix
    for charge, length, nt in [(1, 12, 8), (2, 8, 16), (3, 4, 32), (-2, 16, 6)]:
        yield "fixed charge", entropy(Model(2, 0.45, 0), (length,), nt, charge=charge), gaussian
    for nt, gap in [(8, 1), (24, 2), (48, 4)]:
        yield "sectors", entropy(free_model(2, 0.9, 2), (4,), nt, 0.9 - gap / nt, resolve=True), gaussian


@functools.cache
def transfer_matrix(point):
    return {name: value for name, value in rotor.renyi(point).items() if name in ("dH", "n_ell")[: 1 + bool(point.mu)]}


@functools.cache
def gaussian(point):
    if point.kind == "renyi":
        return {name: free.renyi(point)[name] for name in ("dH", "n_ell")[: 1 + bool(point.mu)]}
    mask = point.region.mask
    if point.charge:
        # Any μ gives the same ratio. This one makes the charge likely, so that rounding does not swamp it.
        mu = math.copysign(math.acosh(1 / point.model.kappa - 1) - 1 / point.nt, point.charge)
        likely = replace(point, charge=None, mu=mu)
        joined, plain = (regions.canonical_z(likely, each, r, point.charge) for each, r in ((mask, 2), (0 * mask, 1)))
        return {"H": math.log(plain**2 / joined)}
    found = {"H": regions.entropy(point, mask)}
    if point.resolve:
        q, p = np.transpose(list(regions.distribution(point, mask, 1).items()))
        found |= {"q_mean": q @ p, "q_variance": q**2 @ p - (q @ p) ** 2}
    return found


@functools.cache
def other_variables(point):
    """A μ of 1e-9 changes nothing but the variables."""
    found = simulate(replace(point, mu=0.0 if point.mu else 1e-9), 40_000)["H"]
    assert not found.warning
    return {"H": (found.value, found.error)}


def pulls(first_seed, runs):
    """(family, updates, whether the run has a warning, the pulls of its values that have none)"""
    for seed, (updates, (family, point, exact)) in zip(
        range(first_seed, first_seed + runs), itertools.cycle(itertools.product(UPDATES, cases())), strict=False
    ):
        found, quiet = simulate(point, updates, seed=seed), []
        for name, value in exact(point).items():
            value, own = value if isinstance(value, tuple) else (value, 0.0)
            if not found[name].warning:
                quiet.append((found[name].value - value) / math.hypot(found[name].error, own))
                if abs(quiet[-1]) > 3:
                    print(f"pull {quiet[-1]:+.1f}: {name} = {found[name]}, not {value:.5f}", seed, updates, point)
        yield family, updates, len(quiet) < len(exact(point)), quiet


@pytest.mark.long
def test_values_with_no_warning_are_right():
    runs = list(pulls(FIRST_SEED, RUNS))
    for key in dict.fromkeys(run[:2] for run in runs):
        its = [run for run in runs if run[:2] == key]
        quiet = [pull for run in its for pull in run[3]]
        print(*key, f"{len(its)} runs, {sum(run[2] for run in its)} warn, width {np.std(quiet or 0):.2f}")
    quiet = np.abs([pull for run in runs for pull in run[3]])
    warned = np.mean([run[2] for run in runs if run[1] == AMPLE])
    print(f"{len(quiet)} quiet values: {(quiet > 3).sum()} beyond 3, at most {quiet.max():.1f}")
    print(f"{warned:.1%} of the ample runs warn")
    assert quiet.max() < 5 and np.mean(quiet > 3) <= 0.01
    assert warned <= 0.1
