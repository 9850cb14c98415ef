"""Every sum that a chain keeps. A kernel adds to `tally.NAME`, and a formula reads `sums["NAME"]`."""

from __future__ import annotations

import math
from collections import namedtuple
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from entworm.physics.channels import UPDATES, channels
from entworm.physics.kinds import KINDS

if TYPE_CHECKING:
    from entworm.physics.point import Point

Shape = tuple[int, ...]
MOST_UNPROJECTED = 2**20  # Beyond so many bytes, `by_tail` is summed over the transverse separations.
MOST_RESOLVED = 512  # A leg of more columns has no sums by charge: they would be huge, and reach no other μ.


@dataclass(frozen=True)
class Tally:
    name: str
    meaning: str
    shape: Callable[[Point], Shape | None] = lambda _: (1,)  # None at a point that does not keep it
    variables: tuple[str, ...] = ("hybrid",)  # the variables whose kernels add to it


def _states(point: Point) -> Shape:
    return (point.leg.length + 1,)


def _steps(point: Point) -> Shape:
    """The entry [0, state] is for the columns that could join A, and [1, state] for those that could leave it."""
    return (2, *_states(point))


def _updates(_: Point) -> Shape:
    return (len(UPDATES),)


def _winding(point: Point) -> Shape | None:
    return (1,) if point.model.is_charged and "x" not in point.open else None


def _two_point(point: Point) -> Shape | None:
    return (len(channels(point.model)), *point.lattice.shape) if point.correlators else None


def _by_tail(point: Point) -> Shape | None:
    if not point.correlators or point.replicas == 1:
        return None
    lattice = point.lattice
    # Shifting time by nt permutes the replicas, so the tail's time counts modulo nt.
    tails = (len(channels(point.model)), point.space[0], point.nt)
    if 8 * math.prod(tails) * lattice.sites <= MOST_UNPROJECTED:
        return (*tails, *lattice.shape)
    return (*tails, point.space[0], *[1] * (lattice.d - 2), lattice.shape[-1])


def _sectors(point: Point) -> Shape:
    """Make room for ±16 standard deviations, as if each site's charge had a variance of 1."""
    return (int(min(max(32 * math.sqrt(point.leg.region.volume), 128), 4096)),)


SPINS, DUAL, CHARGED, ALL = ("spins",), ("dual",), ("hybrid", "dual"), ("hybrid", "spins", "dual")
OWN = "own["
STORED_ONLY: tuple[str, ...] = ()  # No kernel adds to these, but the bins of earlier formats hold them.
# These two are kept by copy only: how often each slow mode moved, and its weight in each update.
MOVES, MODE_WEIGHTS = "slow_moves", "slow_matter"
ESTIMATOR = {"hybrid": "hybrid_ends_", "spins": "spin_ends_"}  # the prefixes of the sums for Bennett's ratio
EARLIER_ESTIMATORS = {
    "": "as on the hybrid variables, but at the present flux and fields",
    "summed_": "as on the hybrid variables, but at the present fields",
    "spin_": "as on the spins, but at the present fields",
}

BULK = (
    Tally("count", "measurements", variables=ALL),
    Tally("charge", "Σ k over the temporal links", variables=CHARGED),
    Tally("energy", "∂ log Z / ∂κ, with κ_t moving along", variables=ALL),
    Tally("winding2", "the squared winding round x, or on the spins what has the same mean", _winding, ALL),
    Tally("phi", "Σ φ, for each component", lambda point: (point.model.N,), ALL),
    Tally("phi_squared", "M² = (Σ φ)², for N = 1", lambda point: (1,) if point.model.N == 1 else None, SPINS),
    # These have a count of their own, since a point's earlier chains may have measured without them.
    Tally("moments", "1, M² and (M²)²", lambda point: (3,) if point.replicas == 1 else None, SPINS),
    Tally(
        "worms", "Z_Q and Z_{Q+1}, up to a factor", lambda p: (2,) if p.charge is not None and p.replicas == 1 else None
    ),
)
SEAM = (
    Tally("spin_ends_tries", "columns that were offered a flip", _steps, SPINS),
    Tally("spin_ends_chance", "Bennett's chance of those flips, with the seam's ends integrated", _steps, SPINS),
    Tally("hybrid_ends_tries", "columns that were offered a flip", _steps),
    Tally("hybrid_ends_chance", "their chance, with the neutral ends integrated and the flux summed", _steps),
    Tally("hybrid_ends_tries_charge", "hybrid_ends_tries times Σ k over the temporal links", _steps),
    Tally("hybrid_ends_chance_charge", "hybrid_ends_chance times the same", _steps),
    *(
        Tally(estimator + name, meaning, _steps, STORED_ONLY)
        for estimator, meaning in EARLIER_ESTIMATORS.items()
        for name in ("tries", "chance", *(("tries_charge", "chance_charge") if estimator != "spin_" else ()))
    ),
    Tally("visits", "the boundary's histogram", _states, ALL),
    Tally("visit_charge", "the same, times Σ k over the temporal links", _states, DUAL),
    Tally("given_up", "plaquette updates that were rejected for their length", variables=DUAL),
    Tally("attempts", "proposed moves of the boundary", variables=ALL),
    Tally("accepted", "those that took place", variables=ALL),
    Tally("round_trips", "of the boundary between its two ends", variables=ALL),
)
SECTORS = (
    Tally("sectors", "the histogram of the region's charge q modulo its length, with the flattening undone", _sectors),
    Tally("sector_visits", "the same as it was sampled", _sectors),
    Tally("q", "q, with the flattening undone"),
    Tally("q2", "q², likewise"),
)
CUTS = (Tally("cuts", "measurements at which the region's charges at the r cuts [differ, are equal]", lambda _: (2,)),)
# Every chain on the dual variables keeps these too.
PROTOCOL = (
    Tally("tries", "updates of each kind", _updates, DUAL),
    Tally("successes", "worms that opened, and boundary updates that moved it", _updates, DUAL),
    Tally("steps", "their elementary steps", _updates, DUAL),
    Tally("seconds", "their CPU time", _updates, DUAL),
    Tally("two_point", "visits of the worm over its weight c, by channel and separation", _two_point, DUAL),
    Tally(
        "one_point", "the same with the head made a monomer", lambda p: (p.model.N,) if p.correlators else None, DUAL
    ),
    Tally("by_tail", "two_point, by the tail's place too", _by_tail, DUAL),
)
GROUPS = {"bulk": BULK, "seam": SEAM, "sectors": SECTORS, "cuts": CUTS}
COUNTS = {"bulk": "count", "seam": "visits", "sectors": "sector_visits", "cuts": "cuts"}  # These count measurements.


def tally_shapes(point: Point, variables: str | None = None) -> dict[str, Shape]:
    """Give the name and shape of each sum that a chain of the point keeps."""
    variables = variables or point.variables
    kept = [each for each in (*PROTOCOL, *GROUPS[KINDS[point.kind].measures]) if variables in each.variables]
    return {tally.name: shape for tally in kept if (shape := tally.shape(point))}


def by_charge_shape(point: Point, variables: str | None = None) -> Shape | None:
    """Give the shape of what is kept for each total charge, to be reweighted in μ: tries and chances, or a count."""
    if (variables or point.variables) != "hybrid" or point.charge is not None or point.leg.length > MOST_RESOLVED:
        return None
    return {"seam": (2, *_steps(point)), "bulk": (1, 1, 1)}.get(KINDS[point.kind].measures)


def own_tally(name: str) -> str:
    """Name the tally of a user's own observable."""
    return f"{OWN}{name}]"


def charge_unit(point: Point) -> int:
    """Give the number that Σ k over the temporal links is always a multiple of."""
    return 1 if point.model.charged_source else point.nt


def tally_bytes(point: Point) -> int:
    return 8 * sum(map(math.prod, tally_shapes(point).values()))


def _record(name: str, tallies: tuple[Tally, ...]) -> Any:
    """Make the class of the tuple of arrays that a kernel gets."""
    return namedtuple(name, dict.fromkeys(tally.name for tally in tallies if tally.variables), module=__name__)


BulkTally = _record("BulkTally", BULK)
SeamTally = _record("SeamTally", SEAM)
SectorTally = _record("SectorTally", (*SECTORS, *CUTS))  # One kernel serves both.
RECORDS = {"bulk": BulkTally, "seam": SeamTally, "sectors": SectorTally, "cuts": SectorTally}
DualTally = _record("DualTally", tuple(tally for tally in (*PROTOCOL, *SEAM, *BULK) if "dual" in tally.variables))
