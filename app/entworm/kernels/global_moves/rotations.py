"""Rotating whole replicas in a random plane. A field with one component changes its sign.

In the plane a field is a complex number, and a rotation is a factor.
"""

import math
from typing import Any

import numpy as np

from entworm.kernels.clusters import draw_direction
from entworm.kernels.compiler import entry, inline, on_stack, routine
from entworm.kernels.global_moves.replicas import HITS, ROWS, along, crossing, is_joined, record_move, trial_step
from entworm.kernels.lanes import WIDTH, Lanes, double, load, store, where
from entworm.kernels.local import accepts
from entworm.kernels.wiring import Site, components, field, set_field

Complex = tuple[Lanes, Lanes]

# Pairs of rows: a replica's Σ φ, a junction's Σ φ* φ' over its links, and a replica's rotation so far.
TOTAL, JUNCTION, ROTATION = 0, 2, 4
PAIR = 2 * WIDTH


@inline
def read(s: Any, j: int, row: int) -> Complex:
    return load(s.replicas.sums, ROWS * j + row), load(s.replicas.sums, ROWS * j + row + 1)


@inline
def write(s: Any, j: int, row: int, z: Complex) -> None:
    store(s.replicas.sums, ROWS * j + row, z[0])
    store(s.replicas.sums, ROWS * j + row + 1, z[1])


@inline
def times(z: Complex, w: Complex) -> Complex:
    return z[0] * w[0] - z[1] * w[1], z[0] * w[1] + z[1] * w[0]


@inline
def draw_plane(s: Any) -> tuple[float, float]:
    """Draw two orthonormal directions, and return the components of the source along them."""
    plane, overlap, norm, source = s.replicas.plane, 0.0, 0.0, (0.0, 0.0)
    draw_direction(plane[0], s.rng)
    if components(s) > 1:
        draw_direction(plane[1], s.rng)
    for i in range(components(s)):
        overlap += plane[0, i] * plane[1, i]
    for i in range(components(s)):
        plane[1, i] -= overlap * plane[0, i]
        norm += plane[1, i] ** 2
    for i in range(components(s)):
        plane[1, i] /= math.sqrt(norm) if norm else 1.0
        source = source[0] + entry(s.source, i) * plane[0, i], source[1] + entry(s.source, i) * plane[1, i]
    return source


@inline
def in_plane(s: Any, x: Site) -> Complex:
    return along(s, x, 0), along(s, x, 1)


@inline
def sum_replica(s: Any, j: int) -> Complex:
    sites, total = s.replicas.sites[j], (double(0), double(0))
    for i in range(components(s)):
        summed = double(0)
        for pair in range(len(sites) // 2):
            summed += field(s, sites[np.uint64(2 * pair)], i) + field(s, sites[np.uint64(2 * pair + 1)], i)
        if len(sites) % 2:
            summed += field(s, sites[-1], i)
        total = total[0] + summed * s.replicas.plane[0, i], total[1] + summed * s.replicas.plane[1, i]
    return total


@inline
def sum_junction(s: Any, junction: int) -> None:
    total = double(0), double(0)
    for i in range(s.replicas.junctions[junction].start, s.replicas.junctions[junction].stop):
        last, first = s.replicas.links[i, 0], s.replicas.links[i, 1]
        ours, joined = in_plane(s, last), is_joined(s, last, first)
        link = times((ours[0], 0 - ours[1]), in_plane(s, first))
        total = total[0] + joined * link[0], total[1] + joined * link[1]
    write(s, junction, JUNCTION, total)


@inline
def offer_rotation(s: Any, group: np.ndarray, t: Lanes, source: tuple[float, float]) -> None:
    """Offer a group of replicas a rotation by the angle 2 atan t."""
    cos, sin = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
    if components(s) == 1:
        cos, sin = double(where(t < 0, -1, 1)), double(0)
    gain = double(0)
    for j in range(len(group)):
        if group[j]:
            change = times(read(s, j, TOTAL), (cos - 1, sin))
            gain += source[0] * change[0] + source[1] * change[1]
    for junction in range(len(s.replicas.junctions)):
        sense = crossing(s, group, junction)
        if sense != 0:
            gain += s.kappa[-1] * times(read(s, junction, JUNCTION), (cos - 1, sense * sin))[0]
    taken = accepts(s, gain)
    cos, sin = where(taken, cos, 1), where(taken, sin, 0)
    for junction in range(len(s.replicas.junctions)):
        sense = crossing(s, group, junction)
        if sense != 0:
            write(s, junction, JUNCTION, times(read(s, junction, JUNCTION), (cos, sense * sin)))
    for j in range(len(group)):
        if group[j]:
            for row in (TOTAL, ROTATION):
                write(s, j, row, times(read(s, j, row), (cos, sin)))


@inline
def rotate_fields(s: Any, j: int, rotation: Complex) -> Lanes:
    """Rotate one replica. Return the square of its mean field in the plane."""
    plane, sites, (cos, sin) = s.replicas.plane, s.replicas.sites[j], rotation
    axes, images = on_stack(s.field, s.source, PAIR), on_stack(s.field, s.source, PAIR)
    for i in range(components(s)):
        store(axes, 2 * i, plane[0, i])
        store(axes, 2 * i + 1, plane[1, i])
        store(images, 2 * i, (cos - 1) * plane[0, i] + sin * plane[1, i])
        store(images, 2 * i + 1, (cos - 1) * plane[1, i] - sin * plane[0, i])
    total = 0 * load(axes, 0), 0 * load(axes, 0)
    for x in sites:
        z = field(s, x, 0) * load(axes, 0), field(s, x, 0) * load(axes, 1)
        for i in range(1, components(s)):
            z = z[0] + field(s, x, i) * load(axes, 2 * i), z[1] + field(s, x, i) * load(axes, 2 * i + 1)
        for i in range(components(s)):
            set_field(s, x, i, field(s, x, i) + z[0] * load(images, 2 * i) + z[1] * load(images, 2 * i + 1))
        total = total[0] + z[0], total[1] + z[1]
    return double(total[0] * total[0] + total[1] * total[1]) / float(len(sites)) ** 2


@routine
def rotate_replicas(s: Any, stage: Any) -> int:
    """Rotate the replicas in a random plane. Return the work done."""
    r, source, motion = len(s.replicas.sites), draw_plane(s), double(0)
    sourced = source != (0.0, 0.0)
    for j in range(r):
        write(s, j, TOTAL, sum_replica(s, j) if sourced else (double(0), double(0)))
        write(s, j, ROTATION, (double(1), double(0)))
    for junction in range(len(s.replicas.junctions)):
        sum_junction(s, junction)
    for hit in range(HITS):
        for group in range(len(s.replicas.groups)):
            offer_rotation(s, s.replicas.groups[group], 3 * double(trial_step(s, hit)), source)

    # Without a source, a boundary cannot tell if all replicas rotate alike. So the first may rest, which saves time.
    resting = 1 if s.ends and not sourced else 0
    cos, sin = read(s, 0, ROTATION) if resting else (double(1), double(0))
    for j in range(resting, r):
        ours, theirs = read(s, j, ROTATION), read(s, (j + 1) % r, ROTATION)
        square = rotate_fields(s, j, times(ours, (cos, 0 - sin)))
        # Only their rotations against each other change the weight of a flip.
        motion += (2 - 2 * (ours[0] * theirs[0] + ours[1] * theirs[1])) * square / (r - resting)
    passes = 2 * r if sourced else r - resting
    return record_move(s, stage, motion, passes)
