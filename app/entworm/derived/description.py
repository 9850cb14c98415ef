"""How a topic describes its table and its figures. It is plain data, from which the report draws them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from entworm.causes import NOT_CRITICAL, Cause, EstimateWarning, as_warnings
from entworm.derived.points.survey import Row, Survey
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

Derivation = Callable[[Survey], Iterable[Row]]

FAULT = "Look at the warnings, and run longer. If it stays, please report it: this must hold on any lattice."


@dataclass(frozen=True)
class Column:
    """A topic declares those of its own columns that a figure is drawn against, or that hold text."""

    name: str
    symbol: str = ""  # An axis shows this, in TeX.
    label: Callable[[str], str] | None = None  # It turns a cell of text into an entry of a legend or a title.
    is_parameter: bool = False  # It tells rows apart, as a parameter of the point does.
    is_whole: bool = False  # Its axis has ticks at whole numbers.
    is_log: bool = False


@dataclass(frozen=True)
class Topic:
    """A topic is one derived table, and its section of the page."""

    table: str  # This names its file.
    title: str
    derive: Derivation
    about: str  # The page says this below the title.
    needs: str  # A job must run this to get the table.
    checked_over: tuple[str, ...] = ()  # If a column `difference` should vanish, one χ² runs over these parameters.
    gaps: Callable[[Survey], Iterable[str]] = lambda _: ()  # It lists the runs that a begun result still lacks.
    failure: str = FAULT  # This is the advice if the χ² is too large.
    regular_only: str = ""  # If its formula needs a periodic, isotropic lattice, this is the kind of its points.
    possible: Callable[[Point], bool] = lambda _: True  # It tells whether more runs of a model could give the table.
    sketch: str = ""  # A figure of this name shows its regions on their lattices.
    columns: tuple[Column, ...] = ()
    gives: str = ""  # A job's figure may ask for these columns, besides those that its plots draw.
    always: tuple[str, ...] = ()  # Its file has these columns, in this order, even if they are empty.
    broken: Callable[[Row], str] = lambda _: ""  # It gives the reason if a row plainly breaks the table's assumptions.

    def rows(self, survey: Survey) -> Iterable[Row]:
        return self.derive(survey.regular if self.regular_only else survey)

    def lacks(self, survey: Survey) -> list[str]:
        """List its gaps, and the points that it would take if their lattices allowed."""
        found = list(dict.fromkeys(self.gaps(survey.regular if self.regular_only else survey)))
        if count := sum(point.kind == self.regular_only and not point.is_regular for point in survey.results):
            found.append(
                f"a periodic, isotropic lattice, for its formula: {count} points with open or kappa_t are left out"
            )
        return found

    def suits(self, point: Point) -> bool:
        return self.possible(point) and (point.is_regular or not self.regular_only)


DECLARED: list[Topic] = []


def topic(table: str, title: str, **description: Any) -> Callable[[Derivation], Derivation]:
    """Declare that a function makes a table's rows. The page shows its docstring. `Topic` has the other options."""

    def declare(derive: Derivation) -> Derivation:
        DECLARED.append(Topic(table, title, derive, derive.__doc__ or "", **description))
        return derive

    return declare


def critical_topic(table: str, title: str, **description: Any) -> Callable[[Derivation], Derivation]:
    """Declare a table that needs slabs at a critical point, on periodic and isotropic lattices."""
    return topic(table, title, regular_only="renyi", broken=if_warned_of(NOT_CRITICAL), **description)


def has_charge(point: Point) -> bool:
    return point.model.is_charged


def conserves_charge(point: Point) -> bool:
    return point.model.is_charged and not point.model.charged_source


def warnings_of(row: Row) -> tuple[EstimateWarning, ...]:
    """Collect the warnings of a row's estimates, and the row's own, which stands in its cell `warning`."""
    inherited = (each for cell in row.values() if isinstance(cell, Estimate) for each in cell.warnings)
    return as_warnings(*inherited, row.get("warning"))


def if_warned_of(cause: Cause) -> Callable[[Row], str]:
    """Give the test for `Topic.broken` that looks for a warning of this cause."""
    return lambda row: next((each.text for each in warnings_of(row) if each.cause == cause), "")


def fitted(value: Any, coefficient: Estimate) -> Estimate:
    """Make a cell of the column `fit`. It has no error, but the warnings of the fit's main coefficient."""
    return Estimate(float(value), warnings=coefficient.warnings)


@dataclass(frozen=True)
class Trace:
    """A trace is one column of a table, as a figure draws it.

    A `curve` is a band that has gaps where the column is empty. The points of the column `NAME_point` are drawn on it.
    """

    column: str
    label: str = ""
    style: Literal["points", "band", "line", "curve"] = "points"


class Axis:
    """This is the y axis of a panel, with its traces. In any label, <r>, <d>, <d-1> and <observable> are filled in."""

    def __init__(self, label: str, *traces: Trace, log: bool = False) -> None:
        self.label, self.traces, self.log = label, traces, log


@dataclass(frozen=True)
class Plot:
    """A plot draws some columns of a table against another. Rows that differ in a further parameter are drawn apart."""

    name: str
    table: str
    along: str  # This parameter varies along a curve.
    axes: tuple[Axis, ...]  # Each gets a panel.
    colour: str = ""  # Each value of this column gets a curve.
    panels: tuple[str, ...] = ()  # Each value of these columns gets a panel.
    x: tuple[str, ...] = ()  # The first of these columns that the rows have is the abscissa. By default it is `along`.
    positive: str = ""  # A row is left out unless this column is clearly above zero.
    dodge: float = 0.0  # Colours that would cover each other are drawn this far apart.
    free: tuple[str, ...] = ()  # These parameters may change along a curve too.
    fewest: int = 1  # A figure needs so many abscissae.
    heading: str = ""
    is_asked: bool = False  # A user asked for it, so all its rows are drawn, and all its curves stay together.
    log_x: bool = False
    relabel: Callable[[Row], Row] = lambda row: row  # It changes a row for this figure only.

    @property
    def varied(self) -> tuple[str, ...]:
        """These parameters may differ within a panel."""
        return self.along, self.colour, *self.free

    @property
    def drawn(self) -> set[str]:
        """These columns are drawn."""
        return {trace.column for axis in self.axes for trace in axis.traces}

    def at_fixed_charge(self) -> "Plot":
        """Give the same plot with the charge in the place of μ."""
        along, colour, *panels = (
            "charge" if name == "mu" else name for name in (self.along, self.colour, *self.panels)
        )
        return replace(self, along=along, colour=colour, panels=tuple(panels), x=() if along == "charge" else self.x)


DH, MIXED = r"$\partial_\ell H_{<r>}$", r"$\partial_\mu\partial_\ell H_{<r>}$"
DH_AXIS = Axis(DH, Trace("dH"))
