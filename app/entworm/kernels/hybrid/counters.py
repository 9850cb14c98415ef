"""Charges that the worms keep count of: that of region A at each cut, and that of each replica.

A *counter* sums the flux through a set of temporal links. The region's charge gets a weight that flattens its
histogram. A replica's charge is fixed at Q, but worms may raise it to Q + 1 on the way, so that a particle can vanish
in one place and appear in another. A worm counts only if it ends at Q.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.system import ChargeCounters, System
from entworm.kernels.lanes import Lanes, gather, load, maximum, minimum, scatter, store, to_int32, uniforms, where
from entworm.kernels.wiring import place


@inline
def number_of_cuts(counters: ChargeCounters) -> int:
    return len(counters.flux) // 2


@inline
def cut_weight(counters: ChargeCounters, charge: Lanes) -> Lanes:
    return gather(counters.weights, minimum(maximum(charge - counters.lowest[0], 0), len(counters.weights) - 1))


@inline
def count_flux_if_allowed(s: System, x: Lanes, moved: Lanes) -> Lanes:
    """Test a change of the flux on the temporal link from x. Count it in the copies that allow it, and return those."""
    counters = s.counters
    counter = where(moved != 0, gather(counters.of_site, x), -1)
    places = place(maximum(counter, 0))
    before = gather(counters.flux, places)
    after = before + moved
    allowed = (after >= 0) & (after <= 1)
    if len(counters.weights):
        weighed = uniforms(s.lane_rng) * cut_weight(counters, before) < cut_weight(counters, after)
        allowed = where(counter < number_of_cuts(counters), weighed, allowed)
    scatter(counters.flux, places, where(allowed & (counter >= 0), after, before))
    return allowed | (counter < 0)


@inline
def count_ended_worms(counters: ChargeCounters, ended: Lanes) -> Lanes:
    """Count the worms that have ended at Q and above it. Return the copies whose worm ended with all replicas at Q."""
    above_q = to_int32(0)
    for counter in range(number_of_cuts(counters), len(counters.flux)):
        above_q += load(counters.flux, counter)
    store(counters.worms, 0, load(counters.worms, 0) + (ended & (above_q == 0)))
    store(counters.worms, 1, load(counters.worms, 1) + (ended & (above_q > 0)))
    return ended & (above_q == 0)
