"""A chain finds out how long it must thermalise, and that leaves no bias."""

import math
from dataclasses import replace

import numpy as np
import pytest

from entworm import Model, Point, measure
from entworm.observables.formulas import target_name
from entworm.physics.parts import parts
from entworm.physics.slow_modes import WINDING
from entworm.sampling.chain import Chain
from entworm.sampling.fast import spins
from entworm.sampling.fast.meeting import USUAL_SWEEPS, Meeting, all_drift, halves_are_apart, remember
from entworm.sampling.fast.starts import disordered
from running import simulate

PAPER = Model(4, 1.2, sources=(0, 0, 0.2))
HALF = np.arange(8) // 2 % 2 == 1


def slab(model, space, nt, mu=0.0, **more):
    return Point("renyi", model, space, nt, mu, 2, space[0] // 2, **more)


def thermalised(point, seed=1):
    chain = Chain(point, seed)
    while not chain.sampler.ready:
        chain.advance()
    return chain.sampler


def meet(sampler):
    while not sampler.sweeps[0]:
        sampler.prepare(10**7)


def test_each_sign_of_a_transient_is_seen_and_noise_seldom_is():
    earlier, now = np.random.default_rng(1).normal(size=(2, 2000, 1, 8))
    trapped = 30 * (np.arange(8) == 3)
    for transient, noise in (
        (lambda _, b: halves_are_apart(b + 8 * HALF, HALF), lambda _, b: halves_are_apart(b, HALF)),
        (lambda a, b: all_drift(a, b - 8), all_drift),
        (lambda a, b: remember(a + trapped, b + trapped), remember),
    ):
        assert np.mean(list(map(transient, earlier, now))) > 0.99
        assert np.mean(list(map(noise, earlier, now))) < 0.04


def test_half_of_the_copies_start_disordered_unless_the_length_is_given():
    point = slab(Model(1, 0.2), (32, 16), 8)
    for start, expected in ((point, 1.0 * ~HALF), (replace(point, thermalise=50), np.ones(8))):
        sampler = Chain(start, 1).sampler
        assert abs(sampler.state["field"][sampler.order.replica == 0].mean(axis=(0, 1))) == pytest.approx(
            expected, abs=0.1
        )


def test_a_gapped_lattice_is_done_sooner_than_a_critical_one():
    gapped, critical = (
        np.mean([thermalised(slab(Model(2, kappa), (32, 32), 16), seed).sweeps[0] for seed in range(3)])
        for kappa in (0.2, 0.4542)
    )
    assert gapped < 60 < critical < 2 * USUAL_SWEEPS


def test_a_copy_that_is_trapped_in_a_winding_starts_again(monkeypatch):
    """Only clusters could unwind so stiff a ring, so they get next to no work."""
    *local, clusters = spins.SMOOTH
    monkeypatch.setattr(spins, "SMOOTH", [*local, clusters._replace(even=1e-9)])
    point = slab(Model(2, 5.0), (16, 16), 8)
    sampler = Chain(point, 1).sampler
    angle = 2 * np.pi * np.unravel_index(sampler.order.order, point.lattice.shape)[0] / 16
    sampler.state["field"][:, :, np.flatnonzero(disordered(point))[0]] = np.transpose([np.cos(angle), np.sin(angle)])
    meet(sampler)
    assert sampler.meeting.sweeps > USUAL_SWEEPS
    assert np.linalg.norm(sampler.state["field"].mean(axis=0), axis=0).min() > 0.9


def test_the_world_lines_of_the_start_must_go_from_a_cold_vacuum_whatever_the_sums_say(monkeypatch):
    """At μ below the mass, one line in a million configurations would be many."""
    monkeypatch.setattr(Meeting, "has_met", lambda _: True)
    point = Point("fixed", Model(2, 0.5), (16,), 96, 0.8)
    for seed in range(5):
        meet(sampler := Chain(point, seed).sampler)
        assert sampler.meeting.sweeps < USUAL_SWEEPS and not sampler.state["marks"][WINDING].any()


@pytest.mark.parametrize("point", [slab(Model(2, 0.45), (24, 12), 8), slab(Model(2, 0.45), (24, 12), 8, 0.3)])
def test_a_chain_that_is_resumed_at_every_step_ends_the_same(point):
    chain = Chain(point, 1)
    while not chain.sampler.ready:
        chain.advance(work=300_000)
        chain = Chain.resume(chain.snapshot()).compiled()
    np.testing.assert_equal(chain.sampler.state, thermalised(point).state)


def square(model, space, nt, mu=0.0):
    return Point("entropy", model, space, nt, mu, region="2x2@0:0")


CRITICAL_XY, ORDERED_XY = Model(2, 0.45416476), Model(2, 0.6)
LARGE = {
    "dH-critical": slab(CRITICAL_XY, (32, 16), 16),
    "dH-ordered": slab(ORDERED_XY, (32, 16), 16),
    "dH-cold": slab(PAPER, (16, 8), 32, 0.45),
    "H-critical": square(Model(1, 0.2216546), (24, 24), 24),
    "H-ordered": square(ORDERED_XY, (20, 20), 20),
    "H-cold": square(Model(2, 0.43), (12, 12), 32, 0.25),
    "n-critical": Point("fixed", CRITICAL_XY, (24, 24), 16, 0.2),
    "n-ordered": Point("fixed", ORDERED_XY, (24, 24), 16, 0.3),
    "n-cold": Point("fixed", Model(2, 0.43), (12, 12), 48, 0.36),
}
RUNS = 200
SHORT = {"renyi": 256, "entropy": 256, "fixed": 128}  # updates; a longer run would hide its start


def pulls_and_warnings(point, reference, first_seed):
    found = [simulate(point, SHORT[point.kind], seed)[target_name(point)] for seed in first_seed + np.arange(RUNS)]
    pulls = np.array([(each.value - reference.value) / math.hypot(each.error, reference.error) for each in found])
    return pulls, np.mean([bool(each.warning) for each in found])


@pytest.mark.long
@pytest.mark.parametrize("name", LARGE)
def test_short_runs_have_no_bias_but_would_with_a_tenth_of_their_thermalisation(name):
    point = LARGE[name]
    usual = np.mean([thermalised(part, seed).sweeps[0] for part in parts(point) for seed in range(3)])
    reference = simulate(replace(point, thermalise=2000), RUNS * SHORT[point.kind], streams=2)[target_name(point)]
    pulls, warned = pulls_and_warnings(point, reference, 1000)
    hasty, hasty_warned = pulls_and_warnings(replace(point, thermalise=round(usual / 10)), reference, 2000)
    print(f"{name}: {reference}, {usual:.0f} sweeps, pulls {pulls.mean():+.2f} ± {pulls.std():.2f}, {warned:.0%} warn")
    print(f"with a tenth: pulls {hasty.mean():+.2f} ± {hasty.std():.2f}, {hasty_warned:.0%} warn")
    assert not reference.warning and abs(pulls.mean()) < 0.2 and pulls.std() < 1.3
    if "critical" in name:
        assert abs(hasty.mean()) > 0.2 or hasty_warned > 0.5


CONDENSED = Point("entropy", PAPER, (24, 24), 12, 0.6, 2, region=[{"at": [0, 0], "size": [1, 2]}])


@pytest.mark.parametrize("seed", range(3))
def test_replicas_that_are_not_tied_condense_together(seed):
    sampler = Chain(next(iter(parts(CONDENSED))), seed).sampler
    while sampler.meeting.sweeps < 40 and not sampler.sweeps[0]:
        sampler.prepare(10**7)
    replica = sampler.order.replica
    bonds = np.array([sampler.state["bonds"][: len(replica), :, -1][replica == j].mean(axis=0) for j in (0, 1)])
    assert bonds.min() > 0.5 * bonds.max()


def test_so_the_first_leg_in_a_condensate_has_the_density_of_a_plain_lattice():
    """If one replica stays empty in every copy, the copies can seem to have met, as they do with this seed."""
    (leg,) = measure(CONDENSED, updates=1000, seed=12).parts.values()
    plain = measure(Point("fixed", PAPER, (24, 24), 12, 0.6), updates=2000, seed=1)
    difference = leg.estimates["n_ell"] - plain.estimates["n"]
    assert abs(difference.value) < 4 * difference.error < 0.02
