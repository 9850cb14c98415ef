"""What the fast samplers share: their state, and thermalisation in epochs with tuning between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from entworm.kernels.hybrid.system import CHARGE
from entworm.kernels.stages import CLUSTERS, CURSOR, FIELDS, LOOPS, MIRRORS, STRINGS
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.region import Region
from entworm.physics.slow_modes import AMPLITUDE, SLOW_MODES
from entworm.physics.tallies import MATTER, MOVES, RECORDS, by_charge_shape, charge_unit, tally_shapes
from entworm.sampling.fast import slow
from entworm.sampling.fast.canonical import MuTuning
from entworm.sampling.fast.hybrid import HybridVariables
from entworm.sampling.fast.mix import Mix
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.spins import SpinVariables
from entworm.sampling.fast.variables import Variables, columns
from entworm.sampling.sampler import OPEN, TRIAL, copy_state
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import NODES, Window

VARIABLES: dict[str, Callable[..., Variables]] = {"hybrid": HybridVariables, "spins": SpinVariables}
WARM_EPOCHS = 16
LEAST_SWEEPS = 256
UPDATES_BETWEEN = 32  # two free worms, clusters or moves of one copy, at most
LONG_ROUND = 600  # work; a shorter one is not worth dividing
STEP_WORK = 3  # a step of all copies, in the units of `Sampler`
SETTLING_EPOCHS, SETTLING_UPDATES = 6, 32  # in which a converted chain counts its stages, and its copies part
EPOCH, DONE, SETTLING = range(3)
NO_WINDOW = Window.empty((0, 0, 0, 0, COPIES))


class FastSampler(ABC):
    """Thermalises evenly, since focused updates would leave the bulk cold; then turns to its focus."""

    rounds = 1  # in an update
    focused_epochs = 0

    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str, focus: Region) -> None:
        self.point, self.order = point, SiteOrder(point.lattice, focus, point.model.time_step)
        self.variables = VARIABLES[variables](point, self.order, seed)
        self.mix = Mix(self.order.regions, self.variables.recipes(0))
        self.cursors = np.zeros(1, CURSOR)
        self.progress = np.zeros(3, np.int64)
        self.sweeps = np.array([LEAST_SWEEPS if point.thermalise is None else point.thermalise])
        self.reach = np.zeros(1)  # the mean |Σ k| over the temporal links, after the later warm epochs
        self.matter = np.zeros(len(SLOW_MODES))  # the weight of each slow mode
        self.pace = np.zeros(1)  # moves of the amplitude in a round
        self.arguments: tuple[Any, ...] = ()

        # Thermalisation measures too, into a tally of its own that guides the tuning.
        record, shapes = RECORDS[point.traits.measures], tally_shapes(point, variables)
        self.tally = {name: np.zeros(shape) for name, shape in shapes.items()}
        self.by_copy = {name: np.zeros((*shape, COPIES)) for name, shape in shapes.items()}
        self.measured = record(*(self.by_copy.get(name, np.zeros((0, COPIES))) for name in record._fields))
        self.by_copy |= {name: np.zeros((len(SLOW_MODES), COPIES)) for name in (MOVES, MATTER)}
        self.by_copy["updates"] = np.zeros((1, COPIES))
        self.trial = record(*map(np.copy, self.measured))
        resolved = by_charge_shape(point, variables)
        self.window = Window.empty((NODES, *resolved, COPIES), charge_unit(point)) if resolved else None
        self.state: Arrays = {
            **self.variables.state,
            **columns("stage", self.mix.stages),
            **columns("cursor", self.cursors),
            **{TRIAL + name: getattr(self.trial, name) for name in self.tally},
            **{OPEN + name: sums for name, sums in self.by_copy.items()},
            "progress": self.progress,
            "sweeps": self.sweeps,
            "reach": self.reach,
            "matter": self.matter,
            "pace": self.pace,
        }
        self.mu_tuning = None if point.charge is None else MuTuning(point, self.state["mu"])
        if self.mu_tuning:
            self.state["mu_tuning"] = self.mu_tuning.progress
        self.spread(settled=False)

    @abstractmethod
    def focus(self) -> None:
        """Set the mix for the measurement."""

    def learn(self, epoch: int) -> None:  # noqa: B027, only some samplers have weights
        """Set the weights for an epoch after the warm ones; the one after the last is the measurement."""

    def spread(self, settled: bool, turn: int = 1, worms: float = 1.0) -> None:
        """Make a round one sweep, with a measurement and the usual clusters in every `turn` of them.

        The worms get so many times their usual work.
        """
        work = self.mix.even(self.variables.recipes(0))
        work[self.mix.free(CLUSTERS)] /= turn
        work[self.mix.free(LOOPS, STRINGS)] *= worms
        self._set_rates(work, settled, turn=turn)

    def concentrate(self, links: float, bulk: float = 1.0, worm: float = 0.0) -> None:
        """On so many seam links, with `bulk` times the usual work everywhere, and what the slow modes need.

        The worms get the work of a point at which free ones have the length `worm`, or more.
        """
        mix = self.mix
        work = links * mix.focused(self.variables.recipes(max(mix.mean_work(LOOPS), worm)))
        work[mix.free(FIELDS, MIRRORS, LOOPS, STRINGS, CLUSTERS)] *= bulk
        slow.favour_density(work, self.point, mix)
        slow.add_work(work, self.point, mix, self.matter)
        # ρ and the bonds hold each other in place, so fields and worms alternate more often than they are measured.
        turn = 2 if mix.free(LOOPS).any() and work.sum() > LONG_ROUND else 1
        self._set_rates(work / turn, settled=True, least=1 / (self.rounds * UPDATES_BETWEEN * turn), turn=turn)

    def focused_updates(self) -> int:
        """In each focused epoch."""
        return 0

    def tried(self, name: str) -> np.ndarray:
        """A tally of the thermalisation."""
        return np.sum(getattr(self.trial, name), axis=-1)

    @property
    def ready(self) -> bool:
        return bool(self.progress[EPOCH] >= WARM_EPOCHS + self.focused_epochs)

    def prepare(self, work: int) -> None:
        if self.mu_tuning and not self.mu_tuning.finished:
            self._run(self.trial, 2**62, self.mu_tuning.work * STEP_WORK)
            self.mu_tuning.correct(self.state["worms"][CHARGE].mean())
            return self.spread(settled=False)
        epoch = int(self.progress[EPOCH])
        warm = math.ceil(self.sweeps[0] / WARM_EPOCHS / self.rounds)
        if self._completes(warm if epoch < WARM_EPOCHS else self.focused_updates(), work):
            self.progress[EPOCH] += 1
            self._tune(epoch + 1)

    def measure(self, updates: int, work: int) -> int:
        if updates and self.progress[SETTLING]:
            if self._completes(SETTLING_UPDATES, work):
                self.progress[SETTLING] -= 1
                self._watch(1 / SETTLING_EPOCHS)
                self.focus()
            return 0
        moves = self.variables.system.moves
        moves[:] = 0
        cursor, done = self.cursors[0], self._run(self.measured, updates, work, self.window or NO_WINDOW)
        while self.window and cursor["waiting"]:
            self.window.cover(int(cursor["low"]), int(cursor["high"]))
            cursor["waiting"] = 0
            done += self._run(self.measured, updates - done, work, self.window)
        if updates:
            self.by_copy["updates"] += done
            moves[AMPLITUDE] = done * self.rounds * self.pace[0]
            self.by_copy[MOVES] += moves
            self.by_copy[MATTER] += done * self.matter[:, None]
            for name, sums in self.tally.items():
                sums[...] = self.by_copy[name].sum(axis=-1)
        return done

    def restore(self, state: Arrays) -> None:
        copy_state(state, self.state)

    def _completes(self, updates: int, work: int) -> bool:
        """Go on with an epoch of so many updates."""
        self.progress[DONE] += self._run(self.trial, updates - int(self.progress[DONE]), work)
        if complete := bool(self.progress[DONE] >= updates):
            self.progress[DONE] = 0
        return complete

    def _tune(self, epoch: int) -> None:
        if epoch == WARM_EPOCHS // 2 and self.point.thermalise is None:
            # The second half grows with the correlation length, about the root of a free worm's or cluster's size.
            length = 2 * math.sqrt(self.mix.mean_work(LOOPS, STRINGS, CLUSTERS))
            self.sweeps[0] += 24 * int(min(length, max(self.point.lattice.shape)))
        if WARM_EPOCHS // 2 < epoch <= WARM_EPOCHS:
            self._watch(2 / WARM_EPOCHS)
        if epoch < WARM_EPOCHS:
            self.spread(settled=epoch > WARM_EPOCHS // 2)
        else:
            self.focus()
            self.learn(epoch - WARM_EPOCHS)

    def _watch(self, weight: float) -> None:
        if "worms" in self.state:
            self.reach += weight * abs(self.state["worms"][CHARGE]).mean()
        self.matter[:] = slow.that_matter(self.point, self.mix, float(self.reach[0]))

    def _set_rates(self, work: np.ndarray, settled: bool, least: float = 0.0, turn: int = 1) -> None:
        self.cursors["steps"] = self.mix.tune(work, settled, least, turn)
        self.variables.tune(self.mix)
        self.pace[0] = slow.amplitude_moves(self.point, self.mix, turn)

    def _run(self, tally: Any, updates: int, work: int, window: Window = NO_WINDOW) -> int:
        run, *own = self.variables.kernel(self.point.traits.measures, window)
        steps = -(-work // STEP_WORK)
        return run(self.variables.system, self.mix.stages, self.cursors, tally, updates, steps, *self.arguments, *own)
