"""The warnings of results, sorted by their causes."""

from collections.abc import Iterable

from entworm.causes import EstimateWarning
from entworm.results.measured import Measured


def reasons(result: Measured) -> dict[EstimateWarning, list[str]]:
    """Each reason to doubt a point, with the observables that have it."""
    found: dict[EstimateWarning, list[str]] = {}
    for name, estimate in result.estimates.items():
        for warning in estimate.warnings:
            found.setdefault(warning, []).append(name)
    return found


def advice(results: Iterable[Measured]) -> list[str]:
    """A line for each kind of warning that they have, the gravest first."""
    causes = {warning.cause for result in results for warning in reasons(result)}
    return [f"{cause.title}. {cause.advice}" for cause in sorted(causes, key=lambda cause: cause.rank)]
