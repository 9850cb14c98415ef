"""The generalized worm: from Z through the two-point functions of all channels, and back to Z.

It samples the paper's eq:zgen. Local updates of l and q (eq:klvariables2, eq:pqvariables2) go before each worm, which
changes neither.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.head import bias, open_worm, walk
from entworm.kernels.dual.moves import place_ends
from entworm.kernels.dual.ratios import dimension, factorial_ratio, row_of, shift_site, site_ratio
from entworm.kernels.dual.state import CHARGED, HEAD_FIELD, LOOPS, OPEN, TAIL, Config, Tallies, Worm
from entworm.kernels.rng import below, uniform


@inline
def shift_loops(config: Config, site: int, slot: int, grows: bool, threshold: float) -> float:
    """Move l or q by one if the ratio of weights exceeds the threshold. Return that ratio."""
    coupling, loops = config.couplings[CHARGED, slot], config.bonds[LOOPS, site, slot]
    if loops == 0 and not grows:
        return 0.0
    ratio = factorial_ratio(coupling, loops, grows) * site_ratio(config, CHARGED, site, grows)
    ratio *= factorial_ratio(coupling, abs(config.bonds[CHARGED, site, slot]) + loops, grows)
    is_link = slot < dimension(config)
    if is_link:
        ratio *= site_ratio(config, CHARGED, config.neighbours[site, slot], grows)
    if ratio > threshold:
        change = 1 if grows else -1
        config.bonds[LOOPS, site, slot] += change
        shift_site(config, CHARGED, site, change)
        if is_link:
            shift_site(config, CHARGED, config.neighbours[site, slot], change)
    return ratio


@kernel
def sweep_loops(config: Config, rng: np.ndarray) -> int:
    """Make one Metropolis step for each l and q. Return the number of steps."""
    d, sites = dimension(config), len(config.neighbours)
    slots = d + 1 if config.couplings[CHARGED, d] > 0 else d
    for site in range(sites):
        for slot in range(slots):
            draw = 2 * uniform(rng)  # Its whole part is the direction, and the rest is the threshold.
            shift_loops(config, site, slot, draw >= 1, draw - int(draw))
    return sites * slots


@inline
def opening_odds(worm: Worm, field: int, site: int) -> float:
    """Give the factor on the weights in eq:start_prob_general_worm, whose inverse is in eq:stop_prob_general_worm.

    The volume cancels against that in Z_gen. We absorb 1 - p_b into c, so a worm is one sweep whatever p_b is.
    """
    return bias(worm, field, site, site) * len(worm.channel) / 2


@inline
def start_generalized(config: Config, worm: Worm, rng: np.ndarray) -> bool:
    """Try to insert head and tail."""
    worm.inverse_c[-1] *= worm.boost[0]
    field, site = below(rng, len(worm.channel)), below(rng, len(worm.keys))
    threshold = uniform(rng) / opening_odds(worm, field, site)
    if place_ends(config, row_of(field), site, 0, site, 1, threshold) > threshold:
        open_worm(worm, field, site, site, site)
    return worm.ends[OPEN] == 1


@kernel
def run_generalized(config: Config, worm: Worm, tally: Tallies, rng: np.ndarray, budget: int) -> int:
    """Go on until the worm has closed, or for `budget` steps. Return the steps."""
    steps = 0
    while worm.ends[OPEN] and steps < budget:
        taken, proposes = walk(config, worm, tally, rng, True, budget - steps)
        steps += taken
        if proposes:
            field, site = worm.ends[HEAD_FIELD], worm.ends[TAIL]
            threshold = uniform(rng) * opening_odds(worm, field, site)
            if place_ends(config, row_of(field), site, 0, site, -1, threshold) > threshold:
                worm.ends[OPEN] = False
    return steps
