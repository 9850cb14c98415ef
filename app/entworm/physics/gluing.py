"""Gluings: which permutation of the replicas joins their ends in time, in each column.

In the paper, the columns of region A have the cyclic permutation, and all others the identity.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from entworm.physics import bounds
from entworm.physics.region import Region

Order = tuple[int, ...]
"""An order is a permutation: the end of replica j joins the start of order[j]. Both count from 1, as in a job."""

MOST_PIECES = 200
HINT = "takes a list of regions with their orders, like [{region: [{at: [0], size: [4]}], order: [2, 1, 3]}]"


class Piece(NamedTuple):
    region: Region
    order: Order

    def __str__(self) -> str:
        return f"[{' '.join(map(str, self.order))}] on {self.region}"


Glue = tuple[Piece, ...]
"""The pieces of a gluing share no site. In all other columns each replica closes on itself."""


def cycle(replicas: int, step: int = 1) -> Order:
    """Give the cyclic permutation. Step 0 gives the identity, and -1 the inverse."""
    return tuple((j + step) % replicas + 1 for j in range(replicas))


def order_of(given: Any) -> Order:
    if not bounds.is_list(given):
        raise ValueError("an order is a list of the replicas' numbers, like [2, 1, 3]")
    order = tuple(map(bounds.REPLICAS, given))
    if sorted(order) != list(range(1, len(order) + 1)):
        raise ValueError(f"the order {list(order)} must name each of the replicas 1 to {len(order)} once")
    return order


def spelled(given: Any) -> list[tuple[Any, Order]]:
    """Read the shape and order of each piece, from a list of them or from the text that results have."""
    if isinstance(given, str):
        given = [_piece_from_text(word) for word in given.split(";")]
    elif isinstance(given, Mapping | Piece):
        given = [given]
    pieces = [each._asdict() if isinstance(each, Piece) else each for each in given] if bounds.is_list(given) else []
    if not pieces or any(not isinstance(piece, Mapping) or piece.keys() != {"region", "order"} for piece in pieces):
        raise ValueError(HINT)
    return [(piece["region"], order_of(piece["order"])) for piece in pieces]


def _piece_from_text(word: str) -> dict[str, Any]:
    if not (found := re.fullmatch(r"\[([\d ]+)\] on (.+)", word.strip())):
        raise ValueError(HINT)
    return {"region": found[2], "order": list(map(int, found[1].split()))}


def glue_of(pieces: list[Piece]) -> Glue:
    """Bring a gluing into its standard form, which has one piece for each order but the identity."""
    regions: dict[Order, Region] = {}
    for region, order in pieces:
        if len(order) != len(pieces[0].order):
            raise ValueError("the orders differ in length; each must name all the replicas")
        for taken in regions.values():
            if shared := region & taken:
                raise ValueError(f"two regions overlap in the sites {shared}; a column takes only one order")
        regions[order] = regions.get(order, region) | region
        if len(regions) > MOST_PIECES:
            raise ValueError(f"has more than {MOST_PIECES} different orders")
    kept = (order for order in sorted(regions) if regions[order] and order != cycle(len(order), 0))
    return tuple(Piece(regions[order], order) for order in kept)


def text(glue: Glue) -> str:
    return "; ".join(map(str, glue))


def successors(glue: Glue, columns: int, replicas: int) -> np.ndarray:
    """Tabulate the replica that follows each [column, replica], from 0. Here pieces may overlap, and the later wins."""
    table = np.tile(np.arange(replicas, dtype=np.uint8), (columns, 1))
    for region, order in glue:
        table[region.columns] = np.subtract(order, 1)
    return table


def differing_cycles(old: Order, new: Order) -> Iterator[list[int]]:
    """List the cycles by which two orders differ, as places from 0. Each replica gets the next one's successor."""
    left = [j for j in range(len(old)) if old[j] != new[j]]
    while left:
        members = [left[0]]
        while (following := old.index(new[members[-1]])) != members[0]:
            members.append(following)
        left = [j for j in left if j not in members]
        yield members


def way_between(old: Order, new: Order) -> Iterator[tuple[Order, Order]]:
    """Go from one order to another in steps (before, after) of one cycle each, which is what a flip can change."""
    before = old
    for members in differing_cycles(old, new):
        after = tuple(new[j] if j in members else before[j] for j in range(len(old)))
        yield before, after
        before = after


def replica_groups(table: np.ndarray, loose: int = 0) -> np.ndarray:
    """Number the connected groups of replicas. Two are tied if more than `loose` columns lead from one to the other."""
    r = table.shape[1]
    links = np.array([np.bincount(table[:, j], minlength=r) for j in range(r)])
    linked = (np.maximum(links, links.T) > loose) | np.eye(r, dtype=bool)
    return np.unique(np.linalg.matrix_power(linked, r).argmax(axis=1), return_inverse=True)[1]
