"""The updates of one site, against a numerical integral of its weight."""

import math

import numpy as np
import pytest

from entworm import Model, Point
from entworm.kernels.hybrid.system import ARRIVING
from entworm.kernels.iteration import sweep
from entworm.kernels.stages import METROPOLIS, OVERRELAXATION
from entworm.sampling.chain import Chain
from entworm.statistics.estimate import Estimate
from pulls import assert_agrees


def moments(a, b, rho2):
    return {"a": a, "b2": b * b, "rho2": rho2, "rho4": rho2 * rho2}


def integrals(lam, h, arrivals, ranges):
    """Over the component a along h, the other component b, and ρ, by the midpoint rule."""
    points = 1500 if math.isinf(lam) else 150
    axes = [low + (high - low) * (np.arange(points) + 0.5) / points for low, high in ranges]
    if math.isinf(lam):
        a, b = np.meshgrid(*axes[:2], sparse=True)
        rho2 = np.maximum(1 - a * a - b * b, 1e-300)
        log_weight = np.where(rho2 > 1e-300, h * a + arrivals * np.log(rho2), -np.inf)
    else:
        a, b, rho = np.meshgrid(*axes, sparse=True)
        rho2, square = rho * rho, a * a + b * b + rho * rho
        log_weight = h * a + (arrivals + 0.5) * np.log(rho2) - square - lam * (square - 1) ** 2
    weight = np.exp(log_weight - log_weight.max())
    return {name: (weight * each).sum() / weight.sum() for name, each in moments(a, b, rho2).items()}


@pytest.mark.parametrize("overrelaxations", [0, 5])
@pytest.mark.parametrize(
    ("lam", "h", "arrivals"),
    [
        (math.inf, 3.0, 0),
        (math.inf, 0.0, 2),
        (math.inf, 120, 90),
        (0, 1.5, 1),
        (0.7, 0.0, 0),
        (0.7, 2, 3),
        (0, 9, 3000),
    ],
)
def test_a_site_samples_its_weight(lam, h, arrivals, overrelaxations):
    """With κ = 0 the sites are independent, and monomers stand in for the bonds. The weight's factors may be huge."""
    sampler = Chain(Point("fixed", Model(4, 0.0, lam, (1.0, 0, 0.6 * h, 0.8 * h)), (8, 8), 4, 0.1), 1).sampler
    s, stage, seen = sampler.variables.system, sampler.mix.stages[0], []
    s.monomers[:, ARRIVING] = arrivals
    stage["step_size"] = 0.7 / math.sqrt(1 + arrivals) if math.isinf(lam) else 1.0
    for step in range(1000):
        for kind in [METROPOLIS] + [OVERRELAXATION] * overrelaxations:
            stage["kind"], stage["due"] = kind, len(s.rho2)
            sweep(s, stage)
        if step >= 600 and step % 4 == 0:
            seen.append(np.stack([[0.6, 0.8] @ s.field, [0.8, -0.6] @ s.field, s.rho2]))
    a, b, rho2 = np.moveaxis(seen, 1, 0).reshape(3, len(seen), -1)
    assert not math.isinf(lam) or abs(a * a + b * b + rho2 - 1).max() < 1e-5
    ranges = [(x.min() - x.std(), x.max() + x.std()) for x in (a, b, np.sqrt(rho2))]
    expected = integrals(lam, h, arrivals, [*ranges[:2], np.clip(ranges[2], 0, None)])
    sites = {name: each.mean(axis=0) for name, each in moments(a, b, rho2).items()}
    found = {name: Estimate(each.mean(), each.std() / math.sqrt(each.size)) for name, each in sites.items()}
    assert_agrees(found, expected, {name: 0.008 * each.std() for name, each in moments(a, b, rho2).items()})
