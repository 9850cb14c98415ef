"""The figures that set several models, or published values, side by side."""

from pathlib import Path

import numpy as np
from claims import model, select, total
from limits import PHONONS, PUBLISHED
from matplotlib.figure import Figure

from entworm.derived.description import Trace
from entworm.report.panel import draw_trace
from entworm.report.style import COLOURS, MARKERS

FREE, ISING = 0.0227998, (0.0174, 0.0005)  # arXiv 1904.08955


def slab_coefficients(tables: Path) -> Figure:
    """Each width's c on an infinite lattice, averaged over the sizes, the best fits, and the limits."""
    fig = Figure((5.6, 3.9), layout="constrained")
    ax = fig.add_subplot()
    ax.axhline(FREE, color="0.3", ls="--", lw=1, label="free scalar")
    ax.axhspan(ISING[0] - ISING[1], ISING[0] + ISING[1], color="0.88", lw=0, label="Ising, published")
    for index, limit in enumerate(select(tables, "slab_coefficient")):
        N, shift = limit["N"], 0.012 * (index - 1.5)
        style = {"color": COLOURS[index], "marker": MARKERS[index], "ms": 4, "ls": "", "elinewidth": 1}
        rows = select(tables, "slab_limit", N=N)
        for x in sorted({row["inverse_width"] for row in rows}):
            c, errors = np.transpose(
                [(r["c_infinite"], r["c_infinite_error"]) for r in rows if r["inverse_width"] == x]
            )
            mean, weight = np.average(c, weights=errors**-2, returned=True)
            ax.errorbar(x + shift, mean / N, weight**-0.5 / N, **style)
        xs, fit = np.transpose(sorted({row["inverse_width"]: row["fit"] for row in rows}.items()))
        doubtful = any("warning" in row or "fit_warning" in row for row in (limit, *rows))
        ax.plot(xs + shift, fit / N, ":" if doubtful else "-", color=COLOURS[index], lw=0.8)
        value, error = limit["coefficient"] / N, limit["coefficient_error"] / N
        whole = total(limit, "coefficient") / N
        ax.vlines(shift, value - whole, value + whole, color=COLOURS[index], alpha=0.25, lw=4)
        ax.errorbar(shift, value, error, capsize=2, label=model(limit), **style)
    ax.set(xlabel=r"$1/(\ell + 1/2)$", ylabel=r"$c/N$, and its limit $\kappa_2/N$")
    fig.legend(loc="outside lower center", ncols=3)
    return fig


def at_rest(tables: Path) -> Figure:
    """Each model's approach to its limit, for one component, with the published limits to the left of ours."""
    fig = Figure((5.6, 3.9), layout="constrained")
    ax = fig.add_subplot()
    for index, limit in enumerate(select(tables, "continuum", mu_over_T=0)):
        N, shift = limit["N"], 0.0012 * (index - 2)
        rows = [
            {name: x / N if name.startswith(("s_r", "fit")) and "warning" not in name else x for name, x in row.items()}
            | {"x": row["inverse_nt2"] + shift}
            for row in select(tables, "continuum_approach", mu_over_T=0, N=N, kappa=limit["kappa"])
        ]
        draw_trace(ax, rows, "x", Trace("s_r_scaled"), index, model(limit))
        draw_trace(ax, rows, "x", Trace("fit", style="line"), index, "")
        if N in PUBLISHED and limit["lambda"] == np.inf:
            value, error = np.divide(PUBLISHED[N], N)
            ax.errorbar(shift - 0.008, value, error, marker="*", color=COLOURS[index], elinewidth=1)
    ax.plot([], [], "*", color="0.45", label="published")
    ax.set(xlabel="$1/N_t^2$", ylabel="$s_2/(N T^2)$")
    fig.legend(loc="outside lower center", ncols=3)
    return fig


def at_finite_density(tables: Path) -> Figure:
    fig = Figure((5.6, 3.9), layout="constrained")
    ax = fig.add_subplot()
    ax.axhline(PHONONS, color="0.3", ls="--", lw=1, label=r"phonons, for $\mu \gg T$")
    linear, non_linear = (select(tables, "continuum", **{"lambda": each}) for each in (2.1, np.inf))
    draw_trace(ax, linear, "mu_over_T", Trace("s_r_scaled"), 0, r"$\lambda = 2.1$")
    beside = [row | {"x": row["mu_over_T"] + 0.08} for row in non_linear]
    draw_trace(ax, beside, "x", Trace("s_r_scaled"), 2, r"$\lambda = \infty$")
    ax.errorbar(0, *PUBLISHED[2], marker="*", color=COLOURS[1], ls="", label=r"published, at $\mu = 0$")
    ax.set(xlabel=r"$\mu/T$", ylabel="$s_2/T^2$", title="The critical O(2) model in the continuum")
    fig.legend(loc="outside lower center", ncols=2)
    return fig
