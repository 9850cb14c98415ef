"""The exact solvers against the reference values, which came from other programs."""

import pytest

from cases import reference
from entworm.physics.model import Model
from entworm.physics.point import Point
from exact import free, rotor

RENYI, FIXED = reference("renyi"), reference("fixed")


@pytest.mark.parametrize("name", [name for name in RENYI if name.startswith("free")])
def test_free_renyi(name):
    point, expected = RENYI[name]
    found = free.renyi(point)
    assert {key: found[key] for key in expected} == pytest.approx({k: v for k, (v, _) in expected.items()}, abs=2e-7)


def test_free_fixed():
    point, expected = FIXED["free-charged-source"]
    found = free.fixed(point)
    for name in ("n", "energy", "phi1", "phi2", "phi3"):
        assert found[name] == pytest.approx(expected[name][0], abs=2e-7)


@pytest.mark.parametrize("name", ["rotor", "rotor-source-three-replicas"])
def test_rotor(name):
    point, expected = RENYI[name]
    found = rotor.renyi(point)
    assert {key: found[key] for key in expected} == pytest.approx({k: v for k, (v, _) in expected.items()}, abs=2e-4)


def test_the_two_solvers_meet_in_the_free_model():
    point = Point("renyi", Model(2, 0.2, 0.0, (0.1,)), (2,), 2, 0.3, replicas=2, ell=1)
    found, expected = rotor.renyi(point, angles=8), free.renyi(point)
    assert found == pytest.approx({name: expected[name] for name in found}, abs=2e-4)
