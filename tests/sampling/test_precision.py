"""Single precision and 16-bit counts leave no bias, and the points that need more get it."""

import math

import numpy as np
import pytest
from scipy.special import gammaln, logsumexp

from entworm import Model, Point
from entworm.physics.precision import needs_double_precision
from exact import free, rotor
from pulls import assert_agrees, caps
from running import run_chain, simulate


@pytest.mark.long
@pytest.mark.parametrize(
    ("point", "exact", "updates"),
    [
        (
            Point("fixed", Model(3, 0.9, math.inf, (0, 0, 0.4)), (2,), 3, 0.9),
            lambda point: rotor.fixed(point, 12),
            1_200_000,
        ),
        (Point("renyi", Model(2, 0.9, sources=(0.1,)), (3,), 2, 0.0, 2, 0), rotor.renyi, 200_000),
        (Point("renyi", Model(2, 0.4, 0), (3,), 2, 0.5, 2, 0), free.renyi, 1_000_000),
    ],
    ids=["hybrid", "spins", "staples"],
)
def test_single_precision_to_a_part_in_a_thousand(point, exact, updates):
    expected = {name: value for name, value in exact(point).items() if name in ("dH", "n", "energy")}
    assert not needs_double_precision(point)
    assert_agrees(simulate(point, updates), expected, caps(expected, 0.001))


def test_rounding_does_not_change_the_length_of_a_spin():
    field = run_chain(Point("renyi", Model(2, 0.9), (3,), 2, 0.0, 2, 0), 50_000).sampler.state["field"]
    assert abs((field.astype(float) ** 2).sum(axis=1) - 1).max() < 1e-5


@pytest.mark.parametrize(
    ("kappa", "mu", "doubles"), [(1.2, 7.0, False), pytest.param(7.0, 10.0, True, marks=pytest.mark.long)]
)
def test_thousands_of_bonds_at_a_site(kappa, mu, doubles):
    """Two sites in a ring of two time steps, where the sum over the fluxes is short enough to write down."""
    point = Point("fixed", Model(2, kappa), (2,), 2, mu, thermalise=int(40 * kappa * math.exp(mu)))
    k = np.arange(1, 200_000)
    # So many world lines hardly feel their neighbours: each column is a rotor on its own, up to terms of order 1/k.
    pairs = np.arange(30)[:, None]
    log_weight = 2 * (
        logsumexp((k + 2 * pairs) * math.log(kappa / 2) - gammaln(pairs + 1) - gammaln(pairs + k + 1), axis=0) + mu * k
    )
    mean = k @ np.exp(log_weight - logsumexp(log_weight))
    assert needs_double_precision(point) == doubles
    assert_agrees(simulate(point, 100_000), {"n": (mean, 0.5)}, {"n": 2e-3 * mean})


@pytest.mark.long
def test_a_nearly_massless_field_has_double_precision():
    point = Point("renyi", Model(1, 1 / (2 + 0.0005**2 / 2), 0), (4,), 4, 0.0, 2, 0)
    expected = {"dH": free.renyi(point)["dH"]}
    assert needs_double_precision(point)
    assert_agrees(simulate(point, 20_000), expected, caps(expected, 0.01))
