"""The hybrid variables: bonds for the charged angle, and fields for the rest."""

import functools
import math
from typing import Any

import numpy as np

from entworm.kernels.hybrid import run
from entworm.kernels.hybrid.measure import BulkConstants
from entworm.kernels.hybrid.queue import LABELS, Queue
from entworm.kernels.hybrid.staples import empty_tables
from entworm.kernels.hybrid.system import CHARGE, LEFT, MONOMERS, STAGE, WORM, ChargeCounters, System, bond_changes
from entworm.kernels.lanes import RECORD
from entworm.kernels.lanes.random import SPAN
from entworm.kernels.stages import CLOSED_WORMS, CLUSTERS, METROPOLIS, MONOMER_WORMS, OVERRELAXATION
from entworm.kernels.wiring import plain_table
from entworm.physics.point import Point
from entworm.physics.precision import COPIES, number_types
from entworm.physics.slow_modes import LINES, LOOSE, SHORT, SLOW_MODES, WINDING
from entworm.physics.tallies import tally_shapes
from entworm.sampling.fast import starts
from entworm.sampling.fast.mix import Mix, Recipe
from entworm.sampling.fast.site_order import SiteOrder
from entworm.sampling.fast.slow import monomer_pairs
from entworm.sampling.fast.variables import aligned, common_parts, field_sums, global_moves
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Window

FALL = 0.55  # the factor on the work from one shell to the next
MOST_LAM_TO_REDRAW = 1.0  # Up to this λ, worms may redraw ρ. That doubles the time of a step, but moves world lines.


class HybridVariables:
    pauses = False  # See `BulkConstants`.

    def __init__(self, point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> None:
        self.point, self._sites_within = point, order.sites_within
        self._system = s = _start(point, order, seed)
        self.mu = np.array([point.mu])  # At a fixed charge it changes no weight, and is tuned for the worms.
        self.state = _configuration(s) | {
            name: getattr(s, name) for name in ("field", "monomers", "worms", "marks", "rng", "lane_rng")
        }
        if len(s.counters.of_site):
            self.state |= {f"gate_{name}": getattr(s.counters, name) for name in ("flux", "weights", "lowest", "worms")}
            self.state["mu"] = self.mu
        self.queue = _queue(self.system, int(order.sites_within[:2][-1]) if s.ends else 0, point.leg.length)
        if s.ends:
            self.state |= _configuration(self.queue.seams, "queue_") | {
                f"queue_{name}": getattr(self.queue, name) for name in ("labels", "gains")
            }

    def recipes(self, worm: float) -> list[Recipe]:
        """Share the work by a worm's mean length. With long ones the flux beside the seam is slowest.

        With short ones the rare windings round time are slowest, and the nearest shell has no room for those.
        """
        point, model = self.point, self.point.model
        dense = float(np.interp(math.log(max(worm, 1)), np.log([100, 2000]), [0, 1]))
        work = (16 + 22 * dense) * (1 + 0.4 * (model.stretch - 1))  # On a stretched lattice a worm needs more steps.
        even, inner = 1.0 if model.charged_source else 2.0, (1.6 - 0.6 * dense) * work
        closed = Recipe(CLOSED_WORMS, even, 0.08 * work, inner, FALL, peak=2, nearest=0.15 + 0.85 * dense)
        recipes = [closed]
        if model.charged_source:
            # Monomer worms need room for a pair of monomers. Only they carry charge between loosely tied replicas,
            # and there their work grows as the root of the noise that this charge causes.
            peak = max(int(np.searchsorted(self._sites_within, 2 / model.charged_source)), 2)
            loose = point.replicas > 1 and point.leg.base.volume <= LOOSE and worm > point.lattice.sites / 4
            pairs = monomer_pairs(point, worm)
            share = np.clip(12 * math.sqrt(pairs), 0.06, 6) if loose else 0.5 * np.clip(pairs, 0.01, 1)
            recipes.append(Recipe(MONOMER_WORMS, 1.0, share * closed.everywhere, share * work, FALL, peak))
        if model.N > 2 or model.is_linear:
            # The world lines of a fixed charge stay where ρ is large, so ρ must move everywhere.
            overrelaxation = Recipe(OVERRELAXATION, 0.6, 0.75 if point.charge else 0.25, 4.5, FALL)
            metropolis = overrelaxation.scaled(0.4 if model.is_linear else 0.1)._replace(kind=METROPOLIS, even=0.4)
            recipes += [metropolis, overrelaxation]
        if model.N > 2:
            recipes.append(Recipe(CLUSTERS, 0.5, 0.1, 0.0, 1.0))
        return recipes + global_moves(point, model.N - 2)

    @property
    def system(self) -> System:
        """Give the tuple that the kernels know as `s`, at the present μ."""
        hop, shares = _rates(self._system.kappa, float(self.mu[0]))
        if (hop, shares) != (self._system.hop, self._system.shares):
            self._system = self._system._replace(hop=hop, shares=shares)
        return self._system

    def lattice_sums(self) -> np.ndarray:
        """Give some sums over the lattice [sum, copy], which stop drifting when a copy is in equilibrium."""
        s = self.system
        return np.vstack([field_sums(s), s.bonds[:, :, -1].sum(axis=0), s.worms[CHARGE], s.worms[MONOMERS]])

    def entry_point(self, measures: str, window: Window) -> tuple[Any, ...]:
        """Give the kernel that runs the chain, and then the arguments that it takes last."""
        if measures == "seam":
            return run.run_seam, self.queue, window
        if measures != "bulk":
            return (run.run_sectors,)
        point, mu = self.point, self.mu[0]
        j1, j2, j = *point.model.sources[:2], point.model.charged_source or 1.0
        with np.errstate(over="ignore"):
            unbias = float(np.exp(-mu * point.nt))
        return run.run_bulk, BulkConstants(point.space[0], j1 / j, j2 / j, math.exp(mu), unbias, self.pauses), window

    def tune(self, mix: Mix) -> None:
        worms, ended = self._system.worms, self._system.counters.worms
        self._system.marks[LINES] -= ended[1]  # Otherwise the reset would count as a move of the world lines.
        ended[:] = 0
        # The worms may have grown far longer since their number was drawn.
        rates = mix.stages["rate"][worms[STAGE].clip(0, len(mix.stages) - 1)]
        worms[LEFT] = np.minimum(worms[LEFT], rates + 1)


@functools.lru_cache(maxsize=16)
def _rates(kappa: tuple[float, ...], mu: float) -> tuple[float, tuple[int, ...]]:
    """Give the `hop` and `shares` of a `System`. At κ = 0 no bond is added, but the shares must still be numbers."""
    space = (0.5,) * (len(kappa) // 2 - 1)
    rates = np.array([*space, math.exp(mu) / 2, *space, math.exp(-mu) / 2]) * (kappa if any(kappa) else 1)
    shares = np.rint(SPAN * rates.cumsum() / rates.sum()).astype(np.int64) - 1
    return float(rates.sum()) if any(kappa) else 0.0, tuple(shares.tolist())


def _configuration(s: System, prefix: str = "") -> Arrays:
    arrays = {"bonds": s.bonds, "rho2": s.rho2, "gluing": s.neighbours[: COPIES * s.ends]}
    return {prefix + name: array for name, array in arrays.items()}


def _queue(s: System, sites: int, columns: int) -> Queue:
    """Make a queue for the first `sites` sites of each configuration."""
    bonds, rho2 = (aligned((sites, *array.shape[1:]), array.dtype) for array in (s.bonds, s.rho2))
    seams = s._replace(neighbours=s.neighbours[: sites + (COPIES - 1) * s.ends].copy(), bonds=bonds, rho2=rho2)
    gains, present_gains = aligned((2, columns, COPIES), np.float32)
    return Queue(seams, np.zeros((len(LABELS), COPIES), np.int32), gains, present_gains, empty_tables(seams))


def _start(point: Point, order: SiteOrder, seed: np.random.SeedSequence) -> System:
    model, lattice, (reals, counts) = point.model, point.lattice, number_types(point)
    rng = np.random.default_rng(seed.spawn(1)[0])
    (radii, neutral), lines = starts.split(starts.fields(point, rng)), starts.world_lines(point, rng)
    field, rho2 = aligned((order.room, model.N - 2, COPIES), reals), aligned((order.room, COPIES), reals)
    parts, sites = common_parts(point, order, seed, model.N - 2), lattice.sites
    field[:sites], rho2[:sites] = neutral.astype(reals)[order.replica], radii.astype(reals)[order.replica]
    starts.disorder(field, point, rng)

    # Pairs of opposite bonds hold a large ρ in place.
    bonds, around = aligned((order.room, COPIES, RECORD), counts), plain_table(parts["neighbours"], parts["ends"])
    for way, kappa in enumerate(parts["kappa"]):
        if (pairs := (kappa / 2 * radii.min(axis=0)).astype(counts)).any():
            bonds[around[:, way] < sites, :, way:] += pairs[:, None]
    if starts.families(point).any() and not point.charge:  # A fixed charge brings its own bonds to every replica.
        _add_pairs(bonds[:sites], around[:sites], parts["kappa"], rng)
    for way, sign in ((lattice.d - 1, -1), (2 * lattice.d - 1, 1)):
        bonds[:sites, :, way:] += (sign * lines).clip(0).astype(counts)[order.order // lattice.shape[-1], :, None]
    worms = np.zeros((len(WORM), COPIES), np.int32)
    worms[CHARGE], worms[STAGE] = lines.sum(axis=0) * lattice.shape[-1], -1
    marks = np.zeros((len(SLOW_MODES), COPIES))
    marks[WINDING] = worms[CHARGE]
    slow_world_lines = point.traits.measures == "bulk" or point.nt > SHORT or point.leg.length < 4

    return System(
        bonds=bonds,
        rho2=rho2,
        field=field,
        monomers=aligned((order.room if model.charged_source else 0, 2, COPIES), np.int32),
        worms=worms,
        changes=bond_changes(counts),
        counters=_counters(point, order, lines),
        marks=marks,
        redraws_rho=model.lam <= MOST_LAM_TO_REDRAW and slow_world_lines,
        hop=0.0,
        shares=(),
        source=(*model.sources[2:], model.charged_source),
        **parts,
    )


def _add_pairs(bonds: np.ndarray, around: np.ndarray, kappa: tuple[float, ...], rng: np.random.Generator) -> None:
    """Give a share κ/4 of the links a pair of opposite bonds, so that every replica starts with long worms.

    Otherwise the first replica to condense takes all the worms' work. One that is hardly tied to it then gets a single
    short worm in a sweep, and stays empty for hundreds of sweeps, in all copies alike.
    """
    d = len(kappa) // 2
    for way in range(d):
        (linked,) = np.nonzero(around[:, way] < len(bonds))
        pairs = rng.random((len(linked), COPIES, 1)) < kappa[way] / 4
        bonds[linked, :, way:] += pairs
        bonds[around[linked, way], :, way + d :] += pairs


def _counters(point: Point, order: SiteOrder, lines: np.ndarray) -> ChargeCounters:
    lattice, r = point.lattice, point.replicas
    # A histogram has a weight for each of its sectors. A comparison of the cuts has a single one.
    (sectors,) = tally_shapes(point, "hybrid").get("sectors", (1 if point.traits.measures == "cuts" else 0,))
    weights, lowest, worms = np.ones(sectors), np.zeros(1, np.int64), np.zeros((2, COPIES))
    if point.charge is None and not sectors:
        return ChargeCounters(np.zeros(0, np.int8), np.zeros((0, COPIES), np.int32), weights, lowest, worms)
    of_site, flux = np.full((lattice.columns, r, point.nt), -1, np.int8), np.zeros((2 * r, COPIES), np.int32)
    if point.charge is not None:
        of_site[:, :, (point.nt - 1) // 2] = r + np.arange(r)  # These links lie far from the cut, which a flip changes.
    if sectors:
        inside = point.leg.region.columns
        of_site[inside, :, -1], flux[:r] = np.arange(r), lines[inside].sum(axis=0)
    in_order = np.append(of_site.ravel()[order.order], np.int8(-1))[: order.room]
    return ChargeCounters(in_order, flux, weights, lowest, worms)
