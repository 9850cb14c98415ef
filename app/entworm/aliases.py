"""The import paths of earlier releases, which keep working. Nothing in the package uses them."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# (Old package, new package): the modules that kept their names.
MOVED = {
    ("campaign", "commands"): "check gather run status",
    ("campaign", "folder"): "checkpoints history lock",
    ("campaign", "jobs"): "job",
    ("campaign", "planning"): "forecast overview progress stopping",
    ("campaign", "ranks"): "alarm dispatcher display launcher lead orders schedule worker world",
    ("derived", "derived.fits"): "size_fit slab_fit",
    ("derived", "derived.mu_scans"): "curves reweighting same_density",
    ("derived", "derived.points"): "shapes survey",
    ("derived", "derived.thermal"): "finite_size free_field plateau scales",
    ("estimates", "observables"): "bennett bulk correlators effort masses visits",
    ("estimates", "results"): "analysis columns export point_result results",
    ("estimates", "statistics"): "autocorrelation estimate exponentials jackknife pool warnings",
    ("estimates.thermo", "derived.points"): "survey",
    ("estimates.thermo", "derived.thermal"): "scales",
    ("estimates.thermo", "derived.topics"): "comparison direct entropy maxwell two_point",
    ("estimates.thermo", "statistics"): "quantity",
    ("jobs", "planning"): "budget forecast overview progress stopping",
    ("report", "derived"): "sheets topics",
    ("report", "results"): "table",
    ("sampling", "statistics"): "bins",
}
# Old path: new path, both below `entworm`. A colon marks a name within a module. None is a package that was dissolved.
ALIASES: dict[str, str | None] = {
    **dict.fromkeys(("campaign", "estimates", "estimates.thermo")),
    "bench": "commands.bench",
    "campaign.job_points": "jobs.scans",
    "campaign.job_schema": "jobs.schema",
    "campaign.job_text": "jobs.text",
    "campaign.job_values": "jobs.values",
    "campaign.job_yaml": "jobs.document",
    "campaign.orders:Leg": "ranks.orders:Stint",
    "campaign.outcome": "errors",
    "derived.topics.entropy": "derived.topics.slabs",
    "derived.topics.entropy:charge_density": "derived.topics.densities:charge_density",
    "derived.topics.entropy:entropy_density": "derived.topics.densities:entropy_density",
    "derived.points.twins": "derived.points.rounding",
    "estimates.layout": "results.hdf5",
    "estimates.merge": "results.pooling",
    "estimates.reducers": "observables.formulas",
    "estimates.thermo.curve": "statistics.interpolation",
    "estimates.thermo.mixed": "derived.topics.mixed_derivative",
    "estimates.thermo.scales:mass_against_source": "derived.topics.masses:mass_against_source",
    "estimates.thermo.scales:spectrum": "derived.topics.masses:spectrum",
    "estimates.thermo.state": "derived.topics.equation_of_state",
    "folder.chains": "folder.checkpoints",
    "folder.holdings": "folder.contents",
    "folder.holdings:Holdings": "folder.contents:FolderContents",
    "ranks.gathering": "ranks.dispatcher",
    "physics.point_like": "physics.point",
    "physics.point_like:PointLike": "physics.point:Point",
    "results.measured": "results.results",
    "results.measured:Collected": "results.results:Results",
    "results.measured:Measured": "results.point_result:PointResult",
    "report.derived": "derived.tables",
    "report.doubts": "report.contents",
    "report.markup": "report.page",
    "report.missing": "report.page",
    "report.verdicts": "report.page",
    "results.remedies": "results.table",
    "report.plots": "derived.description",
    "report.plots:MAXWELL": "derived.topics.maxwell:MAXWELL",
    "report.plots:MU": "derived.topics.densities:MU",
    "report.plots:PLOTS": "derived.topics:PLOTS",
    "report.plots:S_R": "derived.topics.direct:S_R",
    "sampling.dual_arrays": "sampling.dual.arrays",
    "sampling.dual_tuning": "sampling.dual.tuning",
    "statistics.quantity": "statistics.estimate",
    "statistics.quantity:Quantity": "statistics.estimate:Estimate",
    "statistics.quantity:chi_squared": "statistics.covariance:chi_squared",
    **{f"{old}.{name}": f"{new}.{name}" for (old, new), names in MOVED.items() for name in names.split()},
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
