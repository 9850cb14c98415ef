"""The paper's estimator: the entropy from how often the boundary rests at ℓ and at ℓ + 1."""

import numpy as np

from entworm.physics.point import Point
from entworm.statistics.bins import Arrays


@np.errstate(divide="ignore", invalid="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    ends = sums["visits"][:, [0, -1]]
    ends = np.where(ends > 0, ends, np.nan)
    charge, charge_next = (sums["visit_charge"][:, [0, -1]] / ends).T
    # The paper's formula has the two logarithms the other way round; its results have this sign.
    dh = np.log(ends[:, 0] / ends[:, 1]) / (point.replicas - 1)
    return {
        "dH": dh,
        "s_r": dh / point.lattice.perp,
        "n_ell": charge / point.lattice.sites,
        "n_ell_next": charge_next / point.lattice.sites,
        "dmu_dH": (charge - charge_next) / (point.replicas - 1),
        "acceptance": sums["accepted"][:, 0] / sums["attempts"][:, 0],
    }
