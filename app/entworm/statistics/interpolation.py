"""Integrals and derivatives of a function measured on a grid."""

from collections.abc import Callable, Mapping

import numpy as np
from scipy.interpolate import PPoly

from entworm.statistics.quantity import Quantity, combine

FEWEST_NODES = 3  # with fewer, nothing tells the error of the interpolation
CUBIC, LINEAR = 4, 2  # nodes in one piece


def basis(nodes: np.ndarray, order: int) -> PPoly:
    """The weight of each node in the polynomial through the `order` nearest nodes.

    Unlike a spline's it is local, so a noisy or doubtful point does not taint the far end of the grid.
    """
    order = min(order, len(nodes))
    coefficients = np.zeros((order, len(nodes) - 1, len(nodes)))
    for step in range(len(nodes) - 1):
        first = np.clip(step + 1 - order // 2, 0, len(nodes) - order)
        near = slice(first, first + order)
        coefficients[:, step, near] = np.linalg.inv(np.vander(nodes[near] - nodes[step]))
    return PPoly(coefficients, nodes)


class Curve:
    """Piecewise cubics. A result's `systematic` is the grid's error, from the change on dropping every other node."""

    def __init__(self, values: Mapping[float, Quantity]) -> None:
        self.values, self.nodes = values, sorted(values)

    def integral(self, start: float, end: float) -> Quantity:
        # A third is Richardson's factor for a second-order rule, which is cautious for this fourth-order one.
        return self._estimate(lambda weights: weights.integrate(start, end), share=1 / 3)

    def derivative(self, x: float) -> Quantity:
        """At a node, the mean of the slopes of the two pieces that meet there."""
        return self._estimate(lambda weights: weights(np.nextafter(x, [-np.inf, np.inf]), nu=1).mean(axis=0), share=1)

    def _estimate(self, rule: Callable[[PPoly], np.ndarray], share: float) -> Quantity:
        def on(nodes: list[float], order: int = CUBIC) -> Quantity:
            return combine(rule(basis(np.array(nodes, float), order)), (self.values[node] for node in nodes))

        fine, (first, *inner, last) = on(self.nodes), self.nodes
        errors = [share * abs(on([first, *inner[skip::2], last]).value - fine.value) for skip in (0, 1)]
        if len(self.nodes) <= CUBIC:  # one polynomial runs through all nodes, and its thinned forms can agree by luck
            errors.append(abs(on(self.nodes, LINEAR).value - fine.value))
        return fine.doubted(systematic=max(errors))
