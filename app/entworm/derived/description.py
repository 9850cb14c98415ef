"""A topic's tables and figures, as plain data. In labels, <r>, <d>, <d-1>, <observable> are filled in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from entworm.derived.points.survey import Row, Survey
from entworm.physics.point import Point

FAULT = "Look at the warnings, and run longer. If it stays, please report it: this must hold on any lattice."


@dataclass(frozen=True)
class Topic:
    table: str
    title: str
    derive: Callable[[Survey], Iterable[Row]]
    about: str
    needs: str
    checked_over: tuple[str, ...] = ()  # the parameters that one χ² of the column `difference` runs over
    gaps: Callable[[Survey], Iterable[str]] = lambda _: ()
    failure: str = FAULT  # what to do if the χ² is too large
    # Its kind of point, if it sets lengths against each other or against N_t, follows κ, or borrows from other volumes.
    regular_only: str = ""
    possible: Callable[[Point], bool] = lambda _: True  # whether more runs of this model could give the table
    sketch: str = ""  # the name of the figure that shows its regions on their lattices

    def rows(self, survey: Survey) -> Iterable[Row]:
        return self.derive(survey.regular if self.regular_only else survey)

    def lacks(self, survey: Survey) -> Iterable[str]:
        """Its gaps, and the points that it would take if their lattice allowed."""
        if not self.regular_only or survey.regular is survey:
            return self.gaps(survey)
        left_out = sum(point.kind == self.regular_only for point in survey.results if not point.is_regular)
        note = f"a periodic, isotropic lattice, for its formula: {left_out} points with open or kappa_t are left out"
        return [*self.gaps(survey.regular), *[note] * bool(left_out)]

    def suits(self, point: Point) -> bool:
        return self.possible(point) and (point.is_regular or not self.regular_only)


def has_charge(point: Point) -> bool:
    return point.model.is_charged


def conserves_charge(point: Point) -> bool:
    return point.model.is_charged and not point.model.charged_source


@dataclass(frozen=True)
class Trace:
    column: str
    label: str = ""
    # A curve is a band that has gaps where the column is empty, with the points of `column_point` on it.
    style: Literal["points", "band", "line", "curve"] = "points"


class Axis:
    def __init__(self, label: str, *traces: Trace, log: bool = False) -> None:
        self.label, self.traces, self.log = label, traces, log


@dataclass(frozen=True)
class Plot:
    """Rows that differ in a parameter other than `along`, `colour`, `panels` and `free` go into separate figures."""

    name: str
    table: str
    along: str
    axes: tuple[Axis, ...]
    colour: str = ""
    panels: tuple[str, ...] = ()
    x: tuple[str, ...] = ()  # the first of these that the rows have is the abscissa; by default, `along`
    positive: str = ""  # a row is left out unless this column is significantly above zero
    dodge: float = 0.0  # how far apart to draw colours that would cover each other
    free: tuple[str, ...] = ()
    fewest: int = 1  # abscissae that make a figure
    heading: str = ""  # before the parameters, in the title

    @property
    def varied(self) -> tuple[str, ...]:
        """The parameters that may differ within a panel."""
        return self.along, self.colour, *self.free

    def at_fixed_charge(self) -> "Plot":
        """The charge takes the place of μ."""
        along, colour, *panels = (
            "charge" if name == "mu" else name for name in (self.along, self.colour, *self.panels)
        )
        return replace(self, along=along, colour=colour, panels=tuple(panels), x=() if along == "charge" else self.x)


DH, MIXED = r"$\partial_\ell H_{<r>}$", r"$\partial_\mu\partial_\ell H_{<r>}$"
DH_AXIS = Axis(DH, Trace("dH"))
