import dataclasses
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from entworm.results.pooling import merge, target
from entworm.statistics.bins import Bins
from series import POINT, autoregressive, binned, snapshot, tallies

RNG = np.random.default_rng


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.lists(st.integers(0, 3000), min_size=1, max_size=12).filter(any), st.integers(1, 7))
def test_every_update_counts_once_in_any_order_of_streams(sizes, rebin):
    series = [RNG(number).normal(size=size) for number, size in enumerate(sizes)]
    streams = [snapshot(each, stream=number) for number, each in enumerate(series)]
    result = merge(streams, rebin=rebin)
    assert result.updates == sum(sizes)
    assert result.estimates["n"].value == pytest.approx(np.concatenate(series).mean())
    np.testing.assert_array_equal(
        merge(streams[::-1], rebin=rebin).estimates["n"].samples, result.estimates["n"].samples
    )


def test_recording_one_call_at_a_time_gives_the_bins_of_the_series():
    each = tallies(RNG(1).integers(9, size=1500))
    tally = {name: np.zeros(values.shape[1:]) for name, values in each.items()}
    bins = Bins.like(tally)
    while (done := bins.updates) < 1500:
        updates = min(bins.room, 3, 1500 - done)
        for name, values in each.items():
            tally[name] += values[done : done + updates].sum(axis=0)
        bins.record(tally, updates)
    np.testing.assert_equal(vars(bins), vars(binned(each)))


def test_empty_streams_are_skipped_with_a_word():
    full = snapshot(RNG(1).normal(size=1000), stream=1)
    result = merge([snapshot([], stream=0), full, snapshot([], stream=2)])
    (note,) = result.notes
    assert re.findall(r"\d+", note) == ["0", "2"]
    assert result.streams == [(1, 1)]
    assert result.estimates["n"].error == merge([full]).estimates["n"].error
    assert merge([snapshot([])]).estimates == {}
    assert [each.code for each in target(POINT, [snapshot([]).bins]).warnings] == ["unmeasured"]


def test_dropping_early_bins_removes_a_transient():
    series = RNG(2).normal(size=8000)
    series[:700] += 1
    assert merge([snapshot(series)]).estimates["n"].warning
    later = merge([snapshot(series)], drop=0.1)
    assert later.updates == 7200
    assert later.estimates["n"].value == pytest.approx(series[800:].mean())
    assert not later.estimates["n"].warning


def test_rebinning_gives_the_plain_jackknife_of_longer_bins():
    series = RNG(3).normal(size=20 * 320)
    chain = snapshot(series)
    result = merge([chain], rebin=320 // chain.bins.length)
    assert result.bin_length == 320 > chain.bins.length
    assert result.estimates["n"].error == pytest.approx(series.reshape(20, -1).mean(axis=1).std(ddof=1) / np.sqrt(20))


def test_the_target_has_the_merged_value_and_no_smaller_error():
    streams = [snapshot(autoregressive(RNG(number), 9000, 5), stream=number) for number in range(2)]
    watched, merged = target(POINT, [each.bins for each in streams]), merge(streams).estimates["n"]
    assert (watched.value, watched.warning) == (merged.value, "")
    assert merged.error <= watched.error < 1.2 * merged.error


def test_what_must_not_be_merged_is_refused():
    one = snapshot([1.0, 2.0])
    for other in (one, snapshot([1.0], stream=1, point=dataclasses.replace(POINT, mu=0.2))):
        with pytest.raises(ValueError, match="streams"):
            merge([one, other])
