"""The fields themselves as variables."""

import math
from typing import Any

import numpy as np

from entworm.kernels.spins import rounds
from entworm.kernels.spins.local import Spins
from entworm.kernels.stages import CLUSTERS, FIELDS, MIRRORS
from entworm.physics.point import Point
from entworm.physics.precision import COPIES, number_types
from entworm.sampling.fast import starts
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import aligned, common_parts, whole_moves
from entworm.statistics.by_charge import Window

# The work in a focused round for each replica of a column, and its shares. Overrelaxation does most, where it can.
ISING = 35, [Recipe(CLUSTERS, 1.0, 0.6, 0.2, 1.0), Recipe(FIELDS, 1.0, 0.2, 0.8, 0.8)]
SMOOTH = (
    55,
    [Recipe(CLUSTERS, 1.0, 1.3, 0.02, 1.0), Recipe(FIELDS, 1.0, 0.2, 0.3, 0.8), Recipe(MIRRORS, 1.0, 1.5, 5.5, 1.0)],
)


class SpinVariables:
    name = "spins"

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        self.point, self._shells, model = point, len(order.regions), point.model
        phi = aligned((order.room, model.N, COPIES), number_types(point)[0])
        start = starts.fields(point, np.random.default_rng(seed.spawn(1)[0])).astype(phi.dtype)
        start.take(order.replica, 0, phi[: point.lattice.sites], "clip")
        parts = common_parts(point, order, seed, model.N)
        self.system = s = Spins(field=phi, stiffness=np.ones(1), source=(*model.sources, 0.0), **parts)
        self.state = {name: getattr(s, name) for name in ("field", "rng", "lane_rng", "stiffness")}
        self.state["gluing"] = s.neighbours[: COPIES * s.ends]

    def recipes(self, worm: float) -> list[Recipe]:
        model = self.point.model
        work, recipes = SMOOTH if model.N > 1 or model.is_linear else ISING
        scale = work / sum(each.share(shell, self._shells - 1) for each in recipes for shell in range(self._shells))
        clusters, *local = (each.scaled(scale) for each in recipes)
        # Local updates cannot follow the long, stiff lines of an anisotropic lattice.
        more = model.stretch - 1
        clusters = clusters._replace(everywhere=clusters.everywhere + 0.6 * more, inner=clusters.inner + 1.2 * more)
        return [*local, clusters, *whole_moves(self.point, model.N)]

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        return ({"seam": rounds.run_seam, "bulk": rounds.run_bulk}[measures],)

    def tune(self, mix: Mix) -> None:
        s = self.system
        if math.isfinite(s.lam):  # Hartree's approximation; any value is exact
            N = s.field.shape[1]
            square = N * float(np.mean(s.field**2, dtype=float))
            s.stiffness[0] = max(1 + 2 * s.lam * (square * (1 + 2 / N) - 1), 0.2)
