"""Measurements between updates, when no worm is present: n of eq:lattice_n, and the histogram of eq:dSEE_hist."""

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.ratios import dimension
from entworm.kernels.dual.state import CHARGED, LOOPS, TOTAL, Config, Snake, Tallies


@kernel
def measure_bulk(config: Config, tally: Tallies) -> None:
    """Each link has two ends, so the fields on all sites, less the monomers, count the powers of κ twice."""
    d, bonds, ends = dimension(config), config.bonds, 0
    for site in range(bonds.shape[1]):
        ends += 2 * config.pairs[TOTAL, site]
    for row in range(len(bonds)):
        if row == LOOPS or config.couplings[row, d] == 0:
            continue
        monomers = 0
        for site in range(bonds.shape[1]):
            monomers += abs(bonds[row, site, d]) + (2 * bonds[LOOPS, site, d] if row == CHARGED else 0)
        ends -= monomers
        for component in range(row, 2 if row == CHARGED else row + 1):
            tally.phi[component] += monomers * config.scales[component]
    tally.count[0] += 1
    tally.charge[0] += config.flux[d - 1]
    tally.energy[0] += ends / (2 * config.couplings[CHARGED, 0])
    tally.winding2[0] += (config.flux[0] * config.scales[-1]) ** 2


@inline
def record_attempt(snake: Snake, tally: Tallies) -> bool:
    """Move the boundary state as the finished snake says. Return whether it moved."""
    cursor = snake.cursor
    step = cursor.in_a - cursor.started_in_a
    cursor.state += step
    tally.attempts[0] += 1
    tally.accepted[0] += abs(step)
    if cursor.state == 0 or cursor.state == len(snake.last):
        tally.round_trips[0] += cursor.state < cursor.last_end
        cursor.last_end = cursor.state
    return step != 0


@inline
def record_visit(config: Config, snake: Snake, tally: Tallies) -> None:
    tally.visits[snake.cursor.state] += 1
    tally.visit_charge[snake.cursor.state] += config.flux[dimension(config) - 1]
