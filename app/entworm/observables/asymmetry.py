"""The entanglement asymmetry, from how often a region has the same charge at all cuts."""

import numpy as np

from entworm.causes import TOO_SHORT
from entworm.physics.point import Point
from entworm.statistics.bins import Arrays

FEWEST = 100  # measurements of either outcome


@np.errstate(all="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    return {"asymmetry": np.log1p(sums["cuts"][:, 0] / sums["cuts"][:, 1]) / (point.replicas - 1)}


def warnings(point: Point, sums: Arrays) -> dict[str, str]:
    unequal, equal = sums["cuts"][0]
    rare = f"the charges at the cuts were {'unequal' if unequal < equal else 'equal'} too rarely (run longer)"
    return {"asymmetry": TOO_SHORT(rare)} if min(unequal, equal) < FEWEST else {}
