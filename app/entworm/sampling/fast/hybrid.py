"""The hybrid variables: bonds for the charged angle, and fields for the rest."""

import math
from typing import Any

import numpy as np

from entworm.kernels.hybrid import rounds
from entworm.kernels.hybrid.measure import Axes
from entworm.kernels.hybrid.staples import empty_ring
from entworm.kernels.hybrid.system import Gates, System, site_type
from entworm.kernels.rng import seeded
from entworm.kernels.stages import CLUSTERS, FIELDS, LOOPS, STRINGS
from entworm.physics.point import Point
from entworm.physics.tallies import tally_shapes
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import columns, lane_generators, scratch
from entworm.statistics.by_charge import Window


class HybridVariables:
    name = "hybrid"
    copies = 1

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        self.point, self._ring = point, empty_ring(point.replicas)
        self._system = s = _start(point, order, seed)
        self.mu = np.array([point.mu])  # at a fixed charge it changes no weight, and is tuned for the worms
        self.state = {
            **{name: getattr(s, name) for name in ("neutral", "monomers", "charge", "rng", "lane_rng")},
            **columns("site", s.sites),
        }
        if s.gates.active:
            self.state |= {f"gate_{name}": getattr(s.gates, name) for name in ("flux", "weights", "lowest", "worms")}
            self.state["mu"] = self.mu
        model = point.model
        self.recipes = [Recipe(FIELDS, 1.0, 0.03, 0.13, 0.72)] if model.N > 2 or model.is_linear else []
        self.recipes.append(loops := Recipe(LOOPS, 2.0, 0.05, 0.25, 0.72))
        if model.charged_source:
            self.recipes.append(Recipe(STRINGS, 2.0, loops.everywhere / 2, loops.inner / 2, loops.fall))
        if model.N > 2:
            self.recipes.append(Recipe(CLUSTERS, 0.5, 0.005, 0.0, 1.0))
        self.column_work = 75.0

    @property
    def system(self) -> System:
        space, mu = (0.5,) * len(self.point.space), float(self.mu[0])
        return self._system._replace(boost=(*space, math.exp(mu) / 2, *space, math.exp(-mu) / 2))

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        point = self.point
        j1, j2, j = *point.model.sources[:2], point.model.charged_source or 1.0
        with np.errstate(over="ignore"):
            axes = Axes(point.space[0], j1 / j, j2 / j, float(np.exp(-self.mu[0] * point.nt)))
        entries = {"seam": (rounds.run_seam, self._ring, window), "bulk": (rounds.run_bulk, axes, window)}
        return entries.get(measures, (rounds.run_sectors,))

    def tune(self, mix: Mix) -> None:
        self._system.gates.worms[:] = 0


def _start(point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> System:
    """Equal fields that lean towards the source: an ordered start leaves no domains to anneal."""
    model, lattice = point.model, point.lattice
    sites = np.zeros(lattice.sites, site_type(lattice.d))
    sites["neighbours"] = order.renumbered(lattice.neighbours(point.leg.base))
    direction = np.array(model.sources[2:]) if any(model.sources[2:]) else np.ones(model.N - 2)
    neutral = np.tile(direction / math.hypot(*direction) / 2, (lattice.sites, 1))
    sites["rho2"] = 1 - (neutral**2).sum(axis=1)

    # A fixed charge starts as straight world lines, spread evenly. There are no other bonds.
    charge = point.charge or 0
    lines = np.diff(np.arange(lattice.columns + 1) * abs(charge) // lattice.columns)
    sites["arrivals"] = lines[order.order // lattice.shape[-1]]
    sites["bonds"][:, -1 if charge > 0 else lattice.d - 1] = sites["arrivals"]

    return System(
        sites=sites,
        neutral=neutral,
        monomers=np.zeros((lattice.sites, 2), np.int32),
        charge=np.array([charge * lattice.shape[-1]]),
        rng=seeded(seed),
        lane_rng=lane_generators(seed),
        blocks=order.blocks,
        neighbours=sites["neighbours"],
        scratch=scratch(lattice.sites if model.N > 2 else 0, model.N - 2),
        gates=_gates(point, order, np.sign(charge) * lines),
        boost=(),
        source=(*model.sources[2:], model.charged_source),
        kappa=model.kappa,
        lam=model.lam,
    )


def _gates(point: Point, order: SiteOrder, lines: np.ndarray) -> Gates:
    lattice, r = point.lattice, point.replicas
    (sectors,) = tally_shapes(point, "hybrid").get("sectors", (0,))
    active = point.charge is not None or sectors > 0
    of_site, flux = np.full((lattice.columns * active, r, point.nt), -1, np.int8), np.zeros(2 * r * active, np.int64)
    if point.charge is not None:
        of_site[:, :, (point.nt - 1) // 2] = r + np.arange(r)  # far from the cut, which a flip changes
    if sectors:
        inside = point.leg.region.columns
        of_site[inside, :, -1], flux[:r] = np.arange(r), lines[inside].sum()
    of_site = of_site.ravel()[order.order] if active else of_site.ravel()
    return Gates(active, of_site, flux, np.ones(sectors), np.zeros(1, np.int64), np.zeros(2))
