"""The figures of what was asked: a scan's main observable against each parameter that varies in it."""

import math
from collections.abc import Iterator
from itertools import groupby
from numbers import Real

from entworm.derived.description import Axis, Plot, Trace
from entworm.derived.points.survey import Row, grouped
from entworm.derived.questions.entries import varying
from entworm.derived.rows import alike, columns, setting
from entworm.physics.parameters import PARAMETERS

LENGTHS = {  # A scan of a region is drawn against the first of these that tells its points apart.
    "region": ("radius", "size", "distance"),
    "other": ("distance", "other_radius", "other_size"),
    "base": ("base_radius", "base_size"),
}
ABSCISSAE = [*PARAMETERS, *(f"j{number}" for number in range(1, 257)), *(x for each in LENGTHS.values() for x in each)]
NAMES = [f"scan_{name}" for name in ABSCISSAE]
AXES = (Axis("<observable>", Trace("value")),)


def plots(table: list[Row]) -> Iterator[tuple[Plot, list[Row]]]:
    """Give each plot with its rows. Of a scan's axes, the one with the most values comes first."""
    for scan, group in groupby(table, lambda row: row.get("scan", "")):
        rows = list(group)
        variables = [
            name for name in columns(rows) if name not in (*ABSCISSAE, "scan", "observable", "value", "warning")
        ]
        # A parameter is an axis unless the variables fix it.
        at_variables = grouped(rows, lambda row: tuple(map(row.get, variables))).values()  # noqa: B023
        listed = dict.fromkeys(name for its in at_variables for name in varying(list(map(setting, its))))
        free = tuple(name for name in varying(list(map(setting, rows))) if name not in listed)
        counts = {name: len({row.get(name) for row in rows}) for name in (*variables, *columns(map(setting, rows)))}
        axes = [name for name in counts if counts[name] > 1 and name not in free]
        axes.sort(key=counts.__getitem__, reverse=True)
        for along in axes:
            others = [name for name in axes if name != along]
            runs = [run for run in alike(rows, [along, *free], also=[*others, "observable"]) if len(run) > 1]
            if runs:
                drawn = [row for run in runs for row in run]
                others = [name for name in others if all(name in row for row in drawn)]
                x = abscissa(along, runs)
                name = f"scan_{along}" if x == "category" else f"scan_{x}"
                colour, *panels = others or [""]
                yield (
                    Plot(name, "scans", along, AXES, colour, (*panels, "observable"), (x,), free=free, heading=scan),
                    drawn,
                )


def abscissa(along: str, runs: list[list[Row]]) -> str:
    """Find a column of numbers that tells the points apart. λ = ∞ has none, nor has a region that only moves."""
    for name in LENGTHS.get(along, (along,)):
        values = [[row.get(name) for row in run] for run in runs]
        finite = all(isinstance(x, Real) and math.isfinite(x) for run in values for x in run)
        if finite and all(len(set(run)) == len(run) for run in values):
            return name
    return "category"
