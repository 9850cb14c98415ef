"""The observables of one fixed geometry."""

from entworm.physics.point import Point
from entworm.statistics.bins import Arrays


def observables(point: Point, sums: Arrays) -> Arrays:
    count = sums["count"][:, 0]
    sites = count * point.lattice.sites
    return {
        "n": sums["charge"][:, 0] / sites,
        "energy": sums["energy"][:, 0] / sites,
        **{f"phi{i + 1}": sums["phi"][:, i] / sites for i in range(point.model.N)},
        "winding2": sums["winding2"][:, 0] / count,
    }
