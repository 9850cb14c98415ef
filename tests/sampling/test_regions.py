"""Whole entropies and the mutual information, against determinants and the stored references."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm import Model, Point, Region
from entworm.physics.parts import parts
from entworm.statistics.jackknife import jackknife_error
from exact import regions, rotor
from pulls import assert_agrees, caps
from running import simulate, simulate_point

CASES = reference("regions")
SLOW = [
    "free-box",
    "free-box-4d",
    "free-large-square",
    "free-two-intervals",
    "free-wrapped-l-shape",
]  # to compile or to run
UPDATES = {"free-two-intervals": 20_000, "ising-2d-field": 20_000}  # `error` would watch I, and not H


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.long] * (name in SLOW)) for name in CASES])
def test_references_to_two_per_cent(name):
    point, expected = CASES[name]
    cap = 0.02 * next(iter(expected.values()))[0]
    found = simulate_point(point, UPDATES[name]) if point.other else simulate_point(point, error=cap)
    print(f"{found.cpu_seconds:.1f} CPU s")
    assert_agrees(found.estimates, expected, {key: cap * (1.5 if key in ("H_union", "I") else 1) for key in expected})


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("free") and name != "free-large-square"])
def test_the_solver_gives_the_references(name):
    point, expected = CASES[name]
    assert regions.entropy(point, point.region.mask) == pytest.approx(expected["H"][0], abs=2e-7)


def random_point(seed):
    """A region, and perhaps another or a base, on a hot lattice."""
    draw = np.random.default_rng(seed)
    space = tuple(map(int, draw.integers(2, 5, 2))) if seed % 2 else (int(draw.integers(4, 8)),)
    N, mu = [(1, 0.0), (4, 0.4), (2, -0.4), (1, 0.0)][seed % 4]
    labels = draw.permutation(np.resize([1, 0, 2, 1], math.prod(space))).reshape(space)
    ours, theirs = Region.of_mask(labels == 1), Region.of_mask(labels == 2)
    keys = [{"region": ours}, {"region": ours, "other": theirs}, {"region": ours | theirs, "base": theirs}][seed % 3]
    model = Model(N, 0.85 / (len(space) + math.cosh(mu)), 0.0, (0.1,))
    return Point("entropy", model, space, 2, mu, int(draw.integers(2, 4)), **keys)


@pytest.mark.parametrize("seed", [*range(5), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(5, 12))])
def test_random_regions_of_the_free_model(seed):
    point = random_point(seed)
    whole = regions.entropy(point, point.region.mask)
    expected = {"dH": whole - regions.entropy(point, point.base.mask)} if point.base else {"H": whole}
    if point.other:
        other, union = (regions.entropy(point, each.mask) for each in (point.other, point.region | point.other))
        expected |= {"H_other": other, "H_union": union, "I": whole + other - union}
    found = simulate(point, 2000)
    assert set(found) == set(expected)
    assert_agrees(found, expected, dict.fromkeys(expected, 0.05 * whole))


def test_the_samples_of_an_entropy_keep_its_correlations():
    found = simulate(CASES["ising-2d-field"][0], 1000)
    rest = found["H"].samples + found["H_other"].samples - found["H_union"].samples
    np.testing.assert_allclose(rest, found["I"].samples, atol=1e-12)
    for estimate in found.values():
        assert jackknife_error(estimate.samples) == pytest.approx(estimate.error, rel=1e-9)


@pytest.mark.long
def test_a_slabs_entropy_is_the_sum_of_its_steps():
    slab = Point("renyi", Model(4, 1.2, sources=(0, 0, 0.2)), (5, 2), 2, 0.3, 2)
    steps = [simulate(replace(slab, ell=ell), 4000)["dH"] for ell in range(3)]
    whole = replace(slab, kind="entropy", region=[{"at": [4, 1], "size": [3, 2]}])
    assert [part.leg.length for part in parts(whole)] == [2, 2, 2]
    expected = {"H": [sum(step.value for step in steps), math.hypot(*(step.error for step in steps))]}
    assert expected["H"][1] < 0.01 * expected["H"][0]
    assert_agrees(simulate(whole, 4000), expected, caps(expected, 0.01))


@pytest.mark.long
@pytest.mark.parametrize(("name", "stop"), [("ising-2d-field", {"updates": 2000}), ("ising-3d", {"error": 0.002})])
def test_pulls_over_a_hundred_seeds_have_unit_width(name, stop):
    point, expected = CASES[name]
    found = [simulate_point(point, seed=seed, **stop).estimates for seed in range(100)]
    for observable, (exact, _) in expected.items():
        pulls = np.array([(each[observable].value - exact) / each[observable].error for each in found])
        print(f"{observable}: mean {pulls.mean():+.2f}, width {pulls.std(ddof=1):.2f}")
        assert abs(pulls.mean()) < 4 / 10 and abs(pulls.std(ddof=1) - 1) < 3 / math.sqrt(200)
        assert max(each[observable].error for each in found) < 0.1 * expected["H"][0]


def test_a_small_region_feels_the_direction_of_a_large_ordered_lattice():
    """The replicas are aligned half of the time, so H is near log 2 on any lattice that is large enough to order."""
    small = Point("renyi", Model(1, 1.0), (8,), 8, replicas=2)
    large = Point("entropy", small.model, (96,), 96, replicas=2, region=[{"at": [0], "size": [1]}], thermalise=32)
    expected = {"H": rotor.renyi(small)["dH"]}
    assert_agrees(simulate(large, 2000), expected, {"H": 0.06})
