"""Each warning, on data that earn it and on data that do not."""

import dataclasses

import numpy as np
import pytest
from scipy import stats

from cases import reference
from entworm.results.pooling import merge, target
from running import run_chain
from series import POINT, autoregressive, snapshot


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def codes(*series, point=POINT):
    """Give the codes of the warnings on n. The stop rule must be warned whenever there is one."""
    streams = [snapshot(each, stream=number, point=point) for number, each in enumerate(series)]
    found = merge(streams).estimates["n"].warnings
    assert target(point, [each.bins for each in streams]).warnings or not found
    return [warning.code for warning in found]


def test_short_bins(rng):
    assert all("too_short" in codes(autoregressive(rng, 8000, 300)) for _ in range(20))
    assert not codes(autoregressive(rng, 400000, 300))


def test_too_few_bins(rng):
    assert codes(rng.normal(size=10)) == ["too_short"]
    assert not codes(rng.normal(size=100))


@pytest.mark.parametrize("shape", [np.linspace(0, 0.3, 8000), np.exp(-np.arange(8000) / 500)], ids=["slope", "decay"])
def test_drift(rng, shape):
    noise = rng.normal(size=8000)
    assert "drift" in codes(noise + shape)
    assert "drift" in codes(1e-9 * (noise + shape))
    assert not codes(noise)


@pytest.mark.parametrize("count", [2, 40])
def test_streams_that_disagree(rng, count):
    series = [rng.normal(size=4000) for _ in range(count)]
    assert "disagreement" in codes(series[0] + 0.3, *series[1:])
    assert not codes(*series)


def test_rare_events(rng):
    events = np.zeros(8000)
    events[[500, 3000, 7000]] = 1
    assert codes(events) == ["too_short"]
    assert not codes(rng.poisson(0.02, 8000))


def test_a_constant_is_trusted_only_where_a_symmetry_fixes_it():
    assert "never_changed" in codes(np.zeros(1000))
    assert not codes(np.zeros(1000), point=dataclasses.replace(POINT, mu=0.0))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_value_that_is_not_finite_spoils_no_other(rng, bad):
    good = rng.normal(size=1000)
    found = merge([snapshot(np.where(np.arange(1000) == 7, bad, good), energy=good)]).estimates
    assert [each.code for each in found["n"].warnings] == ["too_short"]
    assert (found["energy"].warning, found["energy"].value) == ("", pytest.approx(good.mean()))


def test_round_trips():
    point, _ = reference("renyi")["free-2d"]
    chain = run_chain(point, 3000)
    assert merge([chain.snapshot()]).estimates["dH"].warning == ""
    chain.bins.sums["round_trips"] *= 5 / chain.bins.sums["round_trips"].sum()
    found = merge([chain.snapshot()]).estimates
    assert found["dH"].warning == target(point, [chain.bins]).warning
    (warning,) = found["dH"].warnings
    assert warning.code == "too_short" and "5" in warning.text
    assert found["acceptance"].warning == ""


def test_streams_may_differ_in_their_acceptance():
    point, _ = reference("renyi")["free-2d"]
    chains = [run_chain(point, 3000, stream=number) for number in range(2)]
    before = merge([chain.snapshot() for chain in chains])
    chains[0].bins.sums["accepted"] /= 2
    after = merge([chain.snapshot() for chain in chains])
    assert (after.estimates["acceptance"].warning, after.bin_length) == ("", before.bin_length)


def test_false_alarms_are_rare(rng):
    runs = 1000
    draws = [lambda size: autoregressive(rng, size, 2), lambda size: rng.exponential(size=size)]
    alarms = 0
    for run in range(runs):
        streams = [snapshot(draws[run % 2](rng.integers(2000, 5000)), stream=n) for n in range(1 + run % 3)]
        alarms += bool(merge(streams).estimates["n"].warning)
    assert alarms <= stats.poisson.isf(1e-3, 0.002 * runs)
