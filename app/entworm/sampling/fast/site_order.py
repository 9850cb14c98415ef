"""The order of the sites in memory: in shells around the place where the measurement is made."""

import numpy as np

from entworm.physics.lattice import Lattice
from entworm.physics.region import Region

FIRST, WIDENING = 0.7, 1.7


def radius(shell: int) -> float:
    """Give the distance from the seam at which a shell ends."""
    return FIRST * WIDENING**shell


def colours(lattice: Lattice) -> np.ndarray:
    """Colour each site 0, 1 or 2, such that neighbours differ under every gluing. An odd extent needs all three.

    In a sweep by colours, no site waits for the one before it.
    """
    extents = (*lattice.space, lattice.nt)
    total = np.zeros(lattice.shape, np.int64)
    for axis, extent in zip(np.indices(total.shape, sparse=True), extents, strict=True):
        total += np.where(axis % extent == extent // 2 * 2, 2, axis % extent % 2)
    return total % (3 if any(extent % 2 for extent in extents) else 2)


def shells(lattice: Lattice, focus: Region, time_step: float = 1.0) -> np.ndarray:
    """Give each site's shell. Shell 0 holds the ends of the seam links of `focus`.

    Each further one is WIDENING times as far out. A short `time_step` stretches them in time, like the correlations.
    """
    *places, t = np.indices(lattice.shape, sparse=True)
    # An open axis counts as a periodic one of twice the length, so that no distance wraps round it.
    nearest, periods = np.inf, [n * (2 if axis in lattice.open else 1) for axis, n in enumerate(lattice.space)]
    for at, size in focus.boxes:
        sides = zip(places, at, size, periods, strict=True)
        gaps = (np.minimum((x - a) % length - n + 1, (a - x) % length).clip(0) for x, a, n, length in sides)
        nearest = np.minimum(nearest, sum(gap**2 for gap in gaps))
    steps = np.minimum(t % lattice.nt, ~t % lattice.nt)
    distance = np.sqrt(nearest + (0.5 + time_step * steps) ** 2)
    return np.ceil(np.log(distance / FIRST) / np.log(WIDENING)).clip(np.minimum(steps, 1)).astype(np.int64)


class SiteOrder:
    """Sites are numbered shell by shell, so that every region around the focus is the first so many of them."""

    def __init__(self, lattice: Lattice, focus: Region, time_step: float = 1.0) -> None:
        key = (3 * (shells(lattice, focus, time_step) if focus else 0) + colours(lattice)).ravel()
        self.order = np.argsort(key, kind="stable")
        self.number = np.argsort(self.order).astype(np.uint32)  # each lattice site's number in this order
        self.replica = (self.order % lattice.shape[-1] // lattice.nt).astype(np.uint8)  # [site in this order]
        self.room = lattice.sites + bool(lattice.open)  # the length of an array by site, with the ghost site
        self.sites_within = np.cumsum(np.bincount(key // 3))  # [shell]: the sites in it and in all the inner ones

    def renumbered(self, neighbours: np.ndarray) -> np.ndarray:
        ghost = np.full((self.room - len(self.order), neighbours.shape[1]), len(self.order), np.uint32)
        return np.concatenate([np.append(self.number, ghost[:, 0])[neighbours[self.order]], ghost])
