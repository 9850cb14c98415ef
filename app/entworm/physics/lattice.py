"""The r-replica lattice and its neighbour table."""

import math
from dataclasses import dataclass

import numpy as np

from entworm.physics.gluing import Piece, cycle, successors
from entworm.physics.region import Region


@dataclass(frozen=True)
class Lattice:
    """Sites are numbered in C order over (*space, replicas * nt), so time runs fastest.

    A *column* is all the sites over one spatial site. Time is periodic with r·nt in a column of
    region A, and with nt in a column of region B; gluing.py has the general case. One replica gives the plain lattice.
    """

    space: tuple[int, ...]
    nt: int
    replicas: int = 1
    open: tuple[int, ...] = ()  # the axes with no links across the edge

    @property
    def d(self) -> int:
        return len(self.space) + 1

    @property
    def smoothest_d(self) -> float:
        """Give half the neighbours' sum of the smoothest field, over its own value. Open edges lower it from d."""
        return self.d - sum(1 - math.cos(math.pi / (self.space[axis] + 1)) for axis in self.open)

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self.space, self.replicas * self.nt)

    @property
    def sites(self) -> int:
        return math.prod(self.shape)

    @property
    def columns(self) -> int:
        """Give the spatial volume V."""
        return math.prod(self.space)

    @property
    def perp(self) -> int:
        """Give V⊥, the number of columns that join A when ℓ grows by one."""
        return math.prod(self.space[1:])

    def links_between(self, one: Region, other: Region) -> int:
        """Count the links between two regions in one time slice."""
        count = 0
        for axis in range(self.d - 1):
            a, b = (np.moveaxis(region.mask, axis, 0) for region in (one, other))
            across = (a & np.roll(b, 1, 0)) | (b & np.roll(a, 1, 0))
            if axis in self.open:
                across = across[1:]
            count += int(across.sum())
        return count

    def area(self, region: Region) -> int:
        """Count the spatial links that leave a region."""
        return self.links_between(region, ~region)

    def neighbours(self, columns_in_a: Region | int = 0) -> np.ndarray:
        """Give the table of `glued` for a region A, or with the first so many columns in A."""
        if not isinstance(columns_in_a, Region):
            columns_in_a = Region.of_mask((np.arange(self.columns) < columns_in_a).reshape(self.space))
        return self.glued(successors((Piece(columns_in_a, cycle(self.replicas)),), self.columns, self.replicas))

    def glued(self, following: np.ndarray) -> np.ndarray:
        """Give the neighbours[site, way], if each replica's end joins the start of following[column, replica].

        Way ν < d steps forward along ν and way ν + d steps back. Time is ν = d - 1.
        A step over an open edge leads to a dummy site, which comes after all the real ones.
        """
        index = np.arange(self.sites, dtype=np.uint32).reshape(self.shape)
        table = np.stack([np.roll(index, step, axis).ravel() for step in (-1, 1) for axis in range(self.d)], axis=1)
        times = index.reshape(self.columns, self.replicas, self.nt)
        last, first = times[..., -1], np.take_along_axis(times[..., 0], following, axis=1)
        table[last, self.d - 1], table[first, 2 * self.d - 1] = first, last
        for axis in self.open:
            table[index.take(-1, axis), axis] = table[index.take(0, axis), axis + self.d] = self.sites
        return table

    def seam(self, ell: Region | int) -> tuple[np.ndarray, np.ndarray]:
        """Give the last and the first site of each [column, replica] in a region, or in the layer x = ℓ.

        The seam links join last[j] to first[j] in B, and to first[(j + 1) % r] in A.
        """
        columns = ell.columns if isinstance(ell, Region) else ell * self.perp + np.arange(self.perp)
        first = (self.nt * (self.replicas * columns[:, None] + np.arange(self.replicas))).astype(np.uint32)
        return first + np.uint32(self.nt - 1), first
