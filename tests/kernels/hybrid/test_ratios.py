"""The weight ratios, against library functions and the whole seam's weight."""

import itertools
import math

import numba
import numpy as np
import pytest
from scipy.special import gammaln, iv, ive

from cases import reference
from copies import copy_of
from entworm.kernels.bessel import LINK, log_pairs_ratio, neighbouring_ratios, next_orders, set_link
from entworm.kernels.boundary import is_in_a
from entworm.kernels.hybrid.seam import joining_gain, reglue
from entworm.kernels.hybrid.staples import count_bonds, summed_ratio
from entworm.kernels.lanes import WIDTH, lane, load, single, store, to_int32
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.sampling.chain import Chain
from running import run_chain


@numba.njit
def bessel_ratios(y, k):
    """At y, I_{k-1} / I_k and I_{k+1} / I_k; and the pairs' sum at y over that at 0.9 y."""
    links = np.full((LINK, WIDTH), y)
    ys = load(links, 0)
    set_link(links, 0, 2.0, ys * ys, to_int32(k))
    next_orders(links, 1)
    down, up = neighbouring_ratios(links, 0)
    return lane(down, 0), lane(up, 3), lane(log_pairs_ratio(ys, ys * 0.9, to_int32(abs(k))), 7)


@pytest.mark.parametrize("y", [np.float32(y) for y in (1e-6, 0.3, 0.99, 1.7, 5.0, 50.0)] + [300.0, 2e4])
def test_the_recurrences_give_bessel_functions(y):
    for k in (-30, -2, -1, 0, 1, 7):
        down, up, pairs = bessel_ratios(y, k)
        z = 2 * float(y)
        assert (down, up) == pytest.approx(ive([k - 1, k + 1], z) / ive(k, z), rel=2e-6)
        expected = math.log(ive(k, z) / ive(k, 0.9 * z)) + 0.1 * z + abs(k) * math.log(0.9)
        assert pairs == pytest.approx(expected, abs=1e-6, rel=2e-6)


def log_temporal_weight(s):
    """Of all temporal links, from the fields and bonds alone."""
    ahead, rho = s.neighbours[:, 2], np.sqrt(s.rho2)
    bonds = np.array([s.bonds[ahead, 5], s.bonds[:, 2]])
    return (bonds * np.log(rho * rho[ahead]) - gammaln(bonds + 1)).sum() + s.kappa * (
        s.neutral * s.neutral[ahead]
    ).sum()


@numba.njit
def flipped(s, last, first):
    """Reglue the copies that allow it. Returns the logarithm of each one's ratio, or NaN."""
    in_a, (gain, allowed), out = is_in_a(s, last, first), joining_gain(s, last, first), np.empty((3, WIDTH))
    reglue(s, last, first, in_a, allowed)
    store(out, 0, gain)
    store(out, 1, in_a)
    store(out, 2, allowed)
    return np.where(out[2] > 0, out[0] * (1 - 2 * out[1]), np.nan)


@pytest.mark.parametrize("case", ["free-3d-three-replicas", "o4-small"])
def test_a_regluing_ratio_is_the_ratio_of_full_weights(case):
    point, _ = reference("renyi")[case]
    sampler, tested = run_chain(point, updates=1).sampler, 0
    s, last, first = sampler.variables.system, sampler.boundary.last[1], sampler.boundary.first[1]
    for _ in range(40):
        sampler.measure(1, 10**9)
        before = [copy_of(s, copy) for copy in range(WIDTH)]
        for copy, found in enumerate(flipped(s, last, first)):
            after = copy_of(s, copy)
            assert np.isnan(found) == (after.neighbours == before[copy].neighbours).all()
            if not np.isnan(found):
                assert found == pytest.approx(log_temporal_weight(after) - log_temporal_weight(before[copy]), abs=1e-5)
                tested += 1
        flipped(s, last, first)
    assert 30 < tested < 40 * WIDTH


@numba.njit
def summed(s, tables, last, first):
    out = np.empty(WIDTH)
    count_bonds(s, tables)
    store(out, 0, summed_ratio(s, tables, last, first, is_in_a(s, last, first), single(0)))
    return out


def enumerated_ratio(s, last, first):
    """Every flux on every staple in turn. Conservation at the ends of the seam links then fixes or forbids the rest."""
    step, bonds, rho, r = s.neighbours, s.bonds, np.sqrt(s.rho2), len(last)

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
        return charged[allowed].sum()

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
    """On the closed configurations in the queue."""
    sampler, unequal = run_chain(point, updates=5).sampler, 0
    (seams, *_, tables), last, first = sampler.variables.queue, sampler.boundary.last[1], sampler.boundary.first[1]
    for _ in range(8):
        sampler.measure(1, 10**9)
        for place, found in enumerate(summed(seams, tables, last, first)):
            s = copy_of(seams._replace(worms=0 * seams.worms), place)
            assert found == pytest.approx(enumerated_ratio(s, last, first), rel=2e-5)
            unequal += found > 0 and np.ptp(s.bonds[s.neighbours[last, 2], 5] - s.bonds[last, 2]) > 0
    assert unequal >= 5


@pytest.mark.parametrize(("kappa", "charge", "replicas"), [(1.0, 498, 2), (1.0, 3000, 2), (1.0, 120, 8), (100.0, 0, 8)])
def test_the_ratio_survives_large_fluxes_and_couplings(kappa, charge, replicas):
    """Straight world lines of equal flux and equal fields weigh the same in either gluing."""
    sampler = Chain(Point("renyi", Model(2, kappa), (3,), 2, 0.0, replicas, 1, charge=charge), 1).sampler
    found = summed(
        sampler.variables.system, sampler.variables.queue.tables, sampler.boundary.last[0], sampler.boundary.first[0]
    )
    assert found == pytest.approx(np.ones(WIDTH), rel=1e-6)
