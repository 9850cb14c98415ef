"""The ends of a worm that runs from one monomer to another, as a charged source allows.

To a string's head the source is one more neighbour. A bond to it is a leaving monomer, and one from it is an arriving
monomer. A string opens with a step from the source to a random site, and ends with a step back.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.step import goes_on_adding
from entworm.kernels.hybrid.system import ARRIVING, LEAVING, MONOMERS, System
from entworm.kernels.lanes import Lanes, any_of, fine_uniforms, gather, load, scatter, store, uniforms, where
from entworm.kernels.wiring import place


@inline
def meet_source(
    s: System, x: Lanes, rho2: Lanes, bonds: Lanes, adding: Lanes, string: Lanes, outside: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Choose between adding and removing, and take the step if it is one to or from the source.

    Returns that choice, where the step was of this kind, and where it passed.
    """
    half, u = where(string, s.source[-1] / 2, 0 * rho2), fine_uniforms(s.lane_rng)
    arriving = where(string, gather(s.monomers, place(2 * x + ARRIVING)), 0)
    leaving = gather(s.monomers, place(2 * x + LEAVING))
    adding = goes_on_adding(s, adding, rho2 * (s.hop + half), bonds + arriving)

    exits = where(adding, u * (s.hop + half) < half, u * (bonds + arriving) < arriving)
    adding = where(outside, u < 0.5, adding)
    passed = where(outside, where(adding, 2 * u < half, leaving > 0), exits)
    if not any_of(passed):
        return adding, outside, passed

    passed &= outside | (uniforms(s.lane_rng) * where(adding, leaving + 1, half) < 1)
    places = place(2 * x + where(adding ^ outside, LEAVING, ARRIVING))
    change = where(adding, 1, -1) * passed
    scatter(s.monomers, places, gather(s.monomers, places) + change)
    store(s.worms, MONOMERS, load(s.worms, MONOMERS) + change)
    return adding, outside | exits, passed
