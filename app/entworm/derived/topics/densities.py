"""The densities of entropy and charge, in units of the temperature."""

from entworm.causes import NOT_THERMAL
from entworm.derived.description import Axis, Column, Plot, Trace, has_charge, if_warned_of, topic
from entworm.derived.points.survey import Row, Rows, Survey, plain, quality, series
from entworm.derived.thermal.finite_size import borrowed, thermal
from entworm.derived.thermal.scales import SCALES, scales
from entworm.derived.topics.maxwell import plain_spaces
from entworm.physics.parameters import space_text


@topic(
    "entropy_density",
    "Rényi entropy density s_r, not the thermal s",
    needs="kind: renyi",
    regular_only="renyi",
    columns=(*SCALES, Column("n_from", label=str)),
    broken=if_warned_of(NOT_THERMAL),
    gives="s_r",
)
def entropy_density(survey: Survey) -> Rows:
    """∂ℓH/V⊥ is the step-scaling density s_r, which is no von Neumann entropy: s₂ is about half of the thermal s. It is
    shown in units of T, and per charge where the plain lattice `n_from` gives n. Grey marks ξ/ℓ > 0.5.
    """
    for point in survey.slabs("s_r"):
        s_r = thermal(survey, point, "s_r")
        columns: Row = {"s_r": s_r, "s_r_scaled": point.nt ** len(point.space) * s_r}
        spaces = plain_spaces(survey, point) if point.charge is None else [point.space]
        found = {space: survey.density(plain(point, space=space)) for space in spaces}
        densities = {space: borrowed(survey, point, space, n) for space, n in found.items() if n and n.value}
        if densities:
            space = min(densities, key=lambda space: (space != point.space, quality(densities[space])))
            columns |= {"s_r_over_n": s_r / densities[space], "n_from": space_text(space)}
        yield survey.row(point, **columns, **scales(survey, point))


@topic(
    "charge_density",
    "Charge density",
    needs="kind: fixed at three or more μ ≠ 0",
    regular_only="fixed",
    possible=has_charge,
    gives="n",
)
def charge_density(survey: Survey) -> Rows:
    """This is n from plain lattices, in units of T."""
    for run in series([point for point in survey.plain_lattices("n") if point.mu], "mu"):
        for point in run:
            n = survey.best[point]["n"]
            yield survey.row(point, n=n, n_scaled=point.nt ** len(point.space) * n, **scales(survey, point))


MU = ("mu_over_m0", "mu")
ENTROPY = Axis(r"$s_{<r>}/T^{<d-1>}$", Trace("s_r_scaled")), Axis(r"$s_{<r>}/n$", Trace("s_r_over_n"), log=True)
PLOTS = (
    Plot("entropy_density", "entropy_density", "mu", ENTROPY, colour="nt", x=MU),
    Plot("charge_density", "charge_density", "mu", (Axis("$n/T^{<d-1>}$", Trace("n_scaled"), log=True),), "nt", x=MU),
)
