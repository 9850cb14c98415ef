"""Grand-canonical results at a given density: find the μ at which n has that value, and interpolate there."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from scipy.optimize import brentq

from entworm.causes import COARSE_GRID, NO_MU
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import FEWEST_NODES, Curve

LINEAR = 0.5  # of the grid's step; the error of μ must be smaller for linear propagation to hold

Scan = Mapping[float, Estimate]  # by μ


class Interpolant(Curve):
    def at(self, x: float) -> Estimate:
        if x in self.values:
            return self.values[x]
        self._refuse_extrapolation(x, x)
        step = sum(node < x for node in self.nodes) - 1
        left, right = self.nodes[step : step + 2]
        value, error = self._on_step(step, lambda k: (x - left) ** k)
        if self.hides_curvature:
            error = max(error, abs(self.values[right].value - self.values[left].value) / 2)
        return value.with_systematic(error, (self, x))


def mu_at(densities: Scan, n: float) -> Estimate | None:
    """The μ that gives the density `n`, if the scan spans n or, by charge conjugation, -n."""
    if n == 0:
        return Estimate(0.0)
    if mu := inverse(densities, n):
        return mu
    mirrored = inverse(densities, -n)
    return mirrored and -1 * mirrored


def inverse(densities: Scan, n: float) -> Estimate | None:
    curve = Interpolant(densities, odd=True)
    steps = [(a, b) for a, b in pairwise(curve.nodes) if densities[a].value <= n <= densities[b].value]
    if len(densities) < FEWEST_NODES or not steps:
        return None
    left, right = steps[-1]
    mu = float(brentq(lambda x: curve.at(x).value - n, left, right, xtol=1e-13))
    rise, slope = densities[right] - densities[left], curve.derivative(mu).value
    # A cubic that overshoots is too steep, and would make the error of μ too small.
    if not (slope := min(slope, rise.value / (right - left))) > 0:
        return (
            Estimate(mu)
            .with_systematic(right - left)
            .with_warning(COARSE_GRID("n does not rise with μ here: refine the grid"))
        )
    found = replace((-1 / slope) * curve.at(mu), value=mu)
    vague = not rise.is_clear_of_zero or found.error + found.systematic > LINEAR * (right - left)
    return found.with_warning(NO_MU("n hardly tells μ here: refine the grid, or measure n better") if vague else "")


def value_at(values: Scan, densities: Scan, mu: Estimate, n: float) -> Estimate | None:
    """Of an observable that is even in μ, at the `mu` that gives the density `n`, if its scan spans μ or -μ."""
    for x, density in ((mu, n), (-1 * mu, -n)):
        if x.value in values and not n:
            return values[x.value]
        if len(values) >= FEWEST_NODES and min(values) <= x.value <= max(values):
            ways = [interpolated(values, x)]
            # Both may rise steeply towards condensation. The part that follows n needs no interpolation.
            if share := per_density(values, densities, x.value):
                rest = {node: f - share * densities[node] for node, f in values.items()}
                ways.append(interpolated(rest, x) + Estimate(share * density))
            return min(ways, key=lambda way: way.systematic)
    return None


def interpolated(values: Scan, mu: Estimate) -> Estimate:
    curve = Interpolant(values)
    return curve.at(mu.value) + curve.derivative(mu.value).value * (mu - Estimate(mu.value))


def per_density(values: Scan, densities: Scan, mu: float) -> float:
    """The observable's slope in n, or 0 unless n is known at each of its nodes."""
    if not values.keys() <= densities.keys():
        return 0.0
    rise = Curve({node: densities[node] for node in values}).derivative(mu)
    return Curve(values).derivative(mu).value / rise.value if rise.is_clear_of_zero else 0.0
