"""What the tables say of a region's geometry. `open` names the axes round which no shape can wrap."""

import math
from functools import lru_cache

import numpy as np

from entworm.physics.lattice import Lattice
from entworm.physics.legs import Axes
from entworm.physics.region import Region

IRREGULAR = "irregular"


@lru_cache(maxsize=4096)
def sides(region: Region, open: Axes = ()) -> tuple[int, ...] | None:
    """Give the sides of a region that is one box, which may wrap round the lattice. Any other region has none."""
    mask, found = region.mask, []
    for axis in range(mask.ndim):
        shadow = _shadow(mask, axis)
        if _starts(shadow, axis in open).sum() > 1:
            return None
        found.append(int(shadow.sum()))
    return tuple(found) if math.prod(found) == region.volume else None


def bounded_sides(region: Region, open: Axes = ()) -> list[int]:
    """Give the sides of a box that do not go all the way round the lattice."""
    return [side for side, extent in zip(sides(region, open) or (), region.space, strict=False) if side < extent]


@lru_cache(maxsize=4096)
def is_ball(region: Region, open: Axes = ()) -> bool:
    """Tell whether the region holds just the sites within some distance of its centroid."""
    mask = region.mask
    for axis in range(mask.ndim):
        if axis not in open:
            mask = np.roll(mask, -int(_starts(_shadow(mask, axis), False).argmax()), axis)  # Now it does not wrap.
    sites = np.argwhere(mask)
    center = sites.mean(axis=0)
    radius = np.linalg.norm(sites - center, axis=1).max()
    on_grid = np.allclose(2 * center, np.round(2 * center))  # Or else any three sites in a corner would be a disc.
    return on_grid and Region.of(region.space, {"center": center, "radius": radius}, open).volume == region.volume


def radius(region: Region) -> float:
    """Give the radius of a round ball that has the region's volume."""
    d = len(region.space)
    return (region.volume * math.gamma(d / 2 + 1)) ** (1 / d) / math.sqrt(math.pi)


def shape(region: Region, open: Axes = ()) -> str:
    """Name the shape, which is the same for similar boxes: 1x1 for squares, 2x1 for dominoes, and Lx1 for slabs."""
    if not (box := sides(region, open)):
        if not is_ball(region, open):
            return IRREGULAR
        return "disc" if len(region.space) == 2 else "ball"
    unit = math.gcd(*bounded_sides(region, open))
    # Directions of equal extent and equal edges are alike, so among them the longer side is named first.
    kinds = [(extent, axis in open) for axis, extent in enumerate(region.space)]
    by_kind = {kind: sorted(side for side, its in zip(box, kinds, strict=True) if its == kind) for kind in kinds}
    turned = ((by_kind[kind].pop(), kind[0]) for kind in kinds)
    return "x".join(str(side // unit) if side < extent else "L" for side, extent in turned)


def size(region: Region, open: Axes = ()) -> float:
    """Give the geometric mean of a box's bounded sides, or for any other region the side of a cube of its volume."""
    if bounded := bounded_sides(region, open):
        return math.prod(bounded) ** (1 / len(bounded))
    return region.volume ** (1 / len(region.space))


def outline(region: Region, open: Axes = ()) -> str:
    """Describe a box by its sides, and any other region by its volume and area."""
    box, area = sides(region, open), Lattice(region.space, 1, open=open).area(region)
    return "x".join(map(str, box)) if box else f"({region.volume} sites, area {area})"


def _starts(shadow: np.ndarray, is_open: bool) -> np.ndarray:
    """Mark where each stretch of a shadow begins."""
    return shadow & ~np.append(shadow[-1] and not is_open, shadow[:-1])


def _shadow(mask: np.ndarray, axis: int) -> np.ndarray:
    """Tell for each coordinate along the axis whether the region has a site there."""
    return np.isin(np.arange(mask.shape[axis]), np.nonzero(mask)[axis])
