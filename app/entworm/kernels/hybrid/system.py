"""The variables and couplings of the hybrid representation.

Only the angle of (φ¹, φ²) carries the sign problem, so only it is integrated out. With ρ² = (φ¹)² + (φ²)²,
n = (φ³ ... φᴺ) and j the charged source, a configuration weighs

    Π_links exp(κ n·n')  Π_directed links (κ ρρ' e^{±μ} / 2)^η / η!  Π_sites exp(j·n - V) (jρ/2)^(m + m̄) / m! m̄!

where as many bonds η and monomers m arrive at each site as bonds and monomers m̄ leave it.
"""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.clusters import Scratch
from entworm.kernels.compiler import inline

Site = Any  # a site's number; unsigned in hot loops, which spares the test for a negative index

ARRIVING, LEAVING = 0, 1  # the two kinds of monomer


def site_type(d: int) -> np.dtype:
    """All that a worm reads at a site, side by side: one cache line in d = 3."""
    return np.dtype(
        [
            ("rho2", np.float64),
            ("arrivals", np.int64),  # the sum of `bonds`
            ("bonds", np.int32, 2 * d),  # [way]: the bonds that arrive from that neighbour
            ("neighbours", np.uint32, 2 * d),
        ]
    )


class Gates(NamedTuple):
    """Sets of temporal links whose total flux is counted, and weighed: see gates.py."""

    active: bool
    of_site: np.ndarray  # [site]: the gate that its forward link belongs to, or -1
    flux: np.ndarray  # [gate]: the charge in A at each of the r cuts, then each replica's charge less the one asked for
    weights: np.ndarray  # of a cut, by its charge less `lowest`; beyond the ends they stay as they are there
    lowest: np.ndarray  # one number
    worms: np.ndarray  # that started at the charge asked for, and above it


class System(NamedTuple):
    """The compiler knows the length of a tuple, and unrolls the loops over ways and components."""

    sites: np.ndarray  # of site_type
    neutral: np.ndarray  # [site, component]
    monomers: np.ndarray  # [site, ARRIVING or LEAVING]
    charge: np.ndarray  # one number: Σ k over the temporal links
    rng: np.ndarray
    lane_rng: np.ndarray
    blocks: np.ndarray  # the first site of each block, then the number of sites
    neighbours: np.ndarray  # a view of those in `sites`
    scratch: Scratch
    gates: Gates
    boost: tuple[float, ...]  # [way]: e^{±μ} / 2 in time, 1/2 in space
    source: tuple[float, ...]  # j3 ... jN, then the charged j
    kappa: float
    lam: float


@inline
def dimension(s: System) -> int:
    return len(s.boost) // 2


@inline
def components(s: System) -> int:
    """The number of neutral components."""
    return len(s.source) - 1


@inline
def opposite(s: System, way: int) -> int:
    return way - dimension(s) if way >= dimension(s) else way + dimension(s)


@inline
def flux(s: System, x: Site, axis: int) -> int:
    """The paper's k: the net charge carried from x to its next neighbour along the axis."""
    site = s.sites[x]
    return s.sites[site.neighbours[axis]].bonds[axis + dimension(s)] - site.bonds[axis]


@inline
def neutral_product(s: System, x: Site, y: Site) -> float:
    total = 0.0
    for i in range(components(s)):
        total += s.neutral[x, i] * s.neutral[y, i]
    return total
