"""Warnings for what the scatter of the copies cannot show: copies that are stuck alike, or never measured."""

from collections.abc import Sequence

import numpy as np

from entworm.causes import OLD_CHAINS, STUCK
from entworm.physics.point import Point
from entworm.physics.slow_modes import NAMES, SOURCE, WINDING, hidden_before_format_3
from entworm.physics.tallies import COUNTS, MODE_WEIGHTS, MOVES
from entworm.results.blocking import kept_apart
from entworm.statistics.bins import Arrays, Bins

FEWEST_MOVES = 50
MONOMER_MOVES = 1000  # The source's mode needs more moves, since few of them carry charge between replicas.
FEWEST_UPDATES = 100  # In a shorter stream, many moves are still few independent ones.
NEGLIGIBLE = 1e-3  # the weight of a slow mode
SELDOM = 0.25  # A copy with at most this share of the measurements of its stream's better copies is seldom measured.
JUST_BEGUN = 32  # For so many updates, a copy may well be in its first worm.
BY_CHANCE = 0.05  # Among many short streams, this share of the copies may be caught in a long worm by chance.


def warnings_of(point: Point, streams: Sequence[Bins], by_copy: Sequence[Bins | None], drop: float) -> list[str]:
    """Give the warnings that concern every observable of the point."""
    if not by_copy:
        return []
    totals = []
    for stream, bins in zip(streams, by_copy, strict=True):
        slots = kept_apart(stream, bins, drop)
        if bins and slots:
            totals.append({name: sums[slots.start : slots.stop].sum(axis=0) for name, sums in bins.sums.items()})
    old = _check_old_format(point, streams, by_copy)
    return [old, *_check_moves(point, totals), _check_measurements(point, totals)] if totals else [old]


def _check_moves(point: Point, totals: list[Arrays]) -> list[str]:
    """Copies that are all stuck alike agree, so the moves of each slow mode are counted."""
    updates, matter, moves = (np.hstack([each[name] for each in totals]) for name in ("updates", MODE_WEIGHTS, MOVES))
    weights, copies = matter.sum(axis=1) / updates.sum(), updates.size
    if point.kind == "fixed" and not point.mu:  # Windings that are rare there change nothing that it measures.
        weights[WINDING] = 0
    needed = np.full(len(moves), max(FEWEST_MOVES, copies))
    needed[SOURCE] *= MONOMER_MOVES // FEWEST_MOVES
    stuck = (weights > NEGLIGIBLE) & ((moves.sum(axis=1) < needed) | (updates.mean() < FEWEST_UPDATES))
    return [STUCK(f"{NAMES[mode]} hardly moved (run longer)") for mode in np.flatnonzero(stuck)]


def _check_measurements(point: Point, totals: list[Arrays]) -> str:
    """A copy is measured only between worms. One whose worm does not end adds nothing, and would seem to agree."""
    counts = np.array([each[COUNTS[point.traits.measures]].sum(axis=0) for each in totals])
    begun = np.array([each["updates"][0] >= JUST_BEGUN for each in totals])
    seldom = begun & (counts <= SELDOM * np.quantile(counts, 0.75, axis=1, keepdims=True))
    if seldom.mean() > BY_CHANCE:
        return STUCK(f"{seldom.sum()} of {seldom.size} copies were hardly ever measured (run longer)")
    return ""


def _check_old_format(point: Point, streams: Sequence[Bins], by_copy: Sequence[Bins | None]) -> str:
    """Warn if most updates are of format 1 or 2, and the point has a mode that was slow in those."""
    recent = sum(bins.sums["updates"][:, 0, 0].sum() for bins in by_copy if bins)
    if recent < 0.45 * sum(stream.updates for stream in streams) and (mode := hidden_before_format_3(point)):
        where = "these chains of an earlier release (run anew with another seed)"
        return OLD_CHAINS(f"{mode} may have been stuck in {where}")
    return ""
