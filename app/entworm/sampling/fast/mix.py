"""Where the work goes. Each stage is given some, and what it has cost so far turns that into a rate."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entworm.kernels.clusters import SITE_WORK
from entworm.kernels.stages import CLUSTERS, FIELDS, LOCAL, LOOPS, SHIFTS, STAGE, STRINGS, TURNS
from entworm.physics.precision import COPIES
from entworm.sampling.fast.site_order import radius

ACCEPTANCE = 0.35  # of a kick
IDLE = 0.02  # of a round's work, at most, for moves of whole replicas that have not earned more
LEAST_EVERYWHERE = 0.25  # of the work on the whole lattice, which keeps every configuration within reach
DEPTH = 3  # shells between the edge of the region that a worm stays in and that in which it starts


def stride_through(sites: int) -> int:
    """Choose the step from one worm's start to the next. The golden ratio spreads the starts evenly.

    A step that shared a factor with the number of sites would never reach some, nor remove a world line on those.
    """
    stride = int(0.618 * sites)
    while sites and math.gcd(stride, sites) > 1:
        stride += 1
    return stride


class Recipe(NamedTuple):
    """How much one kind of update is used. A shell's noise falls with its distance, and so does its work."""

    kind: int
    even: float  # its work for each site, in a sweep that treats all sites alike
    everywhere: float  # in a focused round, for each replica of a column: its work on the whole lattice,
    inner: float  # on the innermost shell that gets any,
    fall: float  # and the factor from one shell to the next
    peak: int = 1  # that shell; the smaller ones get none
    nearest: float = 1.0  # a further factor on that shell alone, if there are larger ones
    length: float = math.inf  # beyond this distance from the seam, the work falls exponentially too

    def share(self, shell: int, outermost: int) -> float:
        screening = math.exp(-radius(shell or outermost) / self.length)
        if shell == 0:
            return self.everywhere * max(screening, LEAST_EVERYWHERE)
        beyond = shell - min(self.peak, outermost)
        nearest = self.nearest if shell == self.peak < outermost else 1.0
        return self.inner * self.fall**beyond * screening * nearest * (beyond >= 0)

    def scaled(self, factor: float) -> "Recipe":
        """In a focused round."""
        return self._replace(everywhere=factor * self.everywhere, inner=factor * self.inner)


class Mix:
    """Where free worms or clusters fill the volume, as above μ_c, they just become rare."""

    def __init__(self, regions: np.ndarray, recipes: Sequence[Recipe]) -> None:
        self.sites, self.outermost = int(regions[-1]), len(regions) - 1
        shells = range(len(regions))
        self.places = [(shell, each.kind) for shell in shells for each in recipes if each.share(shell, shells[-1])]
        self.stages = np.zeros(len(self.places), STAGE)
        for stage, (shell, kind) in zip(self.stages, self.places, strict=True):
            # Stage 0 of each kind covers the whole lattice. The other worms and clusters start near the seam.
            reach = regions[shell] if shell else self.sites
            starts = reach if kind in (*LOCAL, STRINGS) or not shell else regions[max(shell - DEPTH, 0)]
            stage["kind"], stage["starts"], stage["reach"], stage["kick"] = kind, starts, reach, 0.5
            stage["stride"] = stride_through(int(starts))

    def even(self, recipes: Sequence[Recipe]) -> np.ndarray:
        """The work of each stage in a sweep."""
        by_kind = {recipe.kind: recipe.even for recipe in recipes}
        return self.sites * np.array([0.0 if shell else by_kind[kind] for shell, kind in self.places])

    def focused(self, recipes: Sequence[Recipe]) -> np.ndarray:
        """The work of each stage in a focused round, for each replica of a column."""
        by_kind = {recipe.kind: recipe for recipe in recipes}
        return np.array([by_kind[kind].share(shell, self.outermost) for shell, kind in self.places])

    def free(self, *kinds: int) -> np.ndarray:
        """Which stages are of these kinds, and may start and go anywhere."""
        return np.array([not shell and kind in kinds for shell, kind in self.places])

    def mean_work(self, *kinds: int) -> float:
        """Of the longest worm, cluster or move among the `free` stages of these kinds."""
        return self._mean("work", kinds)

    def susceptibility(self) -> float:
        """Give the mean size of a free worm, or of a free cluster where there are no worms."""
        return self.mean_work(LOOPS) if self.free(LOOPS).any() else self.mean_work(CLUSTERS) / SITE_WORK

    def mean_motion(self, kind: int) -> float:
        return self._mean("motion", (kind,))

    def tune(self, work: np.ndarray, settled: bool, least: float = 0.0, turn: int = 1) -> int:
        """Set the rates at which each stage does this much work in a round. Returns the steps of the worms in one.

        Free worms and clusters that have work act `least` times or more on each copy, however much that costs.
        A copy takes `turn` rounds to go through its worms, and is measured once in that time.
        """
        stages = self.stages
        swept, kicked = np.isin(stages["kind"], LOCAL), stages["kind"] == FIELDS
        # Until worms and clusters have been counted, one is taken to fill its region.
        each = (stages["work"] + np.where(swept, 1, stages["reach"])) / (stages["tries"] + 1)
        floors = least * (self.free(*stages["kind"][~swept]) & (work > 0))
        floors *= np.where(stages["kind"] == CLUSTERS, COPIES, 1)
        floors = np.where(self.free(TURNS, SHIFTS), np.minimum(floors, IDLE * work.sum() / each), floors)
        stages["rate"] = np.maximum(work / each, floors)
        if tries := stages["tries"][kicked].sum():
            stages["kick"] *= 1 + stages["accepted"][kicked].sum() / tries - ACCEPTANCE
        for counter in ("tries", "accepted", "work", "motion"):
            stages[counter][swept] = 0
            if not settled:  # the early worms ran out of equilibrium
                stages[counter] = stages[counter] / 2
        worms = np.isin(stages["kind"], (LOOPS, STRINGS))
        steps = math.ceil((stages["rate"] * each)[worms].sum())
        stages["rate"][worms] *= turn
        return steps

    def worm_steps(self) -> int:
        """Counted so far, in all copies."""
        return int(self.stages["work"][np.isin(self.stages["kind"], (LOOPS, STRINGS))].sum())

    def _mean(self, counter: str, kinds: Sequence[int]) -> float:
        stages = self.stages[self.free(*kinds)]
        return float((stages[counter] / np.maximum(stages["tries"], 1)).max(initial=0))
