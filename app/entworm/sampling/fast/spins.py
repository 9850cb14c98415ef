"""The fields themselves as variables."""

import math
from typing import Any

import numpy as np

from entworm.kernels.lattice_sums import SQUARE
from entworm.kernels.spins import run
from entworm.kernels.spins.local import Spins
from entworm.kernels.stages import CLUSTERS, METROPOLIS, OVERRELAXATION
from entworm.physics.point import Point
from entworm.physics.precision import COPIES, number_types
from entworm.sampling.fast import starts
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import aligned, common_parts, field_sums, global_moves
from entworm.statistics.by_charge import Window

# Overrelaxation does most of the work, where it can. At a critical point every shell adds about the same noise.
ISING = [Recipe(METROPOLIS, 1.0, 2.0, 10.0, 0.8), Recipe(CLUSTERS, 2.0, 5.0, 0.7, 1.0)]
SMOOTH = [
    Recipe(METROPOLIS, 1.0, 0.2, 0.5, 0.8),
    Recipe(OVERRELAXATION, 3.0, 2.0, 10.0, 1.0),
    Recipe(CLUSTERS, 1.0, 1.0, 0.2, 1.0),
]


class SpinVariables:
    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        self.point, model = point, point.model
        phi = aligned((order.room, model.N, COPIES), number_types(point)[0])
        rng = np.random.default_rng(seed.spawn(1)[0])
        starts.fields(point, rng).astype(phi.dtype).take(order.replica, 0, phi[: point.lattice.sites], "clip")
        starts.disorder(phi, point, rng)
        parts = common_parts(point, order, seed, model.N)
        self.system = s = Spins(phi, phi[:0], stiffness=np.ones(1), source=(*model.sources, 0.0), **parts)
        self.state = {name: getattr(s, name) for name in ("field", "rng", "lane_rng", "stiffness")}
        self.state["gluing"] = s.neighbours[: COPIES * s.ends]

    def recipes(self, cluster_size: float) -> list[Recipe]:
        """Share out the work, given the mean size of an unconfined cluster. That is 0 until it is measured."""
        model = self.point.model
        length = math.sqrt(cluster_size / model.stretch) or math.inf  # about the correlation length
        recipes = SMOOTH if model.N > 1 or model.is_linear else ISING
        *local, clusters = (each._replace(length=length) for each in recipes)
        # The long, stiff lines of an anisotropic lattice slow the local updates, but not the clusters.
        more, local = model.stretch - 1, [each.scaled(math.sqrt(model.stretch)) for each in local]
        clusters = clusters._replace(everywhere=clusters.everywhere + 0.3 * more, inner=clusters.inner + 0.6 * more)
        return [*local, clusters, *global_moves(self.point, model.N)]

    def lattice_sums(self) -> np.ndarray:
        sums = field_sums(self.system)
        return sums if self.point.model.is_linear else np.delete(sums, SQUARE, axis=0)

    def entry_point(self, measures: str, window: Window) -> tuple[Any, ...]:
        return (run.run_seam,) if measures == "seam" else (run.run_bulk, self.point.space[0])

    def tune(self, mix: Mix) -> None:
        s = self.system
        if math.isfinite(s.lam):  # This is Hartree's approximation. Any other value would be exact too.
            N = s.field.shape[1]
            square = N * float(np.mean(s.field**2, dtype=float))
            s.stiffness[0] = max(1 + 2 * s.lam * (square * (1 + 2 / N) - 1), 0.2)
