"""Each move's ratio against the ratio of full weights, and the constraints after every update."""

import dataclasses
import math

import numpy as np
import pytest

from entworm.kernels.dual import state
from entworm.kernels.dual.boundary_worm import start_worms, toggle_worm
from entworm.kernels.dual.defects import ON_SITE
from entworm.kernels.dual.generalized import shift_loops
from entworm.kernels.dual.moves import hop, jump, place_ends
from entworm.kernels.dual.seam import hand_over
from entworm.physics.channels import BOUNDARY_WORM, GENERALIZED, PLAQUETTE, partner, sourced
from entworm.physics.model import Model
from entworm.physics.point import Point
from entworm.sampling.dual.sampler import DualSampler
from exact.dual import forward_sites, log_weight

POINTS = {
    "o4": Point("renyi", Model(4, 1.2, sources=(0, 0, 0.4)), (3, 2), 2, 0.6, 2, 1, "mixed"),
    "linear": Point("renyi", Model(3, 1.4, 0.7, (0.3, -0.4, -0.5)), (4,), 3, -0.5, 3, 1, "mixed"),
    "free": Point("renyi", Model(5, 0.22, 0.0, (0, 0.1, 0, 0.2, 0.1)), (3, 2, 2), 2, 0.4, 2, 1, "mixed"),
    "xy": Point("renyi", Model(2, 2.0), (3,), 2, 0.3, 4, 1, "mixed"),
}
FORCED = 0.0  # a threshold that every allowed move exceeds


@pytest.fixture(params=POINTS)
def sampler(request):
    sampler = DualSampler(POINTS[request.param], np.random.SeedSequence(1))
    while not sampler.ready:
        sampler.prepare(10**7)
    return sampler


def geometry(sampler, joined=None):
    point = sampler.point
    joined = sampler.snake.cursor["state"] if joined is None else joined
    return forward_sites(point, point.ell * point.lattice.perp + joined)


class Scales:
    """Weighs the sampler's configuration after each move."""

    def __init__(self, sampler):
        self.sampler, self.forward, self.moves = sampler, geometry(sampler), 0
        self.log = log_weight(sampler.point, self.forward, sampler.config.bonds)

    def check(self, ratio, *fields):
        before, self.log = self.log, log_weight(self.sampler.point, self.forward, self.sampler.config.bonds, fields)
        assert math.isfinite(self.log)
        assert math.log(ratio) == pytest.approx(self.log - before, abs=1e-8)
        self.moves += 1


def test_worm_moves(sampler):
    config, lattice, model = sampler.config, sampler.point.lattice, sampler.point.model
    draw, fields = np.random.default_rng(2).integers, sourced(model)
    saved = {name: value.copy() for name, value in sampler.state.items()}
    for field in range(model.N):
        for name, value in saved.items():
            sampler.state[name][...] = value
        scales, head = Scales(sampler), int(draw(lattice.sites))
        tail = partner(field), head
        scales.check(place_ends(config, field * (field > 1), head, 0, head, 1, FORCED), tail, (field, head))
        for _ in range(150):
            if field in fields and draw(3) == 0:
                new_field, target = fields[draw(len(fields))], int(draw(lattice.sites)) if draw(3) else head
                ratio = jump(config, field, head, new_field, target, int(draw(4)), FORCED)
            else:
                way = int(draw(2 * lattice.d))
                new_field, target = field, int(config.neighbours[head, way])
                ratio = hop(config, field, head, way, int(draw(2)), FORCED) * config.fugacity[field, way]
            if ratio:
                field, head = new_field, target
                scales.check(ratio, tail, (field, head))
        assert scales.moves > 50


def test_removing_the_ends(sampler):
    scales = Scales(sampler)
    for field in range(1, sampler.point.model.N):
        row = field * (field > 1)
        scales.check(place_ends(sampler.config, row, 3, 0, 3, 1, FORCED), (field, 3), (partner(field), 3))
        scales.check(place_ends(sampler.config, row, 3, 0, 3, -1, FORCED))


def test_local_moves(sampler):
    scales, draw, lattice = Scales(sampler), np.random.default_rng(3).integers, sampler.point.lattice
    slots = lattice.d + bool(sampler.point.model.charged_source)
    for _ in range(200):
        if ratio := shift_loops(sampler.config, int(draw(lattice.sites)), int(draw(slots)), bool(draw(2)), FORCED):
            scales.check(ratio)
    assert scales.moves > 80


def test_rejected_moves_change_nothing(sampler):
    config = sampler.config
    place_ends(config, 0, 1, 0, 1, 1, FORCED)
    before = [array.copy() for array in config]
    place_ends(config, 0, 2, 1, 3, 1, math.inf)
    hop(config, 0, 1, 0, 0, math.inf)
    shift_loops(config, 1, 0, True, math.inf)
    if sampler.point.model.charged_source:
        jump(config, 0, 1, 1, 4, 0, math.inf)
    assert all(map(np.array_equal, config, before))


def columns_about_to_join(sampler, count):
    """Thermal configurations, each with its next column chosen; the sampler is put back after each."""
    cursor = sampler.snake.cursor
    while count:
        sampler.measure(5, 10**9)
        if cursor["state"] < sampler.point.lattice.perp:
            saved = {name: value.copy() for name, value in sampler.state.items()}
            cursor["in_a"] = cursor["started_in_a"] = cursor["length"] = 0
            scales = Scales(sampler)
            scales.forward = geometry(sampler, cursor["state"] + 1)
            yield scales
            for name, value in saved.items():
                sampler.state[name][...] = value
            count -= 1


def test_the_flip_of_the_plaquette_update(sampler):
    config, telling = sampler.config, 0
    for scales in columns_about_to_join(sampler, 20_000):
        if telling == 10:
            break
        if math.isfinite(log_weight(sampler.point, scales.forward, config.bonds)):
            before = config.pairs.copy()
            scales.check(hand_over(config, sampler.snake, (1, sampler.point.model.N), 1))
            telling += (config.pairs != before).any()
    assert telling == 10


def test_a_whole_chain_of_boundary_worms(sampler):
    """The head is led through the column of A next door. The ratios must multiply to that of the two geometries."""
    config, worm, snake, lattice = sampler.config, sampler.worm, sampler.snake, sampler.point.lattice
    worms = 0
    for scales in columns_about_to_join(sampler, 40):
        start_worms(config, snake, sampler.state["rng"])
        ratio = 1.0
        for stage, (row, source, target, shift, *_) in enumerate(snake.stages[: snake.cursor["length"]].tolist()):
            if shift == ON_SITE:
                ratio *= hand_over(config, snake, (row, row + 1), 1)
                continue
            ratio *= toggle_worm(config, worm, snake, stage, True, FORCED)
            field, head = worm.ends[[state.HEAD_FIELD, state.HEAD]].tolist()
            for way in (lattice.d, *[lattice.d - 1] * ((target - source) % lattice.replicas * lattice.nt), 0):
                ratio *= hop(config, field, head, way, 1, FORCED) * config.fugacity[field, way]
                head = int(config.neighbours[head, way])
            assert head == worm.ends[state.TAIL]
            ratio *= toggle_worm(config, worm, snake, stage, False, FORCED)
            worms += 1
        scales.check(ratio)
    assert worms >= 10


def assert_counters_are_right(sampler, forward):
    config, d = sampler.config, sampler.point.lattice.d
    assert np.array_equal(config.neighbours[:, :d], forward)
    assert (np.arange(len(forward)) == config.neighbours[forward, d + np.arange(d)].T).all()
    assert np.array_equal(config.flux, config.bonds[0].sum(axis=0))
    ends = np.abs(config.bonds)
    ends[0] += 2 * ends[1]
    ends[1] = ends[0] + ends[2:].sum(axis=0)
    fields = ends.sum(axis=2)
    for row in range(len(fields)):
        np.add.at(fields[row], forward, ends[row, :, :d])
    assert np.array_equal(fields, 2 * config.pairs)


@pytest.mark.parametrize("algorithm", ["plaquette", "worm", "mixed"])
@pytest.mark.parametrize("name", POINTS)
def test_constraints_hold_after_every_update(name, algorithm):
    point = dataclasses.replace(POINTS[name], algorithm=algorithm, p_boundary=0.7)
    sampler = DualSampler(point, np.random.SeedSequence(4))
    while not sampler.ready:
        sampler.prepare(10**7)
    geometries = [geometry(sampler, joined) for joined in range(point.lattice.perp + 1)]
    for _ in range(2000):
        assert sampler.measure(1, 10**12) == 1
        forward = geometries[sampler.snake.cursor["state"]]
        assert math.isfinite(log_weight(point, forward, sampler.config.bonds))
        assert_counters_are_right(sampler, forward)
    assert sampler.tally["accepted"][0] >= 5


def test_a_plaquette_update_that_runs_out_of_patience_leaves_no_trace(sampler):
    sampler.snake.shares[[GENERALIZED, PLAQUETTE, BOUNDARY_WORM]] = 0.5, 0.5, 0
    sampler.snake.patience[0], given_up = 40, [0, 0]
    for _ in range(3000):
        before, steps = [array.copy() for array in sampler.config[:4]], sampler.tally["steps"][PLAQUETTE]
        sampler.measure(1, 10**12)
        taken = sampler.tally["steps"][PLAQUETTE] - steps
        assert taken <= 41  # one limit for every walk, or one would be rejected and its reverse not
        if taken > 40:
            assert all(map(np.array_equal, sampler.config, before))
            given_up[sampler.snake.cursor["started_in_a"]] += 1
    assert sampler.tally["given_up"][0] == sum(given_up) > 50 and min(given_up) > 10
