"""The fields themselves as variables."""

import math
from typing import Any

import numpy as np

from entworm.kernels.spins import rounds
from entworm.kernels.spins.local import Spins
from entworm.kernels.stages import CLUSTERS, FIELDS, MIRRORS
from entworm.physics.point import Point
from entworm.physics.precision import COPIES, number_types
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import aligned, common_parts
from entworm.statistics.by_charge import Window


class SpinVariables:
    name = "spins"

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        """The fields start equal and along the source: an ordered start leaves no domains to anneal."""
        model, lattice = point.model, point.lattice
        direction = np.array(model.sources) if any(model.sources) else np.ones(model.N)
        phi = aligned((lattice.sites, model.N, COPIES), number_types(point)[0])
        phi[...] = direction[:, None] / math.hypot(*direction)
        parts = common_parts(point, order, seed, model.N)
        self.system = s = Spins(field=phi, stiffness=np.ones(1), source=(*model.sources, 0.0), **parts)
        self.state = {name: getattr(s, name) for name in ("field", "rng", "lane_rng", "stiffness")}
        self.state["gluing"] = s.neighbours[: COPIES * s.ends]
        self.recipes = [Recipe(FIELDS, 1.0, 0.01, 0.04, 0.8), Recipe(CLUSTERS, 1.0, 0.03, 0.01, 1.0)]
        if model.N > 1 or model.is_linear:
            self.recipes.append(Recipe(MIRRORS, 1.0, 0.08, 0.3, 0.9))
        self.column_work = 35.0

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        return ({"seam": rounds.run_seam, "bulk": rounds.run_bulk}[measures],)

    def tune(self, mix: Mix) -> None:
        s = self.system
        if math.isfinite(s.lam):  # Hartree's approximation; any value is exact
            N = s.field.shape[1]
            square = N * float(np.mean(s.field**2, dtype=float))
            s.stiffness[0] = max(1 + 2 * s.lam * (square * (1 + 2 / N) - 1), 0.2)
