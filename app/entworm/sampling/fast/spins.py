"""The fields themselves as variables."""

import math
from typing import Any

import numpy as np

from entworm.kernels.lanes import WIDTH
from entworm.kernels.rng import seeded
from entworm.kernels.spins import rounds
from entworm.kernels.spins.local import Spins
from entworm.kernels.stages import CLUSTERS, FIELDS, MIRRORS
from entworm.physics.point import Point
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import lane_generators, scratch
from entworm.statistics.by_charge import Window


class SpinVariables:
    name = "spins"
    copies = WIDTH

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        """The fields start equal and along the source: an ordered start leaves no domains to anneal."""
        model, lattice = point.model, point.lattice
        direction = np.array(model.sources) if any(model.sources) else np.ones(model.N)
        phi = _aligned((lattice.sites, model.N, WIDTH))
        phi[...] = direction[:, None] / math.hypot(*direction)
        self.system = Spins(
            phi=phi,
            neighbours=np.tile(order.renumbered(lattice.neighbours(point.leg.base)), (WIDTH, 1, 1)),
            seam_ends=2 * point.replicas * point.leg.length,
            rng=seeded(seed),
            lane_rng=lane_generators(seed),
            scratch=scratch(lattice.sites, model.N),
            stiffness=np.ones(1),
            ways=tuple(range(2 * lattice.d)),
            source=(*model.sources, 0.0),
            kappa=model.kappa,
            lam=model.lam,
        )
        self.state = {
            name: getattr(self.system, name) for name in ("phi", "neighbours", "rng", "lane_rng", "stiffness")
        }
        self.recipes = [Recipe(FIELDS, 1.0, 0.01, 0.04, 0.8), Recipe(CLUSTERS, 1.0, 0.04, 0.015, 1.0)]
        if model.N > 1 or model.is_linear:
            self.recipes.append(Recipe(MIRRORS, 1.0, 0.08, 0.3, 0.9))
        self.column_work = 35.0

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        return ({"seam": rounds.run_seam, "bulk": rounds.run_bulk}[measures],)

    def tune(self, mix: Mix) -> None:
        s = self.system
        if math.isfinite(s.lam):  # Hartree's approximation; any value is exact
            N, square = s.phi.shape[1], float(np.mean(np.sum(s.phi**2, axis=1)))
            s.stiffness[0] = max(1 + 2 * s.lam * (square * (1 + 2 / N) - 1), 0.2)


def _aligned(shape: tuple[int, ...]) -> np.ndarray:
    """Starting on a cache line, so that no vector straddles two."""
    room = np.zeros(math.prod(shape) + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + math.prod(shape)].reshape(shape)
