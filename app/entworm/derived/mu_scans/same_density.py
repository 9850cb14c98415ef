"""Grand-canonical results at a given density: find the μ at which n has that value, and interpolate there."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from scipy.optimize import brentq

from entworm.causes import COARSE_GRID, NO_MU
from entworm.statistics.estimate import Estimate
from entworm.statistics.interpolation import FEWEST_NODES, Curve

LINEAR = 0.5  # For linear propagation to hold, the error of μ must be below this share of the grid's step.

ByMu = Mapping[float, Estimate]


def mu_at(densities: ByMu, n: float) -> Estimate | None:
    """Find the μ that gives the density `n`, if the scan spans n or, by charge conjugation, -n."""
    if n == 0:
        return Estimate(0.0)
    if mu := inverse(densities, n):
        return mu
    mirrored = inverse(densities, -n)
    return -mirrored if mirrored else None


def inverse(densities: ByMu, n: float) -> Estimate | None:
    curve = Curve(densities, odd=True)
    steps = [(a, b) for a, b in pairwise(curve.nodes) if densities[a].value <= n <= densities[b].value]
    if len(densities) < FEWEST_NODES or not steps:
        return None
    left, right = steps[-1]
    mu = float(brentq(lambda x: curve.at(x).value - n, left, right, xtol=1e-13))
    rise = densities[right] - densities[left]
    # A cubic that overshoots is too steep, and would make the error of μ too small.
    slope = min(curve.derivative(mu).value, rise.value / (right - left))
    if not slope > 0:
        warning = COARSE_GRID("n does not rise with μ here: refine the grid")
        return Estimate(mu, warning=warning).with_systematic(right - left)
    found = replace((-1 / slope) * curve.at(mu), value=mu)
    if not rise.is_clear_of_zero or found.error + found.systematic > LINEAR * (right - left):
        return found.with_warning(NO_MU("n hardly tells μ here: refine the grid, or measure n better"))
    return found


def value_at(values: ByMu, densities: ByMu, mu: Estimate, n: float) -> Estimate | None:
    """Interpolate an observable that is even in μ to the `mu` of the density `n`, if its scan spans μ or -μ."""
    for x, density in ((mu, n), (-mu, -n)):
        if x.value in values and not n:
            return values[x.value]
        if len(values) >= FEWEST_NODES and min(values) <= x.value <= max(values):
            ways = [interpolated(values, x)]
            # It may rise steeply towards condensation, as n does. What follows n needs no interpolation.
            if slope := slope_in_density(values, densities, x.value):
                rest = {node: f - slope * densities[node] for node, f in values.items()}
                ways.append(interpolated(rest, x) + Estimate(slope * density))
            return min(ways, key=lambda way: way.systematic)
    return None


def interpolated(values: ByMu, mu: Estimate) -> Estimate:
    """Interpolate to a μ that has an error of its own."""
    curve = Curve(values)
    return curve.at(mu.value) + curve.derivative(mu.value).value * (mu - Estimate(mu.value))


def slope_in_density(values: ByMu, densities: ByMu, mu: float) -> float:
    """Give the observable's slope in n, or 0 unless n is known at each of its nodes."""
    if not values.keys() <= densities.keys():
        return 0.0
    rise = Curve({node: densities[node] for node in values}).derivative(mu)
    return Curve(values).derivative(mu).value / rise.value if rise.is_clear_of_zero else 0.0
