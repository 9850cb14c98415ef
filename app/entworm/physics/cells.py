"""Space, cut only where some box begins or ends. Work on regions then does not grow with the lattice."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import numpy as np


class Box(NamedTuple):
    at: tuple[int, ...]
    size: tuple[int, ...]

    def __str__(self) -> str:
        return f"{'x'.join(map(str, self.size))}@{':'.join(map(str, self.at))}"


class Cells:
    """A cell is a block of sites. Cell i of an axis reaches from the coordinate edges[axis][i] to the next edge."""

    def __init__(self, edges: list[list[int]]) -> None:
        self.edges = edges
        self.space, self.shape = tuple(each[-1] for each in edges), tuple(len(each) - 1 for each in edges)
        self._places = [{edge: place for place, edge in enumerate(each)} for each in edges]

    @classmethod
    def of(cls, space: tuple[int, ...], boxes: Collection[Box]) -> "Cells":
        """Cut the space so that each of these boxes, none of which wraps round, is made of whole cells."""
        edges = [
            {0, length, *[at[axis] for at, _ in boxes], *[at[axis] + size[axis] for at, size in boxes]}
            for axis, length in enumerate(space)
        ]
        return cls(list(map(sorted, edges)))

    def mask(self, boxes: Iterable[Box]) -> np.ndarray:
        """Tell for each cell whether it lies in one of the boxes."""
        mask = np.zeros(self.shape, bool)
        for at, size in boxes:
            mask[tuple([slice(its[a], its[a + n]) for its, a, n in zip(self._places, at, size, strict=True)])] = True
        return mask

    def boxes(self, mask: np.ndarray) -> tuple[Box, ...]:
        """Cover the cells of a mask with the same boxes that `cover` would give for its sites."""
        found = []
        for first, last in cover(mask):
            at = tuple([edges[i] for edges, i in zip(self.edges, first, strict=True)])
            found.append(Box(at, tuple([edges[i] - a for edges, i, a in zip(self.edges, last, at, strict=True)])))
        return tuple(found)

    def profile(self, values: np.ndarray, axis: int) -> np.ndarray:
        """Sum the values of the sites in each layer across the axis, given the value in each cell."""
        sums = np.moveaxis(values, axis, 0)
        for other in reversed(range(values.ndim)):
            if other != axis:
                sums = sums @ np.diff(self.edges[other])
        return np.repeat(sums.astype(np.int64), np.diff(self.edges[axis]))


def cover(mask: np.ndarray) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Give the start and the end of disjoint boxes that cover a mask of up to three axes.

    Each grows from the first entry that is left: along the last axis, and then along the earlier ones. Points' keys
    rest on this choice. A row along the last axis is held as the bits of one integer.
    """
    packed = np.packbits(mask.reshape((1,) * (3 - mask.ndim) + mask.shape), axis=-1, bitorder="little")
    rows = {(x, y): int.from_bytes(packed[x, y].tobytes(), "little") for x, y in np.argwhere(packed.any(-1)).tolist()}
    for x, y in rows:
        while row := rows[x, y]:
            lowest = row & -row
            run, x_end, y_end = row & ~(row + lowest), x + 1, y + 1
            while rows.get((x, y_end), 0) & run == run:
                y_end += 1
            while all(rows.get((x_end, j), 0) & run == run for j in range(y, y_end)):
                x_end += 1
            for i in range(x, x_end):
                for j in range(y, y_end):
                    rows[i, j] ^= run
            yield (x, y, lowest.bit_length() - 1)[-mask.ndim :], (x_end, y_end, run.bit_length())[-mask.ndim :]
