"""The measurement of a boundary. The copies become ready one by one, so their seams wait in a queue."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.boundary import STATE, Boundary, add_to, chances, is_in_a
from entworm.kernels.compiler import inline, routine
from entworm.kernels.ends import integrated_gain
from entworm.kernels.hybrid.measure import add_by_charge
from entworm.kernels.hybrid.staples import Ring, count_bonds, summed_ratio
from entworm.kernels.hybrid.system import CHARGE, System
from entworm.kernels.lanes import WIDTH, double, lane, load, store, where
from entworm.kernels.lanes.memory import copy_record
from entworm.kernels.wiring import dimension
from entworm.statistics.by_charge import Window

OWNER, BOUNDARY, TOTAL = LABELS = range(3)


class Queue(NamedTuple):
    seams: System  # only the sites up to the staples, in a lane for each place in the queue
    labels: np.ndarray  # [the copy that is the OWNER, its BOUNDARY state, its TOTAL charge; place]
    gains: np.ndarray  # [column, place]: from ends.py, for the neutral fields
    present_gains: np.ndarray  # [column, copy]: the same for the copies as they are now. Worms do not change them
    ring: Ring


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
    s, columns = queue.seams, len(boundary.last)
    owners, state, charge = load(queue.labels, OWNER), load(queue.labels, BOUNDARY), load(queue.labels, TOTAL)
    leaves, joins = double(0), double(0)
    count_bonds(s, queue.ring)
    for column in range(columns):
        last, first = boundary.last[column], boundary.first[column]
        in_a = is_in_a(s, last, first)
        ratio = summed_ratio(s, queue.ring, last, first, in_a, load(queue.gains, column))
        chance = chances(boundary, state, in_a, ratio)
        leaves, joins = leaves + where(in_a, chance, 0), joins + where(in_a, 0, chance)
    add_to(tally.visits, state, owners, double(columns))
    for leaving, (tries, chance) in enumerate(((double(columns - state), joins), (double(state), leaves))):
        step = leaving * (columns + 1) + state
        add_to(tally.hybrid_ends_tries, step, owners, tries)
        add_to(tally.hybrid_ends_chance, step, owners, chance)
        add_to(tally.hybrid_ends_tries_charge, step, owners, tries * charge)
        add_to(tally.hybrid_ends_chance_charge, step, owners, chance * charge)
        for i in range(WIDTH):
            add_by_charge(window, lane(charge, i), (0, leaving, lane(state, i), lane(owners, i)), lane(tries, i))
            add_by_charge(window, lane(charge, i), (1, leaving, lane(state, i), lane(owners, i)), lane(chance, i))
