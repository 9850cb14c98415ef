"""Results of entropies and of fixed charges, made of the free model's exact values plus noise."""

import functools
import math
from dataclasses import replace

import numpy as np

from entworm.physics.model import Model
from entworm.physics.parts import parts
from entworm.physics.point import Point
from entworm.results.summed import result_of
from exact import cuts
from surveys import made_up

RAREST = 1e-9  # a smaller exact probability is lost in the rounding
RELATIVE = 0.01  # the error of a probability


def free_model(mass, d, N=1):
    return Model(N, 1 / (d - 1 + math.cosh(mass)), 0.0)


def box(*size, at=None):
    return [{"at": at or [0] * len(size), "size": size}]


def entropy(model, space, nt, region, **changes):
    return Point("entropy", model, space, nt, replicas=2, region=region, **changes)


def cubes(mass, space, nt, sides):
    model = free_model(mass, len(space) + 1)
    return [entropy(model, space, nt, box(*[side] * len(space))) for side in sides]


@functools.cache
def part_values(part):
    """For a histogram, only the sectors nearest to 0."""
    if part.leg.length:
        return {"dH": cuts.entropy(part, part.leg.region) - cuts.entropy(part, part.leg.base)}
    p = {q: p for q, p in cuts.distribution(part, part.region, part.replicas).items() if p > RAREST}
    mean = sum(q * each for q, each in p.items())
    variance = sum((q - mean) ** 2 * each for q, each in p.items())
    moments = {"q_mean": mean, "q_variance": variance, "H_number": -sum(each * math.log(each) for each in p.values())}
    return moments | {f"p[{q}]": each for q, each in p.items() if abs(q) <= 3}


def entropies(points, error=1e-9, rng=None, values=part_values):
    """As in a run, points share their parts. `error` is that of each leg."""
    analysed = {}
    for part in dict.fromkeys(part for point in points for part in parts(point)):
        exact = values(part)
        errors = {name: error if name == "dH" else RELATIVE * abs(value) for name, value in exact.items()}
        analysed[part] = made_up(part, exact, errors, rng)
    return [result_of(point, analysed) for point in points]


def log_z(point, mu):
    """Of one complex field on a plain lattice, for any complex μ."""
    cosines = sum(np.ix_(*(np.cos(2 * np.pi * np.arange(n) / n) for n in point.space)))
    energy = np.arccosh(1 / point.model.kappa - cosines).ravel()
    boltzmann = (np.exp(-point.nt * (energy + sign * np.asarray(mu)[..., None])) for sign in (-1, 1))
    return -(point.nt * energy + sum(np.log(1 - each) for each in boltzmann)).sum(
        -1
    ) - energy.size * point.nt * math.log(point.model.kappa)


def log_z_at_charge(point, charge):
    phases = 2 * np.pi * np.arange(512) / 512
    ratios = np.exp(log_z(point, 1j * phases / point.nt) - log_z(point, 0.0))
    return log_z(point, 0.0) + math.log((ratios * np.exp(-1j * charge * phases)).mean().real)


@functools.cache
def plain_values(point):
    """Of O(2), in the point's ensemble."""

    def whole(kappa=point.model.kappa, mu=point.mu):
        moved = replace(point, model=replace(point.model, kappa=kappa))
        return float(log_z(moved, mu) if point.charge is None else log_z_at_charge(moved, point.charge))

    step, sites = 1e-5, point.lattice.sites
    kappa, mu = point.model.kappa, point.mu
    energy = (whole(kappa=kappa + step) - whole(kappa=kappa - step)) / (2 * step * sites)
    if point.charge is None:
        return {"energy": energy, "n": (whole(mu=mu + step) - whole(mu=mu - step)) / (2 * step * sites)}
    mu_next = (whole() - log_z_at_charge(point, point.charge + 1)) / point.nt
    return {"energy": energy, "n": point.charge / point.lattice.columns, "mu_next": mu_next}


WARM = Point("fixed", free_model(0.8, 2, N=2), (24,), 2)


def plain_lattices(mus=(), charges=(), error=1e-9, rng=None, lattice=WARM):
    points = [*(replace(lattice, mu=mu) for mu in mus), *(replace(lattice, charge=charge) for charge in charges)]
    return [made_up(point, plain_values(point), error, rng) for point in points]


def study():
    """Something for every table of regions and charges."""
    rng, model, space = np.random.default_rng(1), free_model(0.3, 3, N=2), (12, 12)
    points = cubes(0.1, space, 24, (2, 3, 4))
    points += [entropy(model, space, 12, box(2, 2), other=box(2, 2, at=[x, 0])) for x in (2, 3)]
    points += [entropy(model, space, 4, box(2, 2), mu=0.1, resolve=True)]
    plain = plain_lattices((0.0, 0.2, 0.4), range(3), 1e-3, rng)
    return [*entropies(points, 1e-5, rng), *plain]
