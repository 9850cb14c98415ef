"""Charges that the worms keep count of: that of region A at each cut, and that of each replica.

The first gets a weight that flattens its histogram. The second is fixed at Q, but worms may raise it to Q + 1 on the
way, so that a particle can vanish in one place and appear in another. A worm counts only if it ends at Q.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.system import Gates, System
from entworm.kernels.lanes import Lanes, gather, load, maximum, minimum, scatter, store, uniforms, where, whole
from entworm.kernels.wiring import place


@inline
def replicas(gates: Gates) -> int:
    return len(gates.flux) // 2


@inline
def cut_weight(gates: Gates, charge: Lanes) -> Lanes:
    return gather(gates.weights, minimum(maximum(charge - gates.lowest[0], 0), len(gates.weights) - 1))


@inline
def passes(s: System, x: Lanes, moved: Lanes) -> Lanes:
    """Where the flux on the temporal link from x may change so. There the change is counted."""
    gates = s.gates
    gate = where(moved != 0, gather(gates.of_site, x), -1)
    places = place(maximum(gate, 0))
    before = gather(gates.flux, places)
    after = before + moved
    allowed = (after >= 0) & (after <= 1)
    if len(gates.weights):
        weighed = uniforms(s.lane_rng) * cut_weight(gates, before) < cut_weight(gates, after)
        allowed = where(gate < replicas(gates), weighed, allowed)
    scatter(gates.flux, places, where(allowed & (gate >= 0), after, before))
    return allowed | (gate < 0)


@inline
def counted(gates: Gates, ended: Lanes) -> Lanes:
    """The worms that have ended with no replica above Q."""
    surplus = whole(0)
    for gate in range(replicas(gates), len(gates.flux)):
        surplus += load(gates.flux, gate)
    store(gates.worms, 0, load(gates.worms, 0) + (ended & (surplus == 0)))
    store(gates.worms, 1, load(gates.worms, 1) + (ended & (surplus > 0)))
    return ended & (surplus == 0)
