"""The generators and the vector type, against numpy and scipy."""

import numba
import numpy as np
import pytest
from scipy import stats

from entworm.kernels import lanes
from entworm.kernels.rng import exponential, normal, seeded


@numba.njit
def draw(count, rng):
    values = np.empty((count, 2))
    for row in values:
        row[0], row[1] = exponential(rng), normal(rng)
    return values


@pytest.mark.parametrize(("column", "law"), [(0, stats.expon), (1, stats.norm)])
def test_a_generator_has_its_law_far_into_the_tail(column, law):
    values = draw(2_000_000, seeded(np.random.SeedSequence(1)))[:, column]
    edges = np.concatenate([np.linspace(0, 0.99, 34), [0.999, 0.9999, 1]])
    seen, expected = np.histogram(law.cdf(values), edges)[0], len(values) * np.diff(edges)
    assert expected.min() > 150 and np.abs((seen - expected) / np.sqrt(expected)).max() < 4


@numba.njit
def on_lanes(x, rng):
    out = np.empty((4, len(x)))
    for row in range(len(x) // lanes.WIDTH):
        value = lanes.load(x, row)
        lanes.store(out[0], row, lanes.exp(value))
        lanes.store(out[1], row, lanes.root(lanes.if_less(value, 0, 1 - value, value / 3 + 2 * value)))
        lanes.store(out[2], row, lanes.uniforms(rng))
        lanes.store(out[3], row, lanes.every(lanes.total(value)))
    return out


def test_each_lane_gives_what_plain_code_would():
    x, seeds = np.linspace(-299, 299, 4000), np.random.SeedSequence(2).spawn(lanes.WIDTH)
    exp, root, uniform, total = on_lanes(x, np.transpose([seeded(seed) for seed in seeds]).copy())
    np.testing.assert_allclose(exp, np.exp(x), rtol=1e-13)
    np.testing.assert_array_equal(root, np.sqrt(np.where(x < 0, 1 - x, x / 3 + 2 * x)))
    np.testing.assert_allclose(total[::4], x.reshape(-1, 4).sum(axis=1), atol=1e-12)
    expected = [np.random.Generator(np.random.SFC64(seed)).random(1000) for seed in seeds]
    np.testing.assert_allclose(uniform, np.transpose(expected).ravel(), rtol=0, atol=2**-52)
