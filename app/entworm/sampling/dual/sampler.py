"""The sampler for correlators and for the paper's boundary algorithms."""

import math
import time

import numpy as np

from entworm.kernels.dual.protocol import IDLE, advance
from entworm.kernels.dual.state import Snake, Tallies
from entworm.kernels.rng import seeded
from entworm.physics.channels import GENERALIZED, UPDATES
from entworm.physics.point import Point
from entworm.physics.tallies import tally_shapes
from entworm.sampling.dual.arrays import as_tally, empty_config, resting_snake, untuned_worm
from entworm.sampling.dual.tuning import WangLandau
from entworm.sampling.sampler import Sampler

WARM_UP_WORMS = 500  # These run with frozen weights. The tuning has by then spent thousands.


class DualSampler(Sampler):
    """This tunes the generalized worm with the boundary at rest, thermalises with all updates, and measures."""

    def __init__(self, point: Point, seed: np.random.SeedSequence) -> None:
        self.point = point
        self.config, self.worm, self.snake = empty_config(point), untuned_worm(point), resting_snake(point)
        self.tuning = WangLandau(self.worm)
        self.window = None
        self.by_copy = {}
        self.tally = {name: np.zeros(shape) for name, shape in tally_shapes(point).items()}
        self.state = {
            "rng": seeded(seed),
            "running": np.array([IDLE]),
            "warm_up": np.array([self._warm_up_updates()]),
            **{name: getattr(self.config, name) for name in ("bonds", "pairs", "flux", "neighbours")},
            **{name: getattr(self.worm, name) for name in ("ends", "boost")},
            "profile": self.worm.inverse_c,
            "cursor": self.snake.cursor.base.view(np.int64),
            "stages": self.snake.stages.view(np.int32).reshape(len(self.snake.stages), -1),
            **{name: getattr(self.snake, name) for name in ("ways", "saved")},
            **self.tuning.state,
        }
        self._kept = as_tally(point, self.tally)
        unmeasured = [name for name in self.tally if name not in ("count", "two_point")]
        self._discarded = as_tally(point, {name: np.zeros(self.tally[name].shape) for name in unmeasured})
        self._at_rest = self.snake._replace(shares=np.identity(len(UPDATES))[GENERALIZED])

    def _warm_up_updates(self) -> int:
        point = self.point
        if point.thermalise is not None:
            return point.thermalise
        if not point.leg.length:
            return WARM_UP_WORMS
        # Besides, the boundary has to diffuse away from its first state.
        return math.ceil(WARM_UP_WORMS / (1 - point.p_boundary) + 2 * point.leg.length**2 / point.p_boundary)

    @property
    def ready(self) -> bool:
        return self.tuning.frozen and self.state["warm_up"][0] == 0

    def compile(self) -> None:
        self.measure(0, 0)

    def prepare(self, work: int) -> None:
        if self.tuning.frozen:
            self.state["warm_up"] -= self._advance(self.snake, self._discarded, self.state["warm_up"][0], work)
        else:
            self.tuning.count(self._advance(self._at_rest, self._discarded, self.tuning.updates_left, work))

    def measure(self, updates: int, work: int) -> int:
        seconds = self.tally["seconds"]
        before, start = seconds.copy(), (time.thread_time(), time.perf_counter())
        done = self._advance(self.snake, self._kept, updates, work)
        # The kernel reads the wall clock, which also runs while another process has the core.
        cpu, wall = time.thread_time() - start[0], time.perf_counter() - start[1]
        seconds[:] = before + (seconds - before) * (cpu / wall if wall > cpu else 1)
        return done

    def _advance(self, snake: Snake, tally: Tallies, updates: int, work: int) -> int:
        rng, running, timespec = self.state["rng"], self.state["running"], np.zeros(2, np.int64)
        return advance(self.config, self.worm, snake, tally, rng, running, timespec, int(updates), int(work))
