"""The one figure that sets several models side by side."""

from pathlib import Path

import matplotlib
import numpy as np
from claims import select
from matplotlib.figure import Figure
from scipy.optimize import curve_fit

from entworm.derived.fits.slab_fit import CURVATURE
from entworm.derived.points.survey import Row
from entworm.report.figures import save
from entworm.report.style import COLOURS, MARKERS, RC

FREE, ISING = 0.0227998, (0.0174, 0.0005)  # arXiv 1904.08955


def fitted(rows: list[Row], inverse_widths: np.ndarray) -> np.ndarray:
    """The best fit's κ / [1 + a/(x + ρ|a|)], with κ and a from its values in the table."""

    def form(inverse: np.ndarray, kappa: float, a: float) -> np.ndarray:
        return kappa / (1 + a * inverse / (1 + CURVATURE * abs(a) * inverse))

    known = np.transpose([(row["inverse_width"], row["fit"]) for row in rows])
    return form(inverse_widths, *curve_fit(form, *known, p0=(known[1].max(), 1.0))[0])


def slab_coefficients(folder: Path) -> None:
    """Each width's c on an infinite lattice, averaged over the sizes, and the fits with their limits."""
    with matplotlib.rc_context(RC):
        fig = Figure((5.6, 3.9), layout="constrained")
        ax = fig.add_subplot()
        ax.axhline(FREE, color="0.3", ls="--", lw=1, label="free scalar")
        ax.axhspan(ISING[0] - ISING[1], ISING[0] + ISING[1], color="0.88", lw=0, label="Ising, published")
        for index, limit in enumerate(select(folder / "tables", "slab_coefficient")):
            N, shift = limit["N"], 0.012 * (index - 1.5)
            style = {"color": COLOURS[index], "marker": MARKERS[index], "ms": 4, "ls": "", "elinewidth": 1}
            rows = select(folder / "tables", "slab_limit", N=N)
            for x in sorted({row["inverse_width"] for row in rows}):
                c, errors = np.transpose(
                    [(r["c_infinite"], r["c_infinite_error"]) for r in rows if r["inverse_width"] == x]
                )
                mean, weight = np.average(c, weights=errors**-2, returned=True)
                ax.errorbar(x + shift, mean / N, weight**-0.5 / N, **style)
            xs = np.linspace(0, max(row["inverse_width"] for row in rows), 50)
            doubtful = any("warning" in row or "fit_warning" in row for row in (limit, *rows))
            ax.plot(xs + shift, fitted(rows, xs) / N, ":" if doubtful else "-", color=COLOURS[index], lw=0.8)
            value, error = limit["coefficient"] / N, limit["coefficient_error"] / N
            total = np.hypot(error, limit["coefficient_systematic"] / N)
            ax.vlines(shift, value - total, value + total, color=COLOURS[index], alpha=0.25, lw=4)
            ax.errorbar(shift, value, error, capsize=2, label=f"O({N:g})" if N > 1 else "Ising", **style)
        ax.set(xlabel=r"$1/(\ell + 1/2)$", ylabel=r"$c/N$, and its limit $\kappa_2/N$")
        fig.legend(loc="outside lower center", ncols=3)
        list(save("slab_coefficients", iter([fig]), folder / "figures"))
