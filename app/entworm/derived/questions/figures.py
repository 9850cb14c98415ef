"""Figures of anything against anything: an observable, a fit's coefficient or a column of a table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from entworm.derived.description import Axis, Plot, Topic, Trace
from entworm.derived.points.survey import Row, grouped
from entworm.derived.questions.entries import Entry, chosen, followed, require, require_rows, varying
from entworm.derived.rows import column_named, number, setting
from entworm.derived.topics import PLOTS, TOPICS
from entworm.jobs.questions import AskedFigure, Between
from entworm.physics.bounds import Refusal
from entworm.statistics.estimate import Estimate

# Many tables have these columns, so a figure of one must name its table.
COMMON = ("difference", "fit", "chi2", "dof", "p_value", "m0", "mu_limit", "mu_over_m0", "T_over_m0", "xi_over_ell")


def columns_of(topic: Topic) -> list[str]:
    """List the columns that a figure may ask of a topic's table, whatever the job has measured so far."""
    drawn = [column for plot in PLOTS if plot.table == topic.table for column in (*sorted(plot.drawn), *plot.x)]
    return [*drawn, *topic.gives.split(), *(column.name for column in topic.columns)]


def topic_with(names: Sequence[str]) -> Topic | None:
    """Find the first table of the page that has one of these columns. It does not depend on the results."""
    wanted = set(names) - {*COMMON}
    return next((topic for topic in TOPICS if topic.table != "scans" and wanted & {*columns_of(topic)}), None)


def of_table(topic: Topic, rows: Sequence[Row], of_scans: Sequence[Entry], scan: str = "") -> list[Entry]:
    """Make entries of a table's rows. A row takes on the variables of the point whose parameters it has."""
    own_axes = [column.name for column in topic.columns if column.label or column.name == "q"]
    own_axes = [name for name in own_axes if len({row[name] for row in rows if name in row}) > 1]
    entries = []
    for names, alike in grouped(rows, lambda row: tuple(setting(row))).items():
        compared = [name for name in setting(alike[0]) if of_scans and any(name in each.cells for each in of_scans)]
        points = grouped(of_scans, lambda entry, names=compared: tuple(map(entry.cells.get, names)))  # type: ignore[misc]
        for row in alike:
            if scan and scan not in row.get("scan", "").split(" + "):
                continue
            matches = [each for each in points.get(tuple(map(row.get, compared)), ()) if each.variables]
            estimates = {name: cell for name, cell in row.items() if isinstance(cell, Estimate)}
            cells = {name: cell for name, cell in row.items() if name not in estimates}
            axes = {name: row[name] for name in (*own_axes, "observable") if name in row}
            if len({each.point for each in matches}) == 1:
                first = matches[0]
                entries.append(
                    Entry(first.axes | axes, setting(row), first.cells | cells, estimates, first.point, first.variables)
                )
            else:
                entries.append(Entry(setting(row) | axes, setting(row), cells, estimates))
    return entries


def check(asked: AskedFigure, entries: Sequence[Entry]) -> None:
    """Refuse a figure that these rows could not give even if all were measured."""
    inside = require_rows(asked.where, entries)
    require("y", asked.y, inside)
    inside = [entry for entry in inside if entry.value(asked.y) is not None]
    if isinstance(inside[0].value(asked.y), str):
        raise Refusal("y", f"{asked.y} is no number")
    require("x", asked.x, inside)
    if asked.by:
        require("by", asked.by, [entry.without_estimates() for entry in inside])


def plot(name: str, asked: AskedFigure, entries: Sequence[Entry], label: str = "") -> tuple[Plot, list[Row]]:
    """Give the plot and its rows. Each value of `by` gets a colour, and each combination of any other axes a panel."""
    x, y, by = asked.x, asked.y, asked.by
    inside = [entry for entry in chosen(entries, asked.where) if entry.value(y) is not None]
    # In `x` and `by` a variable goes before an observable of the same name, and in `y` after it.
    plain = {
        entry: replace(entry, estimates={k: v for k, v in entry.estimates.items() if k not in entry.variables})
        for entry in inside
    }
    plain = {entry: its for entry, its in plain.items() if its.value(x) is not None}
    drawn = followed(list(plain.values()), [x, by] if by else [x])
    others = [axis for axis in varying([entry.axes for entry in plain]) if axis not in drawn]
    colour, *panels = [by, *others] if by else others or [""]

    rows = []
    for entry, its in plain.items():
        places = {axis: entry.axes.get(axis) for axis in others} | ({by: its.value(by)} if by else {})
        row = entry.parameters | {axis: "none" if value is None else value for axis, value in places.items()}
        rows.append(row | {x: its.value(x), "observable": row.get("observable", y), "value": entry.value(y)})
    is_category = any(isinstance(row[x], str) or math.isinf(number(row[x])) for row in rows)
    # Some tables have a column `observable` of their own, which tells their curves apart.
    label = label or (y if "observable" in (colour, *panels) else "<observable>")
    axes = (Axis(label, Trace("value"), log="y" in asked.log),)
    free = tuple(varying([entry.parameters for entry in plain]))
    fixed = {
        name: values[0]
        for name, values in asked.where.items()
        if len(values) == 1 and not isinstance(values[0], Between) and not column_named(name).is_parameter
    }
    heading = ", ".join(
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}" for name, value in fixed.items()
    )
    found = Plot(
        name,
        f"figure_{name}",
        x,
        axes,
        colour,
        tuple(panels),
        free=free,
        heading=heading,
        is_asked=True,
        log_x="x" in asked.log,
    )
    return replace(found, x=("category",)) if is_category else found, rows


def label_of(topic: Topic, column: str) -> str:
    """Give the label that the topic's own figures have for this column, if any."""
    labels: Mapping[str, str] = {
        axis.traces[0].column: axis.label for plot in PLOTS if plot.table == topic.table for axis in plot.axes
    }
    return labels.get(column, "")
