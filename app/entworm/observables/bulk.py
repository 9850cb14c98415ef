"""The observables of one fixed geometry."""

from functools import partial

import numpy as np

from entworm.observables.formulas import available
from entworm.physics.point import Point
from entworm.statistics.bins import Arrays

UNSEEN = 2  # A run may have missed a winding so many times larger than the largest that it saw.


def observables(point: Point, sums: Arrays) -> Arrays:
    def mean(tally: str) -> np.ndarray:
        return sums[tally][:, 0] / sums["count"][:, 0]

    def per_site(tally: str, entry: int = 0) -> np.ndarray:
        return sums[tally][:, entry] / (sums["count"][:, 0] * point.lattice.sites)

    return available(
        {
            "n": lambda: per_site("charge"),
            "energy": lambda: per_site("energy"),
            **{f"phi{i + 1}": partial(per_site, "phi", i) for i in range(point.model.N)},
            "winding2": lambda: mean("winding2"),
            "susceptibility": lambda: per_site("phi_squared"),
            "mu_next": lambda: np.log(sums["worms"][:, 0] / sums["worms"][:, 1]) / point.nt,
        }
    )


def allowances(sums: Arrays, influences: Arrays) -> dict[str, float]:
    """Let the error of the winding allow for unseen events. It is rare on most lattices, where nobody asks for it."""
    if "winding2" not in influences:
        return {}
    one_winding = 1 / sums["count"][0, 0]
    return {"winding2": UNSEEN * max(abs(influences["winding2"]).max(), one_winding)}
