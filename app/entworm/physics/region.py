"""Sets of spatial sites, and the step from one to a larger one."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from entworm.physics import bounds

BOX_HINT = "takes a list of boxes, like [{at: [0, 0], size: [4, 4]}]"
BOX_KEYS, KEYS_HINT = ({"at", "size"}, {"at", "side"}), f"{BOX_HINT}; each has the keys at and size, or at and side"


class Box(NamedTuple):
    at: tuple[int, ...]
    size: tuple[int, ...]

    def __str__(self) -> str:
        return f"{'x'.join(map(str, self.size))}@{':'.join(map(str, self.at))}"


@dataclass(frozen=True)
class Region:
    """Build one with `of_boxes`, `of_mask` or `slab`. They give each set of sites one spelling, in disjoint boxes."""

    space: tuple[int, ...]
    boxes: tuple[Box, ...] = ()

    @classmethod
    def slab(cls, space: tuple[int, ...], ell: int) -> "Region":
        """The sites with x < ℓ."""
        return cls(space, (Box((0,) * len(space), (ell, *space[1:])),) if ell else ())

    @classmethod
    def of_boxes(cls, space: tuple[int, ...], boxes: Iterable[Any]) -> "Region":
        """The union of boxes, each with its corner "at" and a "size" or "side". They may overlap and wrap round."""
        if isinstance(boxes, str | Mapping) or not isinstance(boxes, Iterable):
            raise ValueError(BOX_HINT)
        mask = np.zeros(space, bool)
        for at, size in (_box(space, box) for box in boxes):
            mask[np.ix_(*((a + np.arange(n)) % length for a, n, length in zip(at, size, space, strict=True)))] = True
        return cls.of_mask(mask)

    @classmethod
    def of_mask(cls, mask: np.ndarray) -> "Region":
        """The sites at which an array with the lattice's spatial extents is true."""
        left, boxes = np.array(mask, bool), []
        while left.any():
            at = tuple(map(int, np.unravel_index(left.argmax(), left.shape)))
            box = [slice(a, a + 1) for a in at]
            for axis in reversed(range(left.ndim)):
                box[axis] = slice(at[axis], None)
                full = left[tuple(box)].all(axis=tuple(other for other in range(left.ndim) if other != axis))
                box[axis] = slice(at[axis], at[axis] + int(np.append(full, False).argmin()))
            left[tuple(box)] = False
            boxes.append(Box(at, tuple(side.stop - side.start for side in box)))
        return cls(left.shape, tuple(boxes))

    @property
    def mask(self) -> np.ndarray:
        mask = np.zeros(self.space, bool)
        for at, size in self.boxes:
            mask[tuple(slice(a, a + n) for a, n in zip(at, size, strict=True))] = True
        return mask

    @property
    def columns(self) -> np.ndarray:
        """The numbers of its sites, in C order."""
        return np.flatnonzero(self.mask)

    @property
    def volume(self) -> int:
        return sum(math.prod(box.size) for box in self.boxes)

    @property
    def area(self) -> int:
        """The number of spatial links that leave it."""
        mask = self.mask
        return sum(int((mask != np.roll(mask, 1, axis)).sum()) for axis in range(mask.ndim))

    @property
    def edge(self) -> "Region":
        """Its sites that have a neighbour outside."""
        mask = self.mask
        inner = np.all([np.roll(mask, step, axis) for axis in range(mask.ndim) for step in (-1, 1)], axis=0)
        return Region.of_mask(mask & ~inner)

    def __bool__(self) -> bool:
        return bool(self.boxes)

    def __or__(self, other: "Region") -> "Region":
        return Region.of_mask(self.mask | other.mask)

    def __and__(self, other: "Region") -> "Region":
        return Region.of_mask(self.mask & other.mask)

    def __sub__(self, other: "Region") -> "Region":
        return Region.of_mask(self.mask & ~other.mask)

    def __str__(self) -> str:
        return "+".join(map(str, self.boxes))


@dataclass(frozen=True)
class Leg:
    """The geometry of one chain. `base` is always in A. The boundary walks from there to `region` and back."""

    base: Region
    region: Region

    @property
    def moving(self) -> Region:
        return self.region - self.base

    @property
    def length(self) -> int:
        """The number of columns that move; none on a fixed geometry."""
        return self.region.volume - self.base.volume


def _box(space: tuple[int, ...], given: Any) -> Box:
    box = given._asdict() if isinstance(given, Box) else given
    if not isinstance(box, Mapping) or box.keys() not in BOX_KEYS:
        raise ValueError(KEYS_HINT)
    if "side" in box:
        box = {"at": box["at"], "size": [bounds.checked("side", bounds.BOX_SIZE, box["side"])] * len(space)}
    lattice = "x".join(map(str, space))
    for key, values in box.items():
        if np.ndim(values) != 1 or len(values) != len(space):
            raise ValueError(f"`{key}` needs a list with one number for each dimension of the space {lattice}")
    at, size = tuple(map(bounds.PLACE, box["at"])), bounds.checked("size", _sizes, box["size"])
    if any(n > length for n, length in zip(size, space, strict=True)):
        raise ValueError(f"a box of size {'x'.join(map(str, size))} is larger than the space {lattice}")
    return Box(at, size)


def _sizes(given: Any) -> tuple[int, ...]:
    return tuple(map(bounds.BOX_SIZE, given))
