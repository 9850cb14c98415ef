"""The worms of all copies, which step together but start and end each at its own time.

The worm is lifted (see step.py), so its state includes whether the head came by adding a bond or by removing one.
An open worm has the weight of system.py, with one ρ² for each arrival at a site. That is multiplied by the constant
`s.hop` if the head came by removing, and by (bonds that arrive at the head)/ρ² if it came by adding. A closed
configuration is thus the state with the head on the tail after a removal, and there a worm starts and ends. Local
updates, clusters and flips keep this extended weight, so they need not wait for the worms.

A whole worm keeps the distribution wherever its tail is, so the tails may follow a fixed stride. A copy is measured
after a number of worms in each stage that is drawn beforehand. Counting steps would favour the ends of long worms.
"""

from typing import Any

import numpy as np

from entworm.kernels.compiler import inline, routine
from entworm.kernels.hybrid.counters import count_ended_worms, count_flux_if_allowed
from entworm.kernels.hybrid.monomers import meet_source
from entworm.kernels.hybrid.step import choose_way, goes_on_adding, refresh_radius
from entworm.kernels.hybrid.system import (
    ADDING,
    ARRIVING,
    CHARGE,
    HEAD,
    LEFT,
    MONOMERS,
    NOWHERE,
    OUTSIDE,
    REACH,
    STAGE,
    STARTS,
    STRIDE,
    TAIL,
    System,
    change_bonds,
)
from entworm.kernels.lanes import (
    RECORD,
    WIDTH,
    any_of,
    gather,
    lane,
    load,
    prefetch,
    records,
    scaled,
    store,
    where,
    words,
)
from entworm.kernels.rng import below, uniform
from entworm.kernels.stages import MONOMER_WORMS, WORMS
from entworm.kernels.wiring import dimension, place, rows, volume
from entworm.physics.slow_modes import LINES, SOURCE, WINDING

NOBODY = -1
CACHED = 30_000  # More sites than this do not stay in the processor's cache.


@inline
def take_steps(s: System, most: int) -> int:
    """Step all heads until some copy has done the worms of its stage, or `most` times. Return the number of steps."""
    w, d = s.worms, dimension(s)
    head, tail, charge, left = load(w, HEAD), load(w, TAIL), load(w, CHARGE), load(w, LEFT)
    adding, outside, monomer_worm = load(w, ADDING) > 0, load(w, OUTSIDE) > 0, tail == NOWHERE
    starts, reach, stride = load(w, STARTS), load(w, REACH), load(w, STRIDE)
    redraws = (reach == volume(s)) & s.redraws_rho  # It is slow, and pays only where a worm can add a world line.
    any_redraw, any_monomer_worm = any_of(redraws), any_of(monomer_worm)
    counting, far, steps = len(s.counters.of_site) > 0, any_of(reach > CACHED), 0
    while steps < most:
        steps += 1
        sums = records(s.bonds, place(head))
        bonds = sums[2 * d - 1]
        if any_redraw:
            power = bonds + gather(s.monomers, place(2 * head + ARRIVING)) if len(s.monomers) else bonds
            refresh_radius(s, head, power - adding, redraws)
        rho2 = gather(s.rho2, place(head))
        tries_jump = jumps = monomer_worm  # A jump, to or from the source, is for monomer worms: see `meet_source`.
        if any_monomer_worm:
            adding, tries_jump, jumps, failed = meet_source(s, head, rho2, bonds, adding, monomer_worm, outside, left)
            left -= failed
        else:
            adding = goes_on_adding(s, adding, rho2 * s.hop, bonds)

        way, y = choose_way(s, head, sums, adding)
        if far:  # Otherwise the three arrays would wait for the memory one after the other.
            prefetch(s.bonds, place(y) * RECORD)
            prefetch(s.rho2, place(y))
            prefetch(s.neighbours, rows(s, y) * RECORD)
        hops = (y < reach) & ~tries_jump
        # Adding a bond to y and removing one from y both carry a unit of charge to y.
        flux = where(hops, (way == d - 1) - (way == 2 * d - 1), 0)
        if counting:
            hops &= count_flux_if_allowed(s, where(flux > 0, head, y), flux)
        back = where(way < d, way + d, way - d)
        change_bonds(s, where(adding, y, head), where(adding, back, way), adding, hops)
        charge += where(hops, flux, 0)
        head = where(hops, y, head)
        adding ^= ~(hops | jumps)  # A step that fails turns the head round.

        outside ^= jumps  # A monomer worm is outside while its head is on the source.
        adding &= ~outside
        ended = outside | (head == tail) & ~adding
        fresh = tail + where(tail + stride < starts, stride, stride - starts)
        if any_monomer_worm:
            fresh = where(monomer_worm, scaled(words(s.lane_rng), starts), fresh)
        head, tail = where(ended, fresh, head), where(ended & ~monomer_worm, fresh, tail)
        left -= count_ended_worms(s.counters, ended) if counting else ended
        if any_of(left == 0):
            break
    for row, values in ((HEAD, head), (TAIL, tail), (CHARGE, charge), (LEFT, left)):
        store(w, row, values)
    store(w, ADDING, adding)
    store(w, OUTSIDE, outside)
    return steps


@inline
def next_stage(s: System, stages: np.ndarray, copy: int) -> bool:
    """Give the copy the worms of its next stage. Return False if it has been through all the stages."""
    w = s.worms
    for index in range(w[STAGE, copy] + 1, len(stages)):
        stage = stages[index]
        count = int(stage.rate + uniform(s.rng)) if stage.kind in WORMS else 0
        if count:
            w[STAGE, copy], w[LEFT, copy], w[STARTS, copy] = index, count, stage.starts
            # At κ = 0 a head would still choose a way, so a reach of 0 makes every hop fail.
            w[REACH, copy], w[STRIDE, copy] = stage.reach if s.hop > 0 else 0, stage.stride
            w[HEAD, copy] = below(s.rng, stage.starts)
            w[TAIL, copy] = NOWHERE if stage.kind == MONOMER_WORMS else w[HEAD, copy]
            w[OUTSIDE, copy] = stage.kind == MONOMER_WORMS
            return True
    return False


@routine
def run_worms(s: System, stages: np.ndarray, cursor: Any, most: int) -> tuple[int, int]:
    """Go on with the iteration's steps, but take no more than `most`, and stop once a copy is ready to be measured.

    Return that copy or NOBODY, and the steps taken. The caller must `release` the copy.
    """
    steps, w = 0, s.worms
    while True:
        for copy in range(WIDTH):
            if w[LEFT, copy] == 0 and not next_stage(s, stages, copy):
                w[STAGE, copy] = len(stages)
                return copy, steps
        room = min(most - steps, cursor.steps - cursor.taken)
        if room <= 0:
            return NOBODY, steps
        before = load(w, LEFT)
        taken = take_steps(s, room)
        steps += taken
        cursor.taken += taken
        for copy in range(WIDTH):
            stage = stages[np.uint32(w[STAGE, copy])]
            stage.work += taken
            stage.tries += lane(before, copy) - w[LEFT, copy]


@inline
def release(s: System, copy: int) -> None:
    """Send a copy that has been measured through its stages again, and count the slow modes that have moved."""
    s.worms[STAGE, copy] = -1
    ended_above_q = s.counters.worms[1, copy]  # This grows when a world line has come and gone.
    for mode, now in (
        (WINDING, np.float64(s.worms[CHARGE, copy])),
        (SOURCE, np.float64(s.worms[MONOMERS, copy])),
        (LINES, ended_above_q),
    ):
        s.moves[mode, copy] += now != s.marks[mode, copy]
        s.marks[mode, copy] = now
