"""The order of the sites in memory, and the configuration that a chain starts from."""

import math

import numpy as np

from entworm.kernels.hybrid.system import System, site_type
from entworm.kernels.rng import seeded
from entworm.physics.point import Point


class Layout:
    """Sites are numbered by their *depth*, the number of steps to the seam, so every region is a prefix."""

    def __init__(self, point: Point) -> None:
        axes = np.indices(point.lattice.shape, sparse=True)
        across, time = (axes[0] - point.ell) % point.space[0], axes[-1] % point.nt
        depth = np.minimum(across, point.space[0] - across) + np.minimum(time, point.nt - 1 - time)
        if point.kind == "fixed":
            depth = np.zeros_like(depth)
        # Even sites first within a shell: the processor overlaps updates of sites that are not neighbours.
        key = (2 * depth + sum(axes) % 2).ravel()
        self.order = np.argsort(key, kind="stable")
        self.number = np.argsort(self.order).astype(np.uint32)  # of each site of the lattice
        self.regions = np.cumsum(np.bincount(key // 2))  # [depth]: the sites that lie no deeper

    def region(self, depth: int) -> int:
        return int(self.regions[min(depth, len(self.regions) - 1)])


def start(point: Point, layout: Layout, seed: np.random.SeedSequence) -> System:
    """No bonds, and equal fields that lean towards the source: an ordered start leaves no domains to anneal."""
    model, lattice = point.model, point.lattice
    sites = np.zeros(lattice.sites, site_type(lattice.d))
    sites["neighbours"] = layout.number[lattice.neighbours(point.ell * lattice.perp)[layout.order]]
    direction = np.array(model.sources[2:]) if any(model.sources[2:]) else np.ones(model.N - 2)
    neutral = np.tile(direction / math.hypot(*direction) / 2, (lattice.sites, 1))
    sites["rho2"] = 1 - (neutral**2).sum(axis=1)
    space = (0.5,) * (lattice.d - 1)
    return System(
        sites=sites,
        neutral=neutral,
        monomers=np.zeros((lattice.sites, 2), np.int32),
        charge=np.zeros(1, np.int64),
        rng=seeded(seed),
        boost=(*space, math.exp(point.mu) / 2, *space, math.exp(-point.mu) / 2),
        source=(*model.sources[2:], model.charged_source),
        kappa=model.kappa,
        lam=model.lam,
    )
