"""The modes that may be slower than a run, and what the point alone says about them."""

import math

from entworm.physics.point import Point

DIRECTION, WINDING, SOURCE, LINES, AMPLITUDE = SLOW_MODES = range(5)
NAMES = (
    "the replicas' mean fields",
    "the windings round time",
    "the charge from the source",
    "the world lines",
    "the amplitude",
)
LIGHT = 0.2  # Above this `zero_mode_square`, the zero mode matters.
LOOSE = 16  # With so few columns in A, the replicas are free to rotate against each other.
SHORT = 8  # Up to this N_t, the worms near the seam wind round time themselves.


def zero_mode_square(point: Point) -> float:
    """Estimate how far the square of a replica's mean field ranges, beyond what the potential fixes."""
    model, volume = point.model, point.lattice.columns * point.nt
    if not model.is_linear:
        return 0.0
    gap = 1 - point.hop - 2 * model.lam
    return 1 / (abs(gap) * volume + math.sqrt(model.lam * volume))


def may_order(point: Point) -> bool:
    """Tell whether the model orders in mean-field theory, which errs towards order."""
    model = point.model
    return model.lam > 0 and 2 * point.hop > (1 if model.is_linear else model.N)


def hidden_before_format_3(point: Point) -> str:
    """Name the mode in which a chain of checkpoint format 1 or 2 may have been stuck, if there is one."""
    if point.variables == "dual":
        return ""
    pull = math.hypot(*point.model.sources) * point.lattice.columns * point.nt
    focused = point.traits.measures != "bulk"
    if zero_mode_square(point) > LIGHT and point.lattice.sites > 100:
        return "the zero mode"
    if point.replicas > 1 and point.leg.base.volume <= LOOSE and may_order(point) and 0 < pull < 100:
        return "the direction of each replica" if point.lattice.sites > 500 else ""
    if focused and point.nt >= 2 * SHORT and (point.mu or point.charge):
        return "the world lines"
    if focused and point.charge and point.lattice.sites > 100 * point.leg.length > 0:
        return "the world lines"
    return ""
