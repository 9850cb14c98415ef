"""The ends of a monomer worm, which runs from one monomer to another, as a charged source allows.

To its head the source is one more neighbour. A bond to the source is a leaving monomer, and one from it is an arriving
monomer. The worm opens with a step from the source to a random site, and ends with a step back.
"""

import math

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.step import goes_on_adding
from entworm.kernels.hybrid.system import ARRIVING, LEAVING, MONOMERS, System
from entworm.kernels.lanes import (
    Lanes,
    any_of,
    exp,
    fine_uniforms,
    gather,
    load,
    minimum,
    scatter,
    store,
    to_int32,
    uniforms,
    where,
)
from entworm.kernels.wiring import place

BATCH = 32  # So many tries to open a worm are made in one step, where they would nearly all fail.
WEAK = 0.01  # They do below this charged source.


@inline
def meet_source(
    s: System, x: Lanes, rho2: Lanes, bonds: Lanes, adding: Lanes, monomer_worm: Lanes, outside: Lanes, left: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Choose between adding and removing, and take the step if it is one to or from the source.

    Return that choice, the copies that tried such a step, those that took it, and how many tries failed before it.
    """
    half, u = where(monomer_worm, s.source[-1] / 2, 0 * rho2), fine_uniforms(s.lane_rng)
    arriving = where(monomer_worm, gather(s.monomers, place(2 * x + ARRIVING)), 0)
    leaving = gather(s.monomers, place(2 * x + LEAVING))
    adding = goes_on_adding(s, adding, rho2 * (s.hop + half), bonds + arriving)

    exits = where(adding, u * (s.hop + half) < half, u * (bonds + arriving) < arriving)
    adding = where(outside, u < 0.5, adding)
    passed = where(outside, where(adding, 2 * u < half, leaving > 0), exits)
    # With no monomer to remove, the tries differ in nothing, and the first one to pass can be drawn at once.
    chance = s.source[-1] / 4
    batched = outside & (load(s.worms, MONOMERS) == 0) & (4 * chance < WEAK)
    tries = where(batched, minimum(left, BATCH), 1)
    passed |= batched & (u < chance * tries)
    if not any_of(passed):
        return adding, outside, passed, tries - 1

    failed = to_int32(minimum(u / chance, tries - 1))
    if any_of(batched & passed):
        passed &= ~batched | (uniforms(s.lane_rng) <= exp(failed * math.log1p(-chance)))
    passed &= outside | (uniforms(s.lane_rng) * where(adding, leaving + 1, half) < 1)
    places = place(2 * x + where(adding ^ outside, LEAVING, ARRIVING))
    change = where(adding, 1, -1) * passed
    scatter(s.monomers, places, gather(s.monomers, places) + change)
    store(s.worms, MONOMERS, load(s.worms, MONOMERS) + change)
    return adding, outside | exits, passed, where(passed, failed, tries - 1)
