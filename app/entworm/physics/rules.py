"""Which parameters go together. Each refusal names a key, the cause and a way out."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import TYPE_CHECKING

from entworm.physics.bounds import AXES, MOST_SITES, Refusal
from entworm.physics.channels import channels
from entworm.physics.gluing import cycle, differing_cycles
from entworm.physics.kinds import KINDS, PUBLIC
from entworm.physics.parameters import PARAMETERS
from entworm.physics.tallies import tally_bytes

if TYPE_CHECKING:
    from entworm.physics.point import Point

MIB = 2**20
MOST_CORRELATORS = 16 * MIB  # in one bin
MOST_ENTRIES = 2**31  # in a table indexed with int32
MOST_DENSITY = 1000  # of a fixed charge
MOST_FIELDS = 2**29  # sites × components; the fields of all copies are indexed with 32 bits
MOST_FLUX = 2 * 10**9  # Σ k over the temporal links is counted in 32 bits, and needs room to fluctuate

NO_SLAB = "one replica has no slab; remove it, or add `replicas: 2`"


def check_size(point: Point) -> None:
    if (sites := point.lattice.sites) > MOST_SITES:
        raise Refusal("space", f"{sites:_} sites, with nt and replicas, are beyond the limit of {MOST_SITES:_}")
    if lacking := [word for word in point.open if word not in AXES[: len(point.space)]]:
        raise Refusal("open", f"this space has no {lacking[0]}; choose from {', '.join(AXES[: len(point.space)])}")


def check_keys(kind: str, algorithm: str, given: Collection[str]) -> None:
    """A key that would have no effect is a mistake."""
    for key in PARAMETERS:
        is_foreign = key in given and key not in KINDS[kind].keys
        if is_foreign and (homes := [f"`kind: {name}`" for name in PUBLIC if key in KINDS[name].keys]):
            raise Refusal(key, f"belongs to {' or '.join(homes)}; remove it, or change the kind")
    if "p_boundary" in given and algorithm == "fast":
        raise Refusal("p_boundary", "belongs to the algorithms plaquette, worm and mixed; remove it, or choose one")
    if "p_plaquette" in given and algorithm != "mixed":
        raise Refusal("p_plaquette", "belongs to `algorithm: mixed`; remove it, or choose that")
    if "charge" in given and "mu" in given:
        raise Refusal("charge", "takes the place of mu, which has no effect at a fixed charge; remove one of the two")


def check(point: Point) -> None:
    check_keys(point.kind, point.algorithm, point.given)
    if point.order and "order" not in point.traits.keys:
        raise Refusal("order", "belongs to a region in `glue`, under `kind: gluing`")
    if point.kind == "negativity" and point.replicas < 3:
        raise Refusal("replicas", "the negativity needs 3 or more: with 2, R vanishes in every state")
    if point.replicas == 1 < KINDS[point.kind].replicas:
        raise Refusal("replicas", "a Rényi entropy needs 2 or more; `kind: fixed` runs the plain lattice")
    if "ell" in KINDS[point.kind].keys:
        _check_slab(point)
    if "region" in KINDS[point.kind].keys:
        _check_regions(point)
    if "glue" in KINDS[point.kind].keys:
        _check_glue(point)
    _check_charges(point)
    if point.variables == "dual":
        _check_dual(point, "correlators" if point.correlators else "algorithm")
    else:
        _check_counters(point)
    if not point.model.exists(point.lattice.smoothest_d, point.mu):
        edges = ", less what the open edges take," if point.open else ""
        raise Refusal(
            "model.kappa",
            f"the free model (lambda = 0) is unstable at mu = {point.mu:g}: kappa (d - 1) + kappa_t cosh mu{edges} "
            f"must be below 1; take kappa below {point.kappa / point.hop:.6g} and kappa_t with it, or lambda > 0",
        )


def _check_slab(point: Point) -> None:
    if point.replicas == 1 and point.ell:
        raise Refusal("ell", NO_SLAB)
    length = point.space[0]
    slab, widest = ("ell + 1", length - 1) if point.leg.length else ("ell", length)
    if point.ell > widest:
        raise Refusal("ell", f"at {point.ell}, a slab of width {slab} does not fit N_x = {length}; use 0 to {widest}")


def _check_regions(point: Point) -> None:
    region, other, base = point.region, point.other, point.base
    if region is None:
        raise Refusal("region", "is missing; give it as in `region: [{at: [0, 0], size: [4, 4]}]`")
    for key in ("other", "resolve", "asymmetry"):
        if base and getattr(point, key):
            raise Refusal("base", f"gives only a step, and `{key}` needs the whole entropy")
    if point.kind == "negativity" and region.volume == point.lattice.columns:
        raise Refusal("region", "is the whole lattice, which leaves no second region; make it smaller")
    if point.witness and point.replicas != 3:
        raise Refusal("witness", f"is defined for three replicas, not {point.replicas}; remove it, or `replicas`")
    if other and (shared := region & other):
        raise Refusal("other", f"overlaps region in the sites {shared}; the two may share no site")
    if base and (beyond := base - region):
        raise Refusal("base", f"must be a subset of region, but the sites {beyond} lie outside it")
    if base == region:
        raise Refusal("base", "is the whole of region, so there is no step; make it a smaller subset")


def _check_glue(point: Point) -> None:
    r = point.replicas
    if point.is_sum and not point.glue:
        raise Refusal("glue", "is missing; give it as in `glue: [{region: [{at: [0], size: [4]}], order: [2, 1]}]`")
    for order in filter(None, (point.order, *(piece.order for piece in point.glue))):
        if len(order) != r:
            raise Refusal("replicas", f"is {r}, but the orders name {len(order)}; remove it, as the orders set it")
    if not point.is_sum and (point.glue or point.order):
        table = point.successors(point.leg.base)[point.leg.moving.columns] + 1
        if (table != table[0]).any() or len(list(differing_cycles(tuple(table[0]), point.order or cycle(r)))) != 1:
            raise Refusal("order", "a leg changes columns of one order by one cycle; use `kind: gluing`")


def _check_charges(point: Point) -> None:
    model, given = point.model, point.given
    for key in ("mu", "charge", "resolve", "asymmetry"):
        if key in given and not model.is_charged:
            raise Refusal(key, "N = 1 has no U(1) symmetry, and so no charge; remove it, or take N = 2 or more")
        if key in given and key in ("charge", "resolve") and model.charged_source:
            raise Refusal(key, "a charged source (j1, j2) breaks the U(1) symmetry, so no charge is conserved")
    if point.charge is not None and point.model.kappa == 0:
        raise Refusal("charge", "needs kappa > 0, or no charge can pass from one time to the next")
    if abs(point.charge or 0) > MOST_DENSITY * point.lattice.columns:
        raise Refusal("charge", f"{point.charge} is beyond the limit of {MOST_DENSITY} on each spatial site")


def _check_counters(point: Point) -> None:
    sites, N = point.lattice.sites, point.model.N
    if (sites + 1) * N > MOST_FIELDS:
        raise Refusal(
            "space",
            f"{sites:_} sites with {N} components each reach the limit of {MOST_FIELDS:_}; take fewer",
        )
    if (flux := _temporal_flux(point)) > MOST_FLUX:
        raise Refusal(
            "mu" if point.charge is None else "charge",
            f"the charge times nt times replicas would be about {flux:.2g}, and the limit is {MOST_FLUX:.0g}; "
            "take a lower density or a smaller lattice",
        )


def _temporal_flux(point: Point) -> float:
    """Estimate |Σ k| over the temporal links. At a μ the mean field serves, since only a dense state comes near."""
    if point.charge is not None:
        return abs(point.charge) * point.nt * point.replicas
    model, square = point.model, 1.0
    if model.is_linear:
        # The uniform field has the least of gap φ² + λ φ⁴ - j φ. A model that does not exist is refused elsewhere.
        gap = 1 - model.hop(point.lattice.smoothest_d, point.mu) - 2 * model.lam
        if not model.lam:
            square = (model.charged_source / (2 * gap)) ** 2 if gap > 0 else 0.0
        elif gap > 0:
            square = min(model.charged_source / (2 * gap), (model.charged_source / (4 * model.lam)) ** (1 / 3)) ** 2
        else:
            square = max(-gap / (2 * model.lam), (model.charged_source / (4 * model.lam)) ** (2 / 3))
    return model.time_hopping * math.sinh(abs(point.mu)) * square * point.lattice.sites if point.mu else 0.0


def _check_dual(point: Point, key: str) -> None:
    lattice, these = point.lattice, "correlators and the paper's algorithms"
    if not point.model.is_charged:
        raise Refusal(key, f"{these} need N = 2 or more; N = 1 runs on the fast path alone")
    if not point.is_regular:
        wanted = "open" if point.open else "kappa_t"
        raise Refusal(key, f"{these} run on a periodic, isotropic lattice; `{wanted}` needs the fast path")
    if point.charge is not None:
        raise Refusal(key, f"{these} run at a fixed mu; `charge` needs the fast path")
    if point.model.kappa == 0:
        raise Refusal(key, f"{these} need kappa > 0, or no worm can move")
    if point.plaquette_share and not 0 < point.ell < point.space[0] - 1:
        raise Refusal(
            key,
            f"the plaquette update cannot run at ell = {point.ell} with N_x = {point.space[0]}: a column needs a "
            "neighbour in its own region before and after the flip, so 0 < ell < N_x - 1; use algorithm: worm or fast",
        )
    if lattice.sites * max(2**lattice.d, len(channels(point.model))) >= MOST_ENTRIES:
        raise Refusal(key, f"{lattice.sites} sites are too many for the tables of the generalized worm")
    if (size := tally_bytes(point)) > MOST_CORRELATORS:
        raise Refusal(
            key,
            f"the correlators need {size / MIB:.1f} MiB in each bin, and the limit is {MOST_CORRELATORS // MIB} MiB; "
            "use a smaller lattice or fewer sources",
        )
