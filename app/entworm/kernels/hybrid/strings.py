"""The ends of a worm that runs from one monomer to another, as a charged source allows.

To a string's head the source is one more neighbour. A bond to it is a leaving monomer, and one from it is an arriving
monomer. A string opens with a step from the source to a random site, and ends with a step back.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.step import goes_on_adding
from entworm.kernels.hybrid.system import ARRIVING, LEAVING, MONOMERS, System
from entworm.kernels.lanes import Lanes, fine_uniforms, gather, load, scatter, store, uniforms, where, words
from entworm.kernels.wiring import place


@inline
def meet_source(
    s: System, x: Lanes, rho2: Lanes, bonds: Lanes, adding: Lanes, string: Lanes, outside: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Choose between adding and removing, and take the step if it is one to or from the source.

    Returns that choice, where the step was of this kind, and where it passed.
    """
    half, u, v = where(string, s.source[-1] / 2, 0 * rho2), fine_uniforms(s.lane_rng), uniforms(s.lane_rng)
    arriving = gather(s.monomers, place(2 * x + ARRIVING)) * string
    leaving = gather(s.monomers, place(2 * x + LEAVING))
    adding = goes_on_adding(s, adding, rho2 * (s.hop + half), bonds + arriving)

    exits = where(adding, u * (s.hop + half) < half, u * (bonds + arriving) < arriving)
    may_exit = where(adding, v * (leaving + 1), v * half) < 1
    adding = where(outside, words(s.lane_rng) & 1 == 1, adding)
    may_enter = where(adding, u < half, leaving > 0)

    passed = where(outside, may_enter, exits & may_exit)
    places = place(2 * x + where(adding ^ outside, LEAVING, ARRIVING))
    change = where(adding, 1, -1) * passed
    scatter(s.monomers, places, gather(s.monomers, places) + change)
    store(s.worms, MONOMERS, load(s.worms, MONOMERS) + change)
    return adding, outside | exits, passed
