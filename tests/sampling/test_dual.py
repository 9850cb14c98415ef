"""The dual sampler as a chain: resuming, tuning, limits and refusals."""

import copy
import dataclasses
import subprocess
import sys

import numpy as np
import pytest

from entworm.errors import InputError
from entworm.kernels.dual.state import OPEN
from entworm.observables.effort import effort
from entworm.physics.channels import BOUNDARY_WORM, GENERALIZED, PLAQUETTE
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.physics.weights import MOST_PAIRS
from entworm.planning import forecast
from entworm.sampling.chain import Chain
from entworm.sampling.dual.tuning import FINE, LEVEL
from running import run_chain, simulate_point

MODEL = Model(3, 0.9, 2.0, (0.1, 0.0, 0.3))
RENYI = Point("renyi", MODEL, (3, 2), 2, 0.4, replicas=3, ell=1, algorithm="mixed", p_boundary=0.5, thermalise=50)
FIXED = Point("fixed", MODEL, (3, 2), 2, 0.4, replicas=2, ell=1, correlators=True, thermalise=50)


def prepared(point):
    chain = Chain(point, 1)
    while not chain.sampler.ready:
        chain.advance()
    return chain.sampler


@pytest.mark.parametrize(
    ("point", "kinds"),
    [
        (FIXED, {GENERALIZED}),
        (dataclasses.replace(RENYI, algorithm="plaquette"), {GENERALIZED, PLAQUETTE}),
        (dataclasses.replace(RENYI, algorithm="worm"), {GENERALIZED, BOUNDARY_WORM}),
        (RENYI, {GENERALIZED, PLAQUETTE, BOUNDARY_WORM}),
    ],
)
def test_a_run_cut_and_resumed_anywhere_gives_the_same_digits(point, kinds):
    whole, chain, draw = run_chain(point, 300), Chain(point, 1), np.random.default_rng(5).integers
    cut_in_tuning, cut_in_measurement = set(), set()
    while chain.bins.updates < 300:
        sampler = chain.sampler
        chain.advance(until=300, work=int(draw(1, 300 if sampler.ready else 40_000)))
        if sampler.ready:
            cut_in_measurement.add(sampler.state["running"][0])
        elif sampler.worm.ends[OPEN] and not sampler.tuning.frozen:
            cut_in_tuning.add(sampler.tuning.progress[LEVEL])
        chain = Chain.resume(copy.deepcopy(chain.snapshot()))
    assert len(cut_in_tuning) >= 5 and kinds <= cut_in_measurement
    for name, value in whole.sampler.state.items():
        assert np.array_equal(value, chain.sampler.state[name]), name
    for name, value in whole.bins.sums.items():
        assert name.startswith("seconds") or np.array_equal(value, chain.bins.sums[name]), name


def test_no_update_holds_a_call_for_longer_than_its_work():
    sampler = prepared(dataclasses.replace(RENYI, p_boundary=0.9))
    for _ in range(2000):
        before = sampler.tally["steps"].sum()
        sampler.measure(10**9, 50)
        assert sampler.tally["steps"].sum() - before <= 50
    assert sampler.tally["tries"].min() > 0


def test_tuning_evens_out_a_correlator_that_spans_twenty_decades():
    sampler = prepared(Point("fixed", Model(4, 0.02, 0.0, (0, 0, 1e-3)), (2,), 24, 0.3, correlators=True))
    inverse_c = sampler.worm.inverse_c.copy()
    sampler.measure(20_000, 10**12)
    visits = sampler.tally["two_point"].ravel() / inverse_c[:-1] / 20_000
    assert inverse_c.min() < 1e-20 * inverse_c.max()
    assert visits.min() > 0.4 and visits.max() < 2.5
    assert np.array_equal(inverse_c, sampler.worm.inverse_c)


def test_separations_out_of_reach_do_not_stall_the_tuning():
    chain, tuned = Chain(dataclasses.replace(FIXED, model=Model(2, 0.9), ell=0), 1), 0
    while not chain.sampler.tuning.frozen:
        tuned = chain.sampler.tuning.progress[LEVEL]
        chain.advance()
    assert tuned == FINE
    assert not chain.sampler.tuning.reached[:-1].reshape(2, -1, 4)[..., 2].any()


def test_thermalise_sets_the_updates_between_tuning_and_measurement():
    short, long = (Chain(dataclasses.replace(FIXED, thermalise=n), 1).sampler for n in (0, 7))
    long.state["rng"][:] = short.state["rng"]
    for sampler in (short, long):
        while not sampler.ready:
            sampler.prepare(10**6)
    short.measure(7, 10**12)
    assert np.array_equal(short.state["rng"], long.state["rng"])


def test_each_kind_of_update_is_counted_and_timed():
    result = simulate_point(dataclasses.replace(RENYI, p_boundary=0.4, p_plaquette=0.25), 20_000)
    tries, found = result.totals["tries"], effort(result.totals)
    assert tries[GENERALIZED] == pytest.approx(12_000, rel=0.03)
    assert tries[PLAQUETTE] / tries[1:].sum() == pytest.approx(0.25, abs=0.025)
    assert result.totals["successes"][1:].sum() == result.totals["accepted"][0]
    assert found.pop("given_up_plaquette") == 0
    assert len(found) == 9 and all(value > 0 for value in found.values())
    assert result.totals["seconds"].sum() <= result.cpu_seconds


def test_a_site_that_outgrows_the_table_stops_the_chain():
    with pytest.raises(OverflowError, match=str(2 * MOST_PAIRS)):
        run_chain(Point("fixed", Model(2, 9.0), (2,), 2, mu=10.0, correlators=True), 10**6)


@pytest.mark.parametrize(
    ("point", "change", "reason"),
    [
        (RENYI, {"ell": 0}, "neighbour in its own region"),
        (RENYI, {"ell": 2, "algorithm": "plaquette"}, "neighbour in its own region"),
        (RENYI, {"p_boundary": 1.0}, "p_boundary"),
        (RENYI, {"correlators": True}, "kind: fixed"),
        (FIXED, {"model": Model(2, 0.0)}, "kappa > 0"),
        (FIXED, {"nt": 1}, "at least 2"),
        (FIXED, {"space": (64, 8), "nt": 16}, "limit is 16 MiB"),
        (RENYI, {"model": Model(200, 1.0), "space": (1000, 1000, 2)}, "too many"),
    ],
)
def test_refusals_give_the_reason(point, change, reason):
    with pytest.raises(InputError, match=reason):
        Chain(dataclasses.replace(point, **change), 1)


@pytest.mark.parametrize("point", [FIXED, RENYI])
def test_the_stated_memory_is_what_a_chain_holds(point):
    chain = Chain(dataclasses.replace(point, space=(18, 12), nt=6), 1)
    sampler = chain.sampler
    arrays = [*sampler.config, *sampler.worm, *sampler.snake]
    arrays += [*sampler.state.values(), *sampler.tally.values(), *chain.bins.sums.values()]
    held = sum({id(array): array.nbytes for array in arrays}.values())
    assert forecast.chain_bytes(chain.point) == pytest.approx(held, rel=0.2)


def test_building_a_sampler_compiles_nothing_and_needs_no_scipy_routine():
    code = f"""
import sys
from entworm.physics.point import Point
assert "numba" not in sys.modules
from entworm.kernels.dual.protocol import advance
from entworm.sampling.chain import Chain
Chain(Point.from_json({FIXED.to_json()!r}), 1)
assert not advance.signatures and not {{"scipy.special", "scipy.integrate"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
