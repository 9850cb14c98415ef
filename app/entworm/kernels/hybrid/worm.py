"""The worms of all copies, which step together but start and end each at its own time.

A loop opens as if its head had come by removing a bond, and closes when it next comes to its tail in that way. Then
the weight of an open worm is that of a closed configuration, with one ρ² less at a head that came by adding. So fields,
clusters and flips need not wait for the worms. Measurements do: each copy works through the stages in turn, with
a number of worms in each that is drawn beforehand, and is measured when it has been through all of them.
"""

from typing import Any

import numpy as np

from entworm.kernels.compiler import inline, routine
from entworm.kernels.hybrid.gates import counted, passes
from entworm.kernels.hybrid.step import choose_way, goes_on_adding, refresh_radius
from entworm.kernels.hybrid.strings import meet_source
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
from entworm.kernels.stages import LOOPS, STRINGS
from entworm.kernels.wiring import dimension, place, rows, volume
from entworm.physics.slow_modes import LINES, SOURCE, WINDING

NOBODY = -1
CACHED = 30_000  # sites; a larger region does not stay in the processor's cache


@inline
def take_steps(s: System, most: int) -> int:
    """Until a copy has done the worms of its stage; returns the number of steps."""
    w, d = s.worms, dimension(s)
    head, tail, charge, left = load(w, HEAD), load(w, TAIL), load(w, CHARGE), load(w, LEFT)
    adding, outside, string = load(w, ADDING) > 0, load(w, OUTSIDE) > 0, tail == NOWHERE
    starts, reach, stride = load(w, STARTS), load(w, REACH), load(w, STRIDE)
    soft = (reach == volume(s)) & s.soft
    any_soft, any_string, gated, steps = any_of(soft), any_of(string), len(s.gates.of_site) > 0, 0
    far = any_of(reach > CACHED)
    while steps < most:
        steps += 1
        sums = records(s.bonds, place(head))
        bonds = sums[2 * d - 1]
        if any_soft:
            power = bonds + gather(s.monomers, place(2 * head + ARRIVING)) if len(s.monomers) else bonds
            refresh_radius(s, head, power - adding, soft)
        rho2 = gather(s.rho2, place(head))
        at_source = through = outside
        if any_string:
            adding, at_source, through, failed = meet_source(s, head, rho2, bonds, adding, string, outside, left)
            left -= failed
        else:
            adding = goes_on_adding(s, adding, rho2 * s.hop, bonds)

        way, y = choose_way(s, head, sums, adding)
        if far:  # otherwise the three arrays would wait for the memory one after the other
            prefetch(s.bonds, place(y) * RECORD)
            prefetch(s.rho2, place(y))
            prefetch(s.neighbours, rows(s, y) * RECORD)
        moves = (y < reach) & ~at_source
        moved = where(moves, (way == d - 1) - (way == 2 * d - 1), 0)
        if gated:
            moves &= passes(s, where(moved > 0, head, y), moved)
        back = where(way < d, way + d, way - d)
        change_bonds(s, where(adding, y, head), where(adding, back, way), adding, moves)
        charge += where(moves, moved, 0)
        head = where(moves, y, head)
        adding ^= ~(moves | through)  # a step that fails turns the head round

        outside ^= through
        adding &= ~outside
        ended = outside | (head == tail) & ~adding
        fresh = tail + where(tail + stride < starts, stride, stride - starts)
        if any_string:
            fresh = where(string, scaled(words(s.lane_rng), starts), fresh)
        head, tail = where(ended, fresh, head), where(ended & ~string, fresh, tail)
        left -= counted(s.gates, ended) if gated else ended
        if any_of(left == 0):
            break
    for row, values in ((HEAD, head), (TAIL, tail), (CHARGE, charge), (LEFT, left)):
        store(w, row, values)
    store(w, ADDING, adding)
    store(w, OUTSIDE, outside)
    return steps


@inline
def next_stage(s: System, stages: np.ndarray, copy: int) -> bool:
    """Give the copy its next worms. False if it has been through all the stages."""
    w = s.worms
    for index in range(w[STAGE, copy] + 1, len(stages)):
        stage = stages[index]
        count = int(stage.rate + uniform(s.rng)) if stage.kind in (LOOPS, STRINGS) else 0
        if count:
            w[STAGE, copy], w[LEFT, copy], w[STARTS, copy] = index, count, stage.starts
            w[REACH, copy], w[STRIDE, copy] = stage.reach if s.hop > 0 else 0, stage.stride
            w[HEAD, copy] = below(s.rng, stage.starts)
            w[TAIL, copy] = NOWHERE if stage.kind == STRINGS else w[HEAD, copy]
            w[OUTSIDE, copy] = stage.kind == STRINGS
            return True
    return False


@routine
def run_worms(s: System, stages: np.ndarray, cursor: Any, most: int) -> tuple[int, int]:
    """Go on with the round's steps, but take no more than `most`, and stop once a copy is ready to be measured.

    Returns that copy or NOBODY, and the steps taken. The caller `release`s the copy.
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
    """Send a copy that has been measured through its stages again, and note which of its slow modes have moved."""
    s.worms[STAGE, copy] = -1
    surplus = s.gates.worms[1, copy]  # a world line more was added, and one taken away
    for mode, now in (
        (WINDING, np.float64(s.worms[CHARGE, copy])),
        (SOURCE, np.float64(s.worms[MONOMERS, copy])),
        (LINES, surplus),
    ):
        s.moves[mode, copy] += now != s.marks[mode, copy]
        s.marks[mode, copy] = now
