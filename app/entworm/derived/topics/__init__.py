"""The report's contents. Each module makes the rows of its tables, and describes them in `TOPICS` and `PLOTS`."""

from importlib import import_module

from entworm.aliases import keep_children
from entworm.derived.description import Plot, Topic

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
TOPICS: tuple[Topic, ...] = tuple(topic for module in _MODULES for topic in module.TOPICS)
PLOTS: tuple[Plot, ...] = tuple(plot for module in _MODULES for plot in getattr(module, "PLOTS", ()))
keep_children(__name__)
