"""dH and the densities of the fast path, from the mean chances of a step up and of a step down."""

import numpy as np

from entworm.physics.point import Point
from entworm.statistics.bennett import log_steps, up_minus_down
from entworm.statistics.bins import Arrays


@np.errstate(all="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    lattice, tries, chance = point.lattice, sums["tries"], sums["chance"]
    dh = -log_steps(tries, chance).sum(axis=-1) / (point.replicas - 1)

    # The μ derivative of a step is a covariance with the charge. The bulk's slow charge cancels in it,
    # as it would not between the mean charges of the two end states.
    rise = up_minus_down(sums["chance_charge"] / chance - sums["tries_charge"] / tries).cumsum(axis=-1)
    surplus = (sums["visits"][..., 1:] * rise).sum(axis=-1)
    charge = (sums["tries_charge"].sum(axis=(-2, -1)) - surplus) / sums["visits"].sum(axis=-1)
    return {
        "dH": dh,
        "s_r": dh / lattice.perp,
        "n_ell": charge / lattice.sites,
        "n_ell_next": (charge + rise[..., -1]) / lattice.sites,
        "dmu_dH": -rise[..., -1] / (point.replicas - 1),
        "acceptance": (sums["accepted"] / sums["attempts"])[..., 0],
    }
