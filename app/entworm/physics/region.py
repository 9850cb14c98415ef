"""Sets of spatial sites, and the step from one to a larger one."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from entworm.physics import bounds, outlines
from entworm.physics.cells import Box, Cells, cover
from entworm.physics.outlines import Misfit

BOX_HINT = "takes a list of boxes, like [{at: [0, 0], size: [4, 4]}]"
BOX_KEYS = ({"at", "size"}, {"at", "side"})
KEYS_HINT = f"{BOX_HINT}; each has the keys at and size, or at and side; a ball has center and radius, a list sites"
_CHECKED = "_checked"  # It marks a region whose boxes are known to be the standard ones.


@dataclass(frozen=True)
class Region:
    """A region is a set of spatial sites. Build one with `of`, `of_mask` or `slab`, and combine with `| & - ~`.

    It is kept as disjoint boxes, which are the same however the sites were given.
    """

    space: tuple[int, ...]
    boxes: tuple[Box, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "space", tuple(self.space))

    @classmethod
    def of(cls, space: tuple[int, ...], given: Any, open: tuple[int, ...] = ()) -> "Region":
        """Make a region from a region, its text, a boolean array, a shape, or a list of these for their union."""
        if isinstance(given, Region) and given.space == space and _CHECKED in vars(given):
            return given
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
        pieces: list[Box] = []
        for at, size in (_box(space, box) for shape in boxes for box in boxes_of(shape, space, open)):
            if crossed := [bounds.AXES[axis] for axis in open if not 0 <= at[axis] <= space[axis] - size[axis]]:
                raise Misfit(f"the box {Box(at, size)} crosses the open edge in {crossed[0]}; move or shrink it")
            pieces += _unwrapped(space, Box(at, size))
        cells = Cells.of(space, pieces)
        return cls.of_cells(cells, cells.mask(pieces))

    @classmethod
    def of_cells(cls, cells: Cells, mask: np.ndarray) -> "Region":
        """Make the region of those cells in which the mask is true."""
        region = cls(cells.space, cells.boxes(mask))
        vars(region)[_CHECKED] = True
        return region

    @classmethod
    def of_mask(cls, mask: np.ndarray) -> "Region":
        """Make the region in which an array with the lattice's spatial extents is true."""
        mask = np.asarray(mask, bool)
        if not 1 <= mask.ndim <= 3:
            raise Misfit(f"an array with {mask.ndim} axes is no region; give it the lattice's spatial extents")
        return cls(mask.shape, tuple(Box(at, tuple(map(operator.sub, end, at))) for at, end in cover(mask)))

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

    @cached_property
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
        return self._combined(operator.or_, other)

    def __and__(self, other: "Region") -> "Region":
        return self._combined(operator.and_, other)

    def __sub__(self, other: "Region") -> "Region":
        return self._combined(operator.gt, other)

    def __invert__(self) -> "Region":
        return Region.slab(self.space, self.space[0]) - self

    def __str__(self) -> str:
        return "+".join(map(str, self.boxes))

    def _combined(self, operation: Callable[[Any, Any], np.ndarray], other: "Region") -> "Region":
        if other.space != self.space:
            raise bounds.Refusal("region", f"lies in the space {other.space}, not in {self.space}")
        cells = Cells.of(self.space, self.boxes + other.boxes)
        return Region.of_cells(cells, operation(cells.mask(self.boxes), cells.mask(other.boxes)))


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


def _unwrapped(space: tuple[int, ...], box: Box) -> Iterator[Box]:
    """Cut a box where it wraps round the lattice."""
    spans = []
    for a, n, length in zip(box.at, box.size, space, strict=True):
        inside = min(n, length - a % length)
        spans.append([(a % length, inside)] + [(0, n - inside)] * (inside < n))
    return (Box(*zip(*each, strict=True)) for each in product(*spans))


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
