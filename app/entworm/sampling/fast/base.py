"""What the fast samplers share: their state, and thermalisation in epochs with tuning between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from entworm.kernels.lanes import WIDTH
from entworm.kernels.stages import CLUSTERS, CURSOR, LOOPS, STAGE, STRINGS
from entworm.physics.point import Point
from entworm.physics.region import Region
from entworm.physics.tallies import RECORDS, by_charge_shape, charge_unit, tally_shapes
from entworm.sampling.fast.canonical import MuTuning
from entworm.sampling.fast.hybrid import HybridVariables
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.spins import SpinVariables
from entworm.sampling.fast.variables import Variables, columns
from entworm.sampling.sampler import TRIAL, copy_state
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import NODES, Window

VARIABLES: dict[str, Callable[..., Variables]] = {"hybrid": HybridVariables, "spins": SpinVariables}
WARM_EPOCHS = 16
LEAST_SWEEPS = 600
UPDATES_BETWEEN = 16  # two worms or clusters of one stage, at most; a run that ends at an error has 32 times as many
EPOCH, DONE = range(2)
NO_WINDOW = Window.empty((0, 0, 0, 0))


class FastSampler(ABC):
    """Thermalises evenly, since focused updates would leave the bulk cold; then turns to its focus."""

    rounds = 1  # in an update
    focused_epochs = 0

    def __init__(self, point: Point, seed: np.random.SeedSequence, variables: str, focus: Region) -> None:
        self.point, self.order = point, SiteOrder(point.lattice, focus)
        self.variables = VARIABLES[variables](point, self.order, seed)
        self.mix = Mix(self.order.regions, self.variables.recipes)
        self.cursors = np.zeros(1, CURSOR)
        self.progress = np.zeros(2, np.int64)
        self.sweeps = np.array([LEAST_SWEEPS if point.thermalise is None else point.thermalise])
        self.arguments: tuple[Any, ...] = ()

        # Thermalisation measures too, into a tally of its own that guides the tuning.
        record = RECORDS[point.traits.measures]
        self.tally = {name: np.zeros(shape) for name, shape in tally_shapes(point, variables).items()}
        self.measured = record(*(self.tally.get(name, np.zeros(0)) for name in record._fields))
        self.trial = record(*map(np.copy, self.measured))
        resolved = by_charge_shape(point, variables)
        self.window = Window.empty((NODES, *resolved), charge_unit(point)) if resolved else None
        self.state: Arrays = {
            **self.variables.state,
            **columns("stage", self.mix.stages),
            **columns("cursor", self.cursors),
            **{TRIAL + name: getattr(self.trial, name) for name in self.tally},
            "progress": self.progress,
            "sweeps": self.sweeps,
        }
        self.mu_tuning = None if point.charge is None else MuTuning(point, self.state["mu"])
        if self.mu_tuning:
            self.state["mu_tuning"] = self.mu_tuning.progress
        self.mix.tune(self.mix.even(self.variables.recipes), settled=False)

    @abstractmethod
    def focus(self, epoch: int) -> None:
        """Set the mix and the weights for an epoch after the warm ones; the one after the last is the measurement."""

    def concentrate(self, recipes: list[Recipe], work: float) -> None:
        """Spend about `work` in a round, but never freeze the bulk: in an ordered phase its direction matters."""
        least = self.variables.copies / (self.rounds * UPDATES_BETWEEN)
        self.mix.tune(self.mix.focused(recipes, work), settled=True, least=least)

    def focused_updates(self) -> int:
        """In each focused epoch."""
        return 0

    @property
    def ready(self) -> bool:
        return bool(self.progress[EPOCH] >= WARM_EPOCHS + self.focused_epochs)

    def prepare(self, work: int) -> None:
        if self.mu_tuning and not self.mu_tuning.finished:
            self._run(self.trial, 2**62, self.mu_tuning.work)
            self.mu_tuning.correct(int(self.state["charge"][0]))
            return self.mix.tune(self.mix.even(self.variables.recipes), settled=False)
        epoch, done = map(int, self.progress)
        warm = math.ceil(self.sweeps[0] / WARM_EPOCHS / self.rounds)
        updates = warm if epoch < WARM_EPOCHS else self.focused_updates()
        self.progress[DONE] += self._run(self.trial, updates - done, work)
        if self.progress[DONE] >= updates:
            self.progress[:] = epoch + 1, 0
            self._tune(epoch + 1)

    def measure(self, updates: int, work: int) -> int:
        done = self._run(self.measured, updates, work, self.window or NO_WINDOW)
        while self.window and self.cursors[0]["stage"] == len(self.mix.stages):
            self.window.cover(int(self.state["charge"][0]))
            done += self._run(self.measured, updates - done, work, self.window)
        return done

    def restore(self, state: Arrays) -> None:
        if "sweeps" not in state:
            state = self._from_format_1(state)
        if len(state["stage_kind"]) != len(self.mix.stages):  # tuned by another release; any stages are exact
            self.mix.stages = np.zeros(len(state["stage_kind"]), STAGE)
            self.state |= columns("stage", self.mix.stages)
        copy_state(state, self.state)

    def _from_format_1(self, state: Arrays) -> Arrays:
        """A chain that was measuring keeps its stages. One that was not keeps its configuration, and is tuned anew."""
        state = state | {"lane_rng": state["lane_rng"][0, :, :WIDTH]}
        if state["progress"][EPOCH] == WARM_EPOCHS + 12 * ("tilt" in state):
            return state | {"sweeps": self.sweeps, "progress": np.array([WARM_EPOCHS + self.focused_epochs, 0])}
        fresh = {name: value for name, value in self.state.items() if name.startswith(("stage_", "progress", "sweeps"))}
        if state["cursor_open"][0]:  # it goes on as a worm of its kind that may reach every site
            stage = self.mix.places.index((0, state["stage_kind"][state["cursor_stage"][0]]))
            return state | fresh | {"cursor_stage": np.array([stage])}
        return state | fresh | {"cursor_stage": np.zeros(1)}

    def _tune(self, epoch: int) -> None:
        if epoch == WARM_EPOCHS // 2 and self.point.thermalise is None:
            # The second half grows with the correlation length, about the root of a free worm's or cluster's size.
            length = 2 * math.sqrt(self.mix.mean_work(LOOPS, STRINGS, CLUSTERS))
            self.sweeps[0] += 40 * int(min(length, max(self.point.lattice.shape)))
        self.variables.tune(self.mix)
        if epoch < WARM_EPOCHS:
            self.mix.tune(self.mix.even(self.variables.recipes), settled=epoch > WARM_EPOCHS // 2)
        else:
            self.focus(epoch - WARM_EPOCHS)

    def _run(self, tally: Any, updates: int, work: int, window: Window = NO_WINDOW) -> int:
        run, *own = self.variables.kernel(self.point.traits.measures, window)
        return run(self.variables.system, self.mix.stages, self.cursors, tally, updates, work, *self.arguments, *own)
