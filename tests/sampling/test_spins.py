"""The spins and the cluster updates against transfer matrices and Gaussian integrals."""

import math

import numpy as np
import pytest

from entworm.kernels.stages import CLOSED_WORMS, CLUSTERS, GLOBAL_ROTATIONS, GLOBAL_SHIFTS, METROPOLIS, OVERRELAXATION
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from exact import free, rotor
from pulls import assert_agrees, caps
from running import simulate


def with_only(kinds, point, updates):
    """The chosen updates alone, so that no other can repair a fault in them.

    Two streams share the updates, since the error of eight copies is too rough to be held to a cap.
    """
    return merge([stream_with_only(kinds, point, updates // 2, stream) for stream in range(2)]).estimates


def stream_with_only(kinds, point, updates, stream):
    chain = Chain(point, 1, stream)
    while not chain.sampler.ready:
        chain.advance()
    stages = chain.sampler.mix.stages
    stages["rate"] *= np.isin(stages["kind"], kinds) * np.where(stages["kind"] == CLUSTERS, 10, 1)
    if METROPOLIS in kinds:  # the mix leaves most of the work to overrelaxation, which may be missing here
        metropolis = stages["kind"] == METROPOLIS
        stages["rate"][metropolis] = np.maximum(stages["rate"], stages["reach"] / 4)[metropolis]
    stages["rate"][np.isin(stages["kind"], list({GLOBAL_ROTATIONS, GLOBAL_SHIFTS} & set(kinds)))] = 1
    assert set(stages["kind"][stages["rate"] > 0]) == set(kinds)
    while chain.bins.updates < updates:
        chain.advance(until=updates)
    return chain.snapshot()


SLABS = {
    "ising-local": (Model(1, 0.5, sources=(0.15,)), 3, 3, [METROPOLIS]),
    "ising-clusters": (Model(1, 0.5, sources=(0.15,)), 3, 3, [CLUSTERS]),
    "scalar-local": (Model(1, 0.7, 0.8, (0.1,)), 2, 2, [METROPOLIS]),
    "scalar-all": (Model(1, 0.7, 0.1), 2, 3, [METROPOLIS, OVERRELAXATION, CLUSTERS]),
    "xy-local": (Model(2, 0.9, sources=(0.2, -0.3)), 2, 3, [METROPOLIS]),
    "xy-clusters": (Model(2, 0.9), 2, 2, [CLUSTERS]),
    "xy-source-overrelaxation-and-clusters": (Model(2, 0.9, sources=(0.2, -0.3)), 2, 2, [OVERRELAXATION, CLUSTERS]),
    "o2-linear-all": (Model(2, 0.8, 1.5, (0.3,)), 2, 2, [METROPOLIS, OVERRELAXATION, CLUSTERS]),
    # Moves of whole replicas reach few states, but at one in each iteration they would spoil any.
    "ising-rotations": (Model(1, 0.5, sources=(0.15,)), 3, 3, [METROPOLIS, GLOBAL_ROTATIONS]),
    "xy-rotations": (Model(2, 0.9, sources=(0.2, -0.3)), 3, 3, [METROPOLIS, GLOBAL_ROTATIONS]),
    "xy-rotations-of-two": (Model(2, 0.9, sources=(0.2, -0.3)), 3, 2, [METROPOLIS, GLOBAL_ROTATIONS]),
    "scalar-shifts": (Model(1, 0.7, 0.8, (0.1,)), 3, 3, [METROPOLIS, GLOBAL_SHIFTS]),
    "o2-linear-shifts": (Model(2, 0.8, 1.5, (0.3,)), 2, 2, [METROPOLIS, GLOBAL_SHIFTS]),
}


@pytest.mark.parametrize("name", SLABS)
def test_each_update_of_the_spins(name):
    model, length, replicas, kinds = SLABS[name]
    point = Point("renyi", model, (length,), 2, 0.0, replicas, length - 2)
    expected = {"dH": rotor.renyi(point)["dH"]}
    assert_agrees(with_only(kinds, point, 16_000 if kinds == [CLUSTERS] else 10_000), expected, caps(expected, 0.01))


def test_clusters_of_a_neutral_component():
    point = Point("fixed", Model(3, 0.9, math.inf, (0, 0, 0.4)), (2,), 3, 0.5)
    expected = rotor.fixed(point, 8)
    assert_agrees(with_only([METROPOLIS, CLOSED_WORMS, CLUSTERS], point, 35_000), expected, caps(expected, 0.02))


@pytest.mark.parametrize("kind", [GLOBAL_ROTATIONS, GLOBAL_SHIFTS])
def test_whole_replicas_of_the_neutral_components(kind):
    point = Point("renyi", Model(4, 0.28, 0, (0, 0, 0.3, -0.2)), (3, 2), 2, 0.4, 3, 1)
    expected = free.renyi(point)
    assert_agrees(
        with_only([METROPOLIS, CLOSED_WORMS, kind], point, 5000), expected, caps({"dH": expected["dH"]}, 0.02)
    )


@pytest.mark.long
def test_a_shift_feels_the_charged_components():
    """O(3) with a source along 3 is O(3) with one along 1, whose spins have no hybrid variables to get wrong."""
    hybrid, spins = (
        Point("renyi", Model(3, 0.8, 1.0, j), (2,), 2, mu, 2, 0) for j, mu in (((0, 0, 0.4), 1e-9), ((0.4,), 0))
    )
    expected = with_only([METROPOLIS], spins, 10_000)["dH"]
    found = with_only([METROPOLIS, CLOSED_WORMS, GLOBAL_SHIFTS], hybrid, 10_000)
    assert_agrees(found, {"dH": (expected.value, expected.error)}, {"dH": 0.01 * expected.value})


@pytest.mark.parametrize("model", [Model(1, 0.4, sources=(0.2,)), Model(1, 0.6, 1.0, (-0.2,))], ids=["ising", "linear"])
def test_a_scalar_on_a_fixed_replica_lattice(model):
    point = Point("fixed", model, (3,), 2, replicas=2, ell=1)
    expected, found = rotor.fixed(point), simulate(point, 50_000)
    assert set(found) == {"energy", "phi1", "susceptibility"}
    assert_agrees(found, expected, caps(expected, 0.015))


def test_the_susceptibility_of_a_free_scalar():
    expected = {"susceptibility": 1 / (2 - 2 * 0.4 * 2)}
    assert_agrees(simulate(Point("fixed", Model(1, 0.4, 0.0), (4,), 3), 25_000), expected, caps(expected, 0.015))


def test_a_wide_boundary_of_the_free_model_at_zero_mu():
    point = Point("renyi", Model(4, 0.3, 0.0, (0, 0, 0.2)), (5, 6), 2, 0.0, 3, 2)
    expected, found = free.renyi(point), simulate(point, 2000)
    assert_agrees(found, expected, caps({name: expected[name] for name in ("dH", "s_r")}, 0.01))
    assert [(found[name].value, found[name].error, found[name].warning) for name in ("n_ell", "dmu_dH")] == [
        (0, 0, "")
    ] * 2
