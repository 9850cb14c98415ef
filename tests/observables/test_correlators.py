"""The generalized worm's measurements against the free model's inverse matrix and the reference values."""

import math
import re

import numpy as np
import pytest

from cases import reference
from entworm.physics import tallies
from entworm.physics.channels import channels, partner
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.statistics.warnings import RARE
from exact import free, rotor
from pulls import MAX_PULL, assert_agrees
from running import simulate

FIXED = reference("fixed")
SOURCED = Model(4, 0.25, 0.0, (0.12, -0.16, -0.2, 0.0))


def exact_by_tail(point):
    """[channel, *tail, *separation]"""
    model, shape = point.model, point.lattice.shape
    forward = free.hops(point.space, point.nt, point.replicas, point.ell)
    charged, neutral = (np.linalg.inv(free.matrix(forward, model.kappa, mu).toarray()) for mu in (point.mu, 0.0))
    phi = free.condensates(model, len(shape), point.mu)
    phi[:2] = math.hypot(*phi[:2]) / math.sqrt(2)
    functions = []
    for tail, head in channels(model):
        connected = [charged, charged.T, neutral][min(head, 2)] * (tail == partner(head))
        rows = (connected + phi[tail] * phi[head]).reshape(-1, *shape)
        places = zip(rows, np.ndindex(shape), strict=True)
        functions.append([np.roll(row, np.negative(place), range(len(shape))) for row, place in places])
    return np.reshape(functions, (-1, *shape, *shape))


def assert_function_agrees(estimate, exact, relative_error):
    """Among hundreds of entries the largest pull may pass 4, so the bound is 5, and their spread must be right.

    A few entries share the noise of the normalisation and have no spread to test. They keep the bound of 4.
    """
    assert estimate.value.shape == exact.shape
    seen = exact != 0
    assert not estimate.value[~seen].any()
    pulls = (estimate.value - exact)[seen] / estimate.error[seen]
    errors = abs(estimate.error[seen] / exact[seen])
    rms = math.sqrt(np.mean(pulls**2))
    print(f"{pulls.size} entries: rms pull {rms:.2f}, largest {abs(pulls).max():.1f}, errors up to {errors.max():.1%}")
    assert errors.max() < relative_error
    assert abs(pulls).max() < 5 and 0.5 < rms < 1.5 if pulls.size > 100 else abs(pulls).max() < MAX_PULL


@pytest.mark.parametrize(
    ("point", "updates"),
    [
        pytest.param(Point("fixed", SOURCED, (3, 2), 4, 0.4, correlators=True), 800_000, marks=pytest.mark.long),
        (Point("fixed", Model(3, 0.2, 0.0), (2, 2, 3), 3, -0.5, correlators=True), 300_000),
    ],
)
def test_plain_lattice(point, updates):
    found, exact = simulate(point, updates), exact_by_tail(point)[(slice(None), *[0] * point.lattice.d)]
    assert_function_agrees(found["two_point"], exact, 0.04)
    assert_function_agrees(found["time_slice"], exact.reshape(len(exact), -1, point.nt).sum(axis=1), 0.03)
    expected = free.fixed(point) | {"susceptibility": exact[: point.model.N].sum()}
    caps = {"n": 0.001, "energy": 0.01, "winding2": 0.02, "susceptibility": 0.02 * expected["susceptibility"]}
    for name in (f"phi{i + 1}" for i in np.flatnonzero(point.model.sources)):
        expected[f"{name}_worm"] = expected[name]
        caps |= {name: 0.01, f"{name}_worm": 0.01}
    assert_agrees(found, expected, caps)


@pytest.mark.parametrize(
    ("point", "updates"),
    [
        pytest.param(
            Point("fixed", SOURCED, (3, 2), 2, 0.4, replicas=2, ell=1, correlators=True),
            800_000,
            marks=pytest.mark.long,
        ),
        (Point("fixed", Model(3, 0.4, 0.0), (3,), 2, -0.3, replicas=3, ell=2, correlators=True), 400_000),
        (Point("fixed", Model(2, 0.4, 0.0), (3,), 3, 0.3, replicas=2, ell=0, correlators=True), 200_000),
    ],
)
def test_replica_lattice(point, updates):
    found, exact, d = simulate(point, updates), exact_by_tail(point), point.lattice.d
    by_tail = exact[(slice(None), slice(None), *[0] * (d - 2), slice(point.nt))]
    assert_function_agrees(found["two_point_by_tail"], by_tail, 0.1)
    assert_function_agrees(found["two_point_map"], by_tail.sum(axis=tuple(range(4, 2 + d))), 0.1)
    assert_function_agrees(found["two_point"], by_tail.mean(axis=(1, 2)), 0.05)
    assert not found["two_point_by_tail"].warning and "mass_minus" not in found


def test_large_replica_lattices_keep_only_the_map(monkeypatch):
    point = Point("fixed", Model(3, 0.6, sources=(0, 0, 0.2)), (3, 2, 2), 2, 0.4, replicas=2, ell=1, correlators=True)
    whole = simulate(point, 300)
    monkeypatch.setattr(tallies, "MOST_UNPROJECTED", 0)
    projected = simulate(point, 300)
    assert "two_point_by_tail" in whole and "two_point_by_tail" not in projected
    assert projected["two_point_map"].value == pytest.approx(whole["two_point_map"].value)


def test_reweighted_condensates_and_monomer_counts_in_an_interacting_model():
    point = Point("fixed", Model(3, 0.8, math.inf, (0.3, 0.0, -0.4)), (2,), 3, 0.4, correlators=True)
    expected = rotor.fixed(point, angles=8)
    expected |= {f"{name}_worm": expected[name] for name in ("phi1", "phi3")}
    assert_agrees(simulate(point, 800_000), expected, dict.fromkeys(expected, 0.003))


def counted_entries(estimate):
    """Give the first two numbers in each warning of a short run, which count some entries and all."""
    return [tuple(map(int, re.findall(r"\d+", each)[:2])) for each in estimate.warnings if each.code == "too_short"]


def test_separations_that_were_never_reached_are_counted():
    found = simulate(Point("fixed", Model(6, 0.5), (6,), 6, correlators=True), 2)["two_point"]
    assert (np.count_nonzero(found.value == 0), found.value.size) in counted_entries(found)


def test_entries_that_rest_on_few_worms_are_counted():
    point = Point("fixed", SOURCED, (3, 2), 2, 0.4, replicas=2, ell=1, correlators=True)
    found = simulate(point, 100_000)
    ((rough, entries),) = counted_entries(found["two_point_by_tail"])
    assert 0 < rough < entries == 1440
    assert not found["time_slice"].warning


CAPS = {
    "free-masses": {"n": 2e-4, "energy": 0.02, "phi3": 0.01, "susceptibility": 8, "mass_minus": 0.015}
    | {"mass_plus": 0.03, "mass_4": 0.02},
    "free-charged-source": {"n": 0.001, "energy": 0.01, "phi1": 0.003, "phi2": 0.002, "phi3": 0.003}
    | {"susceptibility": 0.1},
    "xy-16": {"winding2": 0.007, "susceptibility": 0.8},
    "paper-mass": {"mass_minus": 0.005, "mass_4": 0.005},
}


@pytest.mark.parametrize(
    ("name", "updates", "slack"),
    [
        ("free-charged-source", 300_000, 3),
        ("xy-16", 50_000, 3),
        pytest.param("free-masses", 2_500_000, 1, marks=pytest.mark.long),
        pytest.param("free-charged-source", 3_000_000, 1, marks=pytest.mark.long),
        pytest.param("xy-16", 500_000, 1, marks=pytest.mark.long),
        pytest.param("paper-mass", 250_000, 1, marks=pytest.mark.long),
    ],
)
def test_reference(name, updates, slack):
    point, expected = FIXED[name]
    found = simulate(point, updates)
    assert_agrees(found, expected, {each: slack * CAPS[name][each] for each in expected})
    warned = {each: found[each].warning for each in expected if found[each].warning}
    # The neutral channel has heavy tails, and on the paper's lattice one bin rightly earns this warning.
    assert warned in ({}, {"mass_4": RARE} if name == "paper-mass" else {})
