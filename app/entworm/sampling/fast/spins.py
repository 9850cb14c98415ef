"""The fields themselves as variables."""

import math
from typing import Any

import numpy as np

from entworm.kernels.rng import seeded
from entworm.kernels.spins import rounds
from entworm.kernels.spins.local import Spins
from entworm.kernels.stages import CLUSTERS, FIELDS, MIRRORS
from entworm.physics.point import Point
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import scratch


class SpinVariables:
    name = "spins"

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        """The fields start equal and along the source: an ordered start leaves no domains to anneal."""
        model, lattice = point.model, point.lattice
        direction = np.array(model.sources) if any(model.sources) else np.ones(model.N)
        self.system = Spins(
            phi=np.tile(direction / math.hypot(*direction), (lattice.sites, 1)),
            neighbours=order.renumbered(lattice.neighbours(point.leg.base)),
            rng=seeded(seed),
            scratch=scratch(lattice.sites, model.N),
            stiffness=np.ones(1),
            ways=tuple(range(2 * lattice.d)),
            source=(*model.sources, 0.0),
            kappa=model.kappa,
            lam=model.lam,
        )
        self.state = {name: getattr(self.system, name) for name in ("phi", "neighbours", "rng", "stiffness")}
        self.recipes = [Recipe(FIELDS, 1.0, 0.02, 0.1, 0.7), Recipe(CLUSTERS, 1.0, 0.06, 0.08, 0.9)]
        if model.N > 1 or model.is_linear:
            self.recipes.append(Recipe(MIRRORS, 1.0, 0.04, 0.3, 0.8))
        self.column_work = 25.0

    def kernel(self, measures: str) -> tuple[Any, ...]:
        return ({"seam": rounds.run_seam, "bulk": rounds.run_bulk}[measures],)

    def tune(self, mix: Mix) -> None:
        s = self.system
        if math.isfinite(s.lam):  # Hartree's approximation; any value is exact
            N, square = s.phi.shape[1], float(np.mean(np.sum(s.phi**2, axis=1)))
            s.stiffness[0] = max(1 + 2 * s.lam * (square * (1 + 2 / N) - 1), 0.2)
