"""`binder`, `susceptibility` and `winding2` of plain lattices at μ = 0, which run on the spins."""

import copy
import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm import Model, Point
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from exact import free, rotor
from pulls import assert_agrees, caps
from running import on_hybrid, run_chain, simulate


def four_sites(model, angles):
    """Sum over all fields of a 2×2 lattice, whose neighbours are joined by two links."""
    fields, weights = rotor.quadrature(model, angles)
    a, b, c, d = np.ix_(*[np.arange(len(fields))] * 4)  # a and b differ in x, and so do c and d.
    square = sum((x[a] + x[b] + x[c] + x[d]) ** 2 for x in fields.T)

    def weight(twist):
        in_plane = fields[:, :2] @ fields[:, :2].T if model.N > 1 else 0
        along_t = np.exp(2 * model.kappa * fields @ fields.T)
        along_x = along_t * np.exp(2 * model.kappa * (math.cos(twist) - 1) * in_plane)
        return (
            weights[a]
            * weights[b]
            * weights[c]
            * weights[d]
            * along_x[a, b]
            * along_x[c, d]
            * along_t[a, c]
            * along_t[b, d]
        )

    plain = weight(0.0)
    second, fourth = ((plain * square**power).sum() / plain.sum() for power in (1, 2))
    found = {"susceptibility": second / 4, "binder": fourth / second**2}
    return found | ({"winding2": -2 * math.log(weight(1e-3).sum() / plain.sum()) / 2e-3**2} if model.N > 1 else {})


@pytest.mark.parametrize(
    ("model", "angles"),
    [
        (Model(1, 0.2), 2),
        (Model(2, 0.7, sources=(0.3,)), 16),
        (Model(2, 3.0), 32),
        (Model(3, 0.8, sources=(0, 0, 0.4)), 6),
    ],
)
def test_four_sites(model, angles):
    expected = four_sites(model, angles)
    assert_agrees(simulate(Point("fixed", model, (2,), 2), 40_000), expected, caps(expected, 0.006))


@pytest.mark.parametrize(("N", "kappa", "space", "nt"), [(1, 0.4, (4,), 3), (2, 0.4999, (6,), 6), (3, 0.48, (4,), 24)])
def test_free_fields_also_when_cold_or_nearly_massless(N, kappa, space, nt):
    point = Point("fixed", Model(N, kappa, 0.0), space, nt)
    expected = {"binder": 1 + 2 / N, "susceptibility": N / (2 - 4 * kappa)}
    limits = caps(expected, 0.01)
    if N == 3:
        expected["winding2"], limits["winding2"] = free.fixed(point)["winding2"], 0.05
    assert_agrees(simulate(point, 30_000), expected, limits)


def test_the_xy_model_has_honest_errors_over_many_seeds():
    point, expected = reference("fixed")["xy-16"]
    runs = [simulate(replace(point, correlators=False), 500, seed) for seed in range(60)]
    for name, cap in (("winding2", 0.001), ("susceptibility", 0.1)):
        assert_agrees({name: sum(each[name] for each in runs) / len(runs)}, expected, {name: cap})
        pulls = [(each[name].value - expected[name][0]) / each[name].error for each in runs]
        assert 0.7 < np.std(pulls) < 1.3
    assert sum(bool(each["binder"].warning) for each in runs) <= 3 and runs[0]["n"].value == runs[0]["n"].error == 0


def test_a_stored_hybrid_chain_goes_on_without_the_two_and_pools_with_new_streams():
    point = Point("fixed", Model(2, 0.7, sources=(0.3,)), (2,), 2)
    old = Chain.resume(copy.deepcopy(on_hybrid(point, 1000).snapshot()))
    while old.bins.updates < 30_000:
        old.advance(until=30_000)
    assert "bonds" in old.sampler.state and not {"binder", "susceptibility"} & set(merge([old.snapshot()]).estimates)
    both = merge([old.snapshot(), run_chain(point, 20_000, stream=1).snapshot()]).estimates
    expected = four_sites(point.model, 16)
    assert_agrees(both, expected, caps(expected, 0.01))
