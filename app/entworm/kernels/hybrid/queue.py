"""The measurement of a boundary. The copies become ready one by one, so their seams wait in a queue."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.boundary import STATE, Boundary, add_to, chances, is_in_a
from entworm.kernels.compiler import inline, kernel
from entworm.kernels.hybrid.measure import add_by_charge
from entworm.kernels.hybrid.staples import Ring, count_bonds, summed_ratio
from entworm.kernels.hybrid.system import CHARGE, System
from entworm.kernels.lanes import WIDTH, double, lane, load, where
from entworm.kernels.lanes.memory import copy_record
from entworm.kernels.wiring import components, dimension
from entworm.statistics.by_charge import Window

OWNER, BOUNDARY, TOTAL = LABELS = range(3)


class Queue(NamedTuple):
    seams: System  # only the sites up to the staples, in a lane for each place in the queue
    labels: np.ndarray  # [the copy that is the OWNER, its BOUNDARY state, its TOTAL charge; place]
    ring: Ring


@inline
def enqueue(s: System, boundary: Boundary, copy: int, queue: Queue, place: int) -> None:
    kept, d, theirs, ours = queue.seams, dimension(s), np.uint64(copy), np.uint64(place)
    for site in range(len(kept.rho2)):
        x = np.uint64(site)
        copy_record(s.bonds, site * WIDTH + copy, kept.bonds, site * WIDTH + place)
        kept.rho2[x, ours] = s.rho2[x, theirs]
    for site in range(s.ends):
        x, source, target = np.uint64(site), np.uint64(site * WIDTH + copy), np.uint64(site * WIDTH + place)
        for i in range(components(s)):
            kept.field[x, i, ours] = s.field[x, i, theirs]
        for way in (d - 1, 2 * d - 1):
            kept.neighbours[target, way] = s.neighbours[source, way]
    labels = queue.labels
    labels[OWNER, place], labels[BOUNDARY, place] = copy, boundary.walk[STATE, copy]
    labels[TOTAL, place] = s.worms[CHARGE, copy]


@kernel
def measure_queue(queue: Queue, boundary: Boundary, tally: Any, window: Window) -> None:
    s, columns = queue.seams, len(boundary.last)
    owners, state, charge = load(queue.labels, OWNER), load(queue.labels, BOUNDARY), load(queue.labels, TOTAL)
    leaves, joins = double(0), double(0)
    count_bonds(s, queue.ring)
    for column in range(columns):
        last, first = boundary.last[column], boundary.first[column]
        in_a = is_in_a(s, last, first)
        chance = chances(boundary, state, in_a, summed_ratio(s, queue.ring, last, first, in_a))
        leaves, joins = leaves + where(in_a, chance, 0), joins + where(in_a, 0, chance)
    add_to(tally.visits, state, owners, double(columns))
    for leaving, (tries, chance) in enumerate(((double(columns - state), joins), (double(state), leaves))):
        step = leaving * (columns + 1) + state
        add_to(tally.summed_tries, step, owners, tries)
        add_to(tally.summed_chance, step, owners, chance)
        add_to(tally.summed_tries_charge, step, owners, tries * charge)
        add_to(tally.summed_chance_charge, step, owners, chance * charge)
        for i in range(WIDTH):
            add_by_charge(window, lane(charge, i), (0, leaving, lane(state, i), lane(owners, i)), lane(tries, i))
            add_by_charge(window, lane(charge, i), (1, leaving, lane(state, i), lane(owners, i)), lane(chance, i))
