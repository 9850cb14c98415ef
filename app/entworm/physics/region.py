"""Sets of spatial sites, and the step from one to a larger one."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from entworm.physics import bounds, outlines
from entworm.physics.outlines import Misfit

BOX_HINT = "takes a list of boxes, like [{at: [0, 0], size: [4, 4]}]"
BOX_KEYS = ({"at", "size"}, {"at", "side"})
KEYS_HINT = f"{BOX_HINT}; each has the keys at and size, or at and side; a ball has center and radius, a list sites"


class Box(NamedTuple):
    at: tuple[int, ...]
    size: tuple[int, ...]

    def __str__(self) -> str:
        return f"{'x'.join(map(str, self.size))}@{':'.join(map(str, self.at))}"


@dataclass(frozen=True)
class Region:
    """A region is a set of spatial sites. Build one with `of`, `of_mask` or `slab`, and combine with `|`, `&` and `-`.

    It is kept as disjoint boxes, which are the same however the sites were given.
    """

    space: tuple[int, ...]
    boxes: tuple[Box, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "space", tuple(self.space))

    @classmethod
    def of(cls, space: tuple[int, ...], given: Any, open: tuple[int, ...] = ()) -> "Region":
        """Make a region from a region, its text, a boolean array, a shape, or a list of these for their union."""
        return cls.of_boxes(space, [given] if is_shape(given) or isinstance(given, Mapping | Box) else given, open)

    @classmethod
    def slab(cls, space: tuple[int, ...], ell: int) -> "Region":
        """Make the region x < ℓ."""
        return cls(space, (Box((0,) * len(space), (ell, *space[1:])),) if ell else ())

    @classmethod
    def of_boxes(cls, space: tuple[int, ...], boxes: Iterable[Any], open: tuple[int, ...] = ()) -> "Region":
        """Unite boxes, each with its corner "at" and a "size" or "side". They may overlap and wrap round."""
        if isinstance(boxes, str | Mapping) or not isinstance(boxes, Iterable):
            raise ValueError(BOX_HINT)
        mask = np.zeros(space, bool)
        for at, size in (_box(space, box) for shape in boxes for box in boxes_of(shape, space, open)):
            if crossed := [bounds.AXES[axis] for axis in open if not 0 <= at[axis] <= space[axis] - size[axis]]:
                raise Misfit(f"the box {Box(at, size)} crosses the open edge in {crossed[0]}; move or shrink it")
            mask[np.ix_(*((a + np.arange(n)) % length for a, n, length in zip(at, size, space, strict=True)))] = True
        return cls.of_mask(mask)

    @classmethod
    def of_mask(cls, mask: np.ndarray) -> "Region":
        """Make the region in which an array with the lattice's spatial extents is true."""
        left, boxes = np.array(mask, bool), []
        while left.any():  # Grow a box from the first site that is left, along one axis after another.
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
        """Give the numbers of its sites, in C order."""
        return np.flatnonzero(self.mask)

    @property
    def volume(self) -> int:
        return sum(math.prod(box.size) for box in self.boxes)

    @property
    def area(self) -> int:
        """Count the spatial links that leave it, on a periodic lattice."""
        mask = self.mask
        return sum(int((mask != np.roll(mask, 1, axis)).sum()) for axis in range(mask.ndim))

    @property
    def edge(self) -> "Region":
        """Give those of its sites that have a neighbour outside."""
        mask = self.mask
        inner = np.all([np.roll(mask, step, axis) for axis in range(mask.ndim) for step in (-1, 1)], axis=0)
        return Region.of_mask(mask & ~inner)

    def __bool__(self) -> bool:
        return bool(self.boxes)

    def __or__(self, other: "Region") -> "Region":
        return Region.of_mask(self.mask | self._mask_of(other))

    def __and__(self, other: "Region") -> "Region":
        return Region.of_mask(self.mask & self._mask_of(other))

    def __sub__(self, other: "Region") -> "Region":
        return Region.of_mask(self.mask & ~self._mask_of(other))

    def __str__(self) -> str:
        return "+".join(map(str, self.boxes))

    def _mask_of(self, other: "Region") -> np.ndarray:
        if other.space != self.space:  # numpy would silently broadcast some of these.
            raise bounds.Refusal("region", f"lies in the space {other.space}, not in {self.space}")
        return other.mask


@dataclass(frozen=True)
class Leg:
    """A leg is the geometry of one chain. `base` is always in A. The boundary walks from there to `region` and back."""

    base: Region
    region: Region

    @property
    def moving(self) -> Region:
        return self.region - self.base

    @property
    def length(self) -> int:
        """Count the columns that move. A fixed geometry has none."""
        return self.region.volume - self.base.volume


def is_shape(given: Any) -> bool:
    return isinstance(given, Region | str) or (isinstance(given, np.ndarray) and given.dtype == bool)


def boxes_of(shape: Any, space: tuple[int, ...] | None = None, open: tuple[int, ...] = ()) -> list[Any]:
    """Split a region, boolean array, ball, list of sites or text like 4x2@0:5+1x1@0:0. All else counts as one box."""
    if space and outlines.is_outline(shape):
        if "sites" in shape:
            return [Box(site, (1,) * len(space)) for site in outlines.listed(space, shape["sites"])]
        corner, mask = outlines.ball(space, shape, open)
        return [Box(tuple(np.add(corner, at).tolist()), size) for at, size in Region.of_mask(mask).boxes]
    if not is_shape(shape):
        return [shape]
    if isinstance(shape, str):
        found = [re.fullmatch(r"(\d+(?:x\d+)*)@(-?\d+(?::-?\d+)*)", word.strip()) for word in shape.split("+")]
        if not all(found):
            raise ValueError(f"{BOX_HINT}, or text like 4x4@0:0")
        return [Box(tuple(map(int, box[2].split(":"))), tuple(map(int, box[1].split("x")))) for box in found if box]
    region = shape if isinstance(shape, Region) else Region.of_mask(shape)
    if space and region.space != tuple(space):
        raise Misfit(f"lies in the space {region.space}, not in {space}")
    return list(region.boxes)


def _box(space: tuple[int, ...], given: Any) -> Box:
    box = given._asdict() if isinstance(given, Box) else given
    if not isinstance(box, Mapping) or box.keys() not in BOX_KEYS:
        raise ValueError(KEYS_HINT)
    if "side" in box:
        box = {"at": box["at"], "size": [bounds.checked("side", bounds.BOX_SIZE, box["side"])] * len(space)}
    for key, values in box.items():
        outlines.coordinates(space, key, values)
    at = tuple(bounds.checked("at", bounds.PLACE, a) for a in box["at"])
    size = tuple(bounds.checked("size", bounds.BOX_SIZE, n) for n in box["size"])
    if any(n > length for n, length in zip(size, space, strict=True)):
        raise Misfit(f"a box of size {'x'.join(map(str, size))} is larger than the space {'x'.join(map(str, space))}")
    return Box(at, size)
