"""What the tables say of a region's geometry. None of it depends on where the region lies."""

import math
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from entworm.physics.region import Region

IRREGULAR = "irregular"


@lru_cache(maxsize=4096)
def sides(region: Region) -> tuple[int, ...] | None:
    """If the region is one box, which may wrap."""
    mask, found = region.mask, []
    for axis in range(mask.ndim):
        shadow = np.moveaxis(mask, axis, 0).reshape(mask.shape[axis], -1).any(axis=1)
        if (shadow & ~np.roll(shadow, 1)).sum() > 1:
            return None
        found.append(int(shadow.sum()))
    return tuple(found) if math.prod(found) == region.volume else None


def bounded_sides(region: Region) -> list[int]:
    """Those of a box that do not go all the way round the lattice."""
    return [side for side, extent in zip(sides(region) or (), region.space, strict=False) if side < extent]


@lru_cache(maxsize=4096)
def is_ball(region: Region) -> bool:
    """Whether it holds just the sites within some distance of its centroid."""
    mask = region.mask
    for axis in range(mask.ndim):
        shadow = np.moveaxis(mask, axis, 0).reshape(mask.shape[axis], -1).any(axis=1)
        mask = np.roll(mask, -int((shadow & ~np.roll(shadow, 1)).argmax()), axis)  # so that it does not wrap
    sites = np.argwhere(mask)
    center = sites.mean(axis=0)
    radius = np.linalg.norm(sites - center, axis=1).max()
    on_grid = np.allclose(2 * center, np.round(2 * center))  # or else any three sites in a corner would be a disc
    return on_grid and Region.of(region.space, {"center": center, "radius": radius}).volume == region.volume


def radius(region: Region) -> float:
    """Of a round ball with the region's volume."""
    d = len(region.space)
    return (region.volume * math.gamma(d / 2 + 1)) ** (1 / d) / math.sqrt(math.pi)


def shape(region: Region) -> str:
    """The same for similar boxes: 1x1 for squares, 2x1, and Lx1 for slabs. Equal extents may be exchanged."""
    if not (box := sides(region)):
        return ("disc" if len(region.space) == 2 else "ball") if is_ball(region) else IRREGULAR
    unit = math.gcd(*bounded_sides(region))
    pairs = list(zip(box, region.space, strict=True))
    queues = {extent: sorted(side for side, its in pairs if its == extent) for extent in region.space}
    turned = ((queues[extent].pop(), extent) for extent in region.space)
    return "x".join(str(side // unit) if side < extent else "L" for side, extent in turned)


def size(region: Region) -> float:
    """The geometric mean of a box's bounded sides. For any other region, the side of a cube of its volume."""
    if bounded := bounded_sides(region):
        return math.prod(bounded) ** (1 / len(bounded))
    return region.volume ** (1 / len(region.space))


def outline(region: Region) -> str:
    """A box by its sides, and any other region by its volume and area."""
    box = sides(region)
    return "x".join(map(str, box)) if box else f"({region.volume} sites, area {region.area})"


def distance(one: Region, other: Region, open: tuple[int, ...] = ()) -> float:
    """Between the nearest two sites, the short way round. It is 1 for regions that touch."""
    tree = KDTree(np.argwhere(one.mask), boxsize=[n * (1 + (axis in open)) for axis, n in enumerate(one.space)])
    return float(tree.query(np.argwhere(other.mask))[0].min())
