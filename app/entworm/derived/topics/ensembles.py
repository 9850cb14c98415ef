"""Results at a fixed charge beside those at a fixed μ. The two ensembles agree only in an infinite volume."""

from collections.abc import Iterator

from entworm.derived.description import Axis, Plot, Trace, conserves_charge, topic
from entworm.derived.mu_scans.same_density import mu_at, value_at
from entworm.derived.points.survey import Rows, Survey, apart_from, plain
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate

COMPARED = ("energy", "dH", "H", "I", "R", "G", "H_number", "q_variance")  # All are even in μ.


def grand_scan(survey: Survey, point: Point) -> dict[Point, dict[str, Estimate]]:
    """Give the points that differ from this one only in having a μ for its charge."""
    here, known = apart_from(point, "mu", "charge"), survey.entropies if point.is_sum else survey.best
    return {each: known[each] for each in known if each.charge is None and apart_from(each, "mu", "charge") == here}


def densities(survey: Survey, point: Point) -> dict[float, Estimate]:
    """Give n against μ on the point's plain lattice. It is the state's density that must match, not the replicas'."""
    return {each.mu: n for each in grand_scan(survey, plain(point)) if (n := survey.density(each))}


def ensemble_gaps(survey: Survey) -> Iterator[str]:
    lacking: dict[str, dict[str, None]] = {}
    for row in ensembles(survey):
        if "grand" not in row:
            where = f"{row['observable']} and the plain lattice's n on {row['space']}, nt = {row['nt']}"
            lacking.setdefault(f"{where}, κ = {row['kappa']:g}", {})[f"{row['n']:.3g}"] = None
    yield from (f"{where}, at three or more μ that span n = {', '.join(ns)}" for where, ns in lacking.items())


@topic(
    "ensembles",
    "Canonical and grand-canonical results",
    needs="points with charge",
    gaps=ensemble_gaps,
    possible=conserves_charge,
    gives="mu_grand excess",
)
def ensembles(survey: Survey) -> Rows:
    """The grand-canonical value is interpolated to the μ at which the plain lattice has n = Q/V. The excess of the
    canonical one is no fault: the ensembles differ in a finite volume.
    """
    for point, found in (survey.best | survey.entropies).items():
        if point.charge is None:
            continue
        n, scan = point.charge / point.lattice.columns, grand_scan(survey, point)
        known = densities(survey, point)
        mu = mu_at(known, n)
        for name in (name for name in COMPARED if name in found):
            row = survey.row(point, observable=name, n=n, canonical=found[name])
            values = {each.mu: its[name] for each, its in scan.items() if name in its}
            if mu and (grand := value_at(values, known, mu, n)):
                row |= {"mu_grand": mu, "grand": grand, "excess": found[name] - grand}
            yield row


@topic(
    "chemical_potential",
    "Chemical potential against density",
    needs="kind: fixed with charge",
    possible=conserves_charge,
    gives="mu_grand excess",
)
def chemical_potential(survey: Survey) -> Rows:
    """`mu_next` is the cost of going from Q to Q + 1, so it stands at n = (Q + ½)/V, beside n(μ) at fixed μ."""
    scans: dict[Point, None] = {}
    for point, found in survey.best.items():
        if point.charge is not None and "mu_next" in found:
            n, mu = (point.charge + 0.5) / point.lattice.columns, found["mu_next"]
            grand = mu_at(densities(survey, point), n)
            beside = {"mu_grand": grand, "excess": mu - grand} if grand else {}
            yield survey.row(point, ensemble="canonical", n=n, mu_of_n=mu, **beside)
            scans |= dict.fromkeys(grand_scan(survey, point))
    for point in scans:
        if density := survey.density(point):
            yield survey.row(point, ensemble="grand canonical", n=density, mu_of_n=point.mu)


BOTH = Axis("<observable>", Trace("canonical", "canonical"), Trace("grand", "grand canonical", "band"))
MU_AXIS = Axis(r"$\mu$", Trace("mu_of_n"))
PLOTS = (
    Plot("ensembles", "ensembles", "n", (BOTH,), panels=("observable",), free=("charge",)),
    Plot("chemical_potential", "chemical_potential", "n", (MU_AXIS,), colour="ensemble", free=("mu", "charge")),
)
