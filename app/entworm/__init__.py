"""Rényi entanglement entropies of lattice O(N) models at finite density.

Every command is a function too. Names load on first use, because thousands of ranks import this package.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "run": "campaign.run",
    "gather": "campaign.gather",
    "status": "campaign.status",
    "check": "campaign.check",
    "load_job": "campaign.job",
    "load_results": "estimates.results",
    "Results": "estimates.results",
    "Estimate": "estimates.estimate",
    "Model": "physics.model",
    "Point": "physics.point",
    "InputError": "errors",
    "RunFailed": "campaign.outcome",
    "Stopped": "campaign.outcome",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'entworm' has no attribute {name!r}")
    return getattr(import_module(f"entworm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
