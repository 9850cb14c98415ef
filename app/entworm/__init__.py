"""Rényi entanglement entropies of lattice O(N) models at finite density.

Every command is a function too. Names load on first use, because thousands of ranks import this package.
"""

from importlib import import_module
from typing import Any

from entworm import aliases

__version__ = "0.7.1"

_HOMES = {
    "run": "commands.run",
    "measure": "commands.measure",
    "gather": "commands.gather",
    "merge": "commands.merge",
    "status": "commands.status",
    "check": "commands.check",
    "figure": "report.single",
    "fit": "commands.fit",
    "load_job": "commands.loading",
    "load_results": "results.results",
    "Results": "results.results",
    "PointResult": "results.point_result",
    "Estimate": "statistics.estimate",
    "EstimateWarning": "causes",
    "covariance": "statistics.covariance",
    "Model": "physics.model",
    "Point": "physics.point",
    "Region": "physics.region",
    "InputError": "errors",
    "RunFailed": "errors",
    "Stopped": "errors",
}
__all__ = list(_HOMES)

aliases.install()


def __getattr__(name: str) -> Any:
    if name in ("report", *aliases.TOP_LEVEL):
        return import_module(f"entworm.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'entworm' has no attribute {name!r}")
    return getattr(import_module(f"entworm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "report", "__version__"]
