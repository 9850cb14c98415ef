"""What the hybrid samplers share: their state, and thermalisation in epochs with tuning between them."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from entworm.kernels.hybrid.stages import CURSOR
from entworm.physics.point import Point
from entworm.physics.tallies import tally_shapes
from entworm.sampling.hybrid.mix import Mix
from entworm.sampling.hybrid.site_order import Layout, start
from entworm.sampling.sampler import TRIAL
from entworm.statistics.bins import Arrays

WARM_EPOCHS = 16


def thermal_sweeps(point: Point) -> int:
    """Overrelaxation and worms both equilibrate in a time that grows about as the lattice's length."""
    return 600 + 20 * max(point.lattice.shape) if point.thermalise is None else point.thermalise


def columns(prefix: str, records: np.ndarray) -> Arrays:
    return {f"{prefix}_{name}": records[name] for name in records.dtype.names or ()}


class HybridSampler(ABC):
    tally: Arrays
    epochs: list[int]  # the updates in each

    def __init__(self, point: Point, seed: np.random.SeedSequence) -> None:
        self.point, self.layout = point, Layout(point)
        self.system = start(point, self.layout, seed)
        self.mix = Mix(point.model, self.layout)
        self.cursors = np.zeros(1, CURSOR)
        self.progress = np.zeros(2, np.int64)  # the epoch, and the updates done in it
        self.state: Arrays = {
            **{name: getattr(self.system, name) for name in ("neutral", "monomers", "charge", "rng")},
            **columns("site", self.system.sites),
            **columns("stage", self.mix.stages),
            **columns("cursor", self.cursors),
            "lane_rng": self.system.block["rng"],
            "progress": self.progress,
        }

    def start_tallies(self, record: Any) -> None:
        """Thermalisation measures too, into a tally of its own that guides the tuning."""
        self.tally = {name: np.zeros(shape) for name, shape in tally_shapes(self.point).items()}
        self.measured = record(*(self.tally.get(name, np.zeros(0)) for name in record._fields))
        self.trial = record(*map(np.copy, self.measured))
        self.state |= {TRIAL + name: getattr(self.trial, name) for name in self.tally}

    @abstractmethod
    def run(self, tally: Any, updates: int, work: int) -> int:
        """Call the kernel."""

    @abstractmethod
    def tune(self, epoch: int) -> None:
        """Set the mix for this epoch; the one after the last is the measurement."""

    @property
    def ready(self) -> bool:
        return bool(self.progress[0] == len(self.epochs))

    def prepare(self, work: int) -> None:
        epoch, done = map(int, self.progress)
        self.progress[1] += self.run(self.trial, self.epochs[epoch] - done, work)
        if self.progress[1] == self.epochs[epoch]:
            self.progress[:] = epoch + 1, 0
            self.tune(epoch + 1)

    def measure(self, updates: int, work: int) -> int:
        return self.run(self.measured, updates, work)
