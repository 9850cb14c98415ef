"""How the replicas of a point are tied to each other, for the global rotations and shifts."""

import numpy as np

from entworm.kernels.global_moves.replicas import JUNCTION, ROWS, Replicas
from entworm.physics.gluing import replica_groups
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import LOOSE
from entworm.sampling.fast.site_order import SiteOrder


def replicas_of(point: Point, order: SiteOrder, neighbours: np.ndarray, components: int) -> Replicas:
    """Describe the replicas to the kernels. The sites of `neighbours` are numbered as in `order`."""
    r, volume = point.replicas, point.lattice.sites
    sites = np.argsort(order.replica, kind="stable").astype(np.uint32).reshape(r, -1)
    ends = np.nonzero(neighbours[:volume] == volume)[0].astype(np.uint32)
    edges = ends[np.argsort(order.replica[ends], kind="stable")].reshape(r, -1)
    links, junctions = _junctions(point)
    sums = np.zeros((max(r, len(junctions)), ROWS, COPIES))
    return Replicas(sites, edges, order.number[links], junctions, _groups(point), np.zeros((2, components)), sums)


def _junctions(point: Point) -> tuple[np.ndarray, np.ndarray]:
    """List the links between two replicas at either end of the leg, and the junctions that they are sorted into."""
    r, nt = point.replicas, point.nt
    before, after = point.successors(point.leg.base), point.successors(point.leg.region)
    end, column, j = np.nonzero([before != np.arange(r), (after != np.arange(r)) & (after != before)])
    k = np.stack([before, after])[end, column, j]
    links = np.stack([(column * r + j + 1) * nt - 1, (column * r + k) * nt], axis=1)
    pairs, counts = np.unique(j * r + k, return_counts=True)
    junctions = np.fromiter(
        zip(pairs // r, pairs % r, counts.cumsum() - counts, counts.cumsum(), strict=True), JUNCTION
    )
    return links[np.argsort(j * r + k, kind="stable")], junctions


def _groups(point: Point) -> np.ndarray:
    """List the groups that move together: each replica alone, those that the fixed columns tie, and all of them."""
    r, table = point.replicas, point.successors(point.leg.base)
    numbers = [np.arange(r), replica_groups(table), replica_groups(table, LOOSE), np.zeros(r, int)]
    return np.array(list(dict.fromkeys(tuple(each == number) for each in numbers for number in np.unique(each))))
