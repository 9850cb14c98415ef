"""One step of the lifted worm, whose head carries one arrival too many.

An open configuration weighs (ρ²)^departures at each site. Then the head is in balance if it adds a bond along
a way at the rate κ e^{±μ} ρ²/2, and removes each bond that arrives at it at the rate 1. Lifting gives it a memory:
it goes on adding, or goes on removing, and turns round only as often as the two total rates differ.
"""

from entworm.kernels.compiler import entry, inline
from entworm.kernels.hybrid.system import System
from entworm.kernels.lanes import (
    Lanes,
    fraction,
    gather,
    largest,
    log,
    records,
    root,
    scatter,
    single,
    to_int32,
    uniforms,
    where,
    words,
)
from entworm.kernels.wiring import components, place, rows

MOST_DRAWS = 32  # Beyond this power, one bond more or less hardly moves ρ.


@inline
def goes_on_adding(s: System, adding: Lanes, add: Lanes, remove: Lanes) -> Lanes:
    """Decide whether each head now adds a bond, given the total rates of adding and of removing."""
    u = uniforms(s.lane_rng)
    return where(adding, u * remove < add, u * add >= remove)


@inline
def choose_way(s: System, x: Lanes, sums: tuple[Lanes, ...], adding: Lanes) -> tuple[Lanes, Lanes]:
    """Choose the way for a head at x, whose bonds are `sums`. Return it, and the site that it leads to."""
    word, around = words(s.lane_rng), records(s.neighbours, rows(s, x))
    bond, way, y = to_int32(fraction(word) * sums[len(s.kappa) - 1]), to_int32(0), around[0]
    for earlier in range(len(s.kappa) - 1):
        later = where(adding, word, bond + 1) > where(adding, entry(s.shares, earlier), entry(sums, earlier))
        way, y = way + later, where(later, entry(around, earlier + 1), y)
    return way, y


@inline
def refresh_radius(s: System, x: Lanes, power: Lanes, chosen: Lanes) -> None:
    """Draw ρ² of a linear model from (ρ²)^power exp(-V): exactly if λ = 0, and otherwise with a Metropolis test.

    ρ and the number of bonds hold each other in place. A worm that leaves ρ alone can hardly add a long world line.
    """
    chosen &= power < MOST_DRAWS
    square, draws = single(0), uniforms(s.lane_rng)
    for i in range(components(s)):
        n = gather(s.field, place(x * components(s) + i))
        square += n * n
    for count in range(largest(where(chosen, power, 0))):
        draws *= where(count < power, uniforms(s.lane_rng), 1)
    slope = 1 + 2 * s.lam * (square - 1)
    rate = (slope + root(slope * slope + 8 * s.lam * (power + 1))) / 2  # The gamma distribution gets the same peak.
    old, new = gather(s.rho2, place(x)), (0 - log(draws)) / rate
    passed = (old - new) * (slope - rate + s.lam * (new + old)) >= log(uniforms(s.lane_rng))
    scatter(s.rho2, place(x), where(chosen & passed & (new > 0), new, old))
