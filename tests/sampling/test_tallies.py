"""Chains whose checkpoints lack a tally, or hold one that is no longer kept."""

import copy

import pytest

from entworm import Model, Point
from entworm.results.pooling import merge
from entworm.sampling.chain import Chain
from exact import rotor
from pulls import assert_agrees, caps
from running import run_chain

POINT = Point("fixed", Model(2, 0.9), (3,), 3, 0.4)


def stored_without_energy(updates):
    snapshot = copy.deepcopy(run_chain(POINT, updates).snapshot())
    sums = snapshot.bins.sums
    sums["retired"], sums["retired.first"] = sums.pop("energy"), sums.pop("energy.first")
    del snapshot.state["open_energy"], snapshot.by_copy.sums["energy"]
    return snapshot


def test_an_observable_whose_tally_no_chain_has_is_left_out():
    assert set(merge([stored_without_energy(500)]).estimates) == {"n", "phi1", "phi2", "winding2"}


def test_a_tally_that_starts_late_has_the_mean_of_its_own_updates():
    chain, whole, start = Chain.resume(stored_without_energy(1001)), run_chain(POINT, 5000), run_chain(POINT, 1001)
    while chain.bins.updates < 5000:
        chain.advance(until=5000)
    found, all_along, early = (merge([each.snapshot()]) for each in (chain, whole, start))
    assert found.estimates["n"].value == all_along.estimates["n"].value
    late, count = all_along.totals["energy"] - early.totals["energy"], all_along.totals["count"] * 3999 / 5000
    assert found.estimates["energy"].value == pytest.approx((late / count)[0] / POINT.lattice.sites)
    assert chain.bins.sums["retired.covered"].sum() == 1001


def test_streams_with_and_without_a_tally_pool():
    found = merge([stored_without_energy(8_000), run_chain(POINT, 8_000, stream=1).snapshot()]).estimates
    expected = rotor.fixed(POINT)
    assert_agrees(found, expected, caps(expected, 0.02))
    assert found["energy"].tau_int > 0.4
