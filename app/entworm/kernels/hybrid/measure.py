"""Measurements of one copy on a fixed geometry, and counting any measurement by the total charge."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.gates import cut_weight, replicas
from entworm.kernels.hybrid.system import ARRIVING, CHARGE, LEAVING, System
from entworm.kernels.lanes import lane, load
from entworm.kernels.wiring import components, dimension
from entworm.physics.slow_modes import LINES
from entworm.statistics.by_charge import FIRST, SPACING, Window


class Axes(NamedTuple):
    length: int  # N_x
    cos: float  # the direction of the charged source
    sin: float
    boost: float  # exp(μ)
    unbias: float  # at a fixed charge: exp(-μ N_t), for the μ at which the worms run


@inline
def must_wait(window: Window, cursor: Any, low: int, high: int) -> bool:
    """If these charges lie beyond the window, the caller moves it and calls again."""
    first, spacing = window.grid[FIRST], window.grid[SPACING]
    if len(window.sums) and not (first <= low // spacing and high // spacing < first + len(window.sums) - 1):
        cursor.waiting, cursor.low, cursor.high = 1, low, high
    return cursor.waiting > 0


@inline
def add_by_charge(window: Window, charge: int, entry: tuple[int, int, int, int], value: float) -> None:
    """The two nodes beside the charge share the value."""
    if len(window.sums):
        node, beyond = divmod(charge, window.grid[SPACING])
        share = beyond / window.grid[SPACING]
        window.sums[node - window.grid[FIRST]][entry] += (1 - share) * value
        window.sums[node - window.grid[FIRST] + 1][entry] += share * value


@inline
def bonds_per_kappa(s: System, copy: np.uint64, axes: Axes, bonds: Any, temporal: Any) -> float:
    """∂ log Z / ∂κ of the charged sector. At κ = 0 there are no bonds: count the monomers that one could replace."""
    if s.kappa[0] > 0:
        return (bonds - temporal) / s.kappa[0] + temporal / s.kappa[-1]
    total, d = 0.0, dimension(s)
    for x in range(len(s.monomers)):
        for way in range(2 * d):
            boost = axes.boost if way == d - 1 else 1 / axes.boost if way == 2 * d - 1 else 1.0
            total += boost / 2 * s.monomers[x, LEAVING, copy] * s.monomers[s.neighbours[x, way], ARRIVING, copy]
    return total and total / (s.source[-1] / 2) ** 2


@inline
def measure(s: System, copy: np.uint64, axes: Axes, tally: Any) -> None:
    d, monomers, energy = dimension(s), 0, 0.0
    bonds = temporal = flux_x = np.int64(0)
    for x in range(np.uint64(len(s.rho2))):
        sums = s.bonds[x, copy]
        bonds += np.int64(sums[-1])
        temporal += np.int64(sums[d - 1]) - np.int64(sums[d - 2]) + np.int64(sums[-1]) - np.int64(sums[2 * d - 2])
        flux_x += np.int64(sums[d]) - np.int64(sums[d - 1]) - np.int64(sums[0])
        links = 0.0
        for i in range(components(s)):
            around = s.field[np.uint32(s.neighbours[x, 0]), i, copy]
            for axis in range(1, d):
                around += s.field[np.uint32(s.neighbours[x, axis]), i, copy]
            links += s.field[x, i, copy] * around
        energy += links
    for i in range(components(s)):
        magnetisation = 0.0
        for x in range(np.uint64(len(s.rho2))):
            magnetisation += s.field[x, i, copy]
        tally.phi[2 + i, copy] += magnetisation
    for x in range(np.uint64(len(s.monomers))):
        monomers += s.monomers[x, ARRIVING, copy] + s.monomers[x, LEAVING, copy]
    if monomers:
        tally.phi[0, copy] += axes.cos * monomers / s.source[-1]
        tally.phi[1, copy] += axes.sin * monomers / s.source[-1]
    tally.count[0, copy] += 1
    tally.charge[0, copy] += s.worms[CHARGE, copy]
    tally.energy[0, copy] += energy + bonds_per_kappa(s, copy, axes, bonds, temporal)
    if len(tally.winding2):
        tally.winding2[0, copy] += (flux_x / axes.length) ** 2
    if len(tally.worms):
        tally.worms[0, copy] += s.gates.worms[0, copy]
        tally.worms[1, copy] += s.gates.worms[1, copy] * axes.unbias
        s.marks[LINES, copy] -= s.gates.worms[1, copy]
        s.gates.worms[0, copy] = s.gates.worms[1, copy] = 0


@inline
def measure_cuts(s: System, copy: int, tally: Any) -> None:
    equal = True
    for cut in range(1, replicas(s.gates)):
        equal &= s.gates.flux[cut, copy] == s.gates.flux[0, copy]
    tally.cuts[np.int64(equal), copy] += 1


@inline
def measure_sector(s: System, copy: int, tally: Any) -> None:
    q = s.gates.flux[0, copy]
    weight = lane(cut_weight(s.gates, load(s.gates.flux, 0)), copy) ** -replicas(s.gates)
    tally.sectors[q % len(tally.sectors), copy] += weight
    tally.sector_visits[q % len(tally.sectors), copy] += 1
    tally.q[0, copy] += weight * q
    tally.q2[0, copy] += weight * q * q
