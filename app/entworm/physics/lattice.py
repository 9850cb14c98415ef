"""The r-replica lattice and its neighbour table."""

import math
from dataclasses import dataclass

import numpy as np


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

    def neighbours(self, columns_in_a: int = 0) -> np.ndarray:
        """table[site, way] with the first `columns_in_a` columns in A; a slab has ℓ·V⊥ of them.

        Way ν < d steps forward along ν and way ν + d steps back. Time is ν = d - 1.
        """
        index = np.arange(self.sites, dtype=np.uint32).reshape(self.shape)
        table = np.stack([np.roll(index, step, axis).ravel() for step in (-1, 1) for axis in range(self.d)], axis=1)
        region_b = index.reshape(self.columns, self.replicas, self.nt)[columns_in_a:]
        table[region_b[..., -1], self.d - 1] = region_b[..., 0]
        table[region_b[..., 0], 2 * self.d - 1] = region_b[..., -1]
        return table

    def seam(self, ell: int) -> tuple[np.ndarray, np.ndarray]:
        """(last, first)[column, replica]: the end sites of each replica in the columns at x = ℓ.

        The seam links join last[j] to first[j] in B, and to first[(j + 1) % r] in A.
        """
        size = self.perp * self.replicas
        first = (self.nt * np.arange(ell * size, (ell + 1) * size, dtype=np.uint32)).reshape(self.perp, self.replicas)
        return first + np.uint32(self.nt - 1), first
