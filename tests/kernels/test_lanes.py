"""The vector types, against numpy."""

import numba
import numpy as np
import pytest

from entworm.kernels import lanes
from entworm.kernels.lanes import WIDTH, load, store
from entworm.kernels.lanes.random import GENERATORS
from entworm.kernels.rng import seeded


@numba.njit
def calculated(x):
    out = np.empty((5, len(x)), x.dtype)
    for row in range(len(x) // WIDTH):
        value = load(x, row)
        store(out[0], row, lanes.exp(value))
        store(out[1], row, lanes.log(lanes.exp(value)))
        store(out[2], row, lanes.root(lanes.where((value < 0) & ~(value < -7), 1 - value, lanes.absolute(value) / 3)))
        store(out[3], row, lanes.largest(value))
        store(out[4], row, lanes.maximum(lanes.to_int32(value), -3) * (value > -50))
    return out


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_each_lane_gives_what_plain_code_would(dtype):
    x = np.random.default_rng(1).uniform(-79, 79, 8000).astype(np.float32).astype(dtype)
    exp, log, root, largest, whole = calculated(x)
    errors = exp / np.exp(x.astype(float)) - 1
    assert abs(errors).max() < 3e-7 and abs(errors.mean()) < 1e-8
    np.testing.assert_allclose(log, np.log(exp.astype(float)), rtol=2e-7, atol=1e-7)
    np.testing.assert_array_equal(root, np.sqrt(np.where((x < 0) & (x >= -7), 1 - x, abs(x) / 3)))
    np.testing.assert_array_equal(largest[::WIDTH], x.reshape(-1, WIDTH).max(axis=1))
    np.testing.assert_array_equal(whole, np.maximum(np.trunc(x), -3) * (x > -50))


@numba.njit
def drawn(rng, count):
    out = np.empty((3, count, WIDTH))
    for row in range(count):
        word = lanes.words(rng)
        store(out[0], row, word)
        store(out[1], row, lanes.fraction(word))
        store(out[2], row, lanes.scaled(word, 1_000_003))
    return out


def test_two_lanes_share_the_words_of_numpys_generator():
    seeds = np.random.SeedSequence(2).spawn(GENERATORS)
    words, fractions, scaled = drawn(np.transpose([seeded(seed) for seed in seeds]).copy(), 1000)
    expected = np.transpose([np.random.SFC64(seed).random_raw(1000) for seed in seeds]).copy().view(np.uint32) >> 1
    np.testing.assert_array_equal(words, expected)
    np.testing.assert_allclose(fractions, (expected | 1) / 2**31, rtol=1e-7)
    np.testing.assert_array_equal(scaled, expected.astype(np.int64) * 1_000_003 >> 31)


def test_a_fraction_is_never_0_or_1():
    ends = numba.njit(lambda word: lanes.lane(lanes.fraction(lanes.to_int32(word)), 0))
    assert 0 < ends(0) < 1e-9 and 1 - 1e-7 < ends(2**31 - 1) < 1


@numba.njit
def moved(table, places, changes):
    indices, before = load(places, 0), np.empty((lanes.RECORD, WIDTH), np.int32)
    for i, count in enumerate(lanes.records(table, indices)):
        store(before, i, count)
    lanes.add_records(table, indices, changes, lanes.copies())
    return before.T


@pytest.mark.parametrize("dtype", [np.uint16, np.uint32])
def test_each_lane_has_its_own_record(dtype):
    rng = np.random.default_rng(3)
    table, changes = rng.integers(0, 2**16, (2, 50, lanes.RECORD)).astype(dtype)
    places, expected = rng.permutation(50)[:WIDTH].astype(np.int32), table.copy()
    np.testing.assert_array_equal(moved(table, places, changes), expected[places])
    expected[places] += changes[:WIDTH]
    np.testing.assert_array_equal(table, expected)
