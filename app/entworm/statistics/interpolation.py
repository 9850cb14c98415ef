"""Values, integrals and derivatives of a function measured on a grid, with the error that the grid leaves.

A *node* is a place where the function was measured, and a *step* is the interval between two neighbouring nodes.
"""

import bisect
import functools
import math
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from entworm.statistics.estimate import Estimate, combine

FEWEST_NODES = 3  # With fewer, nothing tells the error of the interpolation.
CUBIC = 4  # nodes
NOISE = 2  # A term within so many errors of zero says nothing about the function.
CROWDED = 0.01  # A step below this share of those beside it gives a slope that is all noise.
NEAR_POLE = {3: 4, 4: 8}  # Next to a pole, a polynomial through 3 or 4 nodes misses by so many highest terms.

# A rule is a linear operation, such as an integral. For each power k it gives its result on (x - the step's start)^k.
Rule = Callable[[np.ndarray], np.ndarray]
Area = Callable[[float, float], Estimate | None]


def beyond_noise(change: Estimate) -> float:
    """Give the size of a change less its noise, which is in the statistical error already.

    An integral adds up the largest of several changes on each step, so even a little noise left in each would pile up.
    """
    return math.sqrt(max(change.value**2 - (NOISE * change.error) ** 2, 0.0))


def uncrowded(values: Mapping[float, Estimate]) -> list[float]:
    """Choose the nodes to interpolate through. Of two that nearly coincide, like 0.333 and 1/3, the better serves."""
    nodes = sorted(values)
    for left, right in pairwise(nodes[:]):
        if len(nodes) > FEWEST_NODES and left in nodes:
            place = nodes.index(left)
            beside = [b - a for a, b in pairwise(nodes[max(place - 1, 0) : place + 3]) if a != left]
            if right - left < CROWDED * min(beside):
                nodes.remove(max(left, right, key=lambda x: (bool(values[x].warnings), values[x].error)))
    return nodes


class Curve:
    """On each step, the curve is the cubic through the four nearest nodes. So a bad node does only local harm.

    A result's `systematic` adds up the errors of the steps that it spans, so a wide step counts as it should.
    `odd` says that f(-x) = -f(x). `area` gives the integral over a whole step, where that is known with no grid.
    """

    def __init__(self, values: Mapping[float, Estimate], odd: bool = False, area: Area = lambda *_: None) -> None:
        self.values, self.nodes, self.odd, self._area = values, sorted(values), odd, functools.cache(area)
        self._used_nodes, self._integrals = uncrowded(values), dict[tuple[float, float], Estimate]()
        # Three nodes around an inflection can lie on a straight line, however curved the function is.
        self.hides_curvature = odd and len(self._used_nodes) == FEWEST_NODES and self.nodes[0] < 0 < self.nodes[-1]

    def at(self, x: float) -> Estimate:
        if x in self.values:
            return self.values[x]
        self._refuse_extrapolation(x, x)
        step = bisect.bisect(self.nodes, x) - 1
        left, right = self.nodes[step : step + 2]
        value, error = self._on_step(step, lambda k: (x - left) ** k)
        if self.hides_curvature:
            error = max(error, abs(self.values[right].value - self.values[left].value) / 2)
        return value.with_systematic(error, (self, x))

    def integral(self, start: float, end: float) -> Estimate:
        low, high = sorted((start, end))
        self._refuse_extrapolation(low, high)
        inner = self.nodes[bisect.bisect_right(self.nodes, low) : bisect.bisect_left(self.nodes, high)]
        total, sign = Estimate(0.0), 1 if start < end else -1
        for here, there in pairwise([start, *inner[::sign], end] if low < high else []):
            if (start, there) not in self._integrals:  # A table asks for the integral from one start to every node.
                self._integrals[start, there] = combine((1, sign), (total, self._within_step(*sorted((here, there)))))
            total = self._integrals[start, there]
        return total

    def derivative(self, x: float) -> Estimate:
        """Give the slope at x. At a node it is the mean slope of the two cubics that meet there."""
        self._refuse_extrapolation(x, x)
        steps = [step for step, (left, right) in enumerate(pairwise(self.nodes)) if left <= x <= right]
        return combine([1 / len(steps)] * len(steps), (self._derivative_on(step, x) for step in steps))

    def _refuse_extrapolation(self, low: float, high: float) -> None:
        if low < self.nodes[0] or high > self.nodes[-1]:
            raise ValueError(f"{low:g} to {high:g} is outside the grid")

    def _within_step(self, low: float, high: float) -> Estimate:
        step = bisect.bisect(self.nodes, low) - 1
        known = self._area(low, high) if [low, high] == self.nodes[step : step + 2] else None
        return known or self._integral_on(step, low, high)

    def _integral_on(self, step: int, low: float, high: float) -> Estimate:
        left, right = self.nodes[step : step + 2]
        area, error = self._on_step(step, lambda k: ((high - left) ** (k + 1) - (low - left) ** (k + 1)) / (k + 1))
        if self.hides_curvature:  # A monotonic function can leave the straight line by at most this much.
            error = max(error, (high - low) * abs(self.values[right].value - self.values[left].value) / 2)
        return area.with_systematic(error, (self, low, high))

    def _derivative_on(self, step: int, x: float) -> Estimate:
        slope, error = self._on_step(step, lambda k: k * (x - self.nodes[step]) ** np.maximum(k - 1, 0))
        return slope.with_systematic(2 * error)  # With rising order, slopes converge more slowly than areas.

    def _on_step(self, step: int, rule: Rule) -> tuple[Estimate, float]:
        """Give the rule's result, and as its error the largest change on using one node less or one more."""
        origin, nodes = self.nodes[step], self._used_nodes
        step = min(max(bisect.bisect(nodes, origin) - 1, 0), len(nodes) - 2)

        def through(first: int, count: int) -> Estimate:
            near = nodes[first : first + count]
            powers = np.vander(np.subtract(near, origin), increasing=True)
            return combine(np.linalg.solve(powers.T, rule(np.arange(count))), (self.values[x] for x in near))

        def all_choices(count: int) -> list[Estimate]:
            firsts = range(max(step + 2 - count, 0), min(step, len(nodes) - count) + 1)
            return [through(first, count) for first in firsts]

        count = min(CUBIC, len(nodes))
        first = min(max(step - 1, 0), len(nodes) - count)
        best = through(first, count)
        lower_order = max(beyond_noise(other - best) for other in all_choices(count - 1))
        # That change can vanish by accident, so try one node more too, or the straight line if none is left.
        higher_order = max(beyond_noise(other - best) for other in all_choices(count + 1) or all_choices(2))
        near = nodes[first : first + count]
        steepness = self._steepness(near)
        # Far nodes cannot tell the curvature on a short step, so next to a pole even that is uncertain.
        shortness = 1 - (nodes[step + 1] - nodes[step]) / np.diff(near).max()
        curvature = 2 * (steepness - 1) * shortness * beyond_noise(through(step, 2) - best)
        return best, max(lower_order * steepness + curvature, higher_order)

    def _steepness(self, near: list[float]) -> float:
        """Give the factor by which the polynomial's error may exceed its highest term.

        It is 1 for a function that the grid resolves. It grows as the change gathers at one end, as next to a pole.
        """
        heights = np.array([self.values[x].value for x in near])
        weights = np.linalg.inv(np.vander(np.subtract(near, near[0])))[0]
        highest = combine(weights, (self.values[x] for x in near))
        change = np.ptp(heights)
        if len(near) == CUBIC:  # A linear trend would hide the pole, so most of it is left out.
            change = max(np.ptp(heights - np.interp(near, [near[0], near[-1]], heights[[0, -1]])), change / 4)
        elif self.odd:  # Three nodes cannot show such a trend, but an odd function starts with one.
            change /= 2
        seen = abs(highest.value) - NOISE * highest.error
        spike = abs(weights[[0, -1]]).min() * change  # the highest term, if all the change were at one end
        return 1 + NEAR_POLE[len(near)] * (seen / max(seen, spike)) ** 2 if seen > 0 else 1.0
