"""How the work is shared among the stages. What a stage has cost so far turns its share into a rate.

A stage is *unconfined* if it acts on the whole lattice. The others are confined to a shell around the seam. The
innermost shell of site_order.py has no stages, so here its number 0 stands for the whole lattice. An *even sweep* runs
only the unconfined stages, to thermalise or for a fixed geometry. A *focused iteration* also runs the confined ones.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entworm.kernels.clusters import SITE_WORK
from entworm.kernels.stages import CLOSED_WORMS, CLUSTERS, GLOBAL, LOCAL, METROPOLIS, MONOMER_WORMS, STAGE, WORMS
from entworm.physics.precision import COPIES
from entworm.sampling.fast.site_order import radius

ACCEPTANCE = 0.35  # The size of a Metropolis step is tuned to this.
MOST_FORCED = 0.02  # The `least` rate of `Mix.tune` may cost a global move this share of an iteration's work.
LEAST_EVERYWHERE = 0.25  # An unconfined stage keeps this share of its work, so that every configuration is reached.
DEPTH = 3  # A confined worm starts so many shells inside the one that it must stay in.


def stride_through(sites: int) -> int:
    """Choose the step from one worm's start to the next. The golden ratio spreads the starts evenly.

    A step that shared a factor with the number of sites would never reach some, nor remove a world line on those.
    """
    stride = int(0.618 * sites)
    while sites and math.gcd(stride, sites) > 1:
        stride += 1
    return stride


class Recipe(NamedTuple):
    """A recipe says how much work one kind of update gets. Distant shells add less noise, so they get less.

    The work in a focused iteration is counted for each seam link.
    """

    kind: int
    even: float  # the work for each site, in a sweep that treats all sites alike
    everywhere: float  # the work on the whole lattice, in a focused iteration
    inner: float  # the work on the shell `peak`, in a focused iteration
    fall: float  # the factor from one shell to the next
    peak: int = 1  # the innermost shell that gets any work
    nearest: float = 1.0  # a further factor on that shell alone, if there are larger ones
    length: float = math.inf  # the distance from the seam over which the work also falls by a factor e

    def work(self, shell: int, outermost: int) -> float:
        """Give the work on one shell in a focused iteration. Where it is 0, the mix has no such stage."""
        screening = math.exp(-radius(shell or outermost) / self.length)
        if shell == 0:
            return self.everywhere * max(screening, LEAST_EVERYWHERE)
        beyond = shell - min(self.peak, outermost)
        if beyond < 0:
            return 0.0
        nearest = self.nearest if shell == self.peak < outermost else 1.0
        return self.inner * self.fall**beyond * screening * nearest

    def scaled(self, factor: float) -> "Recipe":
        """Multiply the work in a focused iteration."""
        return self._replace(everywhere=factor * self.everywhere, inner=factor * self.inner)


class Mix:
    """A mix holds the stages. Each gets a fixed work, so worms or clusters that fill the lattice just become rare."""

    def __init__(self, sites_within: np.ndarray, recipes: Sequence[Recipe]) -> None:
        self.sites, self.outermost = int(sites_within[-1]), len(sites_within) - 1
        shells = range(len(sites_within))
        self.places = [(shell, each.kind) for shell in shells for each in recipes if each.work(shell, shells[-1])]
        self.stages = np.zeros(len(self.places), STAGE)
        for stage, (shell, kind) in zip(self.stages, self.places, strict=True):
            # Confined closed worms and clusters start well inside their shell.
            reach = sites_within[shell] if shell else self.sites
            starts = reach if kind in (*LOCAL, MONOMER_WORMS) or not shell else sites_within[max(shell - DEPTH, 0)]
            stage["kind"], stage["starts"], stage["reach"], stage["step_size"] = kind, starts, reach, 0.5
            stage["stride"] = stride_through(int(starts))

    def even(self, recipes: Sequence[Recipe]) -> np.ndarray:
        """Give the work of each stage in an even sweep."""
        by_kind = {recipe.kind: recipe.even for recipe in recipes}
        return self.sites * np.array([0.0 if shell else by_kind[kind] for shell, kind in self.places])

    def focused(self, recipes: Sequence[Recipe]) -> np.ndarray:
        """Give the work of each stage in a focused iteration, for each seam link."""
        by_kind = {recipe.kind: recipe for recipe in recipes}
        return np.array([by_kind[kind].work(shell, self.outermost) for shell, kind in self.places])

    def unconfined(self, *kinds: int) -> np.ndarray:
        """Mark the unconfined stages of these kinds."""
        return np.array([not shell and kind in kinds for shell, kind in self.places])

    def mean_work(self, *kinds: int) -> float:
        """Give the mean work of an unconfined worm, cluster or global move, for the costliest of these kinds."""
        return self._mean("work", kinds)

    def mean_size(self) -> float:
        """Give the mean length of an unconfined closed worm or, without worms, the mean size of such a cluster."""
        if self.unconfined(CLOSED_WORMS).any():
            return self.mean_work(CLOSED_WORMS)
        return self.mean_work(CLUSTERS) / SITE_WORK

    def mean_motion(self, *kinds: int) -> float:
        return self._mean("motion", kinds)

    def tune(self, work: np.ndarray, in_equilibrium: bool, least: float = 0.0, measure_every: int = 1) -> int:
        """Set the rates at which each stage does this much work in an iteration. Return the worms' steps in one.

        Unconfined worms and clusters that have any work act `least` times or more on each copy, whatever that costs.
        A copy takes `measure_every` iterations to go through its worms, and is measured once in that time.
        """
        stages = self.stages
        swept, metropolis = np.isin(stages["kind"], LOCAL), stages["kind"] == METROPOLIS
        # Until worms and clusters have been counted, one is taken to fill its region.
        cost = (stages["work"] + np.where(swept, 1, stages["reach"])) / (stages["tries"] + 1)
        floors = np.where(self.unconfined(*stages["kind"][~swept]) & (work > 0), least, 0.0)
        floors *= np.where(stages["kind"] == CLUSTERS, COPIES, 1)
        is_global = self.unconfined(*GLOBAL)
        floors = np.where(is_global, np.minimum(floors, MOST_FORCED * work.sum() / cost), floors)
        stages["rate"] = np.maximum(work / cost, floors)
        if tries := stages["tries"][metropolis].sum():
            stages["step_size"] *= 1 + stages["accepted"][metropolis].sum() / tries - ACCEPTANCE
        for counter in ("tries", "accepted", "work", "motion"):
            stages[counter][swept] = 0
            if not in_equilibrium:  # The cost of a worm or cluster still drifts, so the old counts fade.
                stages[counter] = stages[counter] / 2
        worms = np.isin(stages["kind"], WORMS)
        steps = math.ceil((stages["rate"] * cost)[worms].sum())
        stages["rate"][worms] *= measure_every
        return steps

    def worm_steps(self) -> int:
        """Give the steps that the worms of all copies have taken so far."""
        return int(self.stages["work"][np.isin(self.stages["kind"], WORMS)].sum())

    def _mean(self, counter: str, kinds: Sequence[int]) -> float:
        stages = self.stages[self.unconfined(*kinds)]
        return float((stages[counter] / np.maximum(stages["tries"], 1)).max(initial=0))
