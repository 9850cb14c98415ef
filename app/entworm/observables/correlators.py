"""Two-point functions, the susceptibility and condensates from the generalized worm's histograms.

φ^± refer to the frame in which the charged source points along φ¹.
"""

import math

import numpy as np

from entworm.causes import TOO_SHORT
from entworm.physics.channels import MINUS, PLUS, channels, sourced
from entworm.physics.point import Point
from entworm.statistics.bins import Arrays
from entworm.statistics.jackknife import jackknife_error

ROUGH = 0.1  # the relative error above which an entry is too skewed for its error to be trusted


def _per_update(sums: Arrays, name: str) -> np.ndarray:
    count = sums["count"][:, 0]
    return (sums[name].T / np.where(count > 0, count, np.nan)).T


def _two_point(point: Point, sums: Arrays, name: str) -> np.ndarray:
    """Normalise a histogram, and restore the signs of the neutral sources: the worm ran with their moduli."""
    signs = [-1 if field > MINUS and j < 0 else 1 for field, j in enumerate(point.model.sources)]
    values = _per_update(sums, name)
    by_channel = np.array([signs[tail] * signs[head] for tail, head in channels(point.model)])
    return values * by_channel.reshape(-1, *[1] * (values.ndim - 2))


def time_slices(point: Point, sums: Arrays) -> np.ndarray:
    """Give the two-point functions at zero momentum, as [row, channel, Δt]."""
    return _two_point(point, sums, "two_point").sum(axis=tuple(range(2, point.lattice.d + 1)))


def _condensates(point: Point, sums: Arrays) -> Arrays:
    model, fields = point.model, sourced(point.model)
    if not fields:
        return {}
    # A tail sees its head on any site and as any sourced field, and each of those measures it once.
    phi = _per_update(sums, "one_point") / (point.lattice.sites * len(fields))
    along_source = (phi[:, PLUS] + phi[:, MINUS]) / math.sqrt(2)
    found = {}
    for field, j in enumerate(model.sources):
        if j and field <= MINUS:
            found[f"phi{field + 1}_worm"] = along_source * j / model.charged_source
        elif j:
            found[f"phi{field + 1}_worm"] = phi[:, field] * np.sign(j)
    return found


def observables(point: Point, sums: Arrays) -> Arrays:
    slices = time_slices(point, sums)
    values = {
        "susceptibility": slices[:, : point.model.N].sum(axis=(1, 2)),
        **_condensates(point, sums),
        "two_point": _two_point(point, sums, "two_point"),
        "time_slice": slices,
    }
    if "by_tail" in sums:
        by_tail = _two_point(point, sums, "by_tail") * point.space[0] * point.nt
        values["two_point_map"] = by_tail.sum(axis=tuple(range(5, by_tail.ndim - 1)))
        if by_tail.shape[4:] == point.lattice.shape:
            values["two_point_by_tail"] = by_tail
    return values


def _check_reach(point: Point, sums: Arrays) -> str:
    missed = sums["two_point"][0] == 0
    if point.replicas > 1 and point.ell == 0:
        # No worm passes between separate replicas, so some separations are rightly never seen.
        missed = missed[..., : point.nt]
    text = f"the worm never reached {missed.sum()} of {missed.size} separations and channels, which count as zero"
    return TOO_SHORT(text) if missed.any() else ""


def _check_errors(rows: np.ndarray) -> str:
    """Warn of noisy entries. A few long worms make much of each, and one that they missed is low, as is its error."""
    rough = jackknife_error(rows[1:]) > ROUGH * abs(rows[0])
    text = f"{rough.sum()} of {rough.size} entries have errors above {ROUGH:.0%}, so the errors may be too small"
    return TOO_SHORT(text) if rough.any() else ""


def warnings(point: Point, sums: Arrays) -> dict[str, str]:
    found = {name: _check_errors(rows) for name, rows in observables(point, sums).items() if rows.ndim > 1}
    if missed := _check_reach(point, sums):
        found |= dict.fromkeys(("two_point", "time_slice", "susceptibility"), missed)
    return found
