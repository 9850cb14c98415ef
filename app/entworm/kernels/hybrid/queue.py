"""The measurement of a boundary. The copies become ready one by one, so their seams wait in a queue."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.bennett import add_chance, add_pair, count_visit
from entworm.kernels.boundary import STATE, Boundary, is_in_a
from entworm.kernels.compiler import inline, routine
from entworm.kernels.ends import integrated_gain
from entworm.kernels.hybrid.measure import add_by_charge
from entworm.kernels.hybrid.staples import StapleTables, count_bonds, summed_ratio
from entworm.kernels.hybrid.system import CHARGE, System
from entworm.kernels.lanes import WIDTH, double, lane, load, store
from entworm.kernels.lanes.memory import copy_record
from entworm.kernels.wiring import dimension
from entworm.statistics.by_charge import Window

OWNER, BOUNDARY, TOTAL = LABELS = range(3)


class Queue(NamedTuple):
    seams: System  # the sites up to the staples, with a lane for each place in the queue
    labels: np.ndarray  # [the copy that is the OWNER, its BOUNDARY state, its TOTAL charge; place]
    gains: np.ndarray  # [column, place]: the neutral fields' gain in A, from ends.py
    present_gains: np.ndarray  # [column, copy]: the same for the copies as they are now, which no worm changes
    tables: StapleTables


@routine
def integrate_ends(s: System, boundary: Boundary, queue: Queue) -> None:
    """Bring `present_gains` up to date, after the neutral fields have changed."""
    for column in range(len(boundary.last)):
        store(queue.present_gains, column, integrated_gain(s, boundary, column, False))


@inline
def enqueue(s: System, boundary: Boundary, copy: int, queue: Queue, place: int) -> None:
    kept, d, theirs, ours = queue.seams, dimension(s), np.uint64(copy), np.uint64(place)
    for site in range(len(kept.rho2)):
        x = np.uint64(site)
        copy_record(s.bonds, site * WIDTH + copy, kept.bonds, site * WIDTH + place)
        kept.rho2[x, ours] = s.rho2[x, theirs]
    for site in range(s.ends):
        source, target = np.uint64(site * WIDTH + copy), np.uint64(site * WIDTH + place)
        for way in (d - 1, 2 * d - 1):
            kept.neighbours[target, way] = s.neighbours[source, way]
    for column in range(len(boundary.last)):
        queue.gains[column, ours] = queue.present_gains[column, theirs]
    labels = queue.labels
    labels[OWNER, place], labels[BOUNDARY, place] = copy, boundary.walk[STATE, copy]
    labels[TOTAL, place] = s.worms[CHARGE, copy]


@routine
def measure_queue(queue: Queue, boundary: Boundary, tally: Any, window: Window) -> None:
    """Add Bennett's sums of a full queue to the tally, and also their products with the total charge."""
    s, chances = queue.seams, (double(0), double(0))
    owners, state, charge = load(queue.labels, OWNER), load(queue.labels, BOUNDARY), load(queue.labels, TOTAL)
    count_bonds(s, queue.tables)
    for column in range(len(boundary.last)):
        last, first = boundary.last[column], boundary.first[column]
        in_a = is_in_a(s, last, first)
        ratio = summed_ratio(s, queue.tables, last, first, in_a, load(queue.gains, column))
        chances = add_chance(chances, boundary, state, in_a, ratio)
    tries = count_visit(boundary, state, owners, tally)
    add_pair(tally.hybrid_ends_tries, state, owners, tries)
    add_pair(tally.hybrid_ends_chance, state, owners, chances)
    add_pair(tally.hybrid_ends_tries_charge, state, owners, (tries[0] * charge, tries[1] * charge))
    add_pair(tally.hybrid_ends_chance_charge, state, owners, (chances[0] * charge, chances[1] * charge))
    for leaving in range(2):
        for i in range(WIDTH):
            its_state, owner = lane(state, i), lane(owners, i)
            add_by_charge(window, lane(charge, i), (0, leaving, its_state, owner), lane(tries[leaving], i))
            add_by_charge(window, lane(charge, i), (1, leaving, its_state, owner), lane(chances[leaving], i))
