"""s_r from plain lattices alone.

With f = log Z per site, s_r is the step-scaling derivative of f. It vanishes at κ = 0, where the sites decouple, and
its slopes in κ and μ are the step-scaling derivatives of `energy` and `n`. So integrate along κ, then along μ.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from entworm.causes import COARSE_GRID
from entworm.derived.description import DH, Axis, Plot, Trace, topic
from entworm.derived.mu_scans.curves import rise
from entworm.derived.points.survey import Rows, Survey, apart_from, plain, quality
from entworm.derived.thermal.finite_size import thermal
from entworm.derived.thermal.scales import scales
from entworm.derived.topics.maxwell import density_step, step_scaling
from entworm.physics.point import Point
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import FEWEST_NODES, Curve

FARTHEST_START = 3.001  # A scan in κ is no path if it begins farther from 0 than so many times its range.
COARSE = 0.25  # If the grid's error exceeds this fraction of an integral, it is itself only a rough guess.


@dataclass(frozen=True, eq=False)
class KappaPath:
    """A path has the slope of s_r against κ, for the couplings and extents of `start`, which has κ = 0."""

    start: Point
    r: int
    slope: Curve


def at_kappa(point: Point, kappa: float) -> Point:
    return replace(point, model=replace(point.model, kappa=kappa))


def kappa_paths(survey: Survey) -> Iterator[KappaPath]:
    for r in sorted({2, *(slab.replicas for slab in survey.slabs())}):
        paths: dict[Point, dict[float, Estimate]] = defaultdict(dict)
        for hot in survey.plain_lattices("energy"):
            # A fixed charge cannot go round in time at κ = 0, so no path starts there.
            if hot.charge is None and (cold := survey.best.get(replace(hot, nt=r * hot.nt), {}).get("energy")):
                paths[at_kappa(hot, 0.0)][hot.kappa] = step_scaling(survey.best[hot]["energy"], cold, hot.nt, r)
        for start, slopes in paths.items():
            if len(slopes) >= FEWEST_NODES and min(slopes) < FARTHEST_START * (max(slopes) - min(slopes)):
                # The slope at κ = 0 is exact: only graphs of nt links or more feel the extent.
                yield KappaPath(start, r, Curve(slopes | {0.0: Estimate(0.0)}))


def along_mu(survey: Survey, slab: Point) -> Curve:
    """Give the slope of s_r against μ, on the plain lattices that have the slab's couplings and extents."""
    here = apart_from(plain(slab), "mu")
    lattices = [plain(slab, mu=0.0), *(each for each in survey.plain_lattices("n") if apart_from(each, "mu") == here)]

    def area(start: float, end: float) -> Estimate | None:
        hot, cold = (rise(survey, plain(slab, nt=n * slab.nt), start, end) for n in (1, slab.replicas))
        return step_scaling(hot, cold, slab.nt, slab.replicas) if hot and cold else None

    slopes = {hot.mu: step for hot in lattices if (step := density_step(survey, hot, slab.replicas))}
    return Curve(slopes, odd=True, area=area)


def with_grid_warning(integral: Estimate) -> Estimate:
    if integral.systematic > max(COARSE * abs(integral.value), 5 * integral.error):
        return integral.with_warning(COARSE_GRID("the grid is too coarse for this integral: refine its widest steps"))
    return integral


def routes(survey: Survey, slab: Point, paths: list[KappaPath]) -> Iterator[Estimate]:
    """Give s_r at the slab's couplings, by each path that reaches them without leaving its grids."""
    start = apart_from(at_kappa(plain(slab), 0.0), "mu")
    for path in paths:
        if (path.r, apart_from(path.start, "mu")) != (slab.replicas, start) or slab.kappa > path.slope.nodes[-1]:
            continue
        mu_slope = survey.remembered(along_mu, survey, replace(slab, mu=0.0))
        corner, ends, mus = path.slope.integral(0, slab.kappa), (path.start.mu, slab.mu), mu_slope.nodes
        if path.start.mu == slab.mu:
            yield with_grid_warning(corner)
        elif len(mus) >= FEWEST_NODES and mus[0] <= min(ends) and max(ends) <= mus[-1]:
            yield with_grid_warning(corner + mu_slope.integral(*ends))


@topic(
    "direct_path",
    "The path of the direct test",
    needs="kind: fixed at nt and r·nt, on a grid of three or more κ that starts near 0",
    regular_only="fixed",
)
def direct_path(survey: Survey) -> Rows:
    """The energies at nt and r·nt give the slope of s_r in κ, which is integrated from κ = 0."""
    for path in kappa_paths(survey):
        for kappa in path.slope.nodes:
            columns = {"slope": path.slope.values[kappa], "direct": with_grid_warning(path.slope.integral(0, kappa))}
            yield survey.row(at_kappa(path.start, kappa), replicas=path.r, **columns)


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
    paths = list(kappa_paths(survey))
    for slab in survey.grand_slabs("s_r"):
        if best := min(routes(survey, slab, paths), key=quality, default=None):
            s_r = thermal(survey, slab, "s_r")
            yield survey.row(slab, s_r=s_r, direct=best, difference=s_r - best, **scales(survey, slab))


S_R = r"$s_{<r>}$"
PATH = Axis(r"$\partial_\kappa s_{<r>}$", Trace("slope")), Axis(S_R, Trace("direct", style="band"))
BOTH = Axis(S_R, Trace("direct", "plain lattices", "band"), Trace("s_r", DH + r"$/V_\perp$"))
PLOTS = (
    Plot("direct_path", "direct_path", "kappa", PATH, panels=("nt", "mu")),
    Plot("direct", "direct", "mu", (BOTH,), panels=("nt",)),
)
