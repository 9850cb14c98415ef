"""The error that the copies and streams make, on series whose slow modes are known."""

import math

import numpy as np
import pytest

from entworm import covariance
from entworm.results.pooling import merge, target
from entworm.statistics.blocks import Blocks
from entworm.statistics.scatter import ErrorMap, variance
from series import POINT, autoregressive, snapshot, snapshot_of_copies

UPDATES = 768


def frozen(rng, excess, copies=8):
    """Series of unit noise, whose offsets make the variance of the mean so many times what the bins show."""
    return rng.normal(size=(copies, UPDATES)) + math.sqrt((excess - 1) / UPDATES) * rng.normal(size=(copies, 1))


def blocks_of(copies, each, streams=1, weight=None):
    count = copies * each
    return Blocks(
        np.ones(count) if weight is None else weight, np.arange(count) // each, np.arange(count) * streams // count
    )


@pytest.mark.parametrize("excess", [1, 2, 3, 5])
def test_frozen_offsets_leave_pulls_of_unit_width_and_no_warning(excess):
    """Eight copies know their own variance only roughly, which leaves up to 12%. The draws add 3% of noise."""
    rng = np.random.default_rng(excess)
    found = [merge([snapshot_of_copies(frozen(rng, excess))]).estimates["n"] for _ in range(400)]
    errors = np.array([each.error for each in found if not each.warning])
    true = math.sqrt(excess / (8 * UPDATES))  # the mean is independent of the scatter, so this gives the pulls' width
    width = math.sqrt(np.mean((true / errors) ** 2))
    print(f"width {width:.3f}, and {len(found) - len(errors)} warn")
    assert 0.85 < width < 1.15 and len(errors) >= 0.98 * len(found) and errors.mean() < 1.15 * true


@pytest.mark.parametrize("streams", [1, 3, 100])
def test_copies_that_have_not_forgotten_their_starts_warn_however_many_there_are(streams):
    rng = np.random.default_rng(1)
    chains = [snapshot_of_copies(frozen(rng, 300), stream=number) for number in range(streams)]
    found = merge(chains).estimates["n"]
    assert [each.code for each in found.warnings] == ["disagreement"]
    assert found.error == pytest.approx(math.sqrt(300 / (8 * streams * UPDATES)), rel=0.6 / math.sqrt(streams) + 0.1)
    watched = target(POINT, [each.bins for each in chains], [each.by_copy for each in chains])
    assert (watched.error, watched.warning) == (found.error, found.warning)


def test_the_error_follows_the_scatter_of_the_copies_with_no_threshold():
    rng, blocks = np.random.default_rng(2), blocks_of(8, 12)
    noise = rng.normal(size=(8, 12))
    noise, offsets = noise - noise.mean(axis=1, keepdims=True), np.tile([[1], [-1]], (4, 1))
    errors = np.sqrt([variance(blocks, (noise + size * offsets).ravel() / 96) for size in np.linspace(0, 2, 801)])
    assert (np.diff(errors) > 0).all() and (errors[1:] / errors[:-1]).max() < 1.02
    assert errors[-1] == pytest.approx(math.sqrt(7 / 5) * 2 / math.sqrt(7))


def test_streams_that_differ_widen_the_error_although_their_copies_agree():
    rng = np.random.default_rng(3)
    offsets = 0.05 * rng.normal(size=6)
    found = merge([snapshot_of_copies(frozen(rng, 1) + x, stream=i) for i, x in enumerate(offsets)]).estimates["n"]
    assert found.error == pytest.approx(math.sqrt(7 / 5) * offsets.std(ddof=1) / math.sqrt(6), rel=0.25)


def test_a_slow_mode_of_one_observable_does_not_spoil_its_difference_from_a_like_one():
    """They are correlated at 0.99 within a copy, and one has offsets that make its error 1.5 times as large."""
    rng, shares = np.random.default_rng(4), []
    for _ in range(100):
        fast, offsets = frozen(rng, 1), math.sqrt(1.25 / UPDATES) * rng.normal(size=(8, 1))
        slow = 0.99 * fast + math.sqrt(1 - 0.99**2) * frozen(rng, 1) + offsets
        a, b = (merge([snapshot_of_copies(slow, fast)]).estimates[name] for name in ("n", "energy"))
        shares.append(np.array([a.error, b.error, (a - b).error]) ** 2 * 8 * UPDATES / [2.25, 1, 1.27])
    slow, fast, difference = np.sqrt(np.mean(shares, axis=0))
    assert [slow, difference] == pytest.approx([1, 1], abs=0.2)
    assert 1 < fast < 1.3  # it comes second, and so takes on some of the first one's caution


def test_a_slow_mode_that_two_observables_share_cancels_in_their_difference():
    rng = np.random.default_rng(5)
    common = frozen(rng, 5)
    found = merge([snapshot_of_copies(common, common + 0.1 * frozen(rng, 1))]).estimates
    assert (found["n"] - found["energy"]).error == pytest.approx(0.1 / math.sqrt(8 * UPDATES), rel=0.3)


def test_copies_tell_an_autocorrelation_that_is_too_long_for_the_bins():
    rng, tau_int = np.random.default_rng(6), UPDATES / 50
    runs = ([autoregressive(rng, UPDATES, tau_int) for _ in range(8)] for _ in range(100))
    found = [merge([snapshot_of_copies(np.array(run))]).estimates["n"] for run in runs]
    assert np.mean([each.error for each in found]) == pytest.approx(math.sqrt(2 * tau_int / 8 / UPDATES), rel=0.08)
    assert sum(bool(each.warning) for each in found) <= 3


@pytest.mark.parametrize("streams", [1, 100])
def test_a_start_that_all_copies_share_is_a_drift_and_can_be_dropped(streams):
    rng, start = np.random.default_rng(7), 0.6 * np.exp(-np.arange(UPDATES) / 50) / math.sqrt(streams)
    chains = [snapshot_of_copies(frozen(rng, 1) + start, stream=number) for number in range(streams)]
    assert [each.code for each in merge(chains).estimates["n"].warnings] == ["drift"]
    later = merge(chains, drop=0.3).estimates["n"]
    assert not later.warning and later.error == pytest.approx((0.7 * 8 * streams * UPDATES) ** -0.5, rel=0.25)


def test_streams_with_and_without_copies_are_pooled():
    rng, errors = np.random.default_rng(8), []
    for _ in range(40):
        old, new = (snapshot_of_copies(frozen(rng, 1), stream=number) for number in range(2))
        old.by_copy = None
        new.by_copy.sums["updates"][:4] = 0  # as if it had begun to keep them apart only then
        errors.append(merge([old, new]).estimates["n"].error)
    assert np.mean(errors) == pytest.approx((16 * UPDATES) ** -0.5, rel=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_the_map_is_linear_and_centred_on_any_blocks(seed):
    rng = np.random.default_rng(seed)
    streams, each = rng.integers(1, 4), rng.integers(1, 20)
    blocks = blocks_of(8 * streams, each, streams, rng.uniform(0.5, 1.5, 8 * streams * each))
    influences, mixing = rng.normal(size=(len(blocks), 5)), rng.normal(size=(5, 3))
    errors = ErrorMap.of(blocks, influences.T[:3])
    assert errors(influences @ mixing) == pytest.approx(errors(influences) @ mixing)
    assert errors(influences).sum(axis=0) == pytest.approx(0, abs=1e-9)
    assert all(set(higher) < set(lower) for lower, higher in zip(blocks.levels, blocks.levels[1:], strict=False))
    assert (errors(influences[:, 0]) ** 2).sum() == pytest.approx(variance(blocks, influences[:, 0]))


def test_the_covariance_of_a_points_observables_holds_their_errors():
    rng = np.random.default_rng(9)
    found = list(merge([snapshot(rng.normal(size=999), rng.normal(size=999))]).scalars.values())
    assert covariance(found).diagonal() == pytest.approx([each.error**2 for each in found])
