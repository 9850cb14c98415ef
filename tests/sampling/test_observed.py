"""Observables of one's own."""

import math
import pickle

import numpy as np
import pytest

from entworm import InputError, Model, Point
from pulls import assert_agrees
from running import simulate_point

SPINS = Point("fixed", Model(3, 0.8), (4,), 3)
HYBRID = Point("fixed", Model(3, 0.35, 0.0, (0, 0, 0.2)), (4,), 3, 0.4)


def energy(c):
    return sum((c.phi * np.roll(c.phi, 1, axis)).sum(axis=-1).mean() for axis in (0, 1))


def measured(point, updates, **functions):
    return simulate_point(point, updates, observables=functions).estimates


def test_a_function_for_the_energy_gives_the_built_in_one_and_changes_no_digit():
    found, plain = measured(SPINS, 500, mine=energy), simulate_point(SPINS, 500).estimates
    assert found["mine"].value == pytest.approx(found["energy"].value, rel=1e-6)
    assert found["mine"].error == pytest.approx(found["energy"].error, rel=1e-3)
    assert (found["mine"] - found["energy"]).error < 1e-3 * found["energy"].error
    assert all(found[name].value == each.value for name, each in plain.items())


@pytest.mark.parametrize(
    "point",
    [
        HYBRID,
        Point("fixed", Model(3, 0.9), (3,), 2, 0.5, 2, 1),
        Point("fixed", Model(3, 0.9), (4,), 3, 0.5, open=["x"]),
    ],
)
def test_functions_of_the_hybrid_variables_give_the_built_in_ones(point):
    functions = {"density": lambda c: c.flux[..., -1].mean(), "third": lambda c: c["neutral"][..., 0].mean()}
    found, plain = measured(point, 500, **functions), simulate_point(point, 500).estimates
    assert (found["density"].value, found["third"].value) == pytest.approx(
        (found["n"].value, found["phi3"].value), abs=1e-6
    )
    assert found["n"].value == plain["n"].value > 0


def test_the_flux_is_conserved_and_configurations_may_be_kept():
    kept = []

    def divergence(c):
        kept.append(c)
        return abs(sum(c.flux[..., axis] - np.roll(c.flux[..., axis], 1, axis) for axis in (0, 1))).max()

    found = measured(HYBRID, 300, divergence=divergence, winding=lambda c: c.flux[0, :, 0].sum() ** 2)
    assert found["divergence"].value == 0 and found["winding"].value == pytest.approx(found["winding2"].value)
    assert np.mean([c.flux[..., -1].mean() for c in kept]) == pytest.approx(found["n"].value)
    again = pickle.loads(pickle.dumps(kept[0]))
    assert {name: each.shape for name, each in vars(again).items()} == {
        "rho2": (4, 3),
        "neutral": (4, 3, 1),
        "flux": (4, 3, 2),
    }


def test_an_array_in_the_lattice_s_order_agrees_with_the_free_propagator():
    point = Point("fixed", Model(3, 0.4, 0.0), (4,), 3)
    found = measured(point, 3000, along_t=lambda c: [(c.phi * np.roll(c.phi, t, 1)).mean() for t in range(2)])[
        "along_t"
    ]
    k, omega = np.meshgrid(2 * np.pi * np.arange(4) / 4, 2 * np.pi * np.arange(3) / 3)
    exact = {t: np.mean(np.cos(omega * t) / (2 - 0.8 * (np.cos(k) + np.cos(omega)))) for t in range(2)}
    assert_agrees({str(t): found[t] for t in exact}, {str(t): x for t, x in exact.items()}, {"0": 0.005, "1": 0.005})


SHAPES = iter(range(1, 100))


@pytest.mark.parametrize(
    ("point", "functions", "words"),
    [
        (SPINS, {"a": lambda c: 1 / 0}, "'a' raised ZeroDivisionError"),
        (SPINS, {"a": lambda c: c.flux.sum()}, "have phi, and no flux"),
        (SPINS, {"a": lambda c: None}, "'a' returned None"),
        (SPINS, {"a": lambda c: "1"}, "'a' returned '1'"),
        (SPINS, {"a": lambda c: 1j}, "real numbers"),
        (SPINS, {"a": lambda c: math.nan}, "finite"),
        (SPINS, {"a": lambda c: [1, [2, 3]]}, "real numbers"),
        (SPINS, {"a": lambda c: np.ones(5000)}, "5000 numbers"),
        (SPINS, {"a": lambda c: np.ones(next(SHAPES))}, "shape"),
        (SPINS, {"energy": energy}, "built in"),
        (SPINS, {"a": 3}, "a function for each name"),
        (SPINS, [energy], "a function for each name"),
        (Point("renyi", Model(3, 0.8), (4,), 3, ell=1), {"a": energy}, "kind: fixed"),
    ],
)
def test_a_bad_function_ends_in_one_clear_message(point, functions, words):
    with pytest.raises(InputError, match=words) as caught:
        simulate_point(point, 100, observables=functions)
    assert "\n" not in str(caught.value)
