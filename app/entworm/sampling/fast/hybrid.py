"""The hybrid variables: bonds for the charged angle, and fields for the rest."""

import math
from typing import Any

import numpy as np

from entworm.kernels.hybrid import rounds
from entworm.kernels.hybrid.measure import Axes
from entworm.kernels.hybrid.queue import LABELS, Queue
from entworm.kernels.hybrid.staples import empty_ring
from entworm.kernels.hybrid.system import CHARGE, LEFT, STAGE, WORM, Gates, System, bond_changes
from entworm.kernels.lanes import RECORD
from entworm.kernels.lanes.random import SPAN
from entworm.kernels.stages import CLUSTERS, FIELDS, LOOPS, STRINGS
from entworm.physics.point import Point
from entworm.physics.precision import COPIES, number_types
from entworm.physics.tallies import tally_shapes
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.variables import aligned, common_parts
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window


class HybridVariables:
    name = "hybrid"

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        self.point, model = point, point.model
        self._system = s = _start(point, order, seed)
        self.mu = np.array([point.mu])  # at a fixed charge it changes no weight, and is tuned for the worms
        self.state = _configuration(s) | {name: getattr(s, name) for name in ("monomers", "worms", "rng", "lane_rng")}
        if len(s.gates.of_site):
            self.state |= {f"gate_{name}": getattr(s.gates, name) for name in ("flux", "weights", "lowest", "worms")}
            self.state["mu"] = self.mu
        self.queue = _queue(self.system, int(order.regions[:2][-1]) if s.ends else 0)
        if s.ends:
            self.state |= _configuration(self.queue.seams, "queue_") | {"queue_labels": self.queue.labels}

        self.recipes = [Recipe(FIELDS, 1.0, 0.03, 0.13, 0.72)] if model.N > 2 or model.is_linear else []
        self.recipes.append(loops := Recipe(LOOPS, 2.0, 0.05, 0.25, 0.72))
        if model.charged_source:
            self.recipes.append(Recipe(STRINGS, 2.0, loops.everywhere / 2, loops.inner / 2, loops.fall))
        if model.N > 2:
            self.recipes.append(Recipe(CLUSTERS, 1.0, 0.01, 0.0, 1.0))
        self.column_work = 75.0

    @property
    def system(self) -> System:
        space, mu = (0.5,) * len(self.point.space), float(self.mu[0])
        boosts = np.array([*space, math.exp(mu) / 2, *space, math.exp(-mu) / 2])
        shares = np.rint(SPAN * boosts.cumsum() / boosts.sum()).astype(np.int64) - 1
        return self._system._replace(hop=self.point.model.kappa * float(boosts.sum()), shares=tuple(shares.tolist()))

    def kernel(self, measures: str, window: Window) -> tuple[Any, ...]:
        point, mu = self.point, self.mu[0]
        j1, j2, j = *point.model.sources[:2], point.model.charged_source or 1.0
        with np.errstate(over="ignore"):
            axes = Axes(point.space[0], j1 / j, j2 / j, math.exp(mu), float(np.exp(-mu * point.nt)))
        entries = {"seam": (rounds.run_seam, self.queue, window), "bulk": (rounds.run_bulk, axes, window)}
        return entries.get(measures, (rounds.run_sectors,))

    def tune(self, mix: Mix) -> None:
        worms = self._system.worms
        self._system.gates.worms[:] = 0
        # The worms may have grown far longer since their number was drawn.
        rates = mix.stages["rate"][worms[STAGE].clip(0, len(mix.stages) - 1)]
        worms[LEFT] = np.minimum(worms[LEFT], rates + 1)


def _configuration(s: System, prefix: str = "") -> Arrays:
    arrays = {"bonds": s.bonds, "rho2": s.rho2, "field": s.field, "gluing": s.neighbours[: COPIES * s.ends]}
    return {prefix + name: array for name, array in arrays.items()}


def _queue(s: System, sites: int) -> Queue:
    """For the first so many sites."""
    sizes = {"bonds": sites, "rho2": sites, "field": s.ends}
    arrays = {name: aligned((n, *getattr(s, name).shape[1:]), getattr(s, name).dtype) for name, n in sizes.items()}
    seams = s._replace(neighbours=s.neighbours[: sites + (COPIES - 1) * s.ends].copy(), **arrays)
    return Queue(seams, np.zeros((len(LABELS), COPIES), np.int32), empty_ring(seams))


def _start(point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> System:
    """Equal fields that lean towards the source: an ordered start leaves no domains to anneal."""
    model, lattice, (reals, counts) = point.model, point.lattice, number_types(point)
    field, rho2 = aligned((lattice.sites, model.N - 2, COPIES), reals), aligned((lattice.sites, COPIES), reals)
    direction = np.array(model.sources[2:]) if any(model.sources[2:]) else np.ones(model.N - 2)
    field[...] = direction[:, None] / math.hypot(*direction) / 2
    rho2[...] = 1 - (field[0] ** 2).sum(axis=0)

    # A fixed charge starts as straight world lines, spread evenly. There are no other bonds.
    charge, bonds = point.charge or 0, aligned((lattice.sites, COPIES, RECORD), counts)
    lines = np.diff(np.arange(lattice.columns + 1) * abs(charge) // lattice.columns)
    bonds[:, :, lattice.d * (1 + (charge > 0)) - 1 :] = lines[order.order // lattice.shape[-1], None, None]
    worms = np.zeros((len(WORM), COPIES), np.int32)
    worms[CHARGE], worms[STAGE] = charge * lattice.shape[-1], -1

    return System(
        bonds=bonds,
        rho2=rho2,
        field=field,
        monomers=aligned((lattice.sites if model.charged_source else 0, 2, COPIES), np.int32),
        worms=worms,
        changes=bond_changes(counts),
        gates=_gates(point, order, np.sign(charge) * lines),
        hop=0.0,
        shares=(),
        source=(*model.sources[2:], model.charged_source),
        **common_parts(point, order, seed, model.N - 2),
    )


def _gates(point: Point, order: SiteOrder, lines: np.ndarray) -> Gates:
    lattice, r = point.lattice, point.replicas
    (sectors,) = tally_shapes(point, "hybrid").get("sectors", (0,))
    active = point.charge is not None or sectors > 0
    of_site = np.full((lattice.columns * active, r, point.nt), -1, np.int8)
    flux = np.zeros((2 * r * active, COPIES), np.int32)
    if point.charge is not None:
        of_site[:, :, (point.nt - 1) // 2] = r + np.arange(r)  # far from the cut, which a flip changes
    if sectors:
        inside = point.leg.region.columns
        of_site[inside, :, -1], flux[:r] = np.arange(r), lines[inside].sum()
    of_site = of_site.ravel()[order.order] if active else of_site.ravel()
    return Gates(of_site, flux, np.ones(sectors), np.zeros(1, np.int64), np.zeros((2, COPIES)))
