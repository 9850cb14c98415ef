"""Bennett's ratio of the partition functions of neighbouring states, from the mean chances of a step up and down."""

import numpy as np


def up_minus_down(values: np.ndarray) -> np.ndarray:
    """[..., step]: a step as seen from the state below it, less the same step from the state above."""
    return values[..., 0, :-1] - values[..., 1, 1:]


@np.errstate(all="ignore")
def log_steps(tries: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """log Z(state + 1) - log Z(state). In equilibrium the flows up and down cancel."""
    states = np.arange(tries.shape[-1])
    movable = np.stack([states[::-1], states])
    return up_minus_down(np.log(movable * chance / tries))
