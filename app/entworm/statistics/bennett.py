"""Bennett's ratio of the partition functions of neighbouring boundary states.

In state m, any m of a leg's columns have joined A, and Z(m) is the mean over those subsets. The arrays are indexed
[..., up or down, state]. `tries` counts the columns that could flip. `chance` sums Fermi's function R/(1 + R) of their
ratios of weights R, as in kernels/bennett.py. It is not the probability with which the chain accepts a flip.
"""

import numpy as np


def up_minus_down(values: np.ndarray) -> np.ndarray:
    """For each step, subtract the value for going down from the state above from that for going up from below."""
    return values[..., 0, :-1] - values[..., 1, 1:]


@np.errstate(all="ignore")
def log_steps(tries: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """Give log Z(state + 1) - log Z(state), from the balance of the flows up and down in equilibrium."""
    states = np.arange(tries.shape[-1])
    movable = np.stack([states[::-1], states])  # the columns that could join A, and those that could leave it
    return up_minus_down(np.log(movable * chance / tries))
