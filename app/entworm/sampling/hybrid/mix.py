"""Where the work goes. Each stage has a share of it, and counted work turns the shares into rates."""

import numpy as np

from entworm.kernels.hybrid.stages import FIELDS, LOOPS, STAGE, STRINGS
from entworm.physics.model import Model
from entworm.sampling.hybrid.layout import Layout

ACCEPTANCE = 0.45  # of a kick


def ladder(layout: Layout) -> list[tuple[int, int, int, float]]:
    """(kind, starts, reach, share) of each stage; the shares fall as the regions widen."""
    everywhere = int(layout.regions[-1])
    rungs = [(FIELDS, everywhere, everywhere, 0.04), (LOOPS, everywhere, everywhere, 0.08)]
    depth, share = 1, 0.2
    while layout.region(depth) < everywhere:
        rungs.append((FIELDS, layout.region(depth), 0, share * 0.6))
        rungs.append((LOOPS, layout.region(depth // 4), layout.region(depth), share))
        depth, share = 2 * depth + 1, share * 0.7
    rungs.append((LOOPS, layout.region(0), everywhere, 0.15))
    return rungs


class Mix:
    def __init__(self, model: Model, layout: Layout) -> None:
        rungs = [rung for rung in ladder(layout) if rung[0] != FIELDS or model.N > 2 or model.is_linear]
        if model.charged_source:
            rungs += [(STRINGS, reach, reach, share / 2) for kind, _, reach, share in rungs if kind == LOOPS]
        self.stages = np.zeros(len(rungs), STAGE)
        self.stages["kind"], self.stages["starts"], self.stages["reach"], shares = zip(*rungs, strict=True)
        self.stages["kick"] = 0.5
        self.shares = np.array(shares) / sum(shares)
        self.sites = int(layout.regions[-1])

    def even(self) -> np.ndarray:
        """The work of each stage in a sweep, which treats all sites alike."""
        whole = self.stages["starts"] == self.sites
        return self.sites * whole * np.where(self.stages["kind"] == FIELDS, 1.0, 2.0)

    def tune(self, work: np.ndarray) -> None:
        """Set the rates at which each stage does this much work in a round, from what it has cost so far."""
        stages = self.stages
        swept = stages["kind"] == FIELDS
        # Until worms have been counted, one is taken to fill its region.
        guess = np.where(swept, 1, stages["reach"])
        stages["rate"] = work * (stages["tries"] + 1) / (stages["work"] + guess)
        surplus = (stages["accepted"] + ACCEPTANCE) / (stages["tries"] + 1) - ACCEPTANCE
        kicked = swept & (stages["tries"] > 0)
        if kicked.any():
            stages["kick"] *= 1 + surplus[kicked].mean()
        # Forget gradually: the early counts come from a configuration out of equilibrium.
        for counter in ("tries", "accepted", "work"):
            stages[counter] //= np.where(swept, 16, 2)
