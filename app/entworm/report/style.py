"""How figures look, and how they name things."""

import re
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.rcsetup import cycler

from entworm.derived.points.survey import Row
from entworm.derived.rows import column_named
from entworm.physics.parameters import REGIONS

# Okabe and Ito's colours stay apart under the common kinds of colour blindness. Each has its own marker too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vph"
BRIGHTNESS = np.array([0.3, 0.59, 0.11])  # of red, green and blue
LEAST_CONTRAST = 0.25  # A colour map serves only where its brightness differs so much from the background's.
SIGNIFICANT = 2  # A positive quantity is not drawn if it is within so many errors of zero.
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
    "pdf.fonttype": 42,  # Journals refuse Type 3 fonts.
    "savefig.dpi": 150,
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
GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|kappa|[lL]ambda|mu|nu|[xX]i|pi|rho|[sS]igma|tau|[pP]hi|chi"
    "|[pP]si|[oO]mega"
)
MOST_BOXES = 2  # A label spells out so many boxes of a region.


def ink(share: float = 1.0) -> str:
    """Mix this share of the text's colour into the background's."""
    return to_hex(share * np.array(to_rgb(matplotlib.rcParams["text.color"])) + (1 - share) * _background())


def _background() -> np.ndarray:
    """The panels may be transparent, and the figure too."""
    colours = (to_rgba(matplotlib.rcParams[key]) for key in ("axes.facecolor", "figure.facecolor"))
    opposite = 1 - np.round(to_rgb(matplotlib.rcParams["text.color"]))
    return next((np.array(colour[:3]) for colour in colours if colour[3]), opposite)


def _stands_out(colour: Any) -> bool:
    return bool(abs((to_rgb(colour) - _background()) @ BRIGHTNESS) > LEAST_CONTRAST)


def _cycle() -> list[Any]:
    colours = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", [ink()])
    return [each if abs(to_rgb(each) - _background()).max() > 0.1 else ink() for each in colours]


def colour_of(index: int) -> str:
    """Take a colour from the style that is in use."""
    colours = _cycle()
    return colours[index % len(colours)]


def palette(count: int) -> list[Any]:
    """Give the colours of the style that is in use. If they are too few, those of its colour map take their place."""
    if count <= len(colours := _cycle()):
        return colours
    shades = matplotlib.colormaps[matplotlib.rcParams["image.cmap"]](np.linspace(0, 1, 256))
    shades = np.array([each for each in shades if _stands_out(each)] or shades)
    return [to_hex(shades[place]) for place in np.linspace(0, len(shades) - 1, count).astype(int)]


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's name as mathematics."""
    return text.replace("$", r"\$")


def symbol(column: str) -> str:
    """Give a column's symbol in TeX. That of a variable or an expression is made from its letters alone."""
    if known := column_named(column).symbol:
        return known
    return re.sub(r"[^\W\d]\w*|\*\*[\w.]+|\*\*|\*|[^\w.+\-/()\[\]]", _as_tex, column)


def _as_tex(match: re.Match[str]) -> str:
    word = match[0]
    if word.startswith("**"):
        return f"{{}}^{{{symbol(word[2:])}}}" if word[2:] else r"{\ast}{\ast}"
    if GREEK.fullmatch(word):
        return rf"\{word} "
    if word[0].isalpha() or word[0] == "_":
        return column_named(word).symbol or (
            word if word.isalpha() and len(word) == 1 else rf"\mathrm{{{word}}}".replace("_", r"\_")
        )
    return r"\," if word == "*" else ""


def name_of(column: str) -> str:
    """Label an axis."""
    return OBSERVABLES.get(column, f"${symbol(column)}$").replace("<r>", "r")


def label(column: str, value: Any) -> str:
    """Say, for a legend or a title, that the column has this value."""
    if value == "none":
        return f"no {literal(column)}"
    if column in REGIONS:
        return f"${symbol(column)}$: {_boxes(value)}"
    if column == "space":
        return value.replace("x", "×") if "x" in value else f"$N_x = {value}$"
    if column == "open":
        return f"open in {value.replace('+', ', ')}"
    if column == "N" and value > 1:
        return f"O({value:g})"
    if isinstance(value, str):
        return (column_named(column).label or literal)(value)
    return f"${symbol(column)} = {value:g}$".replace("= inf", r"= \infty")


def _boxes(region: str) -> str:
    boxes = []
    for box in region.split("+"):
        size, _, corner = box.partition("@")
        if "x" in size:
            boxes.append(f"{size.replace('x', '×')} at ({corner.replace(':', ', ')})")
        else:
            boxes.append(f"{size} from x = {corner}")
    return " + ".join(boxes) if len(boxes) <= MOST_BOXES else f"{boxes[0]} + {len(boxes) - 1} boxes"


def caption(parameters: Row) -> str:
    return ",  ".join(label(column, value) for column, value in parameters.items())


def fill(text: str, row: Row) -> str:
    """Put the row's r, d and observable into a label."""
    observable: str = row.get("observable", "")
    is_slab = observable == "dH" and "ell" in row
    name = r"$\partial_\ell H_{<r>}$" if is_slab else OBSERVABLES.get(observable, literal(observable))
    text = text.replace("<observable>", name)
    d = row.get("space", "").count("x") + 2
    text = text.replace("<r>", str(row.get("replicas", 1)).removesuffix(".0")).replace("<d>", str(d))
    return text.replace("^{<d-1>}", f"^{d - 1}" if d > 2 else "")
