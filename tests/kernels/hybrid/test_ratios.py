"""The weight ratios, against library functions and the whole seam's weight."""

import math

import numba
import numpy as np
import pytest
from scipy.special import gammaln, iv

from cases import reference
from entworm.kernels.hybrid.bessel import draw_pairs, sum_pairs
from entworm.kernels.hybrid.fields import exp_of_positive, short_power
from entworm.kernels.hybrid.seam import reglue, reglue_ratio
from entworm.kernels.rng import seeded
from running import run_chain


@pytest.mark.parametrize("x", [0.0, 1e-9, 0.3, 2.0, 17.0, 40.0])
def test_the_exponential(x):
    assert exp_of_positive(x) == pytest.approx(math.exp(x), rel=1e-12)


def test_the_power():
    assert [short_power(1.1, n) for n in range(40)] == pytest.approx([1.1 ** (n % 16) for n in range(40)])


@pytest.mark.parametrize("k", [0, 1, 7, 60])
@pytest.mark.parametrize("z", [1e-4, 0.3, 5.0, 900.0])
def test_the_pairs_sum_to_a_bessel_function(z, k):
    assert sum_pairs(z, k) * z ** (k / 2) / math.factorial(k) == pytest.approx(iv(k, 2 * math.sqrt(z)), rel=1e-12)


def test_pairs_are_drawn_with_their_weights():
    z, k, count = 6.0, 2, 400_000
    draw = numba.njit(lambda rng: [draw_pairs(rng, z, k) for _ in range(count)])
    seen = np.bincount(draw(seeded(np.random.SeedSequence(1))))[:6]
    pairs = np.arange(6)
    expected = count * z ** (pairs + k / 2) * np.exp(-gammaln(pairs + 1) - gammaln(pairs + k + 1)) / iv(k, 2 * z**0.5)
    assert expected.min() > 400
    assert np.abs((seen - expected) / np.sqrt(expected)).max() < 4


def log_temporal_weight(s, d):
    """Of all temporal links, from the fields and fluxes alone."""
    ahead, bonds = s.sites["neighbours"][:, d - 1], s.sites["bonds"]
    k = bonds[ahead, -1] - bonds[:, d - 1]
    rho = np.sqrt(s.sites["rho2"])
    return np.log(iv(k, s.kappa * rho * rho[ahead])).sum() + s.kappa * (s.neutral * s.neutral[ahead]).sum()


@pytest.mark.parametrize("case", ["free-3d-three-replicas", "o4-small"])
def test_a_regluing_ratio_is_the_ratio_of_full_weights(case):
    point, _ = reference("renyi")[case]
    sampler = run_chain(point, updates=1).sampler
    s, last, first = sampler.variables.system, sampler.boundary.last[1], sampler.boundary.first[1]
    ratios = []
    for _ in range(200):
        sampler.measure(1, 10**9)
        ratios.append(reglue_ratio(s, last, first))
        if ratios[-1]:
            before = log_temporal_weight(s, 3)
            reglue(s, last, first)
            assert math.log(ratios[-1]) == pytest.approx(log_temporal_weight(s, 3) - before, abs=1e-9)
            reglue(s, last, first)
    assert 20 < np.count_nonzero(ratios) < len(ratios)
