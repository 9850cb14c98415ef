"""The masses against the source and against μ."""

import math

from entworm.causes import LIGHT_NEUTRAL
from entworm.derived.description import Axis, Column, Plot, Trace, has_charge, topic
from entworm.derived.points.survey import Rows, Survey, series
from entworm.derived.thermal.scales import CHARGED, masses_on, size_warnings


def channel(observable: str) -> str:
    """Name the field whose mass this is."""
    which = observable.removeprefix("mass_")
    return {"minus": r"$\phi^-$", "plus": r"$\phi^+$"}.get(which, rf"$\phi_{{{which}}}$")


@topic(
    "mass_source",
    "Mass against the source",
    needs="kind: fixed with correlators: true at μ = 0, for one source or several",
    columns=(Column("j", "|j|"),),
    possible=has_charge,
)
def mass_against_source(survey: Survey) -> Rows:
    """m₀ is the charged mass at μ = 0, and ξ₀ = 1/m₀."""
    for point in survey.plain_lattices(*CHARGED):
        if not point.mu:
            masses = masses_on(survey, point)
            m0 = masses.charged
            if masses.lighter_neutral:
                m0 = m0.with_warning(
                    LIGHT_NEUTRAL("a neutral field is lighter, so ξ₀ is not the longest correlation length")
                )
            yield survey.row(point, j=math.hypot(*point.model.sources), m0=m0, xi0=1 / m0)


@topic(
    "spectrum",
    "Mass spectrum",
    needs="kind: fixed with correlators: true at two or more μ",
    columns=(Column("observable", label=channel),),
    possible=has_charge,
)
def spectrum(survey: Survey) -> Rows:
    """The charged masses follow the dashed lines m₀ ∓ μ until the lighter one condenses, if no source breaks the U(1)
    symmetry. A mass within two errors of zero is in the table, but not in the figure.
    """
    names = {point: [name for name in survey.best[point] if name.startswith("mass_")] for point in survey.best}
    complete = survey.plain_lattices(*CHARGED)
    for run in series((point for point in survey.plain_lattices() if names[point]), "mu", fewest=2):
        means = {point.mu: masses_on(survey, point).charged for point in run if point in complete}
        warnings = size_warnings(run[0], means[min(means, key=abs)].value) if means else []
        m0 = None if run[0].model.charged_source else means.get(0.0)
        for point in run:
            shifts = {"mass_minus": -point.mu, "mass_plus": point.mu}
            for name in names[point]:
                mass = survey.best[point][name].with_warning(*warnings)
                expected = m0 + shifts[name] if m0 and name in shifts and abs(point.mu) < m0.value else None
                yield survey.row(point, observable=name, mass=mass, xi=1 / mass, expected=expected)


MASS = Axis("$m$", Trace("mass"), Trace("expected", r"$m_0\mp\mu$", "line"))
XI = Axis(r"$\xi$", Trace("xi"), log=True)
PLOTS = (
    Plot("mass_source", "mass_source", "j", (Axis("$m_0$", Trace("m0")), Axis(r"$\xi_0$", Trace("xi0")))),
    Plot("spectrum", "spectrum", "mu", (MASS, XI), colour="observable", positive="mass"),
)
