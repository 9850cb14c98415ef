"""What the fast samplers share: their state, and thermalisation in epochs with tuning between them."""

from abc import abstractmethod
from typing import Any

import numpy as np

from entworm.kernels.hybrid.system import CHARGE
from entworm.kernels.stages import CLUSTERS, CURSOR, LOCAL, WORMS
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.region import Region
from entworm.physics.slow_modes import AMPLITUDE, SLOW_MODES, WINDING
from entworm.physics.tallies import MODE_WEIGHTS, MOVES, RECORDS, by_charge_shape, charge_unit, tally_shapes
from entworm.sampling.fast import slow, starts
from entworm.sampling.fast.canonical import MuTuning
from entworm.sampling.fast.hybrid import HybridVariables
from entworm.sampling.fast.meeting import Meeting
from entworm.sampling.fast.mix import Mix
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.spins import SpinVariables
from entworm.sampling.fast.variables import stored_fields
from entworm.sampling.sampler import OPEN, TRIAL, Sampler
from entworm.statistics.by_charge import NODES, Window

WARM_EPOCHS = 16  # These have even sweeps. In an automatic thermalisation, meeting.py replaces the first half.
UPDATES_BETWEEN = 32  # Each copy gets an unconfined worm, cluster and global move at least once in so many updates.
STEP_WORK = 3  # A step of all copies counts as so many in the `work` of a `Sampler`.
SETTLING_EPOCHS, SETTLING_UPDATES = 6, 32  # In these, a converted chain tunes its stages and its copies drift apart.
EPOCH, DONE, SETTLING = range(3)
NO_WINDOW = Window.empty((0, 0, 0, 0, COPIES))


class FastSampler(Sampler):
    """A fast sampler thermalises all sites evenly. Then it focuses its updates on the place where it measures."""

    iterations = 1  # the iterations in one update
    focused_epochs = 0
    focused_updates = 0  # the updates in each focused epoch

    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str, focus: Region) -> None:
        self.point, self.order = point, SiteOrder(point.lattice, focus, point.model.time_step)
        self.variables = (SpinVariables if variables == "spins" else HybridVariables)(point, self.order, seed)
        self.mix = Mix(self.order.sites_within, self.variables.recipes(0))
        self.cursors = np.zeros(1, CURSOR)
        self.progress = np.zeros(3, np.int64)
        self.sweeps, self.meeting = np.array([point.thermalise or 0]), Meeting(point)
        self.temporal_flux = np.zeros(1)  # the mean |Σ k| over the temporal links, after the later warm epochs
        self.mode_weights = np.zeros(len(SLOW_MODES))  # the weight of each slow mode
        self.amplitude_rate = np.zeros(1)  # the moves of the amplitude in an iteration
        self.arguments: tuple[Any, ...] = ()

        record, shapes = RECORDS[point.traits.measures], tally_shapes(point, variables)
        self.tally = {name: np.zeros(shape) for name, shape in shapes.items()}
        self.by_copy = {name: np.zeros((*shape, COPIES)) for name, shape in shapes.items()}
        self.measured = record(*(self.by_copy.get(name, np.zeros((0, COPIES))) for name in record._fields))
        self.by_copy |= {name: np.zeros((len(SLOW_MODES), COPIES)) for name in (MOVES, MODE_WEIGHTS)}
        self.by_copy["updates"] = np.zeros((1, COPIES))
        # Thermalisation measures only if that guides the tuning, and into a tally of its own.
        trial = {name: np.zeros_like(self.by_copy[name]) for name in shapes if self.focused_epochs}
        self.trial = record(*(trial.get(name, sums[:0]) for name, sums in self.measured._asdict().items()))
        resolved = by_charge_shape(point, variables)
        self.window = Window.empty((NODES, *resolved, COPIES), charge_unit(point)) if resolved else None
        self.state = {
            **self.variables.state,
            **stored_fields("stage", self.mix.stages),
            **stored_fields("cursor", self.cursors),
            **{TRIAL + name: sums for name, sums in trial.items()},
            **{OPEN + name: sums for name, sums in self.by_copy.items()},
            "progress": self.progress,
            "sweeps": self.sweeps,
            "meeting": self.meeting.progress,
            "meeting_readings": self.meeting.readings,
            "moves": self.variables.system.moves,
            "reach": self.temporal_flux,
            "matter": self.mode_weights,
            "pace": self.amplitude_rate,
        }
        self.mu_tuning = None if point.charge is None else MuTuning(point, self.state["mu"])
        if self.mu_tuning:
            self.state["mu_tuning"] = self.mu_tuning.progress
        self.spread_evenly(in_equilibrium=False)

    @abstractmethod
    def focus(self) -> None:
        """Set the rates of the stages for the measurement."""

    def tune_weights(self, epoch: int) -> None:
        """Set the weights that flatten a histogram, before each focused epoch and before the measurement."""

    def spread_evenly(self, in_equilibrium: bool, measure_every: int = 1, worms: float = 1.0) -> None:
        """Make an update one sweep of the whole lattice, in which the worms get `worms` times their usual work.

        One in `measure_every` sweeps has a measurement and the usual clusters.
        """
        work = self.mix.even(self.variables.recipes(0)) / self.iterations
        work[self.mix.unconfined(CLUSTERS)] /= measure_every
        work[self.mix.unconfined(*WORMS)] *= worms
        self._set_rates(work, in_equilibrium, measure_every=measure_every)

    def concentrate(self, links: float, bulk: float = 1.0, worm: float = 0.0) -> None:
        """Concentrate the updates near the replica cut, with work for this many seam `links` and for the slow modes.

        `bulk` multiplies the work on the whole lattice. The worms get at least the work that their length `worm` asks.
        """
        mix = self.mix
        work = links * mix.focused(self.variables.recipes(max(mix.mean_size(), worm)))
        work[mix.unconfined(*LOCAL, *WORMS, CLUSTERS)] *= bulk
        slow.favour_density(work, self.point, mix, float(self.temporal_flux[0]))
        slow.add_work(work, self.point, mix, self.mode_weights, self.variables.system.field.shape[1])
        self._set_rates(work, in_equilibrium=True, least=1 / (self.iterations * UPDATES_BETWEEN))

    def trial_sum(self, name: str) -> np.ndarray:
        """Sum one tally of the thermalisation over the copies."""
        return np.sum(getattr(self.trial, name), axis=-1)

    @property
    def ready(self) -> bool:
        return bool(self.progress[EPOCH] >= WARM_EPOCHS + self.focused_epochs)

    def compile(self) -> None:
        self.measure(0, 0)
        if not self.ready:
            self.variables.lattice_sums()

    def prepare(self, work: int) -> None:
        if self.mu_tuning and not self.mu_tuning.finished:
            self._run(self.trial, 2**62, self.mu_tuning.work * STEP_WORK)
            self.mu_tuning.correct(self.state["worms"][CHARGE].mean())
            return self.spread_evenly(in_equilibrium=False)
        epoch = int(self.progress[EPOCH])
        if self.point.thermalise is None and epoch < WARM_EPOCHS // 2:
            return self._meet(work)
        sweeps = int(self.sweeps[0])
        warm = (epoch + 1) * sweeps // WARM_EPOCHS - epoch * sweeps // WARM_EPOCHS
        if self._finishes_epoch(warm if epoch < WARM_EPOCHS else self.focused_updates, work):
            self.progress[EPOCH] += 1
            self._tune(epoch + 1)

    def measure(self, updates: int, work: int) -> int:
        if updates and self.progress[SETTLING]:
            if self._finishes_epoch(SETTLING_UPDATES, work):
                self.progress[SETTLING] -= 1
                self._weigh_slow_modes(1 / SETTLING_EPOCHS)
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
            moves[AMPLITUDE] = done * self.iterations * self.amplitude_rate[0]
            self.by_copy[MOVES] += moves
            moves[:] = 0
            self.by_copy[MODE_WEIGHTS] += done * self.mode_weights[:, None]
            for name, sums in self.tally.items():
                np.add.reduce(self.by_copy[name], axis=-1, out=sums)
        return done

    def _finishes_epoch(self, updates: int, work: int) -> bool:
        """Go on with an epoch of so many updates, and tell whether it is now over."""
        self.progress[DONE] += self._run(self.trial, updates - int(self.progress[DONE]), work)
        if self.progress[DONE] < updates:
            return False
        self.progress[DONE] = 0
        return True

    def _meet(self, work: int) -> None:
        """Go on until the copies have met. As many sweeps again will follow."""
        meeting, system = self.meeting, self.variables.system
        if not self._finishes_epoch(meeting.next_sweeps, work):
            return
        meeting.read(self.variables.lattice_sums())
        # A single world line is lost in the noise of those sums, so the lines of the start must be seen to have moved.
        met = meeting.has_met() and system.moves[WINDING, starts.with_a_line(self.point)].all()
        if met or meeting.gives_up(self.mix.mean_work(*WORMS, CLUSTERS)):
            if not met:
                starts.align(system.field, self.point, self.order.replica)
            self.sweeps[0], self.progress[EPOCH] = 2 * meeting.sweeps, WARM_EPOCHS // 2
            for tally in self.trial:
                tally[:] = 0
        self.spread_evenly(in_equilibrium=False)

    def _tune(self, epoch: int) -> None:
        self.variables.system.moves[:] = 0
        if WARM_EPOCHS // 2 < epoch <= WARM_EPOCHS:
            self._weigh_slow_modes(2 / WARM_EPOCHS)
        if epoch < WARM_EPOCHS:
            self.spread_evenly(in_equilibrium=epoch > WARM_EPOCHS // 2)
        else:
            self.focus()
            self.tune_weights(epoch - WARM_EPOCHS)

    def _weigh_slow_modes(self, weight: float) -> None:
        if "worms" in self.state:
            self.temporal_flux += weight * abs(self.state["worms"][CHARGE]).mean()
        slow.weigh_modes(self.mode_weights, self.point, self.mix, float(self.temporal_flux[0]))

    def _set_rates(self, work: np.ndarray, in_equilibrium: bool, least: float = 0.0, measure_every: int = 1) -> None:
        self.cursors["steps"] = self.mix.tune(work, in_equilibrium, least, measure_every)
        self.variables.tune(self.mix)
        self.amplitude_rate[0] = slow.amplitude_moves(self.point, self.mix, measure_every)

    def _run(self, tally: Any, updates: int, work: int, window: Window = NO_WINDOW) -> int:
        run, *own = self.variables.entry_point(self.point.traits.measures, window)
        steps = -(-work // STEP_WORK)
        return run(self.variables.system, self.mix.stages, self.cursors, tally, updates, steps, *self.arguments, *own)
