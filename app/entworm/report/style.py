"""How figures look, and how they name things."""

from typing import Any

import matplotlib
from matplotlib.rcsetup import cycler

from entworm.derived.points.survey import Row

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Each has its own marker too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vph"
SIGNIFICANT = 2  # errors; a positive quantity that is smaller is not drawn
RC: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "font.size": 10,
    "axes.titlesize": "medium",
    "figure.titlesize": "small",
    "legend.fontsize": "small",
    "legend.frameon": False,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 150,
}
SYMBOLS = {
    "kappa": r"\kappa",
    "lambda": r"\lambda",
    "nt": "N_t",
    "mu": r"\mu",
    "mu_mid": r"\mu",
    "mu_over_m0": r"\mu/m_0",
    "mu_over_T": r"\mu/T",
    "mass_over_T": "m/T",
    "inverse_nt2": "1/N_t^2",
    "scaling_variable": r"(\kappa/\kappa_c - 1)\,N_t^{1/\nu}",
    "T_over_m0": "T/m_0",
    "charge": "Q",
    "replicas": "r",
    "ell": r"\ell",
    "ell_mid": r"\ell + 1/2",
    "inverse_width": r"1/(\ell + 1/2)",
    "xi_over_ell": r"\xi_\mathrm{max}/\ell",
    "j": "|j|",
    **{word: rf"\mathrm{{{word}}}" for word in ("size", "area", "distance", "radius")},
    **{f"{a}_{b}": rf"\mathrm{{{b}\ of\ {a}}}" for a in ("other", "base") for b in ("size", "radius")},
    "kappa_t": r"\kappa_t",
}
OBSERVABLES = {
    "dH": r"$\Delta H_{<r>}$",
    "n": "$n$",
    "mu_next": r"$\mu_\mathrm{next}$",
    "H": "$H_{<r>}$",
    "R": "$R_{<r>}$",
    "G": "$G$",
    "I": "$I_{<r>}$",
    "H_number": r"$H_\mathrm{number}$",
    "q_variance": r"$\langle q^2\rangle - \langle q\rangle^2$",
}
REGIONS = {"region": "A", "other": "B", "base": "A_0"}
MOST_BOXES = 2  # that a label spells out
CHANNELS = {"mass_minus": r"$\phi^-$", "mass_plus": r"$\phi^+$"}


def colour_of(index: int) -> str:
    """From the style in use."""
    colours = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", COLOURS)
    return colours[index % len(colours)]


def literal(text: str) -> str:
    """A user's name, which matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def symbol(column: str) -> str:
    return SYMBOLS.get(column, f"j_{{{column[1:]}}}" if column.startswith("j") else column)


def label(column: str, value: Any) -> str:
    if column == "observable":
        return CHANNELS.get(value, rf"$\phi_{{{value.removeprefix('mass_')}}}$")
    if column.endswith("space"):
        return "plain " * (column == "plain_space") + (value.replace("x", "×") if "x" in value else f"$N_x = {value}$")
    if column in REGIONS:
        boxes = [box.replace("x", "×").replace(":", ", ").replace("@", " at (") + ")" for box in value.split("+")]
        boxes = [box if "×" in box else box.replace(" at (", " from x = ").rstrip(")") for box in boxes]
        shown = boxes if len(boxes) <= MOST_BOXES else [boxes[0], f"{len(boxes) - 1} boxes"]
        return f"${REGIONS[column]}$: {' + '.join(shown)}"
    if column == "open":
        return f"open in {value.replace('+', ', ')}"
    if column == "shape":
        names = {"1": "intervals", "1x1": "squares", "1x1x1": "cubes", "disc": "discs", "ball": "balls"}
        return names.get(value, literal(value) if value.startswith("irregular") else value.replace("x", " : "))
    if column == "proportions":
        space, ell = value.split(":")
        return rf"space {space.replace('x', '×')} and $\ell = {ell}$ in units of $N_t$"
    if column == "pair":
        return value.replace("x", "×")
    if isinstance(value, str):
        return value
    return (
        f"O({value:g})" if column == "N" and value > 1 else f"${symbol(column)} = {value:g}$".replace("inf", r"\infty")
    )


def caption(parameters: Row) -> str:
    return ",  ".join(label(column, value) for column, value in parameters.items())


def fill(text: str, row: Row) -> str:
    """Put the row's r, d and observable into a label."""
    observable: str = row.get("observable", "")
    name = (
        r"$\partial_\ell H_{<r>}$" if observable == "dH" and "ell" in row else OBSERVABLES.get(observable, observable)
    )
    text = text.replace("<observable>", name)
    d = row["space"].count("x") + 2
    text = text.replace("<r>", str(row.get("replicas", 1)).removesuffix(".0")).replace("<d>", str(d))
    return text.replace("^{<d-1>}", f"^{d - 1}" if d > 2 else "")
