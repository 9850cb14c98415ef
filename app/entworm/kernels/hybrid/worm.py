"""Whole worms. One may be left open when the work runs out, and goes on in the next call."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.hybrid.gates import count_worm, has_surplus
from entworm.kernels.hybrid.step import SOFT, add_rate, refresh_radius, step, total_rate
from entworm.kernels.hybrid.strings import close_string, open_string
from entworm.kernels.hybrid.system import ARRIVING, Site, System
from entworm.kernels.rng import below, uniform


@inline
def door_rate(s: System, tail: Site) -> float:
    """The flow between a closed configuration and its open twin. Any value is exact; this one wastes few tries."""
    return 1 + add_rate(s, tail)


@inline
def open_loop(s: System, x: Site) -> bool:
    return uniform(s.rng) * door_rate(s, x) < total_rate(s, x)


@inline
def close_loop(s: System, x: Site) -> bool:
    return uniform(s.rng) * total_rate(s, x) < door_rate(s, x)


@kernel
def run_worms(s: System, stage: Any, worm: Any, strings: bool, work: int) -> int:
    """Spend the stage's credit on worms, but take no more than `work` steps; return the steps taken."""
    head, tail, is_open, adding = worm.head, worm.tail, bool(worm.open), bool(worm.adding)
    reach, steps, charge = np.uint64(stage.reach), 0, 0
    soft = s.lam <= SOFT and stage.reach == len(s.sites)  # it doubles the time of a step, and pays for long worms
    while steps < work and (is_open or stage.credit >= 1 or has_surplus(s)):
        if not is_open:
            steps += 1
            counted = count_worm(s)
            stage.credit -= counted
            stage.tries += counted
            head = tail = np.uint64(below(s.rng, stage.starts))
            is_open = open_string(s, head) if strings else open_loop(s, head)
            # As if the head had just arrived: by adding, in proportion to the bonds that it could have added.
            adding = uniform(s.rng) * total_rate(s, head) < s.sites[head].arrivals
        while is_open and steps < work:
            steps += 1
            if soft and (strings or head != tail):  # a loop's weight holds the door_rate of its tail
                # A head that came by removing a bond is here in proportion to its rate of adding one: one more ρ².
                departures = s.sites[head].arrivals + s.monomers[head, ARRIVING] - 1
                refresh_radius(s, head, departures + (not adding))
            head, adding, moved = step(s, head, adding, reach)
            charge += moved
            is_open = not (close_string(s, head) if strings else head == tail and close_loop(s, head))
    worm.head, worm.tail, worm.open, worm.adding = head, tail, is_open, adding
    s.charge[0] += charge
    return steps
