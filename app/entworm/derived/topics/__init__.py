"""The report's contents. Each module declares its tables with `@topic`, and lists their figures in `PLOTS`."""

from importlib import import_module

from entworm.aliases import keep_children
from entworm.derived.description import DECLARED, Plot, Topic

IN_PAGE_ORDER = (
    "asked",
    "masses",
    "two_point",
    "slabs",
    "curves",
    "mixed_derivative",
    "maxwell",
    "densities",
    "direct",
    "equation_of_state",
    "comparison",
    "continuum",
    "critical_point",
    "critical",
    "regions",
    "gluings",
    "charges",
    "ensembles",
)
_MODULES = [import_module(f"{__name__}.{name}") for name in IN_PAGE_ORDER]
TOPICS: list[Topic] = [each for module in _MODULES for each in DECLARED if each.derive.__module__ == module.__name__]
PLOTS: tuple[Plot, ...] = tuple(plot for module in _MODULES for plot in getattr(module, "PLOTS", ()))
keep_children(__name__)
