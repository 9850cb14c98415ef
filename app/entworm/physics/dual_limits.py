"""Which points the paper's algorithms can run, and in how much memory. No numba, so that checks are quick."""

import math

from entworm.physics.channels import channels
from entworm.physics.point import Point
from entworm.physics.updates import PLAQUETTE, UPDATES, shares
from entworm.statistics.bins import FEWEST_BINS, capacity

MIB = 2**20
MOST_CORRELATORS = 16 * MIB  # in one bin
MOST_UNPROJECTED = MIB  # beyond this, the functions of the tail's place are summed over transverse separations
MOST_ENTRIES = 2**31  # in a table indexed with int32


def tally_shapes(point: Point) -> dict[str, tuple[int, ...]]:
    lattice, N = point.lattice, point.model.N
    shapes: dict[str, tuple[int, ...]] = dict.fromkeys(("tries", "successes", "steps", "seconds"), (len(UPDATES),))
    if point.kind == "renyi":
        shapes |= dict.fromkeys(("visits", "visit_charge"), (lattice.perp + 1,))
        return shapes | dict.fromkeys(("attempts", "accepted", "round_trips"), (1,))
    shapes |= dict.fromkeys(("count", "charge", "energy", "winding2"), (1,)) | {"phi": (N,)}
    if point.correlators:
        count = len(channels(point.model))
        shapes |= {"two_point": (count, *lattice.shape), "one_point": (N,)}
        if point.replicas > 1:
            # Shifting time by nt permutes the replicas, so the tail's time counts modulo nt.
            tails = (count, point.space[0], point.nt)
            fits = 8 * math.prod(tails) * lattice.sites <= MOST_UNPROJECTED
            projected = (point.space[0], *[1] * (lattice.d - 2), lattice.shape[-1])
            shapes["by_tail"] = (*tails, *(lattice.shape if fits else projected))
    return shapes


def tally_bytes(point: Point) -> int:
    return 8 * sum(map(math.prod, tally_shapes(point).values()))


def memory(point: Point) -> int:
    """Bytes in the arrays of one chain, its bins included."""
    lattice, tally = point.lattice, tally_bytes(point)
    per_site = 4 * (point.model.N * (lattice.d + 2) + 2 * lattice.d + 2**lattice.d + 3)
    return lattice.sites * (per_site + 17 * len(channels(point.model))) + tally * (capacity(tally) + 1)


def refusal(point: Point) -> str | None:
    """Why the point cannot run on the dual variables, or None if it can."""
    lattice = point.lattice
    if point.kind == "renyi" and point.correlators:
        return "correlators need one geometry: use kind: fixed, with replicas and ell"
    if point.model.kappa <= 0:
        return "correlators and the paper's algorithms need kappa > 0, or no worm can move"
    if min(*point.space, point.nt) < 2:
        return "correlators and the paper's algorithms need nt and every spatial extent to be at least 2"
    if point.kind == "renyi" and not (0 < point.p_boundary < 1 and 0 <= point.p_plaquette <= 1):
        return "p_boundary must lie strictly between 0 and 1, and p_plaquette between 0 and 1"
    if shares(point)[PLAQUETTE] and not 0 < point.ell < point.space[0] - 1:
        return (
            f"the plaquette update cannot run at ell = {point.ell} with N_x = {point.space[0]}: a column needs a "
            "neighbour in its own region before and after the flip, so 0 < ell < N_x - 1; use algorithm: worm or fast"
        )
    if lattice.sites * max(2**lattice.d, len(channels(point.model))) >= MOST_ENTRIES:
        return f"{lattice.sites} sites are too many for the tables of the generalized worm"
    if tally_bytes(point) > MOST_CORRELATORS:
        size = tally_bytes(point) / MIB
        return (
            f"the correlators need {size:.1f} MiB in each of {FEWEST_BINS} bins, and the limit is "
            f"{MOST_CORRELATORS // MIB} MiB; use a smaller lattice or fewer sources"
        )
    return None
