"""Measurements of one copy on a fixed geometry, and counting any measurement by the total charge."""

from typing import Any, NamedTuple

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.counters import cut_weight, number_of_cuts
from entworm.kernels.hybrid.system import ARRIVING, CHARGE, LEAVING, System
from entworm.kernels.lanes import lane, load
from entworm.kernels.wiring import components, dimension
from entworm.physics.slow_modes import LINES
from entworm.statistics.by_charge import FIRST, SPACING, Window


class BulkConstants(NamedTuple):
    length: int  # N_x
    cos: float  # the direction of the charged source
    sin: float
    fugacity: float  # exp(μ)
    unbias: float  # exp(-μ N_t), which undoes the μ at which the worms of a fixed charge run
    pauses: bool  # The kernel returns after each measurement, so that Python can look at that copy.


@inline
def must_wait(window: Window, cursor: Any, low: int, high: int) -> bool:
    """Tell whether these charges lie beyond the window. Python then moves it, and calls the kernel again."""
    first, spacing = window.grid[FIRST], window.grid[SPACING]
    if len(window.sums) and not (first <= low // spacing and high // spacing < first + len(window.sums) - 1):
        cursor.waiting, cursor.low, cursor.high = 1, low, high
    return cursor.waiting > 0


@inline
def add_by_charge(window: Window, charge: int, entry: tuple[Any, ...], value: float) -> None:
    """Add a value to the sums by charge. The two nodes beside the charge share it."""
    if len(window.sums):
        node, beyond = divmod(charge, window.grid[SPACING])
        share = beyond / window.grid[SPACING]
        window.sums[node - window.grid[FIRST]][entry] += (1 - share) * value
        window.sums[node - window.grid[FIRST] + 1][entry] += share * value


@inline
def bonds_per_kappa(s: System, copy: np.uint64, constants: BulkConstants, bonds: Any, temporal: Any) -> float:
    """Give the charged sector's ∂ log Z / ∂κ. At κ = 0 there are no bonds, so count the monomers that one replaces."""
    if s.kappa[0] > 0:
        return (bonds - temporal) / s.kappa[0] + temporal / s.kappa[-1]
    total, d = 0.0, dimension(s)
    for x in range(len(s.monomers)):
        for way in range(2 * d):
            factor = 1.0
            if way == d - 1:
                factor = constants.fugacity
            elif way == 2 * d - 1:
                factor = 1 / constants.fugacity
            total += factor / 2 * s.monomers[x, LEAVING, copy] * s.monomers[s.neighbours[x, way], ARRIVING, copy]
    return total / (s.source[-1] / 2) ** 2 if total else 0.0


@inline
def measure(s: System, copy: np.uint64, constants: BulkConstants, tally: Any, window: Window) -> None:
    d, monomers, energy = dimension(s), 0, 0.0
    bonds = temporal = flux_x = np.int64(0)
    for x in range(np.uint64(len(s.rho2))):
        sums = s.bonds[x, copy]
        bonds += np.int64(sums[-1])  # These sums run over the ways, so a difference gives the bonds along one.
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
        tally.phi[0, copy] += constants.cos * monomers / s.source[-1]
        tally.phi[1, copy] += constants.sin * monomers / s.source[-1]
    tally.count[0, copy] += 1
    add_by_charge(window, s.worms[CHARGE, copy], (0, 0, 0, np.int64(copy)), 1.0)
    tally.charge[0, copy] += s.worms[CHARGE, copy]
    tally.energy[0, copy] += energy + bonds_per_kappa(s, copy, constants, bonds, temporal)
    if len(tally.winding2):
        tally.winding2[0, copy] += (flux_x / constants.length) ** 2
    if len(tally.worms):
        tally.worms[0, copy] += s.counters.worms[0, copy]
        tally.worms[1, copy] += s.counters.worms[1, copy] * constants.unbias
        s.marks[LINES, copy] -= s.counters.worms[1, copy]
        s.counters.worms[0, copy] = s.counters.worms[1, copy] = 0


@inline
def measure_cuts(s: System, copy: int, tally: Any) -> None:
    equal = True
    for cut in range(1, number_of_cuts(s.counters)):
        equal &= s.counters.flux[cut, copy] == s.counters.flux[0, copy]
    tally.cuts[np.int64(equal), copy] += 1


@inline
def measure_sector(s: System, copy: int, tally: Any) -> None:
    q = s.counters.flux[0, copy]
    weight = lane(cut_weight(s.counters, load(s.counters.flux, 0)), copy) ** -number_of_cuts(s.counters)
    tally.sectors[q % len(tally.sectors), copy] += weight
    tally.sector_visits[q % len(tally.sectors), copy] += 1
    tally.q[0, copy] += weight * q
    tally.q2[0, copy] += weight * q * q
