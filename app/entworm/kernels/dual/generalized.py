"""The generalized worm: from Z through the two-point functions of all channels, and back to Z."""

import numpy as np

from entworm.kernels.compiler import inline
from entworm.kernels.dual.head import bias, open_worm, walk
from entworm.kernels.dual.moves import place_ends
from entworm.kernels.dual.ratios import row_of
from entworm.kernels.dual.state import HEAD_FIELD, OPEN, TAIL, Config, Tally, Worm
from entworm.kernels.rng import below, uniform


@inline
def opening_odds(worm: Worm, field: int, site: int, share: float) -> float:
    """c, times the odds of proposing the end (1/2) to proposing this start (share/N). Z_gen cancels the volume."""
    return bias(worm, field, site, site) * len(worm.channel) / (2 * share)


@inline
def start_generalized(config: Config, worm: Worm, rng: np.ndarray, share: float) -> bool:
    """Try to insert head and tail. `share` is the probability with which this kind of update is chosen."""
    worm.profile[-1] *= worm.boost[0]
    field, site = below(rng, len(worm.channel)), below(rng, len(worm.keys))
    threshold = uniform(rng) / opening_odds(worm, field, site, share)
    if place_ends(config, row_of(field), site, 0, site, 1, threshold) > threshold:
        open_worm(worm, field, site, site, site)
    return worm.ends[OPEN] == 1


@inline
def run_generalized(config: Config, worm: Worm, tally: Tally, rng: np.ndarray, share: float, budget: int) -> int:
    """Go on until the worm has closed, or for `budget` steps. Returns the steps."""
    steps = 0
    while worm.ends[OPEN] and steps < budget:
        taken, proposes = walk(config, worm, tally, rng, True, budget - steps)
        steps += taken
        if proposes:
            field, site = worm.ends[HEAD_FIELD], worm.ends[TAIL]
            threshold = uniform(rng) * opening_odds(worm, field, site, share)
            if place_ends(config, row_of(field), site, 0, site, -1, threshold) > threshold:
                worm.ends[OPEN] = False
    return steps
