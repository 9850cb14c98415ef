"""The paper's boundary algorithms against exact values, other programs and the fast path."""

import dataclasses
import math

import numpy as np
import pytest

from cases import reference
from entworm.errors import InputError
from entworm.observables import visits
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from entworm.sampling.dual import arrays as dual_arrays
from exact import free, rotor
from pulls import assert_agrees
from running import simulate

ALGORITHMS = ["plaquette", "worm", "mixed"]
SMALL = {name: case for name, case in reference("renyi").items() if "paper" not in name}
AT_THE_EDGE = ["free-2d-first-slab", "free-2d-last-slab"]
RUNS = [(name, each) for name in SMALL for each in ALGORITHMS if each == "worm" or name not in AT_THE_EDGE]


def with_algorithm(point, algorithm):
    """Small lattices need few worms between attempts."""
    return dataclasses.replace(point, algorithm=algorithm, p_boundary=0.8)


def run_to(point, **errors):
    chain, updates = Chain(point, 1), 100_000
    while True:
        while chain.bins.updates < updates:
            chain.advance(until=updates)
        estimates = merge([chain.snapshot()]).estimates
        if all(estimates[name].error <= error for name, error in errors.items()) or updates > 3e8:
            return estimates
        updates += updates // 16


def assert_case(name, algorithm, run, dh_cap, n_cap):
    point, expected = SMALL[name]
    caps = {"dH": dh_cap, "n_ell": n_cap, "n_ell_next": n_cap}
    assert_agrees(run(with_algorithm(point, algorithm)), expected, caps)


@pytest.mark.parametrize("algorithm", ["plaquette", "mixed"])
@pytest.mark.parametrize("name", AT_THE_EDGE)
def test_plaquettes_refuse_the_first_and_the_last_slab(name, algorithm):
    with pytest.raises(InputError, match="algorithm: worm"):
        with_algorithm(SMALL[name][0], algorithm)


# Hot and small, so that a second's run tests dH to a few per cent.
QUICK = {
    "first-slab": (Point("renyi", Model(3, 0.44, 0.0, (0, 0, 0.3)), (3,), 2, 0.3, 2, 0), free),
    "last-slab": (Point("renyi", Model(3, 0.44, 0.0, (0, 0, 0.3)), (3,), 2, 0.3, 2, 2), free),
    "charged-source": (Point("renyi", Model(3, 0.43, 0.0, (0.2, 0.1, 0.3)), (3,), 2, 0.4, 2, 1), free),
    "3d-three-replicas": (Point("renyi", Model(4, 0.28, 0.0, (0, 0, 0.2)), (3, 2), 2, 0.5, 3, 1), free),
    "4d": (Point("renyi", Model(5, 0.21, 0.0, (0, 0, 0, 0.2)), (3, 2, 2), 2, 0.6, 2, 1), free),
    "rotor": (Point("renyi", Model(2, 1.3), (3,), 2, 0.5, 2, 1), rotor),
}


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [(name, each) for name in QUICK for each in ALGORITHMS[:2] if each == "worm" or "slab" not in name],
)
def test_quickly_to_five_per_cent(name, algorithm):
    point, solver = QUICK[name]
    expected = solver.renyi(point)
    caps = {name: 0.05 * abs(expected[name]) for name in ("dH", "n_ell", "n_ell_next")}
    assert_agrees(run_to(with_algorithm(point, algorithm), **caps), expected, caps)


@pytest.mark.long
@pytest.mark.parametrize(("name", "algorithm"), RUNS)
def test_reference_to_two_per_cent(name, algorithm):
    error = 0.02 * SMALL[name][1]["dH"][0]
    assert_case(name, algorithm, lambda point: run_to(point, dH=error), error, 0.003)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("point", "solver"),
    [
        pytest.param(
            Point("renyi", Model(2, 0.8, sources=(0.2, -0.3)), (3,), 2, -0.5, 3, 1),
            rotor,
            id="rotor-r3",
            marks=pytest.mark.long,
        ),
        pytest.param(Point("renyi", Model(4, 0.4, 0.0, (0, 0, -0.1)), (3,), 2, 0.2, 2, 1), free, id="free-o4"),
    ],
)
def test_every_observable_against_an_exact_solver(point, solver, algorithm):
    expected = solver.renyi(point)
    caps = {"dH": 0.015, "n_ell": 0.005, "n_ell_next": 0.005, "dmu_dH": 0.04}
    assert_agrees(simulate(with_algorithm(point, algorithm), 1_500_000), expected, caps)


def test_rejecting_long_plaquette_updates_biases_nothing(monkeypatch):
    point = with_algorithm(Point("renyi", Model(2, 1.6), (3,), 2, 0.5, 2, 1), "plaquette")
    usual = simulate(point, 1_000_000)["acceptance"]
    monkeypatch.setattr(dual_arrays, "PATIENCE", 30)
    found = simulate(point, 5_000_000)
    assert found["acceptance"].value < usual.value - 4 * usual.error
    assert_agrees(found, rotor.renyi(point), {"dH": 0.01, "n_ell": 0.003, "n_ell_next": 0.003})


def test_the_default_p_b_and_four_replicas_of_a_whole_ring():
    point = Point("renyi", Model(2, 1.1), (2,), 2, 0.3, 4, 0, "worm")
    assert_agrees(simulate(point, 1_200_000), rotor.renyi(point), {"dH": 0.01, "n_ell": 0.004, "n_ell_next": 0.004})


@pytest.mark.long
@pytest.mark.parametrize("mu", [0.3, 0.6])
def test_against_the_fast_path(mu):
    point = Point("renyi", Model(4, 1.2, sources=(0, 0, 0.2)), (8, 4), 2, mu, 2, 3)
    expected = {name: (found.value, found.error) for name, found in simulate(point, 200_000).items()}
    error = 0.015 * expected["dH"][0]
    assert expected["dH"][1] < error / 2
    for algorithm in ALGORITHMS:
        caps = {"dH": error, "n_ell": 0.002, "n_ell_next": 0.002}
        assert_agrees(run_to(with_algorithm(point, algorithm), **caps), expected, caps)


def test_an_end_that_was_never_visited_gives_nan():
    sums = {"visits": [[8, 1, 2], [5, 1, 0]], "visit_charge": [[4, 0, 3], [1, 0, 0]]}
    sums = {
        name: np.array(rows, float) for name, rows in (sums | {"attempts": [[4], [0]], "accepted": [[1], [0]]}).items()
    }
    found = visits.observables(Point("renyi", Model(2, 1.0), (4, 2), 2, replicas=3), sums)
    assert found["dH"][0] == pytest.approx(math.log(2))
    assert found["s_r"][0] == pytest.approx(math.log(2) / 2)
    assert np.isnan([found[name][1] for name in ("dH", "n_ell_next", "dmu_dH", "acceptance")]).all()
