"""Turning whole replicas in a random plane. A field with one component changes its sign.

In the plane a field is a complex number, and a turn is a factor.
"""

import math
from typing import Any

import numpy as np

from entworm.kernels.boundary import is_in_a, successor
from entworm.kernels.clusters import draw_direction
from entworm.kernels.compiler import entry, inline, kernel, on_stack
from entworm.kernels.lanes import WIDTH, Lanes, double, load, store, where
from entworm.kernels.whole.replicas import HITS, ROWS, along, count, group, passes, step
from entworm.kernels.wiring import Site, components, field, set_field

Complex = tuple[Lanes, Lanes]

# Pairs of rows: Σ φ, Σ φ* φ' over the links to the next replica, and the turn so far.
TOTAL, SEAM, TURN = 0, 2, 4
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
    """Returns the source in it."""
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
def sum_replica(s: Any, j: int) -> None:
    sites, last, first = s.replicas.sites[j], s.replicas.last, s.replicas.first
    total, seam = (double(0), double(0)), (double(0), double(0))
    for i in range(components(s)):
        summed = double(0)
        for pair in range(len(sites) // 2):
            summed += field(s, sites[np.uint64(2 * pair)], i) + field(s, sites[np.uint64(2 * pair + 1)], i)
        summed += len(sites) % 2 * field(s, sites[-1], i)
        total = total[0] + summed * s.replicas.plane[0, i], total[1] + summed * s.replicas.plane[1, i]
    for column in range(len(last)):
        ours, in_a = in_plane(s, last[column, j]), is_in_a(s, last[column], first[column])
        link = times((ours[0], 0 - ours[1]), in_plane(s, successor(first[column], j, 1)))
        seam = seam[0] + in_a * link[0], seam[1] + in_a * link[1]
    write(s, j, TOTAL, total)
    write(s, j, SEAM, seam)
    write(s, j, TURN, (double(1), double(0)))


@inline
def offer_turn(s: Any, start: int, stop: int, t: Lanes, source: tuple[float, float]) -> None:
    """Of the replicas in a range, by the angle 2 atan t."""
    cos, sin = (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)
    if components(s) == 1:
        cos, sin = double(where(t < 0, -1, 1)), double(0)
    r, gain = len(s.replicas.sites), double(0)
    for j in range(start, stop):
        change = times(read(s, j, TOTAL), (cos - 1, sin))
        gain += source[0] * change[0] + source[1] * change[1]
    out, back = stop - 1, (start + r - 1) % r  # the seams at the ends of the range; they are one if all replicas turn
    if out != back:
        changes = times(read(s, out, SEAM), (cos - 1, 0 - sin)), times(read(s, back, SEAM), (cos - 1, sin))
        gain += s.kappa[-1] * (changes[0][0] + changes[1][0])
    taken = passes(s, gain)
    cos, sin = where(taken, cos, 1), where(taken, sin, 0)
    write(s, out, SEAM, times(read(s, out, SEAM), (cos, 0 - sin)))
    write(s, back, SEAM, times(read(s, back, SEAM), (cos, sin)))
    for j in range(start, stop):
        for row in (TOTAL, TURN):
            write(s, j, row, times(read(s, j, row), (cos, sin)))


@inline
def turn_fields(s: Any, j: int) -> None:
    plane, (cos, sin) = s.replicas.plane, read(s, j, TURN)
    axes, images = on_stack(s.field, s.source, PAIR), on_stack(s.field, s.source, PAIR)
    for i in range(components(s)):
        store(axes, 2 * i, plane[0, i])
        store(axes, 2 * i + 1, plane[1, i])
        store(images, 2 * i, (cos - 1) * plane[0, i] + sin * plane[1, i])
        store(images, 2 * i + 1, (cos - 1) * plane[1, i] - sin * plane[0, i])
    for x in s.replicas.sites[j]:
        z = field(s, x, 0) * load(axes, 0), field(s, x, 0) * load(axes, 1)
        for i in range(1, components(s)):
            z = z[0] + field(s, x, i) * load(axes, 2 * i), z[1] + field(s, x, i) * load(axes, 2 * i + 1)
        for i in range(components(s)):
            set_field(s, x, i, field(s, x, i) + z[0] * load(images, 2 * i) + z[1] * load(images, 2 * i + 1))


@kernel
def turn_replicas(s: Any, stage: Any) -> int:
    """Returns the work done."""
    (r, volume), source, motion = s.replicas.sites.shape, draw_plane(s), double(0)
    for j in range(r):
        sum_replica(s, j)
    for hit in range(HITS):
        for turn in range(r + (r > 1)):
            start, stop = group(s, turn)
            offer_turn(s, start, stop, 3 * double(step(s, hit)), source)
    for j in range(r):
        turn_fields(s, j)
        # Only their turns against each other change the weight of a flip.
        ours, theirs, total = read(s, j, TURN), read(s, (j + 1) % r, TURN), read(s, j, TOTAL)
        apart = 2 - 2 * (ours[0] * theirs[0] + ours[1] * theirs[1])
        motion += apart * (total[0] * total[0] + total[1] * total[1]) / float(volume) ** 2
    return count(s, stage, motion)
