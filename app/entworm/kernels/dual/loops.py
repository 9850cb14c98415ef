"""Local updates of l and q, which no constraint binds and no worm changes.

They are the variables of eq:klvariables2 and eq:pqvariables2.
"""

import numpy as np

from entworm.kernels.compiler import inline, kernel
from entworm.kernels.dual.ratios import dimension, factorial_ratio, shift_site, site_ratio
from entworm.kernels.dual.state import CHARGED, LOOPS, Config
from entworm.kernels.rng import uniform


@inline
def shift_loops(config: Config, site: int, slot: int, grows: bool, threshold: float) -> float:
    """l or q moves by one if the ratio of weights, which is returned, exceeds the threshold."""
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
    """One Metropolis step for each variable. Returns their number."""
    d, sites = dimension(config), len(config.neighbours)
    slots = d + 1 if config.couplings[CHARGED, d] > 0 else d
    for site in range(sites):
        for slot in range(slots):
            draw = 2 * uniform(rng)  # its whole part is the direction, the rest the threshold
            shift_loops(config, site, slot, draw >= 1, draw - int(draw))
    return sites * slots
