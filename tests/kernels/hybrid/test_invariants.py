"""Properties that hold however a run is cut into calls."""

import copy
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from copies import copy_of
from entworm.kernels.hybrid.system import ARRIVING, LEAVING, MONOMERS
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.sampling.chain import Chain
from entworm.sampling.fast.site_order import SiteOrder

quick = settings(derandomize=True, deadline=None, max_examples=25, database=None)


@st.composite
def points(draw):
    """Only (d, N) that other tests compile too."""
    d, n = draw(st.sampled_from([(2, 2), (2, 3), (3, 4)]))
    space = tuple(draw(st.integers(2, 5)) for _ in range(d - 1))
    sources = tuple(draw(st.sampled_from([0.0, 0.4, -0.7, 0.005])) for _ in range(n))
    model = Model(n, draw(st.sampled_from([0.0, 0.5, 1.5])), draw(st.sampled_from([0.5, math.inf])), sources)
    nt, mu, replicas = draw(st.integers(2, 5)), draw(st.floats(-1.5, 1.5).filter(bool)), draw(st.integers(2, 4))
    return Point("renyi", model, space, nt, mu, replicas, draw(st.integers(0, space[0] - 1)), thermalise=16)


@quick
@given(points())
def test_each_copy_keeps_its_constraints(point):
    chain = Chain(point, seed=3)
    d, boundary = point.lattice.d, chain.sampler.boundary
    opposite = np.roll(np.arange(2 * d), d)
    for updates, index in itertools.product(range(1, 4), range(COPIES)):
        while chain.bins.updates < updates:
            chain.advance(until=updates)
        s = copy_of(chain.sampler.variables.system, index)
        bonds, neighbours = s.bonds, s.neighbours
        assert (neighbours[neighbours, opposite] == np.arange(len(bonds))[:, None]).all()
        assert 0 <= bonds.min() <= bonds.max() < 1000
        assert s.monomers.min() >= 0 and s.monomers.sum() == chain.sampler.state["worms"][MONOMERS, index]
        arrivals, departures = bonds.sum(axis=1), bonds[neighbours, opposite].sum(axis=1)
        assert (arrivals + s.monomers[:, ARRIVING] - departures - s.monomers[:, LEAVING] == s.excess).all()
        assert s.charge == bonds[:, -1].sum() - bonds[:, d - 1].sum()
        assert s.rho2.min() > 0
        if not point.model.is_linear:
            assert s.rho2 + (s.neutral**2).sum(axis=1) == pytest.approx(1, abs=1e-5)
        assert boundary.walk[0, index] == (neighbours[boundary.last[:, 0], d - 1] != boundary.first[:, 0]).sum()


@quick
@given(points())
def test_the_seam_and_its_staples_come_first_in_memory(point):
    """The table of neighbours and the queue rely on it."""
    order, lattice = SiteOrder(point.lattice, point.leg.moving), point.lattice
    ends = np.concatenate(lattice.seam(point.leg.moving)).ravel()
    assert sorted(order.number[ends]) == list(range(len(ends)))
    beside = np.delete(lattice.neighbours()[ends], [lattice.d - 1, 2 * lattice.d - 1], axis=1)
    assert order.number[beside].max() < order.sites_within[:2][-1]


@quick
@given(points(), st.integers(200, 3000), st.booleans())
def test_slices_and_restarts_do_not_change_the_digits(point, work, fixed):
    if fixed:
        point = Point("fixed", point.model, point.space, point.nt, point.mu, thermalise=16)
    elif work % 2 and point.model.N == 2:
        point = replace(point, mu=0.0)  # on the spins
    whole, cut, slices = Chain(point, seed=5), Chain(point, seed=5), 0
    while whole.bins.updates < 5:
        whole.advance(until=5)
    while cut.bins.updates < 5:
        cut.advance(until=5, work=work if cut.sampler.ready else 50 * work + 1)
        slices += 1
        if slices % 7 == 0:
            cut = Chain.resume(copy.deepcopy(cut.snapshot()))
    np.testing.assert_equal(*(chain.by_charge and chain.by_charge.packed() for chain in (whole, cut)))
    for ours, theirs in [
        (whole.sampler.state, cut.sampler.state),
        (whole.bins.sums, cut.bins.sums),
        (whole.by_copy.sums, cut.by_copy.sums),
    ]:
        for name in ours:
            np.testing.assert_array_equal(ours[name], theirs[name], err_msg=name)


@settings(quick, max_examples=12)
@given(points(), st.integers(-7, 7), st.booleans(), st.integers(200, 3000))
def test_each_replica_keeps_its_charge_and_the_counters_count_right(slab, charge, sectors, work):
    model = Model(slab.model.N, 0.8, slab.model.lam)
    point = Point("renyi", model, slab.space, slab.nt, 0, slab.replicas, slab.ell, charge=charge, thermalise=16)
    if sectors:
        point = replace(point, kind="sectors", ell=0, region=point.leg.region)
    chain = Chain(point, seed=3)
    chain.sampler.progress[0] = 15 + chain.sampler.focused_epochs
    for updates in range(1, 6):
        while chain.bins.updates < updates:
            chain.advance(until=updates, work=work)
        chain = Chain.resume(copy.deepcopy(chain.snapshot()))
        system, d = chain.sampler.variables.system, point.lattice.d
        for index in range(COPIES):
            s, counters = copy_of(system, index), system.counters.flux[:, index]
            k = s.bonds[s.neighbours[:, d - 1], -1] - s.bonds[:, d - 1]
            k = k[chain.sampler.order.number].reshape(-1, point.replicas, point.nt)
            surplus = counters[point.replicas :]
            assert set(surplus) <= {0, 1}
            assert (k.sum(axis=0)[:, (point.nt - 1) // 2] == charge + surplus).all()
            if sectors:
                assert (k[point.region.columns, :, -1].sum(axis=0) == counters[: point.replicas]).all()
