"""Integrals and derivatives of a function measured on a grid, with the error that the grid leaves."""

import bisect
import functools
import math
from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

from entworm.statistics.estimate import Estimate, combine

FEWEST_NODES = 3  # with fewer, nothing tells the error of the interpolation
CUBIC = 4  # nodes
NOISE = 2  # errors; a smaller difference between two interpolations says nothing about the function
CROWDED = 0.01  # of the steps beside it; a shorter step says nothing about the slope but its noise
NEAR_POLE = {3: 4, 4: 8}  # nodes -> by how many times its highest term a polynomial can miss next to a pole

Rule = Callable[[np.ndarray], np.ndarray]  # powers k -> what a linear operation makes of (x - the step's start)^k
Area = Callable[[float, float], Estimate | None]


def beyond_noise(change: Estimate) -> float:
    """The noise is in the statistical error already."""
    return math.sqrt(max(change.value**2 - change.error**2, 0.0))


def uncrowded(values: Mapping[float, Estimate]) -> list[float]:
    """The nodes to interpolate through. Of two that nearly coincide, as 0.333 and 1/3 do, the better one serves."""
    nodes = sorted(values)
    for left, right in pairwise(nodes[:]):
        if len(nodes) > FEWEST_NODES and left in nodes:
            place = nodes.index(left)
            beside = [b - a for a, b in pairwise(nodes[max(place - 1, 0) : place + 3]) if a != left]
            if right - left < CROWDED * min(beside):
                nodes.remove(max(left, right, key=lambda x: (bool(values[x].warnings), values[x].error)))
    return nodes


class Curve:
    """On each step, the cubic through the four nearest nodes. Unlike a spline it keeps a bad node's harm local.

    A result's `systematic` adds up the errors of the steps that it spans, so a wide step counts as it should.
    `odd` says that f(-x) = -f(x). `area` gives the integral over a whole step, where that is known with no grid.
    """

    def __init__(self, values: Mapping[float, Estimate], odd: bool = False, area: Area = lambda *_: None) -> None:
        self.values, self.nodes, self.odd, self._area = values, sorted(values), odd, functools.cache(area)
        self._knots = uncrowded(values)
        # Three nodes around an inflection can lie on a straight line, however curved the function is.
        self.hides_curvature = odd and len(self._knots) == FEWEST_NODES and self.nodes[0] < 0 < self.nodes[-1]

    def integral(self, start: float, end: float) -> Estimate:
        if end < start:
            return -1 * self.integral(end, start)
        self._refuse_extrapolation(start, end)
        total = Estimate(0.0)
        for step, (left, right) in enumerate(pairwise(self.nodes)):
            if (low := max(start, left)) < (high := min(end, right)):
                known = self._area(left, right) if (low, high) == (left, right) else None
                total += known or self._integral_on(step, low, high)
        return total

    def derivative(self, x: float) -> Estimate:
        """At a node, the mean of the slopes of the two pieces that meet there."""
        self._refuse_extrapolation(x, x)
        steps = [step for step, (left, right) in enumerate(pairwise(self.nodes)) if left <= x <= right]
        return combine([1 / len(steps)] * len(steps), (self._derivative_on(step, x) for step in steps))

    def _refuse_extrapolation(self, low: float, high: float) -> None:
        if low < self.nodes[0] or high > self.nodes[-1]:
            raise ValueError(f"{low:g} to {high:g} is outside the grid")

    def _integral_on(self, step: int, low: float, high: float) -> Estimate:
        left, right = self.nodes[step : step + 2]
        area, error = self._on_step(step, lambda k: ((high - left) ** (k + 1) - (low - left) ** (k + 1)) / (k + 1))
        if self.hides_curvature:  # the most by which a monotonic function can leave the straight line
            error = max(error, (high - low) * abs(self.values[right].value - self.values[left].value) / 2)
        return area.with_systematic(error, (self, low, high))

    def _derivative_on(self, step: int, x: float) -> Estimate:
        slope, error = self._on_step(step, lambda k: k * (x - self.nodes[step]) ** np.maximum(k - 1, 0))
        return slope.with_systematic(2 * error)  # with rising order, slopes converge more slowly than areas

    def _on_step(self, step: int, rule: Rule) -> tuple[Estimate, float]:
        """The rule's result, and its error: the largest change on using one node less or one more."""

        origin, knots = self.nodes[step], self._knots
        step = min(max(bisect.bisect(knots, origin) - 1, 0), len(knots) - 2)

        def through(first: int, count: int) -> Estimate:
            near = knots[first : first + count]
            powers = np.vander(np.subtract(near, origin), increasing=True)
            return combine(np.linalg.solve(powers.T, rule(np.arange(count))), (self.values[x] for x in near))

        def around(count: int) -> list[Estimate]:
            firsts = range(max(step + 2 - count, 0), min(step, len(knots) - count) + 1)
            return [through(first, count) for first in firsts]

        count = min(CUBIC, len(knots))
        first = min(max(step - 1, 0), len(knots) - count)
        best = through(first, count)
        fewer = max(beyond_noise(other - best) for other in around(count - 1))
        # `fewer` can vanish by accident. Where no node is left to add, the straight line is the second opinion.
        second = max(beyond_noise(other - best) for other in around(count + 1) or around(2))
        near = knots[first : first + count]
        steepness = self._steepness(near)
        # Far nodes cannot tell the curvature on a short step, so next to a pole even that is in doubt.
        shortness = 1 - (knots[step + 1] - knots[step]) / np.diff(near).max()
        curvature = 2 * (steepness - 1) * shortness * beyond_noise(through(step, 2) - best)
        return best, max(fewer * steepness + curvature, second)

    def _steepness(self, near: list[float]) -> float:
        """By how much the polynomial's error may exceed its highest term.

        That is 1 for a function that the grid resolves. It grows as the change gathers at one end, as next to a pole.
        """
        heights = np.array([self.values[x].value for x in near])
        weights = np.linalg.inv(np.vander(np.subtract(near, near[0])))[0]
        highest = combine(weights, (self.values[x] for x in near))
        change = np.ptp(heights)
        if len(near) == CUBIC:  # a linear trend would hide the pole, so most of it is left out
            change = max(np.ptp(heights - np.interp(near, [near[0], near[-1]], heights[[0, -1]])), change / 4)
        elif self.odd:  # three nodes cannot show such a trend, but an odd function starts with one
            change /= 2
        seen, spike = abs(highest.value) - NOISE * highest.error, abs(weights[[0, -1]]).min() * change
        return 1 + NEAR_POLE[len(near)] * (seen / max(seen, spike)) ** 2 if seen > 0 else 1.0
