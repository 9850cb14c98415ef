"""Where the copies of a chain start: far apart in all that may be slow, so that a mode that is stuck shows.

Each replica starts uniform, which leaves no domains to anneal. If thermalisation is to find its own length, half of the
copies are then disordered.
"""

import math

import numpy as np

from entworm.physics.gluing import replica_groups
from entworm.physics.point import Point
from entworm.physics.precision import COPIES
from entworm.physics.slow_modes import LIGHT, LOOSE, zero_mode_square

LEAST_SHARE = 0.05  # So much of φ² starts in the charged plane, since bonds grow slowly from ρ = 0.


def families(point: Point) -> np.ndarray:
    """Number the groups of replicas that a large region ties together."""
    return replica_groups(point.successors(point.leg.base), LOOSE)


def fields(point: Point, rng: np.random.Generator) -> np.ndarray:
    """Draw φ[replica, component, copy]. Replicas that a large region ties start alike, or they might stay twisted."""
    family = families(point)
    directions = rng.normal(size=(family.max() + 1, point.model.N, COPIES))
    # Signs may agree by chance. So in each pair of copies the first family points apart, and the others together.
    signs = np.sign((directions[:, :, 1::2] * directions[:, :, ::2]).sum(axis=1, keepdims=True))
    signs[0] *= -1
    directions[:, :, 1::2] *= signs
    directions /= np.sqrt((directions**2).sum(axis=1, keepdims=True))
    lengths = np.sqrt(1 + zero_mode_square(point) * np.linspace(0, 2, COPIES) ** 2)
    return (directions * lengths)[family]


def disordered(point: Point) -> np.ndarray:
    """Say which copies start disordered. None does in a light field, where that would undo its large amplitude."""
    return (np.arange(COPIES) // 2 % 2 == 1) & (point.thermalise is None and zero_mode_square(point) <= LIGHT)


def disorder(field: np.ndarray, point: Point, rng: np.random.Generator) -> None:
    """Give each site of field[site, component, copy] a random sign, in the copies that start disordered."""
    for copy in np.flatnonzero(disordered(point)):
        field[:, :, copy] *= 2 * rng.integers(2, size=(len(field), 1), dtype=np.int8) - 1


def align(field: np.ndarray, point: Point, replica: np.ndarray) -> None:
    """Make those copies start again from uniform replicas, with the lengths that they have.

    `replica` gives each site's replica. A replica takes the direction of its mean field in an ordered copy.
    """
    for copy in np.flatnonzero(disordered(point)):
        for j in range(point.replicas):
            sites = np.flatnonzero(replica == j)
            mean = field[sites, :, copy - 2].mean(axis=0, dtype=float)
            if size := math.hypot(*mean):
                field[sites, :, copy] = np.sqrt((field[sites, :, copy] ** 2).sum(axis=1, keepdims=True)) * (mean / size)


def split(phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split φ into ρ² and the neutral components."""
    neutral = math.sqrt(1 - LEAST_SHARE) * phi[:, 2:]
    return (phi**2).sum(axis=1) - (neutral**2).sum(axis=1), neutral


def with_a_line(point: Point) -> np.ndarray:
    """Say which copies start with one world line more. At a μ, half of them do."""
    return (np.arange(COPIES) % 2 == 1) & bool(point.mu * point.model.kappa)


def world_lines(point: Point, rng: np.random.Generator) -> np.ndarray:
    """Give the charge [column, copy] that starts out running straight through all replicas."""
    columns = point.lattice.columns
    charges = with_a_line(point) * int(np.sign(point.mu)) + (point.charge or 0)
    evenly = np.diff(np.arange(columns + 1)[:, None] * abs(charges) // columns, axis=0) * np.sign(charges)
    return np.stack([np.roll(lines, rng.integers(columns)) for lines in evenly.T], axis=1)
