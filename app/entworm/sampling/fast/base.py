"""What the fast samplers share: their state, and thermalisation in epochs with tuning between them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from entworm.kernels.hybrid.system import CHARGE
from entworm.kernels.stages import CLUSTERS, CURSOR, LOCAL, LOOPS, STRINGS
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.region import Region
from entworm.physics.slow_modes import AMPLITUDE, SLOW_MODES, WINDING
from entworm.physics.tallies import MATTER, MOVES, RECORDS, by_charge_shape, charge_unit, tally_shapes
from entworm.sampling.fast import slow, starts
from entworm.sampling.fast.canonical import MuTuning
from entworm.sampling.fast.hybrid import HybridVariables
from entworm.sampling.fast.meeting import Meeting
from entworm.sampling.fast.mix import Mix
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.spins import SpinVariables
from entworm.sampling.fast.variables import Variables, columns
from entworm.sampling.sampler import OPEN, TRIAL, copy_state
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import NODES, Window

VARIABLES: dict[str, Callable[..., Variables]] = {"hybrid": HybridVariables, "spins": SpinVariables}
WARM_EPOCHS = 16  # an automatic thermalisation has its meeting in place of the first half
UPDATES_BETWEEN = 32  # two free worms, clusters or moves of one copy, at most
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
        self.sweeps, self.meeting = np.array([point.thermalise or 0]), Meeting(point)
        self.reach = np.zeros(1)  # the mean |Σ k| over the temporal links, after the later warm epochs
        self.matter = np.zeros(len(SLOW_MODES))  # the weight of each slow mode
        self.pace = np.zeros(1)  # moves of the amplitude in a round
        self.arguments: tuple[Any, ...] = ()

        record, shapes = RECORDS[point.traits.measures], tally_shapes(point, variables)
        self.tally = {name: np.zeros(shape) for name, shape in shapes.items()}
        self.by_copy = {name: np.zeros((*shape, COPIES)) for name, shape in shapes.items()}
        self.measured = record(*(self.by_copy.get(name, np.zeros((0, COPIES))) for name in record._fields))
        self.by_copy |= {name: np.zeros((len(SLOW_MODES), COPIES)) for name in (MOVES, MATTER)}
        self.by_copy["updates"] = np.zeros((1, COPIES))
        # Thermalisation measures only if that guides the tuning, and into a tally of its own.
        trial = {name: np.zeros_like(self.by_copy[name]) for name in shapes if self.focused_epochs}
        self.trial = record(*(trial.get(name, sums[:0]) for name, sums in self.measured._asdict().items()))
        resolved = by_charge_shape(point, variables)
        self.window = Window.empty((NODES, *resolved, COPIES), charge_unit(point)) if resolved else None
        self.state: Arrays = {
            **self.variables.state,
            **columns("stage", self.mix.stages),
            **columns("cursor", self.cursors),
            **{TRIAL + name: sums for name, sums in trial.items()},
            **{OPEN + name: sums for name, sums in self.by_copy.items()},
            "progress": self.progress,
            "sweeps": self.sweeps,
            "meeting": self.meeting.progress,
            "meeting_readings": self.meeting.readings,
            "moves": self.variables.system.moves,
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
        """Make an update one sweep, with a measurement and the usual clusters in every `turn` of them.

        The worms get so many times their usual work.
        """
        work = self.mix.even(self.variables.recipes(0)) / self.rounds
        work[self.mix.free(CLUSTERS)] /= turn
        work[self.mix.free(LOOPS, STRINGS)] *= worms
        self._set_rates(work, settled, turn=turn)

    def concentrate(self, links: float, bulk: float = 1.0, worm: float = 0.0) -> None:
        """On so many seam links, with `bulk` times the usual work everywhere, and what the slow modes need.

        The worms get the work of a point at which free ones have the length `worm`, or more.
        """
        mix = self.mix
        work = links * mix.focused(self.variables.recipes(max(mix.susceptibility(), worm)))
        work[mix.free(*LOCAL, LOOPS, STRINGS, CLUSTERS)] *= bulk
        slow.favour_density(work, self.point, mix, float(self.reach[0]))
        slow.add_work(work, self.point, mix, self.matter, self.variables.system.field.shape[1])
        self._set_rates(work, settled=True, least=1 / (self.rounds * UPDATES_BETWEEN))

    def focused_updates(self) -> int:
        """In each focused epoch."""
        return 0

    def tried(self, name: str) -> np.ndarray:
        """A tally of the thermalisation."""
        return np.sum(getattr(self.trial, name), axis=-1)

    @property
    def ready(self) -> bool:
        return bool(self.progress[EPOCH] >= WARM_EPOCHS + self.focused_epochs)

    def compile(self) -> None:
        self.measure(0, 0)
        if not self.ready:
            self.variables.gauges()

    def prepare(self, work: int) -> None:
        if self.mu_tuning and not self.mu_tuning.finished:
            self._run(self.trial, 2**62, self.mu_tuning.work * STEP_WORK)
            self.mu_tuning.correct(self.state["worms"][CHARGE].mean())
            return self.spread(settled=False)
        epoch = int(self.progress[EPOCH])
        if self.point.thermalise is None and epoch < WARM_EPOCHS // 2:
            return self._meet(work)
        sweeps = int(self.sweeps[0])
        warm = (epoch + 1) * sweeps // WARM_EPOCHS - epoch * sweeps // WARM_EPOCHS
        if self._completes(warm if epoch < WARM_EPOCHS else self.focused_updates(), work):
            self.progress[EPOCH] += 1
            self._tune(epoch + 1)

    def measure(self, updates: int, work: int) -> int:
        if updates and self.progress[SETTLING]:
            if self._completes(SETTLING_UPDATES, work):
                self.progress[SETTLING] -= 1
                self._watch(1 / SETTLING_EPOCHS)
                self.variables.system.moves[:] = 0
                self.focus()
            return 0
        moves = self.variables.system.moves
        cursor, done = self.cursors[0], self._run(self.measured, updates, work, self.window or NO_WINDOW)
        while self.window and cursor["waiting"]:
            self.window.cover(int(cursor["low"]), int(cursor["high"]))
            cursor["waiting"] = 0
            done += self._run(self.measured, updates - done, work, self.window)
        if updates:
            self.by_copy["updates"] += done
            moves[AMPLITUDE] = done * self.rounds * self.pace[0]
            self.by_copy[MOVES] += moves
            moves[:] = 0
            self.by_copy[MATTER] += done * self.matter[:, None]
            for name, sums in self.tally.items():
                np.add.reduce(self.by_copy[name], axis=-1, out=sums)
        return done

    def restore(self, state: Arrays) -> None:
        copy_state(state, self.state)

    def _completes(self, updates: int, work: int) -> bool:
        """Go on with an epoch of so many updates."""
        self.progress[DONE] += self._run(self.trial, updates - int(self.progress[DONE]), work)
        if complete := bool(self.progress[DONE] >= updates):
            self.progress[DONE] = 0
        return complete

    def _meet(self, work: int) -> None:
        """Go on until the copies have met. As many sweeps again will follow."""
        meeting, system = self.meeting, self.variables.system
        if not self._completes(meeting.next_sweeps, work):
            return
        meeting.read(self.variables.gauges())
        # A single world line is lost in the noise of the gauges, so those of the start must be seen to have gone.
        met = meeting.has_met() and system.moves[WINDING, starts.with_a_line(self.point)].all()
        if met or meeting.gives_up(self.mix.mean_work(LOOPS, STRINGS, CLUSTERS)):
            if not met:
                starts.align(system.field, self.point, self.order.replica)
            self.sweeps[0], self.progress[EPOCH] = 2 * meeting.sweeps, WARM_EPOCHS // 2
            for tally in self.trial:
                tally[:] = 0
        self.spread(settled=False)

    def _tune(self, epoch: int) -> None:
        self.variables.system.moves[:] = 0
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
