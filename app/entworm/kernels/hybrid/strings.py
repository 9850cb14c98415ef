"""The ends of a worm that runs from one monomer to another, as a charged source allows."""

from entworm.kernels.compiler import inline
from entworm.kernels.hybrid.step import total_rate
from entworm.kernels.hybrid.system import ARRIVING, LEAVING, Site, System
from entworm.kernels.rng import below, uniform


@inline
def closing_ratio(s: System, x: Site, kind: int) -> float:
    """Closed over open weight, if the head at x takes an arriving monomer away or adds a leaving one."""
    if kind == ARRIVING:
        return 2 * s.monomers[x, ARRIVING] / s.source[-1]
    return s.source[-1] / 2 * s.sites[x].rho2 / (s.monomers[x, LEAVING] + 1)


@inline
def opening_change(kind: int) -> int:
    return 1 if kind == ARRIVING else -1


@inline
def update_pair(s: System, x: Site) -> None:
    """Add or remove a string of no length. At κ = 0 there is no other."""
    change = 2 * below(s.rng, 2) - 1
    larger = max(change, 0)
    counts = (s.monomers[x, ARRIVING] + larger) * float(s.monomers[x, LEAVING] + larger)
    pair = (s.source[-1] / 2) ** 2 * s.sites[x].rho2
    if uniform(s.rng) * counts < pair if change > 0 else uniform(s.rng) * pair < counts:
        s.monomers[x, ARRIVING] += change
        s.monomers[x, LEAVING] += change


@inline
def open_string(s: System, x: Site) -> bool:
    update_pair(s, x)
    kind = below(s.rng, 2)
    s.monomers[x, kind] += opening_change(kind)
    if s.monomers[x, kind] >= 0 and uniform(s.rng) * closing_ratio(s, x, kind) < total_rate(s, x):
        return True
    s.monomers[x, kind] -= opening_change(kind)
    return False


@inline
def close_string(s: System, x: Site) -> bool:
    kind = below(s.rng, 2)
    if uniform(s.rng) * total_rate(s, x) >= closing_ratio(s, x, kind):
        return False
    s.monomers[x, kind] -= opening_change(kind)
    return True
