"""The order of the sites in memory, and the configuration that a chain starts from."""

import math
from itertools import pairwise

import numpy as np

from entworm.kernels.hybrid.system import LANES, System, block_type, site_type
from entworm.kernels.rng import seeded
from entworm.physics.point import Point

FIRST, WIDENING = 0.7, 1.7


def colours(point: Point) -> np.ndarray:
    """0, 1 or 2 for each site, such that neighbours differ under every gluing. An odd ring needs all three."""
    rings = (*point.space, point.nt)
    total = np.zeros(point.lattice.shape, np.int64)
    for axis, ring in zip(np.indices(total.shape, sparse=True), rings, strict=True):
        total += np.where(axis % ring == ring // 2 * 2, 2, axis % ring % 2)
    return total % (3 if any(ring % 2 for ring in rings) else 2)


def shells(point: Point) -> np.ndarray:
    """Shell 0 holds the ends of the seam links. Each further one is WIDENING times as far from their middle."""
    x, *_, t = np.indices(point.lattice.shape, sparse=True)
    across, time = (x - point.ell) % point.space[0], t % point.nt + 0.5
    distance = np.hypot(np.minimum(across, point.space[0] - across), np.minimum(time, point.nt - time))
    return np.ceil(np.log(distance / FIRST) / np.log(WIDENING)).clip(0).astype(np.int64)


class Layout:
    """Sites are numbered shell by shell, so that every region around the seam is the first so many of them."""

    def __init__(self, point: Point) -> None:
        key = (3 * (shells(point) if point.leg.length else 0) + colours(point)).ravel()
        self.order = np.argsort(key, kind="stable")
        self.number = np.argsort(self.order).astype(np.uint32)  # of each site of the lattice
        self.regions = np.cumsum(np.bincount(key // 3))
        ends = np.cumsum([0, *np.bincount(key)])
        self.blocks = np.concatenate([*(np.arange(*run, LANES) for run in pairwise(ends)), ends[-1:]])

    def region(self, shell: int) -> int:
        return int(self.regions[min(shell, len(self.regions) - 1)])


def start(point: Point, layout: Layout, seed: np.random.SeedSequence) -> System:
    """No bonds, and equal fields that lean towards the source: an ordered start leaves no domains to anneal."""
    model, lattice = point.model, point.lattice
    sites = np.zeros(lattice.sites, site_type(lattice.d))
    sites["neighbours"] = layout.number[lattice.neighbours(point.leg.base)[layout.order]]
    direction = np.array(model.sources[2:]) if any(model.sources[2:]) else np.ones(model.N - 2)
    neutral = np.tile(direction / math.hypot(*direction) / 2, (lattice.sites, 1))
    sites["rho2"] = 1 - (neutral**2).sum(axis=1)
    block = np.zeros(1, block_type(model.N))
    block["rng"] = np.transpose([seeded(child) for child in seed.spawn(LANES)])
    space = (0.5,) * (lattice.d - 1)
    return System(
        sites=sites,
        neutral=neutral,
        monomers=np.zeros((lattice.sites, 2), np.int32),
        charge=np.zeros(1, np.int64),
        rng=seeded(seed),
        blocks=layout.blocks,
        block=block,
        boost=(*space, math.exp(point.mu) / 2, *space, math.exp(-point.mu) / 2),
        source=(*model.sources[2:], model.charged_source),
        kappa=model.kappa,
        lam=model.lam,
    )
