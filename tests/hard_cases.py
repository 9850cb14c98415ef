"""Points in every regime whose values are known exactly, and the pulls of runs on them."""

import functools
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from entworm import Model, Point
from entworm.derived.mu_scans.curves import MuScan
from exact import free, regions, rotor
from running import simulate, simulate_point
from slow_cases import entropy
from surveys import survey

SOURCES = (0.0, 1e-9, 1e-4, 1e-3, 1e-2, 0.1)
LENGTHS = {"too short": 1 / 200, "short": 1 / 40, "medium": 1 / 8, "ample": 1}  # as shares of the ample one
NEVER_AMPLE = "nearly massless and charged"
AMPLE = 8000  # updates of a boundary. One of a fixed lattice is an eighth of that, or less.


class Case(NamedTuple):
    family: str
    point: Point
    exact: object  # the function that gives its values
    ample: int = AMPLE
    other_mu: float | None = None  # of a second point, for a curve halfway between the two


class Pull(NamedTuple):
    family: str
    length: str
    seed: int
    observable: str
    pull: float
    warning: str


def free_model(N, mass, d):
    return Model(N, 1 / (d - 1 + math.cosh(mass)), 0)


def slab(model, space, nt, mu=0.0, ell=0, **more):
    return Point("renyi", model, space, nt, mu, 2, ell, **more)


def plain(model, space, nt, mu):
    return Point("fixed", model, space, nt, mu)


def cases():
    heavy, rotors, fixed = free_model(2, 0.9, 2), Model(2, 0.9), 8 * AMPLE
    for N, space, nt, mu in [(2, (6,), 3, 0.2), (3, (6,), 4, 0.4), (2, (4, 2), 2, 0.3), (4, (5,), 2, 0.3)]:
        model = free_model(N, 0.9, len(space) + 1)
        yield Case("gapped", slab(model, space, nt, mu, 1), gaussian, other_mu=mu + 0.1)
        yield Case("gapped", plain(model, space, nt, mu), gaussian, AMPLE, mu + 0.1)
        yield Case("gapped", entropy(model, space, nt, mu, sites=2), gaussian)
    for nt, mu in [(2, 0.1), (4, 0.5), (6, 0.6), (8, 0.7)]:
        yield Case("gapped", plain(heavy, (5,), nt, mu), gaussian, AMPLE, mu + 0.05)
    for nt, mu in itertools.product((12, 48), (0.25, 0.35, 0.45)):
        yield Case("onset", slab(rotors, (3,), nt, mu, nt // 48), transfer_matrix, other_mu=mu + 0.5 / nt)
    for nt, mu in [(12, 0.3), (24, 0.35)]:
        yield Case("onset", plain(rotors, (3,), nt, mu), transfer_matrix, AMPLE, mu + 0.5 / nt)
    for mu in (0.3, 0.4):
        yield Case("onset", plain(Model(2, 0.47, 0), (8,), 8, mu), gaussian, fixed, mu + 0.02)
    yield Case("onset", slab(Model(2, 0.47, 0), (8,), 8, 0.35, 3), gaussian, other_mu=0.38)
    for kappa, nt, mu in [(0.9, 4, 1.0), (0.9, 8, 1.3), (1.5, 3, 0.8), (1.5, 6, 0.6)]:
        yield Case("condensate", slab(Model(2, kappa), (3,), nt, mu, 1), transfer_matrix, other_mu=mu + 0.05)
        yield Case("condensate", plain(Model(2, kappa), (3,), nt, mu), transfer_matrix, AMPLE, mu + 0.05)
    for mass, N in itertools.product((0.005, 0.02, 0.1), (1, 2)):
        yield Case("light", slab(free_model(N, mass, 2), (16,), 16, 0.0, N - 1), gaussian)
    for mass in (0.005, 0.05):
        yield Case("light", entropy(free_model(1, mass, 3), (8, 8), 8), gaussian)
    yield Case("light", slab(free_model(2, 0.3, 2), (8,), 8, 0.15), gaussian, 2 * AMPLE)
    yield Case("light", plain(free_model(2, 0.3, 2), (8,), 8, 0.15), gaussian, fixed)
    yield Case("light", slab(free_model(2, 0.1, 2), (8,), 8, 0.05), gaussian, 32 * AMPLE)
    # No move reaches this field's amplitude, so even its longest runs are far too short.
    yield Case(NEVER_AMPLE, slab(free_model(2, 0.005, 2), (8,), 8, 0.0025), gaussian)
    for j, (nt, ell) in itertools.product(SOURCES, [(16, 0), (128, 1)]):
        yield Case("ordered", slab(Model(1, 0.7, sources=(j,)), (7,), nt, 0.0, ell), transfer_matrix)
    for j, mu in itertools.product(SOURCES, (0.0, 1e-9)):
        yield Case("ordered", entropy(Model(2, 1.0, sources=(j,)), (6, 6), 6, mu), other_variables)
    for nt, gap in itertools.product((16, 48, 128), (1, 3, 6)):
        yield Case("cold", slab(heavy, (4,), nt, 0.9 - gap / nt, gap % 2), gaussian, AMPLE * (1 + nt // 48))
    for nt, gap in [(32, 2), (64, 4), (128, 4)]:
        yield Case("cold", entropy(heavy, (5,), nt, 0.9 - gap / nt, sites=2), gaussian, AMPLE * (1 + nt // 48))
    for nt, gap in [(16, 2), (48, 3)]:
        yield Case("cold", plain(heavy, (4,), nt, 0.9 - gap / nt), gaussian, 2 * AMPLE, 0.9 - (gap - 0.4) / nt)
    for charge, length, nt in [(1, 12, 8), (2, 8, 16), (3, 4, 32), (-2, 16, 6)]:
        yield Case("fixed charge", entropy(Model(2, 0.45, 0), (length,), nt, charge=charge), gaussian)
    for nt, gap in [(8, 1), (24, 2), (48, 4)]:
        yield Case("sectors", entropy(heavy, (4,), nt, 0.9 - gap / nt, resolve=True), gaussian)


def names(point):
    return ("n",) if point.kind == "fixed" else ("dH", "n_ell", "dmu_dH") if point.mu else ("dH",)


@functools.cache
def transfer_matrix(point):
    found = (rotor.fixed if point.kind == "fixed" else rotor.renyi)(point, 14 if point.mu > 0.5 else 10)
    return {name: found[name] for name in names(point)}


@functools.cache
def gaussian(point):
    if point.kind != "entropy":
        found = (free.fixed if point.kind == "fixed" else free.renyi)(point)
        return {name: found[name] for name in names(point)}
    mask = point.region.mask
    if point.charge:
        # Any μ gives the same ratio. This one makes the charge likely, so that rounding does not swamp it.
        mu = math.copysign(math.acosh(1 / point.model.kappa - 1) - 1 / point.nt, point.charge)
        likely = replace(point, charge=None, mu=mu)
        joined, apart = (regions.canonical_z(likely, each, r, point.charge) for each, r in ((mask, 2), (0 * mask, 1)))
        return {"H": math.log(apart**2 / joined)}
    found = {"H": regions.entropy(point, mask)}
    if point.resolve:
        q, p = np.transpose(list(regions.distribution(point, mask, 1).items()))
        found |= {"q_mean": q @ p, "q_variance": q**2 @ p - (q @ p) ** 2}
    return found


@functools.cache
def other_variables(point):
    """A μ of 1e-9 changes nothing but the variables."""
    found = simulate(replace(point, mu=0.0 if point.mu else 1e-9), 100_000)["H"]
    assert not found.warning
    return {"H": (found.value, found.error)}


def pulls_of(case, length, seed, run=simulate_point):
    """Give the pulls of one run, and of the curve that it makes with a second one."""
    updates = round(case.ample * LENGTHS[length])
    result = run(case.point, updates, seed=seed)
    compared = [(name, result.estimates[name], value) for name, value in case.exact(case.point).items()]
    if case.other_mu:
        middle = replace(case.point, mu=(case.point.mu + case.other_mu) / 2)
        both = survey([result, run(replace(case.point, mu=case.other_mu), updates, seed=seed)])
        if curve := MuScan(both, case.point).at([middle.mu]):
            compared += [(f"curve of {name}", x, case.exact(middle)[name]) for name, x in curve[middle.mu].items()]
    for name, estimate, expected in compared:
        value, own = expected if isinstance(expected, tuple) else (expected, 0.0)
        pull = (estimate.value - value) / (math.hypot(estimate.error, own) or math.nan)
        yield Pull(case.family, length, seed, name, pull, estimate.warning)
