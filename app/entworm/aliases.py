"""The import paths of releases 0.1 and 0.2, which keep working. Nothing in the package uses them."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# Old path: new path, both below `entworm`. A colon marks a name within a module. None is a package that was dissolved.
ALIASES: dict[str, str | None] = {
    "campaign": None,
    "estimates": None,
    "estimates.thermo": None,
    "bench": "commands.bench",
    "campaign.alarm": "ranks.alarm",
    "campaign.check": "commands.check",
    "campaign.checkpoints": "folder.checkpoints",
    "campaign.dispatcher": "ranks.dispatcher",
    "campaign.display": "ranks.display",
    "campaign.forecast": "planning.forecast",
    "campaign.gather": "commands.gather",
    "campaign.history": "folder.history",
    "campaign.job": "jobs.job",
    "campaign.job_points": "jobs.scans",
    "campaign.job_schema": "jobs.schema",
    "campaign.job_text": "jobs.text",
    "campaign.job_values": "jobs.values",
    "campaign.job_yaml": "jobs.document",
    "campaign.launcher": "ranks.launcher",
    "campaign.lead": "ranks.lead",
    "campaign.lock": "folder.lock",
    "campaign.orders": "ranks.orders",
    "campaign.orders:Leg": "ranks.orders:Stint",
    "campaign.outcome": "errors",
    "campaign.overview": "planning.overview",
    "campaign.progress": "planning.progress",
    "campaign.run": "commands.run",
    "campaign.schedule": "ranks.schedule",
    "campaign.status": "commands.status",
    "campaign.stopping": "planning.stopping",
    "campaign.worker": "ranks.worker",
    "campaign.world": "ranks.world",
    "derived.curves": "derived.mu_scans.curves",
    "derived.finite_size": "derived.thermal.finite_size",
    "derived.free_field": "derived.thermal.free_field",
    "derived.plateau": "derived.thermal.plateau",
    "derived.reweighting": "derived.mu_scans.reweighting",
    "derived.same_density": "derived.mu_scans.same_density",
    "derived.scales": "derived.thermal.scales",
    "derived.shapes": "derived.points.shapes",
    "derived.size_fit": "derived.fits.size_fit",
    "derived.slab_fit": "derived.fits.slab_fit",
    "derived.survey": "derived.points.survey",
    "derived.topics.entropy": "derived.topics.slabs",
    "derived.topics.entropy:charge_density": "derived.topics.densities:charge_density",
    "derived.topics.entropy:entropy_density": "derived.topics.densities:entropy_density",
    "estimates.analysis": "results.analysis",
    "estimates.autocorrelation": "statistics.autocorrelation",
    "estimates.bennett": "observables.bennett",
    "estimates.bulk": "observables.bulk",
    "estimates.columns": "results.columns",
    "estimates.correlators": "observables.correlators",
    "estimates.effort": "observables.effort",
    "estimates.estimate": "statistics.estimate",
    "estimates.exponentials": "statistics.exponentials",
    "estimates.export": "results.export",
    "estimates.jackknife": "statistics.jackknife",
    "estimates.layout": "results.hdf5",
    "estimates.masses": "observables.masses",
    "estimates.merge": "results.pooling",
    "estimates.point_result": "results.point_result",
    "estimates.pool": "statistics.pool",
    "estimates.reducers": "observables.formulas",
    "estimates.results": "results.results",
    "estimates.thermo.comparison": "derived.topics.comparison",
    "estimates.thermo.curve": "statistics.interpolation",
    "estimates.thermo.direct": "derived.topics.direct",
    "estimates.thermo.entropy": "derived.topics.entropy",
    "estimates.thermo.maxwell": "derived.topics.maxwell",
    "estimates.thermo.mixed": "derived.topics.mixed_derivative",
    "estimates.thermo.quantity": "statistics.quantity",
    "estimates.thermo.scales": "derived.thermal.scales",
    "estimates.thermo.scales:mass_against_source": "derived.topics.masses:mass_against_source",
    "estimates.thermo.scales:spectrum": "derived.topics.masses:spectrum",
    "estimates.thermo.state": "derived.topics.equation_of_state",
    "estimates.thermo.survey": "derived.points.survey",
    "estimates.thermo.two_point": "derived.topics.two_point",
    "estimates.visits": "observables.visits",
    "estimates.warnings": "statistics.warnings",
    "jobs.budget": "planning.budget",
    "jobs.forecast": "planning.forecast",
    "jobs.overview": "planning.overview",
    "jobs.progress": "planning.progress",
    "jobs.stopping": "planning.stopping",
    "report.derived": "derived.tables",
    "report.plots": "derived.description",
    "report.plots:MAXWELL": "derived.topics.maxwell:MAXWELL",
    "report.plots:MU": "derived.topics.densities:MU",
    "report.plots:PLOTS": "derived.topics:PLOTS",
    "report.plots:S_R": "derived.topics.direct:S_R",
    "report.sheets": "derived.sheets",
    "report.topics": "derived.topics",
    "report.table": "results.table",
    "sampling.bins": "statistics.bins",
    "sampling.dual_arrays": "sampling.dual.arrays",
    "sampling.dual_tuning": "sampling.dual.tuning",
}
TOP_LEVEL = [old for old in ALIASES if old.isidentifier()]


class _Importer(MetaPathFinder, Loader):
    """An old path gives the very module that the new one gives, so their classes and settings are the same."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "entworm" or old not in ALIASES:
            return None
        return ModuleSpec(name, self, is_package=ALIASES[old] is None)

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix("entworm.")
        if ALIASES[old] is None:
            keep_children(module.__name__)
            return
        moved = sys.modules[module.__name__] = import_module(f"entworm.{ALIASES[old]}")
        for path, new in ALIASES.items():
            if new and path.startswith(f"{old}:"):
                home, _, name = new.partition(":")
                setattr(moved, path.partition(":")[2], getattr(import_module(f"entworm.{home}"), name))


def keep_children(package: str) -> None:
    """A module that has left the package is still its attribute."""
    vars(sys.modules[package])["__getattr__"] = partial(_child, package)


def _child(package: str, name: str) -> ModuleType:
    if f"{package.removeprefix('entworm.')}.{name}" not in ALIASES:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


def install() -> None:
    sys.meta_path.append(_Importer())
