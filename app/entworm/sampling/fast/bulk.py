"""The sampler of one fixed geometry, which treats all sites evenly. An update is one sweep."""

import numpy as np

from entworm.kernels.stages import CLOSED_WORMS
from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.physics.slow_modes import AMPLITUDE
from entworm.sampling.fast.base import FastSampler

MEASURE_EVERY = 6  # the sweeps between two measurements, where worms fill the lattice
SMALL = 1000  # On fewer sites than this, a few worms change the charge.
MORE_WORMS = 4  # In a light field only the worms move the amplitude, and the density with it.


class BulkSampler(FastSampler):
    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str) -> None:
        super().__init__(point, seed, variables, focus=Region(point.space))

    def focus(self) -> None:
        """Where worms fill the lattice, ρ and the charge take many sweeps to move, so fewer measurements suffice."""
        point = self.point
        filling = self.mix.mean_work(CLOSED_WORMS) / max(point.lattice.sites, SMALL)
        measure_every = MEASURE_EVERY if (point.mu or point.charge) and filling > 0.1 else 1
        worms = MORE_WORMS if self.mode_weights[AMPLITUDE] else 1
        self.spread_evenly(in_equilibrium=True, measure_every=measure_every, worms=worms)
