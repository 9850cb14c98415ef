"""The fast path against exact and independent values. The `long` tests repeat the references at full precision."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.results.pooling import merge
from exact import free, rotor
from pulls import assert_agrees, caps
from running import run_chain, simulate, simulate_on_hybrid

RENYI, PAPER, FIXED = reference("renyi"), reference("paper_lattice"), reference("fixed")
SMALL = [name for name, (point, _) in RENYI.items() if point.lattice.sites < 1000]
OWN_KERNELS = ("o3-linear", "free-4d")  # which would be compiled for them alone
LARGE = {name: case for name, case in (RENYI | PAPER).items() if name not in SMALL}


@pytest.mark.parametrize("name", [name for name in SMALL if name not in OWN_KERNELS])
def test_small_references(name):
    point, expected = RENYI[name]
    updates = 8_000 // point.lattice.perp
    assert_agrees(simulate(point, updates), expected, caps(expected, 0.03, floor=1e-4))


def test_the_papers_lattice():
    point, expected = PAPER["nt5-mu0.3"]
    assert_agrees(simulate(point, 4_000), expected, {"dH": 0.013})


@pytest.mark.long
@pytest.mark.parametrize("name", SMALL)
def test_small_references_in_full(name):
    point, expected = RENYI[name]
    updates = 200_000 // point.lattice.perp
    assert_agrees(simulate(point, updates, seed=2), expected, caps(expected, 0.01, floor=3e-5))


@pytest.mark.long
@pytest.mark.parametrize("name", LARGE)
def test_large_references_in_full(name):
    point, expected = LARGE[name]
    assert_agrees(simulate(point, 75_000, seed=2), expected, caps(expected, 0.04))


@pytest.mark.long
@pytest.mark.parametrize(("name", "updates"), [("nt5-mu0.3", 4_000), ("nt5-mu0.6", 6_000), ("critical-ising", 3_000)])
def test_streams_scatter_as_their_errors_say(name, updates):
    point, expected = PAPER.get(name, (Point("renyi", Model(1, 0.2216546), (16, 16), 32, replicas=2, ell=3), None))
    snapshots = [run_chain(point, updates, seed=3, stream=stream).snapshot() for stream in range(32)]
    alone = [merge([snapshot]).estimates for snapshot in snapshots]
    for observable in ("dH", "n_ell", "dmu_dH") if expected else ("dH",):
        values, errors = np.transpose([(each[observable].value, each[observable].error) for each in alone])
        ratio = values.std(ddof=1) / np.sqrt(np.mean(errors**2))
        print(f"{observable}: scatter over quoted error {ratio:.2f}")
        assert abs(ratio - 1) < 3 / math.sqrt(2 * 31)
    if expected:
        assert_agrees(merge(snapshots).estimates, expected, caps(expected, 0.012))


FREE_RENYI = {
    "negative-mu-four-replicas": Point("renyi", Model(2, 0.4, 0), (4,), 2, -0.5, 4, 2),
    "extents-of-two": Point("renyi", Model(4, 0.28, 0, (0, -0.3, 0, 0.2)), (2, 2), 2, 0.4, 2, 1),
    "wide-boundary": Point("renyi", Model(4, 0.28, 0), (3, 9), 2, 0.6, 2, 1),
}


@pytest.mark.parametrize("name", FREE_RENYI)
def test_every_renyi_observable_in_the_free_model(name):
    point = FREE_RENYI[name]
    expected = free.renyi(point)
    assert_agrees(simulate(point, 14_000 // point.lattice.perp), expected, caps(expected, 0.04))


def test_an_interacting_linear_model_against_its_transfer_matrix():
    point = Point("renyi", Model(2, 0.8, 1.5, (0.3,)), (2,), 2, 0.7, 3, 0)
    expected = rotor.renyi(point)
    assert_agrees(simulate(point, 10_000), expected, caps(expected, 0.03))


FREE_FIXED = {
    "charged-source": replace(FIXED["free-charged-source"][0], correlators=False),
    "replicas": Point("fixed", Model(4, 0.29, 0, (0, 0, -0.3)), (3, 2), 2, -0.5, replicas=3, ell=2),
    "no-hopping": Point("fixed", Model(3, 0.0, 0, (0.9, -0.6, 0.5)), (4,), 3, 0.6),
    "sixty-bonds-a-site": Point("fixed", Model(2, 0.3, 0, (4.0,)), (2,), 2, 0.3),
}


@pytest.mark.parametrize("name", FREE_FIXED)
def test_every_fixed_observable_in_the_free_model(name):
    point = FREE_FIXED[name]
    expected = free.fixed(point)
    updates = 100_000 // math.isqrt(point.lattice.sites)
    assert_agrees(
        simulate(point, updates), expected, caps(expected, 0.03, floor=0.02) | caps({"n": expected["n"]}, 0.1)
    )


def test_a_source_so_weak_that_monomer_worms_are_tried_in_batches():
    point = Point("fixed", Model(2, 0.49, 0, (0.009,)), (4,), 4, 0.05)
    expected = {"phi1": free.fixed(point)["phi1"]}
    assert_agrees(simulate(point, 400_000), expected, caps(expected, 0.02))


@pytest.mark.long
def test_the_dilute_free_model():
    point, expected = FIXED["free-masses"]
    estimates = simulate(replace(point, correlators=False), 160_000)
    assert_agrees(estimates, expected, {"n": 1.5e-5, "energy": 0.015, "phi3": 0.004})


@pytest.mark.parametrize(
    ("model", "angles"), [(Model(3, 0.9, math.inf, (0.3, 0, 0.4)), 8), (Model(2, 0.7, 3.0, (0.3,)), 10)]
)
def test_a_ring_against_its_transfer_matrix(model, angles):
    point = Point("fixed", model, (2,), 3, 0.5)
    expected = rotor.fixed(point, angles)
    assert_agrees(simulate(point, 60_000), expected, caps(expected, 0.015))


@pytest.mark.parametrize(("updates", "cap"), [(35_000, 0.006), pytest.param(750_000, 0.001, marks=pytest.mark.long)])
def test_the_winding_of_the_xy_model(updates, cap):
    point, expected = FIXED["xy-16"]
    assert_agrees(simulate_on_hybrid(replace(point, correlators=False), updates), expected, {"winding2": cap})
