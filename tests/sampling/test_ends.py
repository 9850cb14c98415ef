"""The estimator with integrated ends, to two parts in a thousand, on both kinds of variables."""

import math

import pytest

from entworm import Model, Point
from exact import gluings, rotor
from pulls import assert_agrees, caps
from running import simulate


def slab(model, space, nt, mu=0.0, replicas=2, ell=0, **more):
    return Point("renyi", model, space, nt, mu, replicas, ell, **more)


def negativity(model, nt, mu):
    return Point("negativity", model, (3,), nt, mu, region="1@0")


def canonical(point):
    return {"G": gluings.canonical(point)}


def ring(point):
    return {"dH": rotor.renyi(point, 12)["dH"]}


def stiff(point):
    return {"dH": rotor.two_stiff_rotors(point)}


determinants = density_matrix = gluings.observables
SWAP = [{"region": "1@0", "order": [2, 1]}]
CASES = {
    "1-three-replicas": (slab(Model(1, 0.25, sources=(0.1,)), (3, 2), 3, replicas=3), density_matrix, 20_000),
    "1-anisotropic-open": (slab(Model(1, 0.2, kappa_t=0.8), (3, 2), 4, open=("x",)), density_matrix, 20_000),
    "1-negativity": (negativity(Model(1, 0.4), 12, 0.0), density_matrix, 60_000),
    "1-linear": (slab(Model(1, 0.7, 0.8, (0.1,)), (3,), 3), ring, 60_000),
    "1-two-slices": (slab(Model(1, 0.5, sources=(0.15,)), (3,), 2), ring, 20_000),
    "2-source": (slab(Model(2, 0.9, sources=(0.2, -0.3)), (3,), 3), ring, 20_000),
    "2-stiff": (slab(Model(2, 30.0), (2,), 3), stiff, 20_000),
    "2-too-stiff": (slab(Model(2, 100.0), (2,), 3), stiff, 20_000),
    "2-hybrid": (slab(Model(2, 0.9), (3,), 3, 0.4), ring, 20_000),
    "3-extent-of-two": (slab(Model(3, 1.2, sources=(0, 0, 0.3)), (2,), 3), ring, 20_000),
    "3-hybrid": (slab(Model(3, 1.2, sources=(0, 0, 0.3)), (2,), 3, 0.4, 3), ring, 20_000),
    "3-hybrid-two-slices": (slab(Model(3, 1.2), (2,), 2, 0.4), ring, 20_000),
    "3-hybrid-negativity": (negativity(Model(3, 0.47, 0), 6, 0.1), determinants, 80_000),
    "3-fixed-charge": (Point("gluing", Model(3, 0.4, 0), (3,), 3, glue=SWAP, charge=1), canonical, 50_000),
    "4-open": (slab(Model(4, 0.3, 0, (0, 0, 0.2)), (3, 2), 3, open=("x",)), determinants, 50_000),
    "4-hybrid-open": (slab(Model(4, 0.28, 0, (0.1, 0, 0.2)), (3, 2), 3, 0.3, open=("x",)), determinants, 130_000),
    "12": (slab(Model(12, 0.35, 0), (3,), 3), determinants, 90_000),
    "12-hybrid": (slab(Model(12, 0.35, 0), (3,), 3, 0.3), determinants, 20_000),
}


@pytest.mark.parametrize(("point", "exact", "updates"), CASES.values(), ids=CASES)
def test_against_an_exact_value(point, exact, updates):
    expected = exact(point)
    assert all(map(math.isfinite, expected.values()))
    assert_agrees(simulate(point, updates, streams=2), expected, caps(expected, 0.002))
