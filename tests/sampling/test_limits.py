"""The sampler at the ends of its range: tiny couplings, and counters that would overflow."""

import math
from dataclasses import replace

import numpy as np
import pytest

from entworm import InputError, Model, Point
from entworm.sampling.fast import starts
from entworm.sampling.fast.mix import stride_through
from exact import rotor
from pulls import assert_agrees
from running import codes, simulate


@pytest.mark.parametrize(("length", "nt"), [(10, 4), (6, 3), (12, 2)])
def test_a_world_line_that_never_hops_can_start_in_every_column(length, nt):
    kappa = 1e-6
    found = simulate(Point("fixed", Model(2, kappa), (length,), nt, charge=0), 10_000)
    assert_agrees(found, {"mu_next": -math.log(kappa / 2) - math.log(length) / nt}, {"mu_next": 0.01})


def test_the_worms_starts_reach_every_site():
    for sites in range(1, 600):
        assert len({step * stride_through(sites) % sites for step in range(sites)}) == sites
        assert stride_through(sites) < sites


@pytest.mark.parametrize(
    ("model", "space", "nt", "more", "key"),
    [
        (Model(2, 1), (1000,), 2200, {"charge": 10**6}, "charge"),
        (Model(2, 1), (1000,), 1100, {"charge": -(10**6), "replicas": 2}, "charge"),
        (Model(2, 100), (64,), 64, {"mu": 10}, "mu"),
        (Model(2, 1, 1e-6), (64,), 64, {"mu": -2}, "mu"),
        (Model(2, 0.47, 0, (10,)), (64,), 64, {"mu": 0.49}, "mu"),
        (Model(16, 1), (4096,), 8192, {}, "space"),
        (Model(256, 1), (1024,), 1024, {"replicas": 2}, "space"),
    ],
)
def test_what_would_overflow_32_bits_is_refused(model, space, nt, more, key):
    with pytest.raises(InputError, match=f"^{key}: .* limit"):
        Point("fixed", model, space, nt, **more)
    assert Point("fixed", model, space, nt // 64 + 1, **more)


@pytest.mark.parametrize("seed", range(5))
def test_every_copy_starts_with_a_direction_of_its_own_and_half_with_each_sign(seed):
    rng = np.random.default_rng(seed)
    radii, _ = starts.split(starts.fields(Point("fixed", Model(4, 100), (12,), 12), rng))
    assert len(set(radii[0].round(9))) == 8
    signs = starts.fields(Point("renyi", Model(1, 1.0), (8,), 4, ell=0), rng)[:, 0]
    assert signs[0].sum() == signs.prod(axis=0).sum() == 0


def test_the_boundary_moves_with_many_replicas_or_says_what_helps():
    point = Point("renyi", Model(2, 0.9), (2,), 2, replicas=64, ell=0)
    assert_agrees(
        simulate(point, 4000), {"dH": -np.diff(rotor.log_z(point, (0, 1), 24, scaled=True))[0] / 63}, {"dH": 0.005}
    )
    frozen = simulate(replace(point, model=Model(2, 30.0), nt=4), 200)["dH"]
    assert "frozen" in codes(frozen)
