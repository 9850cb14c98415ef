"""s_r from plain lattices alone.

With f = log Z per site, s_r is the step-scaling derivative of f. It vanishes at κ = 0, where the sites decouple, and
its slopes in κ and μ are the step-scaling derivatives of `energy` and `n`. So integrate along κ, then along μ.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from entworm.causes import COARSE_GRID
from entworm.derived.description import DH, Axis, Plot, Trace, topic
from entworm.derived.mu_scans.curves import rise
from entworm.derived.points.survey import Rows, Survey, apart_from, grouped, plain, quality
from entworm.derived.thermal.finite_size import thermal
from entworm.derived.thermal.scales import scales
from entworm.derived.topics.maxwell import density_step, step_scaling
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import FEWEST_NODES, Curve

FARTHEST_START = 3.001  # A scan in κ is no path if it begins farther from 0 than so many times its range.
COARSE = 0.25  # If the grid's error exceeds this fraction of an integral, it is itself only a rough guess.


def at_kappa(point: Point, kappa: float) -> Point:
    return replace(point, model=replace(point.model, kappa=kappa))


def energies(survey: Survey) -> dict[Point, dict[float, Estimate]]:
    """Give the energy against κ, for each plain lattice at κ = 0 from which a path could start."""
    found: dict[Point, dict[float, Estimate]] = defaultdict(dict)
    for lattice in survey.plain_lattices("energy"):
        if lattice.charge is None:  # A fixed charge cannot go round in time at κ = 0.
            found[at_kappa(lattice, 0.0)][lattice.kappa] = survey.best[lattice]["energy"]
    return {start: by_kappa for start, by_kappa in found.items() if len(by_kappa) >= FEWEST_NODES}


def starts(survey: Survey, lattice: Point) -> list[Point]:
    """Find where the paths in κ begin that have this lattice's space and other couplings, at any μ and N_t."""
    return survey.remembered(_starts, survey).get(apart_from(at_kappa(lattice, 0.0), "mu", "nt"), [])


def _starts(survey: Survey) -> dict[Hashable, list[Point]]:
    return grouped(survey.remembered(energies, survey), lambda start: apart_from(start, "mu", "nt"))


def along_kappa(survey: Survey, start: Point, colder: int) -> Curve | None:
    """Give the slope of s_r against κ. Here r = colder/N_t need not be whole."""
    known, r = survey.remembered(energies, survey), colder / start.nt
    hot, cold = known[start], known.get(replace(start, nt=colder), {})
    slopes = {kappa: step_scaling(hot[kappa], cold[kappa], start.nt, r) for kappa in hot if kappa in cold}
    if len(slopes) < FEWEST_NODES or min(slopes) >= FARTHEST_START * (max(slopes) - min(slopes)):
        return None
    # The slope at κ = 0 is exact: only graphs of nt links or more feel the extent.
    return Curve(slopes | {0.0: Estimate(0.0)})


def along_mu(survey: Survey, lattice: Point, colder: int) -> Curve:
    """Give the slope of s_r against μ, on the plain lattices that have this one's couplings and extents."""
    here, r = apart_from(lattice, "mu"), colder / lattice.nt
    others = [each for each in survey.plain_lattices("n") if apart_from(each, "mu") == here]

    def area(start: float, end: float) -> Estimate | None:
        hot, cold = (rise(survey, replace(lattice, nt=nt), start, end) for nt in (lattice.nt, colder))
        return step_scaling(hot, cold, lattice.nt, r) if hot and cold else None

    steps = {hot.mu: density_step(survey, hot, r) for hot in (replace(lattice, mu=0.0), *others)}
    return Curve({mu: step for mu, step in steps.items() if step}, odd=True, area=area)


def with_grid_warning(integral: Estimate) -> Estimate:
    if integral.systematic > max(COARSE * abs(integral.value), 5 * integral.error):
        return integral.with_warning(COARSE_GRID("the grid is too coarse for this integral: refine its widest steps"))
    return integral


def routes(survey: Survey, lattice: Point, colder: int) -> Iterator[Estimate]:
    """Give s_r on a plain lattice, by each path that reaches it without leaving its grids."""
    for start in starts(survey, lattice):
        kappa_slope = survey.remembered(along_kappa, survey, start, colder) if start.nt == lattice.nt else None
        if not kappa_slope or lattice.kappa > kappa_slope.nodes[-1]:
            continue
        mu_slope = survey.remembered(along_mu, survey, replace(lattice, mu=0.0), colder)
        corner, ends, mus = kappa_slope.integral(0, lattice.kappa), (start.mu, lattice.mu), mu_slope.nodes
        if start.mu == lattice.mu:
            yield with_grid_warning(corner)
        elif len(mus) >= FEWEST_NODES and mus[0] <= min(ends) and max(ends) <= mus[-1]:
            yield with_grid_warning(corner + mu_slope.integral(*ends))


def by_best_route(survey: Survey, lattice: Point, colder: int) -> Estimate | None:
    return min(routes(survey, lattice, colder), key=quality, default=None)


@topic(
    "direct_path",
    "The path of the direct test",
    needs="kind: fixed at nt and r·nt, on a grid of three or more κ that starts near 0",
    regular_only="fixed",
)
def direct_path(survey: Survey) -> Rows:
    """The energies at nt and r·nt give the slope of s_r in κ, which is integrated from κ = 0."""
    for r in sorted({2, *(slab.replicas for slab in survey.slabs())}):
        for start in survey.remembered(energies, survey):
            if slope := survey.remembered(along_kappa, survey, start, r * start.nt):
                for kappa in slope.nodes:
                    columns = {"slope": slope.values[kappa], "direct": with_grid_warning(slope.integral(0, kappa))}
                    yield survey.row(at_kappa(start, kappa), replicas=r, **columns)


@topic(
    "direct",
    "The direct test",
    needs="kind: renyi, and a path on the same space that reaches its κ; for another μ, also n on a grid in μ",
    checked_over=("mu",),
    failure="The test needs ξ ≪ ℓ and a fine grid in κ. Take a wider slab, or add κ where the slope is steep.",
    regular_only="renyi",
)
def direct(survey: Survey) -> Rows:
    """∂ℓH/V⊥ stands beside s_r from plain lattices of the same spatial size, along the most precise path in κ and then
    μ. The systematic errors are the quadrature's and that of the slab's finite width.
    """
    for slab in survey.grand_slabs("s_r"):
        if best := by_best_route(survey, plain(slab), slab.replicas * slab.nt):
            s_r = thermal(survey, slab, "s_r")
            yield survey.row(slab, s_r=s_r, direct=best, difference=s_r - best, **scales(survey, slab))


S_R = r"$s_{<r>}$"
PATH = Axis(r"$\partial_\kappa s_{<r>}$", Trace("slope")), Axis(S_R, Trace("direct", style="band"))
BOTH = Axis(S_R, Trace("direct", "plain lattices", "band"), Trace("s_r", DH + r"$/V_\perp$"))
PLOTS = (
    Plot("direct_path", "direct_path", "kappa", PATH, panels=("nt", "mu")),
    Plot("direct", "direct", "mu", (BOTH,), panels=("nt",)),
)
