"""The weight ratios, against library functions and the whole seam's weight."""

import itertools
import math

import numba
import numpy as np
import pytest
from scipy.special import gammaln, iv

from cases import reference
from entworm.kernels.boundary import is_in_a
from entworm.kernels.hybrid.bessel import draw_pairs, fill_orders, neighbouring_ratios, orders_to_forget, sum_pairs
from entworm.kernels.hybrid.fields import power
from entworm.kernels.hybrid.seam import reglue
from entworm.kernels.hybrid.staples import empty_ring, summed_ratio
from entworm.kernels.lanes import every, lane
from entworm.kernels.rng import seeded
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.sampling.chain import Chain
from running import run_chain


def test_the_power():
    raised = numba.njit(lambda n: lane(power(every(1.1), every(n), n + n % 3), 2))
    assert [raised(n) for n in range(40)] == pytest.approx(1.1 ** np.arange(40))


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


def ratios(sampler, column):
    """(summed, at the present flux)"""
    s, last, first = sampler.variables.system, sampler.boundary.last[column], sampler.boundary.first[column]
    return summed_ratio(s, empty_ring(len(last)), last, first, int(is_in_a(s.neighbours, last, first)))


@pytest.mark.parametrize("case", ["free-3d-three-replicas", "o4-small"])
def test_a_regluing_ratio_is_the_ratio_of_full_weights(case):
    point, _ = reference("renyi")[case]
    sampler = run_chain(point, updates=1).sampler
    s, last, first = sampler.variables.system, sampler.boundary.last[1], sampler.boundary.first[1]
    found = []
    for _ in range(200):
        sampler.measure(1, 10**9)
        found.append(ratios(sampler, 1)[1])
        if found[-1]:
            before = log_temporal_weight(s, 3)
            reglue(s, last, first)
            assert math.log(found[-1]) == pytest.approx(log_temporal_weight(s, 3) - before, abs=1e-9)
            reglue(s, last, first)
    assert 20 < np.count_nonzero(found) < len(found)


def enumerated_ratio(s, last, first):
    """Every flux on every staple in turn. Conservation at the ends of the seam links then fixes or forbids the rest."""
    step, bonds, rho, r = s.neighbours, s.sites["bonds"], np.sqrt(s.sites["rho2"]), len(last)

    def flux(x, way):
        return bonds[step[x, way], (way + 3) % 6] - bonds[x, way]

    staples = []
    for j, x in enumerate(last):
        for way in {step[x, way]: way for way in (4, 3, 1, 0)}.values():
            path = [(x, way), (step[x, way], 2), (step[step[x, way], 2], (way + 3) % 6)]
            centre = -int(np.median([flux(*link) for link in path]))
            shifts = centre + np.arange(-1, 2) if abs(centre) <= 1 else np.zeros(1, int)
            weights = np.prod([iv(flux(*link) + shifts, s.kappa * rho[link[0]] * rho[step[link]]) for link in path], 0)
            staples.append((j, list(first).index(step[path[-1]]), shifts, weights))
    shifts, weights = (np.array(list(itertools.product(*(staple[i] for staple in staples)))) for i in (2, 3))
    now = np.array([flux(x, 2) for x in last])
    in_a = int(step[last[0], 2] != first[0])
    leaving = now - shifts @ np.identity(r, int)[[staple[0] for staple in staples]]
    arriving = np.roll(now, in_a) - shifts @ np.identity(r, int)[[staple[1] for staple in staples]]

    def weight(turn):
        ends = np.roll(first, -turn)
        allowed = (np.roll(leaving, turn, axis=1) == arriving).all(axis=1)
        charged = iv(leaving, s.kappa * rho[last] * rho[ends]).prod(axis=1) * weights.prod(axis=1)
        return charged[allowed].sum() * math.exp(s.kappa * (s.neutral[last] * s.neutral[ends]).sum())

    return weight(1 - in_a) / weight(in_a)


@pytest.mark.parametrize(
    "point",
    [
        Point("renyi", Model(4, 1.2), (4, 3), 2, 1.2, 2, 1),
        Point("renyi", Model(4, 5.0), (3, 2), 3, -0.8, 3, 1),
        Point("renyi", Model(4, 0.3, 0.0, (0.6,)), (2, 2), 2, 0.2, 3, 0),
    ],
    ids=["dense", "stiff", "large-fluxes"],
)
def test_the_summed_ratio_is_that_of_an_enumeration(point):
    sampler, beyond_the_plain = run_chain(point, updates=1).sampler, 0
    for _ in range(40):
        sampler.measure(1, 10**9)
        summed, plain = ratios(sampler, 1)
        expected = enumerated_ratio(sampler.variables.system, sampler.boundary.last[1], sampler.boundary.first[1])
        assert summed == pytest.approx(expected, rel=1e-10)
        beyond_the_plain += summed > 0 == plain
    assert beyond_the_plain >= 3


@pytest.mark.parametrize("y", [1e-6, 0.3, 0.61, 0.63, 1.5, 5.0, 50.0, 300.0])
def test_the_recurrences_give_bessel_functions(y):
    out = np.zeros(32)
    for k in (-30, -2, -1, 0, 1, 7):
        down, up = neighbours_of(y, k)
        assert (down, up) == pytest.approx(iv([k - 1, k + 1], 2 * y) / iv(k, 2 * y), rel=1e-11)
        fill_orders(out, y, abs(k), abs(k) + 4, abs(k) + 1)
        assert out[:5] == pytest.approx(iv(abs(k) + np.arange(5), 2 * y) / iv(abs(k) + 1, 2 * y), rel=1e-11, abs=0)


@numba.njit
def neighbours_of(y, k):
    down, up = neighbouring_ratios(every(y), every(k), orders_to_forget(y))
    return lane(down, 0), lane(up, 3)


@pytest.mark.parametrize(("kappa", "charge", "replicas"), [(1.0, 600, 2), (1.0, 120, 8), (100.0, 0, 8)])
def test_the_ratio_survives_large_fluxes_and_couplings(kappa, charge, replicas):
    """Straight world lines of equal flux and equal fields weigh the same in either gluing."""
    point = Point("renyi", Model(2, kappa), (3,), 3, 0.0, replicas, 1, charge=charge)
    assert ratios(Chain(point, 1).sampler, 0) == pytest.approx((1, 1), rel=1e-10)
