"""The r-replica lattice and its neighbour table."""

import math
from dataclasses import dataclass

import numpy as np

from entworm.physics.region import Region


@dataclass(frozen=True)
class Lattice:
    """Sites are numbered in C order over (*space, replicas * nt), so time runs fastest.

    A *column* is all the sites over one spatial site. Time is periodic with r·nt in a column of
    region A, and with nt in a column of region B. One replica gives the plain lattice.
    """

    space: tuple[int, ...]
    nt: int
    replicas: int = 1

    @property
    def d(self) -> int:
        return len(self.space) + 1

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self.space, self.replicas * self.nt)

    @property
    def sites(self) -> int:
        return math.prod(self.shape)

    @property
    def columns(self) -> int:
        """The spatial volume V."""
        return math.prod(self.space)

    @property
    def perp(self) -> int:
        """V⊥: the number of columns that join A when ℓ grows by one."""
        return math.prod(self.space[1:])

    def neighbours(self, columns_in_a: Region | int = 0) -> np.ndarray:
        """table[site, way] for a region A, or with the first so many columns in A.

        Way ν < d steps forward along ν and way ν + d steps back. Time is ν = d - 1.
        """
        in_a = columns_in_a.mask.ravel() if isinstance(columns_in_a, Region) else np.arange(self.columns) < columns_in_a
        index = np.arange(self.sites, dtype=np.uint32).reshape(self.shape)
        table = np.stack([np.roll(index, step, axis).ravel() for step in (-1, 1) for axis in range(self.d)], axis=1)
        region_b = index.reshape(self.columns, self.replicas, self.nt)[~in_a]
        table[region_b[..., -1], self.d - 1] = region_b[..., 0]
        table[region_b[..., 0], 2 * self.d - 1] = region_b[..., -1]
        return table

    def seam(self, ell: Region | int) -> tuple[np.ndarray, np.ndarray]:
        """(last, first)[column, replica]: the end sites of each replica in a region's columns, or in those at x = ℓ.

        The seam links join last[j] to first[j] in B, and to first[(j + 1) % r] in A.
        """
        columns = ell.columns if isinstance(ell, Region) else ell * self.perp + np.arange(self.perp)
        first = (self.nt * (self.replicas * columns[:, None] + np.arange(self.replicas))).astype(np.uint32)
        return first + np.uint32(self.nt - 1), first
