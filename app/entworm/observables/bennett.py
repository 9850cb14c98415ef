"""dH and the densities of the fast path, from Bennett's ratio for each step of the boundary.

An *estimator* is one way to compute a flip's chance, and starts the names of its tallies. Old chains have other ones.
"""

import numpy as np

from entworm.physics.point import Point
from entworm.physics.tallies import ESTIMATOR
from entworm.statistics.bennett import log_steps, up_minus_down
from entworm.statistics.bins import COVERED, Arrays

# By its variance, a try of each estimator is worth about so many of format 1, whose tallies have the prefix "".
# These only weigh the estimators of a resumed chain against each other, and any values would be exact.
WORTH = {"": 1.0, "summed_": 6.0, "spin_": 6.0, ESTIMATOR["hybrid"]: 9.0, ESTIMATOR["spins"]: 24.0}


@np.errstate(all="ignore")
def observables(point: Point, sums: Arrays) -> Arrays:
    estimators = [name for name in WORTH if name + "tries" in sums]
    steps = _combined(sums, {name: log_steps(sums[name + "tries"], sums[name + "chance"]) for name in estimators})
    # H = -log(Z/Z₁^r)/(r - 1) sets the sign. The paper's lattice formulas have the opposite one by a slip.
    dh = -steps.sum(axis=-1) / (point.replicas - 1)
    return {
        "dH": dh,
        "s_r": dh / point.leg.length,
        **(_densities(point, sums, estimators) if point.model.is_charged else {}),
        "acceptance": (sums["accepted"] / sums["attempts"])[..., 0],
    }


def _densities(point: Point, sums: Arrays, estimators: list[str]) -> Arrays:
    zero = np.zeros(len(sums["attempts"]))
    if point.charge is not None:
        return dict.fromkeys(("n_ell", "n_ell_next"), zero + point.charge / point.lattice.columns)
    if point.mu == 0 and any(name + "tries_charge" not in sums for name in estimators):  # The spins count no charge.
        return dict.fromkeys(("n_ell", "n_ell_next", "dmu_dH"), zero)

    # The μ derivative of a step is a covariance with the charge. Slow fluctuations of the charge far from the seam
    # move both its terms alike, and cancel. They would not cancel between the mean charges of the two end states.
    def slope(name: str) -> np.ndarray:
        tries, chance = (sums[name + each + "_charge"] / sums[name + each] for each in ("tries", "chance"))
        return up_minus_down(chance - tries)

    # The mean charge of each state is that of the first, plus the `rise` up to there.
    rise = _combined(sums, {name: slope(name) for name in estimators}).cumsum(axis=-1)
    total = sum(_counted(sums, name + "tries_charge").sum(axis=(-2, -1)) for name in estimators)
    charge = (total - (sums["visits"][..., 1:] * rise).sum(axis=-1)) / sums["visits"].sum(axis=-1)
    return {
        "n_ell": charge / point.lattice.sites,
        "n_ell_next": (charge + rise[..., -1]) / point.lattice.sites,
        "dmu_dH": -rise[..., -1] / (point.replicas - 1),
    }


def _combined(sums: Arrays, steps: Arrays) -> np.ndarray:
    """Average each step over the estimators. Their sums could be pooled only after `by_charge.matched`."""
    if len(steps) == 1:
        return next(iter(steps.values()))
    weights = {}
    for name, values in steps.items():
        tries = _counted(sums, name + "tries")
        weights[name] = np.where(np.isfinite(values), WORTH[name] / (1 / tries[:, 0, :-1] + 1 / tries[:, 1, 1:]), 0)
    total = np.sum([np.where(weight > 0, weight * steps[name], 0) for name, weight in weights.items()], axis=0)
    return total / sum(weights.values())


def _counted(sums: Arrays, name: str) -> np.ndarray:
    """Give a tally as it was counted, before `completed` scaled it up to all updates."""
    share = sums.get(name + COVERED, sums["updates"]) / sums["updates"]
    return np.where(share[..., None] > 0, share[..., None] * sums[name], 0)
