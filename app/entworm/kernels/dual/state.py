"""The arrays that the dual kernels work on: the variables of the paper's eq:onfluxreppartf."""

from typing import Any, NamedTuple

import numpy as np

# Rows of Config.bonds and Config.pairs. Row f ≥ 2 of both belongs to the neutral field f.
CHARGED = 0
LOOPS = 1  # In bonds, this row holds the paper's l and q.
TOTAL = 1  # In pairs, it holds the sum of the other rows.

CUT = -1  # in Config.neighbours: a link that no worm may cross


class Config(NamedTuple):
    """This holds a configuration and the numbers that weigh it. A monomer is kept as a link with one end, in slot d."""

    # [row, site, slot]. Slots below d are the forward links, and there the rows are k, l, χ³ ... χᴺ.
    bonds: np.ndarray  # Slot d is the site's monomers, and there they are p, q, n³ ... nᴺ.
    # [row, site]: half the argument of the site's weight W for that row, or half their sum in row TOTAL.
    pairs: np.ndarray  # A worm's head and tail each count as one more field.
    flux: np.ndarray  # [slot]: the sum of k over the lattice
    neighbours: np.ndarray  # [site, way], as in Lattice.neighbours
    couplings: np.ndarray  # [row, slot]: κ, and the source in slot d
    pair_factors: np.ndarray  # see weights.pair_factors
    fugacity: np.ndarray  # [field, way]: exp(±μ) for a charged field's step in time, otherwise 1
    scales: np.ndarray  # what a monomer adds to φ¹ ... φᴺ, then what a unit of flux adds to the winding


HEAD, HEAD_FIELD, TAIL, TAIL_FIELD, ORIGIN, OPEN = range(6)


class Worm(NamedTuple):
    """A *bin* is a channel and a separation of head and tail, numbered channel · sites + separation."""

    ends: np.ndarray  # HEAD ... OPEN; the worm can end when its head is on TAIL or on ORIGIN
    inverse_c: np.ndarray  # [bin]: 1/c for the weights c of eq:zgen; the last entry belongs to Z
    boost: np.ndarray  # [0]: what a visit multiplies 1/c by; 1 once c is frozen
    channel: np.ndarray  # [tail field, head field]
    sourced: np.ndarray  # the fields with a source
    keys: np.ndarray  # [site]: its place in a lattice of twice the extents, where differences do not wrap
    separations: np.ndarray  # [difference of keys + half the length]
    tail_slots: np.ndarray  # [site]: where Tallies.by_tail starts for a tail there
    head_slots: np.ndarray  # [separation]: its offset from there


# Checkpoints hold these two records as rows of integers, so the order of their fields must stay.
CURSOR = np.dtype(
    [
        ("state", np.int64),  # how many seam columns are in A
        ("in_a", np.int64),  # whether the column that this update tries to move is in A now
        ("started_in_a", np.int64),
        ("node", np.int64),  # how far along the chain the update has come
        ("length", np.int64),  # the number of stages in the chain
        ("inside", np.int64),  # whether a worm is on its way round a plaquette
        ("site", np.int64),  # the site of that worm's head
        ("way", np.int64),  # the spatial way of its plaquette
        ("ways", np.int64),  # the number of ways that it could have taken
        ("position", np.int64),  # the number of sides behind the head
        ("steps", np.int64),  # those of this plaquette update
        ("last_end", np.int64),  # the end of the leg that the boundary touched last
    ]
)
STAGE = np.dtype([(name, np.int32) for name in ("sector", "source", "target", "shift", "source_pairs", "target_pairs")])


class Snake(NamedTuple):
    """A boundary update is a random walk along a chain of stages. Stage i lies between the nodes i and i + 1."""

    cursor: Any  # one CURSOR
    stages: np.ndarray  # [stage]: a STAGE
    ways: np.ndarray  # the first cursor.ways are the spatial ways that a plaquette may take
    last: np.ndarray  # [column, replica], as in Lattice.seam
    first: np.ndarray
    spare: np.ndarray  # [replica]: scratch space for drawing up a chain
    saved: np.ndarray  # [end of the seam link, replica, way, row, slot]: see undo.py; slot d holds the pairs
    patience: np.ndarray  # [0]: the steps after which a plaquette update is rejected
    shares: np.ndarray  # the probability of each kind of update


# This is a tallies.DualTally. Its arrays are flat, but by_tail has a row for each channel. Unused ones are empty.
Tallies = Any
