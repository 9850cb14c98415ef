"""Where the work goes. Each stage has a share of it, and counted work turns the shares into rates."""

import numpy as np

from entworm.kernels.hybrid.stages import FIELDS, LOOPS, STAGE, STRINGS
from entworm.physics.model import Model
from entworm.sampling.hybrid.site_order import Layout

ACCEPTANCE = 0.35  # of a kick
FALL = 0.65  # of the share from one shell to the next
WORM_STEPS = 2.0  # to a site, in a sweep


def ladder(layout: Layout) -> list[tuple[int, int, int, float]]:
    """(kind, starts, reach, share) of each stage.

    The noise that a shell adds falls with its distance, and so does its share. A stage starves no other: where free
    worms fill the volume, as above μ_c, they just become rare. The first two stages keep the whole lattice moving.
    """
    everywhere = layout.regions[-1]
    rungs = [(FIELDS, everywhere, everywhere, 0.03), (LOOPS, everywhere, everywhere, 0.05)]
    for shell, region in enumerate(layout.regions[1:], 1):
        starts = layout.regions[max(shell - 3, 0)]
        rungs += [(FIELDS, region, region, 0.2 * FALL**shell), (LOOPS, starts, region, 0.45 * FALL**shell)]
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
        return self.sites * whole * np.where(self.stages["kind"] == FIELDS, 1.0, WORM_STEPS)

    def tune(self, work: np.ndarray, settled: bool) -> None:
        """Set the rates at which each stage does this much work in a round, from what it has cost so far."""
        stages = self.stages
        swept = stages["kind"] == FIELDS
        # Until worms have been counted, one is taken to fill its region.
        guess = np.where(swept, 1, stages["reach"])
        stages["rate"] = work * (stages["tries"] + 1) / (stages["work"] + guess)
        if tries := stages["tries"][swept].sum():
            stages["kick"] *= 1 + stages["accepted"].sum() / tries - ACCEPTANCE
        for counter in ("tries", "accepted", "work"):
            stages[counter][swept] = 0
            if not settled:  # the early worms ran out of equilibrium
                stages[counter] //= 2

    def worm_steps(self) -> int:
        """Counted so far, without the tries to open a worm."""
        worms = self.stages[self.stages["kind"] != FIELDS]
        return int((worms["work"] - worms["tries"]).sum())
