"""The order of the sites in memory: in shells around the place where the measurement is made."""

import numpy as np

from entworm.physics.lattice import Lattice
from entworm.physics.region import Region

FIRST, WIDENING = 0.7, 1.7


def radius(shell: int) -> float:
    """Give the distance from the seam at which a shell ends."""
    return FIRST * WIDENING**shell


def colours(lattice: Lattice) -> np.ndarray:
    """0, 1 or 2 for each site, such that neighbours differ under every gluing. An odd ring needs all three.

    In a sweep by colours, no site waits for the one before it.
    """
    rings = (*lattice.space, lattice.nt)
    total = np.zeros(lattice.shape, np.int64)
    for axis, ring in zip(np.indices(total.shape, sparse=True), rings, strict=True):
        total += np.where(axis % ring == ring // 2 * 2, 2, axis % ring % 2)
    return total % (3 if any(ring % 2 for ring in rings) else 2)


def shells(lattice: Lattice, focus: Region, time_step: float = 1.0) -> np.ndarray:
    """Shell 0 holds the ends of the seam links of `focus`. Each further one is WIDENING times as far out.

    A short `time_step` stretches them along time, as it does the correlations.
    """
    *places, t = np.indices(lattice.shape, sparse=True)
    nearest, rounds = np.inf, [length * (2 if axis in lattice.open else 1) for axis, length in enumerate(lattice.space)]
    for at, size in focus.boxes:
        sides = zip(places, at, size, rounds, strict=True)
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
        self.number = np.argsort(self.order).astype(np.uint32)  # of each site of the lattice
        self.replica = (self.order % lattice.shape[-1] // lattice.nt).astype(np.uint8)  # of each site in this order
        self.room = lattice.sites + bool(lattice.open)  # of an array by site: the void comes last
        self.regions = np.cumsum(np.bincount(key // 3))

    def renumbered(self, neighbours: np.ndarray) -> np.ndarray:
        void = np.full((self.room - len(self.order), neighbours.shape[1]), len(self.order), np.uint32)
        return np.concatenate([np.append(self.number, void[:, 0])[neighbours[self.order]], void])
