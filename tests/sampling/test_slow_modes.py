"""Slow modes are moved; and where they are not, a warning says so."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cases import reference
from entworm import Model, Point
from entworm.kernels.stages import GLOBAL_ROTATIONS, GLOBAL_SHIFTS
from entworm.physics.parts import parts
from entworm.physics.slow_modes import AMPLITUDE, NAMES, SOURCE, WINDING
from entworm.physics.tallies import MODE_WEIGHTS, MOVES
from entworm.results.pooling import merge, target
from entworm.sampling.fast import hybrid, slow
from entworm.statistics.jackknife import jackknife_error
from pulls import assert_agrees
from running import codes, is_stuck, run_chain, simulate, simulate_point
from slow_cases import SLOW, ordered

UPDATES = {"tiny-source": 2000, "zero-mode": 2000, "windings": 8000, "world-lines": 12_000}


@pytest.mark.parametrize("name", UPDATES)
def test_a_slow_mode_is_moved(name):
    point, expected = SLOW[name]
    assert_agrees(simulate(point, UPDATES[name]), {"H": expected}, {"H": 0.08 * np.ravel(expected)[0]})


def test_both_variables_agree_on_a_small_source():
    on_spins = simulate(ordered(1e-3), 2000)["H"]
    assert on_spins.error < 0.01
    assert_agrees(simulate(ordered(1e-3, 1e-9), 4000), {"H": (on_spins.value, on_spins.error)}, {"H": 0.04})


@pytest.fixture
def without_the_moves(monkeypatch):
    """Once the even sweeps are over."""
    monkeypatch.setattr(
        slow,
        "add_work",
        lambda work, point, mix, *_: work.__setitem__(mix.unconfined(GLOBAL_ROTATIONS, GLOBAL_SHIFTS), 0),
    )
    monkeypatch.setattr(hybrid, "LOOSE", -1)


@pytest.mark.parametrize("name", SLOW)
def test_without_the_moves_a_warning_catches_it(name, without_the_moves):
    assert simulate(SLOW[name][0], 1000)["H"].warning


def test_the_error_grows_to_cover_copies_that_are_stuck(without_the_moves):
    (leg,), expected = parts(SLOW["zero-mode"][0]), SLOW["zero-mode"][1]
    snapshot = run_chain(leg, 1000).snapshot()
    found, blind = merge([snapshot]).estimates["dH"], merge([replace(snapshot, by_copy=None)]).estimates["dH"]
    assert "disagreement" in codes(found) and found.value == blind.value and found.error > 3 * blind.error
    assert jackknife_error(found.samples) == pytest.approx(found.error)
    assert abs(found.value - expected) < 4 * found.error
    assert "disagreement" in codes(target(leg, [snapshot.bins], [snapshot.by_copy]))  # so `stop: {error}` goes on


def test_copies_that_are_stuck_alike_are_caught_by_their_windings():
    """Once the unconfined worms are gone, nothing winds round time."""
    chain = run_chain(parts(SLOW["windings"][0])[0], 0)
    while not chain.sampler.ready:
        chain.advance()
    stages = chain.sampler.mix.stages
    stages["rate"] *= stages["reach"] < chain.point.lattice.sites / 2
    while chain.bins.updates < 1000:
        chain.advance(until=1000)
    assert is_stuck(merge([chain.snapshot()]).estimates["dH"], NAMES[WINDING])


@pytest.mark.parametrize(
    ("mode", "moves", "updates", "warns"),
    [
        (WINDING, 45, 200, True),
        (WINDING, 55, 200, False),
        (SOURCE, 950, 200, True),
        (SOURCE, 1050, 200, False),
        (WINDING, 10_000, 90, True),
    ],
)
def test_a_mode_that_matters_needs_enough_moves_and_updates(mode, moves, updates, warns):
    snapshot = run_chain(Point("renyi", Model(2, 0.9), (4,), 3, 0.4, 2, 1, thermalise=32), updates).snapshot()
    sums = snapshot.by_copy.sums
    sums[MODE_WEIGHTS][:], sums[MOVES][:] = 0, 0
    sums[MODE_WEIGHTS][:, mode], sums[MOVES][0, mode, 0] = sums["updates"][:, 0], moves
    assert is_stuck(merge([snapshot]).estimates["dH"], NAMES[mode]) == warns


@pytest.mark.long
def test_the_amplitude_of_a_nearly_massless_charged_field_warns():
    point = Point("renyi", Model(2, 1 / (1 + math.cosh(0.005)), 0), (8,), 8, 0.0025, 2, 0)
    assert is_stuck(simulate(point, 600)["dH"], NAMES[AMPLITUDE])


@pytest.mark.parametrize("name", SLOW)
def test_chains_of_earlier_formats_say_where_they_may_be_stuck(name):
    snapshot = run_chain(replace(parts(SLOW[name][0])[0], thermalise=16), 20).snapshot()
    new, old = (merge([each]).estimates["dH"] for each in (snapshot, replace(snapshot, by_copy=None)))
    assert "old_chains" in codes(old) and "old_chains" not in codes(new)
    assert old.value == new.value


def test_they_say_nothing_on_the_papers_lattice():
    snapshot = run_chain(replace(reference("paper_lattice")["nt5-mu0.3"][0], thermalise=16), 20).snapshot()
    assert "old_chains" not in codes(merge([replace(snapshot, by_copy=None)]).estimates["dH"])


@pytest.mark.long
def test_healthy_points_seldom_gain_a_warning():
    points = [Point("renyi", Model(2, 0.9), (4,), 3, mu, 2, 1, thermalise=32) for mu in (0.0, 0.4)]
    found = [simulate(point, 600, seed)["dH"] for point in points for seed in range(75)]
    assert sum(bool({"disagreement", "stuck"} & codes(each)) for each in found) <= 0.02 * len(found)


@pytest.mark.long
@pytest.mark.parametrize("name", SLOW)
def test_sixteen_seeds(name):
    """Where no value is known, the seeds must agree with each other."""
    point, expected = SLOW[name]
    found = [simulate_point(point, seconds=10, seed=seed).estimates["H"] for seed in range(16)]
    values, errors = np.transpose([(each.value, each.error) for each in found])
    centre, own = np.append(expected or values.mean(), 0)[:2]
    pulls = (values - centre) / np.hypot(errors, own)
    good = sum(not each.warning and each.error < 0.1 * each.value for each in found)
    print(
        f"{name}: {values.mean():.4f} ± {errors.mean():.4f} each, width {math.sqrt(np.mean(pulls**2)):.2f}, {good} good"
    )
    print(*filter(None, (each.warning for each in found)), sep="\n")
    assert abs(pulls).max() < 4 and np.mean(pulls**2) < 1.4**2 and good >= 14
