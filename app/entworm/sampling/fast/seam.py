"""The sampler of a boundary that walks along one leg."""

import numpy as np

from entworm.kernels.boundary import Boundary
from entworm.kernels.ends import DIRECTION
from entworm.kernels.stages import ITERATIONS_PER_UPDATE
from entworm.physics.gluing import differing_cycles
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import SOURCE
from entworm.physics.tallies import ESTIMATOR
from entworm.sampling.fast.base import FastSampler
from entworm.sampling.fast.variables import aligned
from entworm.statistics.bennett import log_steps

STEEP = 1e-2  # With a smaller chance of a flip, as for many replicas, the boundary needs help to leave its start.
JOINED = 4.0  # With a source, charge passes slowly between replicas, so joined ones get this much more weight.


class SeamSampler(FastSampler):
    iterations = ITERATIONS_PER_UPDATE
    focused_epochs = 12

    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        moving = point.leg.moving
        super().__init__(point, seed, variables, focus=moving)
        old, new = (point.successors(end)[moving.columns[0]] for end in (point.leg.base, point.leg.region))
        (cycle,) = differing_cycles(tuple(old), tuple(new))
        last, first = (self.order.number[ends] for ends in point.lattice.seam(moving))
        last, first = last.take(cycle, axis=1), first.take(old[cycle], axis=1)
        ends = aligned((len(cycle), 2, DIRECTION + point.model.N, COPIES), np.float32)
        self.boundary = Boundary(last, first, np.ones(len(last)), np.zeros((2, COPIES), np.int32), ends, point.nt == 2)
        self.state |= {"tilt": self.boundary.flattening, "walk": self.boundary.walk}
        self.arguments = (self.boundary,)
        self.focused_updates, self._estimator = 4 + len(last) // 4, ESTIMATOR[variables]

    def focus(self) -> None:
        self.concentrate(self.boundary.last.size)

    def tune_weights(self, epoch: int) -> None:
        """Cancel the free energy of each step. A step not yet seen from both sides borrows that of its neighbours."""
        tries, chance = (self.trial_sum(self._estimator + name) for name in ("tries", "chance"))
        steps = log_steps(tries, chance)
        known = np.flatnonzero(np.minimum(chance[0, :-1], chance[1, 1:]) > 10)
        if not len(known) and 0 < chance[0, 0] < STEEP * tries[0, 0]:
            if not np.isfinite(steps[0]):  # A small chance is nearly the ratio of weights, whose mean is that of Z.
                steps[0] = np.log(len(steps) * chance[0, 0] / tries[0, 0])
            known = np.flatnonzero(np.isfinite(steps) & (steps > np.log(np.finfo(np.float32).tiny)))
        if len(known):
            self.boundary.flattening[:] = np.exp(-np.interp(np.arange(len(steps)), known, steps[known]))
            if self.mode_weights[SOURCE] > 0.5 and not (self.point.leg.base or self.point.glue):
                self.boundary.flattening[0] *= JOINED
