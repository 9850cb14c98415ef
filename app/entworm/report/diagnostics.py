"""Each point's diagnostics, as HTML. The charts are bare SVG, because a campaign has thousands."""

from html import escape

import numpy as np

from entworm.observables.formulas import target_name
from entworm.physics import gluing
from entworm.results.point_result import PointResult

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 190, 78, 48, 8, 50


def text(x: float, y: float, anchor: str, words: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def chart(xs: list[str], ys: np.ndarray, errors: np.ndarray, x_label: str, y_label: str, level: float = 0) -> str:
    """Evenly spaced points on an axis from zero, with a line across at the `level`, if any."""
    top = float(np.max(ys + errors, initial=level))
    if not (len(ys) and 0 < top < np.inf):
        return ""
    places = np.linspace(LEFT + 6, WIDTH - 8, len(ys))
    middle, low, high = (BOTTOM - (BOTTOM - TOP) * y / top for y in (ys, ys - errors, ys + errors))
    line = " ".join(f"{x:.0f},{y:.1f}" for x, y in zip(places, middle, strict=True))
    bars = "".join(f"M{x:.0f} {a:.1f}V{b:.1f}" for x, a, b in zip(places, low, high, strict=True) if a > b)
    across = f'<path class="axis" d="M{LEFT} {BOTTOM - (BOTTOM - TOP) * level / top:.1f}H{WIDTH}"/>' if level else ""
    return (
        f'<svg width="{WIDTH}" height="{HEIGHT}" role="img" aria-label="{y_label} against {x_label}">'
        f'<path class="axis" d="M{LEFT} {TOP - 4}V{BOTTOM}H{WIDTH}"/>'
        f'<polyline points="{line}"/><path d="{bars}"/>{across}'
        + text(LEFT - 4, TOP + 4, "end", f"{top:.2g}")
        + text(LEFT - 4, (TOP + BOTTOM) / 2 + 4, "end", y_label)
        + text(LEFT - 4, BOTTOM + 3, "end", "0")
        + text(LEFT + 3, BOTTOM + 12, "start", xs[0])
        + text(WIDTH - 3, BOTTOM + 12, "end", xs[-1])
        + text((LEFT + WIDTH) / 2, BOTTOM + 24, "middle", x_label)
        + "</svg>"
    )


def histogram(result: PointResult) -> str:
    visits = result.histogram
    if visits is None or not visits.sum():
        return ""
    return chart(["0", str(len(visits) - 1)], visits / visits.sum(), 0 * visits, "columns moved to A", "visits")


def binning(result: PointResult, name: str) -> str:
    lengths, errors = result.binning(name)
    spread = errors * np.sqrt(lengths / (2 * result.updates))  # of an error from updates/length bins
    return chart(list(map(str, lengths)), errors, spread, "bin length (log)", "error", result.estimates[name].error)


def part_diagnostics(part: PointResult, entropies: int) -> dict[str, str]:
    """The line of a leg or of a histogram of q, on which this many of a scan's points rest."""
    point, leg = part.point, part.point.leg
    role = f"leg from {leg.base or 'nothing'} to" if leg.length else "charge in"
    glued = f", in {gluing.text(point.glue)}" * bool(point.glue)
    order = f" with the order {list(point.order)}" if point.order else ""
    return {
        "part": f"{role} {leg.region}{order}{glued}, r = {point.replicas}",
        "used by": str(entropies),
    } | diagnostics(part)


def diagnostics(result: PointResult) -> dict[str, str]:
    """The cells of the point's line, by heading."""
    warned: dict[str, list[str]] = {}
    for name, estimate in result.estimates.items():
        if estimate.warning:
            warned.setdefault(estimate.warning, []).append(name)
    remarks = [f"{', '.join(names)}: {warning}" for warning, names in warned.items()] + result.notes
    cells = {}
    if result.estimates:
        name = target_name(result.point)
        if name == "n" and not result.point.mu:  # zero by symmetry, so it may never move
            name = "energy"
        estimate = result.estimates[name]
        cells = {
            "estimate": f"{name} = {estimate}<br>τ<sub>int</sub> = {estimate.tau_int:.3g} updates<br>"
            f"{result.cpu_seconds:.1f} CPU s",
            "boundary histogram": histogram(result),
            "error against bin length": binning(result, name),
        }
    return cells | {"warnings": "".join(f'<p class="warning">{escape(remark)}</p>' for remark in remarks)}
