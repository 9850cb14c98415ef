"""The generalized worm: from Z through the two-point functions of all channels, and back to Z.

It samples the paper's eq:zgen.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.head import bias, open_worm, walk
from entworm.kernels.dual.moves import place_ends
from entworm.kernels.dual.ratios import row_of
from entworm.kernels.dual.state import HEAD_FIELD, OPEN, TAIL, Config, Tally, Worm
from entworm.kernels.rng import below, uniform


@inline
def opening_odds(worm: Worm, field: int, site: int) -> float:
    """The factor on the weights in eq:start_prob_general_worm, whose inverse is in eq:stop_prob_general_worm.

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
def run_generalized(config: Config, worm: Worm, tally: Tally, rng: np.ndarray, budget: int) -> int:
    """Go on until the worm has closed, or for `budget` steps. Returns the steps."""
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
