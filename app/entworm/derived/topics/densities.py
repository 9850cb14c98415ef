"""The densities of entropy and charge, in units of the temperature."""

from collections.abc import Iterator

from entworm.derived.description import Axis, Plot, Topic, Trace, has_charge
from entworm.derived.points.survey import Row, Survey, extents, plain, quality, series
from entworm.derived.thermal.finite_size import borrowed, thermal
from entworm.derived.thermal.scales import scales
from entworm.derived.topics.maxwell import plain_spaces


def entropy_density(survey: Survey) -> Iterator[Row]:
    for point in survey.slabs("s_r"):
        s_r = thermal(survey, point, "s_r")
        columns: Row = {"s_r": s_r, "s_r_scaled": point.nt ** len(point.space) * s_r}
        spaces = plain_spaces(survey, point) if point.charge is None else [point.space]
        found = {space: survey.density(plain(point, space=space)) for space in spaces}
        densities = {space: borrowed(survey, point, space, n) for space, n in found.items() if n and n.value}
        if densities:
            space = min(densities, key=lambda space: (space != point.space, quality(densities[space])))
            columns |= {"s_r_over_n": s_r / densities[space], "n_from": extents(space)}
        yield survey.row(point, **columns, **scales(survey, point))


def charge_density(survey: Survey) -> Iterator[Row]:
    for run in series([point for point in survey.plain_lattices("n") if point.mu], "mu"):
        for point in run:
            n = survey.best[point]["n"]
            yield survey.row(point, n=n, n_scaled=point.nt ** len(point.space) * n, **scales(survey, point))


TOPICS = (
    Topic(
        "entropy_density",
        "Entropy density",
        entropy_density,
        "∂ℓH/V⊥ in units of T, and per charge where a plain lattice gives n. Grey marks ξ/ℓ > 0.5.",
        "kind: renyi",
        regular_only="renyi",
    ),
    Topic(
        "charge_density",
        "Charge density",
        charge_density,
        "n from plain lattices, in units of T.",
        "kind: fixed at three or more μ ≠ 0",
        regular_only="fixed",
        possible=has_charge,
    ),
)
MU = ("mu_over_m0", "mu")
ENTROPY = Axis(r"$s_{<r>}/T^{<d-1>}$", Trace("s_r_scaled")), Axis(r"$s_{<r>}/n$", Trace("s_r_over_n"), log=True)
PLOTS = (
    Plot("entropy_density", "entropy_density", "mu", ENTROPY, colour="nt", x=MU),
    Plot("charge_density", "charge_density", "mu", (Axis("$n/T^{<d-1>}$", Trace("n_scaled"), log=True),), "nt", x=MU),
)
