"""The warnings of results, sorted by their causes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from entworm.causes import EstimateWarning

if TYPE_CHECKING:
    from entworm.results.point_result import PointResult


def reasons(result: PointResult) -> dict[EstimateWarning, list[str]]:
    """Each reason to doubt a point, with the observables that have it."""
    found: dict[EstimateWarning, list[str]] = {}
    for name, estimate in result.estimates.items():
        for warning in estimate.warnings:
            found.setdefault(warning, []).append(name)
    return found


def advice(results: Iterable[PointResult]) -> list[str]:
    """A line for each kind of warning that they have, the gravest first."""
    causes = {warning.cause for result in results for warning in reasons(result)}
    return [f"{cause.title}. {cause.advice}" for cause in sorted(causes, key=lambda cause: cause.rank)]
