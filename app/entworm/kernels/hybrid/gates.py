"""Charges that the worms keep count of: that of region A at each cut, and that of each replica.

The first gets a weight that flattens its histogram. The second is fixed at Q, but worms may raise it to Q + 1 on the
way, so that a particle can vanish in one place and appear in another. A stage does not end until it is back at Q.
"""

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.system import Gates, Site, System
from entworm.kernels.rng import uniform


@inline
def replicas(gates: Gates) -> int:
    return len(gates.flux) // 2


@inline
def cut_weight(gates: Gates, charge: int) -> float:
    return gates.weights[min(max(charge - gates.lowest[0], 0), len(gates.weights) - 1)]


@inline
def passes(s: System, x: Site, moved: int) -> bool:
    """Whether the flux on the temporal link from x may change so. If it may, the change is counted."""
    gates = s.gates
    gate = gates.of_site[x]
    if gate < 0:
        return True
    before = gates.flux[gate]
    if gate < replicas(gates):
        allowed = uniform(s.rng) * cut_weight(gates, before) < cut_weight(gates, before + moved)
    else:
        allowed = 0 <= before + moved <= 1
    gates.flux[gate] += moved * allowed
    return allowed


@inline
def has_surplus(s: System) -> bool:
    surplus = 0
    for gate in range(replicas(s.gates), len(s.gates.flux)):
        surplus += s.gates.flux[gate]
    return surplus > 0


@inline
def count_worm(s: System) -> int:
    """1 if a worm that starts now counts for its stage. One that starts with a surplus prolongs the one before."""
    surplus = int(has_surplus(s))
    s.gates.worms[surplus] += 1
    return 1 - surplus
