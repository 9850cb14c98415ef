"""Fits that are linear in a user's terms, one for each combination of the axes that no term follows."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from entworm.causes import DOUBTFUL_TERMS, UNMEASURED, WarningText
from entworm.derived.description import Axis, Plot, Trace, fitted, warnings_of
from entworm.derived.fits.linear import linear_fit
from entworm.derived.fits.result import Fit
from entworm.derived.points.survey import Row
from entworm.derived.questions.entries import (
    GEOMETRY,
    Entry,
    apart,
    chosen,
    followed,
    names_in,
    require,
    require_rows,
    varying,
)
from entworm.jobs.questions import AskedFit
from entworm.jobs.variables import spelled
from entworm.physics.bounds import Refusal, checked
from entworm.statistics.estimate import Estimate

DEGENERATE = 1e-9  # Terms are linearly dependent if their smallest singular value is below this share of the largest.
CURVE = 60  # A curve is drawn through so many nodes.
LONGEST_LABEL = 40  # A longer expression would not fit on the axis, and stands only in the title.
QUALITY = ("chi2", "dof", "p_value")


@dataclass(frozen=True, eq=False)
class OneFit:
    """This is the fit at one `combination` of the axes that no term follows."""

    asked: AskedFit
    combination: Row
    entries: list[Entry]
    fit: Fit

    @property
    def row(self) -> Row:
        """This is its row of the table."""
        values = self.combination | self.fit.coefficients
        for name, expression in self.asked.then.items():
            values[name] = expression(shared_cells(self.entries) | values)
        row = values | {"chi2": self.fit.chi2, "dof": self.fit.dof, "p_value": self.fit.p_value}
        warnings = warnings_of(row)
        return row | {"warning": WarningText.of("; ".join(warnings), warnings)}

    @property
    def entry(self) -> Entry:
        """A figure may draw its coefficients, against whatever its data share."""
        parameters, cells = _shared([entry.parameters for entry in self.entries]), shared_cells(self.entries)
        origin = f"in the earlier fit{spelled(self.combination)}"
        estimates = {name: x.inherited_from(origin) for name, x in self.row.items() if isinstance(x, Estimate)}
        estimates |= {name: Estimate(float(self.row[name])) for name in QUALITY}
        return Entry(self.combination, parameters, cells, estimates, variables=self.combination)

    def at(self, entry: Entry) -> Estimate:
        return fitted(self.fit.at(terms_of(self.asked, entry)), self.fit["c0"])


def shared_cells(entries: Sequence[Entry]) -> Row:
    """Give the parameters, variables and lengths that all these entries have in common."""
    return _shared(
        [{name: entry.without_estimates().value(name) for name in GEOMETRY} | entry.cells for entry in entries]
    )


def _shared(rows: list[Row]) -> Row:
    changing = varying(rows)
    return {name: value for name, value in rows[0].items() if name not in changing and value is not None}


def terms_of(asked: AskedFit, entry: Entry) -> dict[str, float]:
    return {f"c{i}": entry.without_estimates().value(term.text) for i, term in enumerate(asked.terms)}


def formula(asked: AskedFit) -> str:
    factors = (f"({term.text})" if term.has_sign or re.match(r"\d.", term.text) else term.text for term in asked.terms)
    terms = (f"c{i}" if factor == "1" else f"c{i} {factor}" for i, factor in enumerate(factors))
    fitted_quantity = f"[{asked.observable} of {asked.table}]" if asked.table else asked.observable
    return f"{fitted_quantity} = {' + '.join(terms)}"


def check(asked: AskedFit, entries: Sequence[Entry]) -> None:
    """Refuse a fit that these rows could not give even if all were measured."""
    inside = require_rows(asked.where, entries)
    require("observable", asked.observable, inside)
    if not any(isinstance(entry.value(asked.observable), Estimate) for entry in inside):
        raise Refusal("observable", f"{asked.observable} is no observable")
    plain = [entry.without_estimates() for entry in inside]
    for name in (name for term in asked.terms for name in term.names if plain[0].value(name) is None):
        if name in inside[0].estimates:
            raise Refusal("terms", f"{name} has an error, and a term must be exact; put it into `observable`")
        if re.fullmatch(r"c\d+", name):
            raise Refusal("terms", f"a fit is linear, so {name} cannot be in a term. For a power, fit the logarithm")
    for key, text in (*(("terms", term.text) for term in asked.terms), *([("x", asked.x)] if asked.x else [])):
        require(key, text, plain, every=True)
        if any(isinstance(x := entry.value(text), str) or math.isinf(x) for entry in plain):
            raise Refusal(key, f"{text} is not a finite number at every point")
    for name in asked.over:
        require("over", name, plain, every=True)
    for combination, members in combinations(asked, entries):
        if (count := len({entry.point or entry for entry in members})) < len(asked.terms):
            cause = f"{len(asked.terms)} terms need as many points, but the fit has {count}{spelled(combination)}"
            raise Refusal(
                "terms", f"{cause}. There is one fit for each value of whatever no term depends on, or `over` omits"
            )
        known = shared_cells(members) | combination | dict.fromkeys(terms_of(asked, members[0]), Estimate(1.0, 0.1))
        for name, expression in asked.then.items():
            if (
                name in (*known, *QUALITY, "warning")
                or name.endswith(("_error", "_systematic", "_warning", "_point"))
                or name == "fit"
            ):
                raise Refusal(f"then.{name}", "is a column already; choose another name")
            known[name] = checked(f"then.{name}", expression, known)


def fits(asked: AskedFit, entries: Sequence[Entry]) -> Iterator[OneFit]:
    for combination, members in combinations(asked, entries):
        yield OneFit(asked, combination, members, _fit(asked, members))


def combinations(asked: AskedFit, entries: Sequence[Entry]) -> Iterator[tuple[Row, list[Entry]]]:
    """Give the place and the entries of each fit."""
    inside = chosen(entries, asked.where)
    along = asked.over or [term.text for term in asked.terms]
    fitted_axes = followed([entry.without_estimates() for entry in inside], along)
    axes = dict.fromkeys([*(name for entry in inside for name in entry.variables), *varying([e.axes for e in entries])])
    others = [name for name in axes if name not in fitted_axes]
    for members in apart(inside, others):
        yield {name: members[0].axes[name] for name in others if members[0].axes.get(name) is not None}, members


def _fit(asked: AskedFit, entries: list[Entry]) -> Fit:
    """The coefficients have the errors that the data's covariance gives, however large χ² is."""
    data = {entry: entry.value(asked.observable) for entry in entries}
    usable = {
        entry: y
        for entry, y in data.items()
        if isinstance(y, Estimate) and math.isfinite(y.value) and 0 < y.error < math.inf
    }
    left_out = len(data) - len(usable)
    gap = UNMEASURED(f"the fit leaves out {left_out} of its {len(data)} points, which have no value or no error")
    rows = [terms_of(asked, entry) for entry in usable]
    terms = {f"c{i}": [row[f"c{i}"] for row in rows] for i in range(len(asked.terms))}
    fit = None
    if _are_independent(np.array(list(terms.values()), float)):
        fit = linear_fit(terms, list(usable.values()), cause=DOUBTFUL_TERMS)
        fit = replace(fit, coefficients={name: replace(each, shifts={}) for name, each in fit.coefficients.items()})
    if not fit or fit.dof < 0:
        unfixed = DOUBTFUL_TERMS("the data cannot fix this fit: at its points, some terms are sums of the others")
        fit = Fit(dict.fromkeys(terms, Estimate(math.nan, math.nan, warning=unfixed)), math.nan, 0, np.empty(0))
    return fit.with_warning(gap) if left_out else fit


def _are_independent(terms: np.ndarray) -> bool:
    lengths = np.linalg.norm(terms, axis=1, keepdims=True)
    return bool(lengths.all()) and np.linalg.matrix_rank(terms / lengths, tol=DEGENERATE) == len(terms)


def plot(name: str, found: Sequence[OneFit]) -> tuple[Plot, list[Row]]:
    """Draw the data with the fitted curves: against `x`, or else the axis along which the fits have the most points."""
    asked, entries = found[0].asked, [entry for each in found for entry in each.entries]
    within = varying([entry.axes for entry in found[0].entries])
    within.sort(key=lambda axis: -len({entry.axes.get(axis) for entry in entries}))
    wanted = followed([entry.without_estimates() for entry in entries], [asked.x]) if asked.x else set()
    moving, along = _abscissa(asked, entries, [axis for axis in within if axis in wanted] or within)
    x, across = asked.x or moving, [axis for axis in within if axis != along]
    colour, *panels = [*across, *varying([each.combination for each in found])] or [""]
    rows = []
    for each in found:
        for line in apart(each.entries, across):
            shared = {"observable": asked.observable} | {k: line[0].axes.get(k) for k in (colour, *panels) if k}
            for entry in line:
                if isinstance(value := entry.value(asked.observable), Estimate):
                    rows.append(entry.parameters | shared | {x: entry.without_estimates().value(x), "value": value})
            rows += [line[0].parameters | shared | {x: at, "fit": y} for at, y in _curve(each, line, moving, x)]
    label = "<observable>" if len(asked.observable) <= LONGEST_LABEL else "the fitted quantity"
    axes = (Axis(label, Trace("value"), Trace("fit", "fit", "line"), log="y" in asked.log),)
    free = tuple(varying([entry.parameters for entry in entries]))
    heading = formula(asked) + (f"\n{summary(found[0].row)}" if len(found) == 1 else "")
    return Plot(
        name, name, x, axes, colour, tuple(panels), free=free, heading=heading, is_asked=True, log_x="x" in asked.log
    ), rows


def summary(row: Row) -> str:
    """Give a fit's results in one line."""
    results = [f"{name} = {value}" for name, value in row.items() if isinstance(value, Estimate)]
    return ", ".join([*results, f"χ²/dof = {row['chi2']:.3g}/{row['dof']}"])


def _abscissa(asked: AskedFit, entries: list[Entry], within: list[str]) -> tuple[str, str]:
    """Choose a number to draw against, and name the axis that it follows. A region or a space is no number."""
    plain = [entry.without_estimates() for entry in entries]
    in_terms = [*(name for term in asked.terms for name in term.names), *(names_in(asked.x) if asked.x else ())]
    for axis in within:
        if all(isinstance(entry.axes.get(axis), int | float) for entry in entries) and not axis.endswith("_entry"):
            return axis, axis
        if name := next((name for name in in_terms if axis in followed(plain, [name])), ""):
            return name, axis
    return (in_terms or ["nt"])[0], ""


def _curve(fit: OneFit, line: list[Entry], moving: str, x: str) -> Iterator[tuple[float, Estimate]]:
    """Give the fitted function against `x`: between the data too, if all changes with the number `moving` alone.

    If it then is a polynomial's way to a limit at 0, the curve goes on to there.
    """
    line = [entry.without_estimates() for entry in line]
    names = {*names_in(x), *(name for term in fit.asked.terms for name in term.names)}
    plain = [{name: entry.value(name) for name in names} for entry in line]
    if set(varying(plain)) != {moving}:
        yield from {entry.value(x): fit.at(entry) for entry in line}.items()
        return

    def moved(at: float) -> Entry:
        return replace(line[0], cells=line[0].cells | plain[0] | {moving: at})

    low, high = min(row[moving] for row in plain), max(row[moving] for row in plain)
    with suppress(ValueError):
        at_zero = terms_of(fit.asked, moved(0.0)).values()
        if low < high / 2 and sum(map(bool, at_zero)) == 1 < len(at_zero) and x == moving and not fit.asked.log:
            low = min(low, 0)
    for at in np.linspace(low, high, CURVE).tolist():
        with suppress(ValueError):  # A term may have a pole between the data.
            yield moved(at).value(x), fit.at(moved(at))
