"""Acceptance, steps and CPU seconds per attempt, for each kind of update in the paper's protocol."""

import numpy as np

from entworm.physics.point import Point
from entworm.physics.updates import UPDATES, shares
from entworm.sampling.sampler import Arrays

TALLIES = {"acceptance": "successes", "steps": "steps", "seconds": "seconds"}


@np.errstate(divide="ignore", invalid="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    return {
        f"{name}_{update}": sums[tally][:, kind] / sums["tries"][:, kind]
        for kind, update in enumerate(UPDATES)
        if shares(point)[kind]
        for name, tally in TALLIES.items()
    }
