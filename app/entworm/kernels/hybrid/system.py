"""The variables and couplings of the hybrid representation.

Only the angle of (φ¹, φ²) carries the sign problem, so only it is integrated out. With ρ² = (φ¹)² + (φ²)²,
n = (φ³ ... φᴺ) and j the charged source, a configuration weighs

    Π_links exp(κ n·n')  Π_directed links (κ ρρ' e^{±μ} / 2)^η / η!  Π_sites exp(j·n - V) (jρ/2)^(m + m̄) / m! m̄!

where as many bonds η and monomers m arrive at each site as bonds and monomers m̄ leave it.
"""

from typing import NamedTuple

import numpy as np

from entworm.kernels.clusters import Scratch
from entworm.kernels.compiler import bundle, entry, inline
from entworm.kernels.global_moves.replicas import Replicas
from entworm.kernels.lanes import RECORD, Lanes, add_records, load, records, where
from entworm.kernels.wiring import Site, neighbour, opposite, place

ARRIVING, LEAVING = 0, 1  # the two kinds of monomer

# These are the rows of `System.worms`. ADDING and OUTSIDE are 0 or 1. A monomer worm is OUTSIDE until it has opened,
# and has no TAIL. CHARGE is Σ k over the temporal links, and MONOMERS is the number of monomers. LEFT counts the worms
# that are due in the present STAGE, and the last three rows are that stage's.
HEAD, TAIL, ADDING, OUTSIDE, CHARGE, MONOMERS, STAGE, LEFT, STARTS, REACH, STRIDE = WORM = range(11)
NOWHERE = -1


class ChargeCounters(NamedTuple):
    """Each counter sums the flux through a set of temporal links: see counters.py."""

    of_site: np.ndarray  # [site]: the counter that its forward link belongs to, or -1; empty if there are no counters
    flux: np.ndarray  # [counter, copy]: the charge in A at each of the r cuts, then each replica's charge less Q
    weights: np.ndarray  # [a cut's charge less `lowest`]: its weight, which is constant beyond the ends
    lowest: np.ndarray  # one number
    worms: np.ndarray  # [ended at the charge asked for, or above it; copy]


@bundle
class System(NamedTuple):
    bonds: np.ndarray  # [site, copy, way]: those that arrive along this way or an earlier one; the last is their total
    rho2: np.ndarray  # [site, copy]
    field: np.ndarray  # n[site, component, copy]
    monomers: np.ndarray  # [site, ARRIVING or LEAVING, copy]; empty without a charged source
    neighbours: np.ndarray  # These three are described in wiring.py.
    ends: int
    partners: np.ndarray
    worms: np.ndarray  # [row, copy]
    changes: np.ndarray  # from `bond_changes`
    rng: np.ndarray
    lane_rng: np.ndarray
    scratch: Scratch
    replicas: Replicas
    moves: np.ndarray  # [slow mode, copy]: how often it has moved
    marks: np.ndarray  # [slow mode, copy]: its value at the last measurement
    counters: ChargeCounters
    kappa: tuple[float, ...]  # [way]
    hop: float  # Σ κ e^{±μ} / 2 over the ways, with no μ in space
    shares: tuple[int, ...]  # [way]: the largest of the random `words` with which a bond is added along it
    source: tuple[float, ...]  # j3 ... jN, then the charged j
    lam: float
    redraws_rho: bool  # whether the worms that may go anywhere draw a new ρ at each step


def bond_changes(counts: np.dtype) -> np.ndarray:
    """Make the changes of a site's bonds: row `way` adds one, row RECORD + `way` removes one, and the last is 0."""
    more = np.triu(np.ones((RECORD, RECORD), np.int64))
    return np.concatenate([more, -more, 0 * more[:1]]).astype(counts)


@inline
def change_bonds(s: System, x: Lanes, way: Lanes, adding: Lanes, chosen: Lanes) -> None:
    """Add or remove a bond that arrives at x along this way, in the chosen copies."""
    add_records(s.bonds, place(x), s.changes, where(chosen, where(adding, way, way + RECORD), 2 * RECORD))


@inline
def arriving(s: System, x: Lanes, way: int) -> Lanes:
    sums = records(s.bonds, place(x))
    count = sums[0]
    for later in range(1, len(s.kappa)):
        count = entry(sums, later) - entry(sums, later - 1) if way == later else count
    return count


@inline
def link(s: System, x: Lanes, way: int) -> tuple[Lanes, Lanes]:
    """Give the site at the other end, and the paper's k, which is the net charge carried towards it."""
    y = neighbour(s, x, way)
    return y, arriving(s, y, opposite(s, way)) - arriving(s, x, way)


@inline
def power(s: System, x: Site) -> Lanes:
    """Give the power of ρ² in the weight of a site, whether or not a worm is open: see worm.py."""
    count = records(s.bonds, x)[RECORD - 1] - (load(s.worms, HEAD) == x) * load(s.worms, ADDING)
    return count + load(s.monomers, 2 * np.int64(x) + ARRIVING) if len(s.monomers) else count
