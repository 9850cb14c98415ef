"""The observables of one fixed geometry."""

import numpy as np

from entworm.physics.point import Point
from entworm.physics.tallies import OWN
from entworm.statistics.bins import Arrays, tallies_in

UNSEEN = 2  # A run may have missed a winding so many times larger than the largest that it saw.


def observables(point: Point, sums: Arrays) -> Arrays:
    """Give the observables whose tallies the chains of the point have kept."""
    count, found = sums["count"][:, 0], {}
    sites = count * point.lattice.sites  # in all measurements
    if "charge" in sums:
        found["n"] = sums["charge"][:, 0] / sites
    elif point.model.is_charged:  # The spins run at μ = 0, where the density vanishes.
        found["n"] = 0 * count
    if "energy" in sums:
        found["energy"] = sums["energy"][:, 0] / sites
    if "phi" in sums:
        found |= {f"phi{i + 1}": sums["phi"][:, i] / sites for i in range(point.model.N)}
    if "winding2" in sums:
        found["winding2"] = sums["winding2"][:, 0] / count
    if "phi_squared" in sums:
        found["susceptibility"] = sums["phi_squared"][:, 0] / sites
    if "moments" in sums:
        measurements, square, fourth = sums["moments"].T
        found.setdefault("susceptibility", square / measurements / point.lattice.sites)
        found["binder"] = fourth * measurements / square**2
    if "worms" in sums:
        found["mu_next"] = np.log(sums["worms"][:, 0] / sums["worms"][:, 1]) / point.nt
    own = [name for name in tallies_in(sums) if name.startswith(OWN)]
    return found | {name[len(OWN) : -1]: (sums[name].T / count).T for name in own}


def allowances(sums: Arrays, influences: Arrays) -> dict[str, float]:
    """Let the error of the winding allow for unseen events. It is rare on most lattices, where nobody asks for it."""
    if "winding2" not in influences:
        return {}
    one_winding = 1 / sums["count"][0, 0]
    return {"winding2": UNSEEN * max(abs(influences["winding2"]).max(), one_winding)}
