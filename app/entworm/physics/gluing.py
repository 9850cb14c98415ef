"""Which permutation of the replicas each column carries. A region A is the case of the cycle."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from entworm.physics import bounds
from entworm.physics.region import Region

Order = tuple[int, ...]
"""The end of replica j joins the start of replica order[j]. Both count from 1, as in a job."""

MOST_PIECES = 200
HINT = "takes a list of regions with their orders, like [{region: [{at: [0], size: [4]}], order: [2, 1, 3]}]"


class Piece(NamedTuple):
    region: Region
    order: Order

    def __str__(self) -> str:
        return f"[{' '.join(map(str, self.order))}] on {self.region}"


Glue = tuple[Piece, ...]
"""Its regions share no site. All other columns close on themselves."""


def cycle(replicas: int, step: int = 1) -> Order:
    """Step 0 gives the identity, and -1 the inverse."""
    return tuple((j + step) % replicas + 1 for j in range(replicas))


def order_of(given: Any) -> Order:
    if not bounds.is_list(given):
        raise ValueError("an order is a list of the replicas' numbers, like [2, 1, 3]")
    order = tuple(map(bounds.REPLICAS, given))
    if sorted(order) != list(range(1, len(order) + 1)):
        raise ValueError(f"the order {list(order)} must name each of the replicas 1 to {len(order)} once")
    return order


def spelled(given: Any) -> list[tuple[Any, Order]]:
    """The shape and order of each piece, from a list of them or from the text that results have."""
    if isinstance(given, str):
        found = [re.fullmatch(r"\[([\d ]+)\] on (.+)", word.strip()) for word in given.split(";")]
        given = [piece and {"region": piece[2], "order": list(map(int, piece[1].split()))} for piece in found]
    given = [given] if isinstance(given, Mapping | Piece) else given
    pieces = [each._asdict() if isinstance(each, Piece) else each for each in given] if bounds.is_list(given) else []
    if not pieces or any(not isinstance(piece, Mapping) or piece.keys() != {"region", "order"} for piece in pieces):
        raise ValueError(HINT)
    return [(piece["region"], order_of(piece["order"])) for piece in pieces]


def glue_of(pieces: list[Piece]) -> Glue:
    """The one spelling of a gluing: a piece for each order but the identity."""
    regions: dict[Order, Region] = {}
    for region, order in pieces:
        if len(order) != len(pieces[0].order):
            raise ValueError("the orders differ in length; each must name all the replicas")
        if shared := next(filter(None, (region & taken for taken in regions.values())), None):
            raise ValueError(f"two regions overlap in the sites {shared}; a column takes only one order")
        regions[order] = regions.get(order, region) | region
        if len(regions) > MOST_PIECES:
            raise ValueError(f"has more than {MOST_PIECES} different orders")
    kept = (order for order in sorted(regions) if regions[order] and order != cycle(len(order), 0))
    return tuple(Piece(regions[order], order) for order in kept)


def text(glue: Glue) -> str:
    return "; ".join(map(str, glue))


def successors(glue: Glue, columns: int, replicas: int) -> np.ndarray:
    """[column, replica], counted from 0. A later piece covers an earlier one."""
    table = np.tile(np.arange(replicas, dtype=np.uint8), (columns, 1))
    for region, order in glue:
        table[region.columns] = np.subtract(order, 1)
    return table


def rings(old: Order, new: Order) -> Iterator[list[int]]:
    """The cycles in which two orders differ, counted from 0. Each replica takes over the next one's successor."""
    left = [j for j in range(len(old)) if old[j] != new[j]]
    while left:
        ring = [left[0]]
        while (following := old.index(new[ring[-1]])) != ring[0]:
            ring.append(following)
        left = [j for j in left if j not in ring]
        yield ring


def way_between(old: Order, new: Order) -> Iterator[tuple[Order, Order]]:
    """Steps of one ring each, which is what a flip can change."""
    for ring in list(rings(old, new)):
        after = tuple(new[j] if j in ring else old[j] for j in range(len(old)))
        yield old, after
        old = after


def families(table: np.ndarray, loose: int = 0) -> np.ndarray:
    """A number for each replica of a table of successors, shared by those that more than `loose` links tie together."""
    r = table.shape[1]
    links = np.array([np.bincount(table[:, j], minlength=r) for j in range(r)])
    tied = (links > loose) | (loose < links.T) | np.eye(r, dtype=bool)
    return np.unique(np.linalg.matrix_power(tied, r).argmax(axis=1), return_inverse=True)[1]
