"""The table of neighbours. The copies of a lattice share one, and differ only at the moving seam.

A *way* is one of the 2d directions from a site: forwards along each axis, with time last, and then backwards.
The first `s.ends` sites are the ends of the seam's links. Each of them has a row of the table for every copy.
An open edge leads to one more site, the *ghost site*. Its fields are 0, and it lies beyond the reach of every update.
`s.kappa` and `s.source` are tuples, so that the compiler knows their lengths and unrolls the loops over them.
`s.kappa` is indexed by the way, so `s.kappa[0]` is the spatial coupling and `s.kappa[-1]` the temporal one.
"""

from typing import Any

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.lanes import RECORD, WIDTH, Lanes, across_records, copies, gather, load, store, where

Site = Any  # A site's number is unsigned in hot loops, which spares the test for a negative index.

# `s.partners` has this record for each end: the way of its seam link, where that link leads at the start of the leg
# and at its end, and where the other temporal link leads.
PARTNERS = np.dtype([(name, np.int32) for name in ("across", "before", "after", "inwards")])


def table_of(neighbours: np.ndarray, ends: int) -> np.ndarray:
    """Make the table from a plain one [site, way], with the same gluing in all copies."""
    table = np.zeros((len(neighbours) + (WIDTH - 1) * ends, RECORD), np.int32)
    table[: WIDTH * ends, : neighbours.shape[1]] = np.repeat(neighbours[:ends], WIDTH, axis=0)
    table[WIDTH * ends :, : neighbours.shape[1]] = neighbours[ends:]
    return table


def plain_table(table: np.ndarray, ends: int) -> np.ndarray:
    """Give the first copy's neighbours as [site, way]."""
    return np.concatenate([table[: WIDTH * ends : WIDTH], table[WIDTH * ends :]])


@inline
def dimension(s: Any) -> int:
    return len(s.kappa) // 2


@inline
def components(s: Any) -> int:
    """Give the number of components of `s.field`: N on the spins, and N - 2 on the hybrid variables."""
    return len(s.source) - 1


@inline
def volume(s: Any) -> int:
    """Give the number of sites, without the ghost site."""
    return s.replicas.sites.size


@inline
def opposite(s: Any, way: int) -> int:
    return way - dimension(s) if way >= dimension(s) else way + dimension(s)


@inline
def row(s: Any, x: Site, copy: Any) -> np.uint64:
    """Give the row of the table that lists the neighbours of site x in one copy."""
    site = np.int64(x)
    return np.uint64(site * WIDTH + copy if site < s.ends else site + s.ends * (WIDTH - 1))


@inline
def place(x: Lanes) -> Lanes:
    """Give the flat index of each copy's own site x in an array [site, copy]."""
    return x * WIDTH + copies()


@inline
def rows(s: Any, x: Lanes) -> Lanes:
    return where(x < s.ends, place(x), x + s.ends * (WIDTH - 1))


@inline
def neighbour(s: Any, x: Lanes, way: int) -> Lanes:
    return gather(s.neighbours, rows(s, x) * RECORD + way)


@inline
def across_seam(s: Any, end: Site, way: int) -> Lanes:
    """Give each copy's neighbour of one of the ends."""
    return across_records(s.neighbours, np.int64(end) * WIDTH * RECORD + way)


@inline
def field(s: Any, x: Site, i: int) -> Lanes:
    return load(s.field, components(s) * np.int64(x) + i)


@inline
def set_field(s: Any, x: Site, i: int, value: Lanes) -> None:
    store(s.field, components(s) * np.int64(x) + i, value)
