"""Measurements on one fixed geometry, and counting any measurement by the total charge."""

from typing import Any, NamedTuple

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.gates import cut_weight, replicas
from entworm.kernels.hybrid.system import ARRIVING, LEAVING, System, components, dimension, neutral_product
from entworm.statistics.by_charge import FIRST, SPACING, Window


class Axes(NamedTuple):
    length: int  # N_x
    cos: float  # the direction of the charged source
    sin: float
    unbias: float  # at a fixed charge: exp(-μ N_t), for the μ at which the worms run


@inline
def place(s: System, window: Window) -> tuple[int, float]:
    """The node at or below the total charge, and the share of a measurement that goes to the next one."""
    spacing = window.grid[SPACING]
    return s.charge[0] // spacing - window.grid[FIRST], s.charge[0] % spacing / spacing


@inline
def is_beyond(s: System, window: Window) -> bool:
    return len(window.sums) > 0 and not 0 <= place(s, window)[0] < len(window.sums) - 1


@inline
def add_by_charge(window: Window, at: tuple[int, float], cell: tuple[int, int, int], value: float) -> None:
    if len(window.sums):
        node, share = at
        window.sums[node][cell] += (1 - share) * value
        window.sums[node + 1][cell] += share * value


@inline
def bonds_per_kappa(s: System, bonds: int) -> float:
    """∂ log Z / ∂κ of the charged sector. At κ = 0 there are no bonds: count the monomers that one could replace."""
    if s.kappa > 0:
        return bonds / s.kappa
    total = 0.0
    for x in range(len(s.sites)):
        for way in range(len(s.boost)):
            total += s.boost[way] * s.monomers[x, LEAVING] * s.monomers[s.sites[x].neighbours[way], ARRIVING]
    return total and total / (s.source[-1] / 2) ** 2


@inline
def measure(s: System, axes: Axes, tally: Any) -> None:
    bonds = monomers = flux_x = 0
    energy = 0.0
    for x in range(len(s.sites)):
        site = s.sites[x]
        bonds += site.arrivals
        flux_x += site.bonds[dimension(s)] - site.bonds[0]
        monomers += s.monomers[x, ARRIVING] + s.monomers[x, LEAVING]
        links = 0.0
        for axis in range(dimension(s)):
            links += neutral_product(s, x, site.neighbours[axis])
        energy += links
    for i in range(components(s)):
        tally.phi[2 + i] += s.neutral[:, i].sum()
    if monomers:
        tally.phi[0] += axes.cos * monomers / s.source[-1]
        tally.phi[1] += axes.sin * monomers / s.source[-1]
    tally.count[0] += 1
    tally.charge[0] += s.charge[0]
    tally.energy[0] += energy + bonds_per_kappa(s, bonds)
    tally.winding2[0] += (flux_x / axes.length) ** 2
    if len(tally.worms):
        tally.worms[0] += s.gates.worms[0]
        tally.worms[1] += s.gates.worms[1] * axes.unbias
        s.gates.worms[0] = s.gates.worms[1] = 0


@inline
def measure_sector(s: System, tally: Any) -> None:
    q = s.gates.flux[0]
    weight = cut_weight(s.gates, q) ** -replicas(s.gates)
    tally.sectors[q % len(tally.sectors)] += weight
    tally.sector_visits[q % len(tally.sectors)] += 1
    tally.q[0] += weight * q
    tally.q2[0] += weight * q * q
