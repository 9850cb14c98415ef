"""Where the copies of a chain start: far apart in all that may be slow, so that a mode that is stuck shows.

Each replica starts uniform, which leaves no domains to anneal.
"""

import math

import numpy as np

from entworm.physics.gluing import families
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import LOOSE, zero_mode_square

LEAST_SHARE = 0.05  # of φ² in the charged plane: bonds grow slowly from ρ = 0


def fields(point: Point, rng: np.random.Generator) -> np.ndarray:
    """φ[replica, component, copy]. Replicas that are tied by a large region start alike, or they might stay twisted."""
    family = families(point.successors(point.leg.base), LOOSE)
    directions = rng.normal(size=(family.max() + 1, point.model.N, COPIES))
    # Signs may agree by chance. So in each pair of copies the first family points apart, and the others together.
    signs = np.sign((directions[:, :, 1::2] * directions[:, :, ::2]).sum(axis=1, keepdims=True))
    signs[0] *= -1
    directions[:, :, 1::2] *= signs
    directions /= np.sqrt((directions**2).sum(axis=1, keepdims=True))
    lengths = np.sqrt(1 + zero_mode_square(point) * np.linspace(0, 2, COPIES) ** 2)
    return (directions * lengths)[family]


def split(phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ρ² and the neutral components."""
    neutral = math.sqrt(1 - LEAST_SHARE) * phi[:, 2:]
    return (phi**2).sum(axis=1) - (neutral**2).sum(axis=1), neutral


def world_lines(point: Point, rng: np.random.Generator) -> np.ndarray:
    """[column, copy]: the charge that runs straight through all replicas. At a μ, half of the copies have one line."""
    columns = point.lattice.columns
    charges = np.arange(COPIES) % 2 * int(np.sign(point.mu * point.model.kappa)) + (point.charge or 0)
    evenly = np.diff(np.arange(columns + 1)[:, None] * abs(charges) // columns, axis=0) * np.sign(charges)
    return np.stack([np.roll(lines, rng.integers(columns)) for lines in evenly.T], axis=1)
