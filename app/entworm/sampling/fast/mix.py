"""Where the work goes. Each stage has a share of it, and counted work turns the shares into rates."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entworm.kernels.stages import CLUSTERS, FIELDS, LOOPS, MIRRORS, STAGE, STRINGS
from entworm.physics.precision import COPIES

ACCEPTANCE = 0.35  # of a kick
DEPTH = 3  # shells between the edge of the region that a worm stays in and that in which it starts


class Recipe(NamedTuple):
    """How much one kind of update is used."""

    kind: int
    even: float  # its work for each site, in a sweep that treats all sites alike
    everywhere: float  # its share of a focused round for the whole lattice,
    inner: float  # for the shell that gets most,
    fall: float  # and the factor from one shell to the next
    peak: int = 1  # that shell; the smaller ones get none

    def share(self, shell: int, outermost: int) -> float:
        beyond = shell - min(self.peak, outermost)
        return self.everywhere if shell == 0 else self.inner * self.fall**beyond * (beyond >= 0)


class Mix:
    """Where free worms or clusters fill the volume, as above μ_c, they just become rare."""

    def __init__(self, regions: np.ndarray, recipes: Sequence[Recipe]) -> None:
        self.sites = int(regions[-1])
        self.places = [(shell, recipe.kind) for shell in range(len(regions)) for recipe in recipes]
        self.stages = np.zeros(len(self.places), STAGE)
        for stage, (shell, kind) in zip(self.stages, self.places, strict=True):
            # Stage 0 of each kind covers the whole lattice. The other worms and clusters start near the seam.
            reach = regions[shell] if shell else self.sites
            starts = reach if kind in (FIELDS, MIRRORS, STRINGS) or not shell else regions[max(shell - DEPTH, 0)]
            stage["kind"], stage["starts"], stage["reach"], stage["kick"] = kind, starts, reach, 0.5

    def even(self, recipes: Sequence[Recipe]) -> np.ndarray:
        """The work of each stage in a sweep."""
        by_kind = {recipe.kind: recipe.even for recipe in recipes}
        return self.sites * np.array([0.0 if shell else by_kind[kind] for shell, kind in self.places])

    def focused(self, recipes: Sequence[Recipe], work: float) -> np.ndarray:
        """The noise that a shell adds falls with its distance, and so does its share of `work`."""
        by_kind = {recipe.kind: recipe for recipe in recipes}
        shares = np.array([by_kind[kind].share(shell, self.places[-1][0]) for shell, kind in self.places])
        return work * shares / shares.sum()

    def mean_work(self, *kinds: int) -> float:
        """Of the longest worm or cluster of these kinds that may start and go anywhere."""
        stages = self.stages[[not shell and kind in kinds for shell, kind in self.places]]
        return float((stages["work"] / np.maximum(stages["tries"], 1)).max(initial=0))

    def tune(self, work: np.ndarray, settled: bool, least: float = 0.0) -> int:
        """Set the rates at which each stage does this much work in a round, from what it has cost so far.

        A stage of worms or clusters that has a share starts `least` or more for each copy, however large they are.
        Returns the steps of the worms in a round.
        """
        stages = self.stages
        swept, kicked = np.isin(stages["kind"], (FIELDS, MIRRORS)), stages["kind"] == FIELDS
        # Until worms and clusters have been counted, one is taken to fill its region.
        guess = np.where(swept, 1, stages["reach"])
        each, shared = (stages["work"] + guess) / (stages["tries"] + 1), np.where(stages["kind"] == CLUSTERS, COPIES, 1)
        stages["rate"] = np.maximum(work / each, least * shared * (~swept & (work > 0)))
        if tries := stages["tries"][kicked].sum():
            stages["kick"] *= 1 + stages["accepted"][kicked].sum() / tries - ACCEPTANCE
        for counter in ("tries", "accepted", "work"):
            stages[counter][swept] = 0
            if not settled:  # the early worms ran out of equilibrium
                stages[counter] //= 2
        return math.ceil((stages["rate"] * each)[np.isin(stages["kind"], (LOOPS, STRINGS))].sum())

    def worm_steps(self) -> int:
        """Counted so far, in all copies."""
        return int(self.stages["work"][np.isin(self.stages["kind"], (LOOPS, STRINGS))].sum())
