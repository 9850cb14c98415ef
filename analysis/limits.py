"""README.md's tables of continuum limits and exponents, beside the published values."""

from math import floor, hypot, log10, pi
from pathlib import Path

from claims import Lines, chi2, model, quote, select, total
from scipy.special import zeta

from entworm.derived.points.critical_models import CRITICAL
from entworm.derived.points.survey import Row
from entworm.statistics.estimate import with_error

# By N: s₂/T² = 1.75 p/T³ and its error, with p/T³ from arXiv 2505.20403.
PUBLISHED = {1: (0.2679, 0.0007), 2: (0.532, 0.003), 3: (0.790, 0.004)}
PHONONS = 1.75 * zeta(3) / pi  # one massless field with a squared speed of ½
# n/μ² at T = 0 is 1/(9π c²), with the large-charge coefficient c = 0.33163(9) of arXiv 2511.18321.
COLD_DENSITY, COLD_ERROR = 1 / (9 * pi * 0.33163**2), 2 * 0.00009 / 0.33163


def share(row: Row, name: str) -> str:
    return f"{100 * total(row, name) / row[name]:#.2g}%"


def continuum(tables: Path) -> Lines:
    yield "Model", "s₂/T²", "Total error", "Without priors", "Published", "Off by, in total errors", "Fit"
    for row in select(tables, "continuum", mu_over_T=0):
        beside = "not to hand", ""
        if row["N"] in PUBLISHED:
            value, error = PUBLISHED[row["N"]]
            pull = (row["s_r_scaled"] - value) / hypot(total(row, "s_r_scaled"), error)
            digits = -floor(log10(error))
            beside = f"{value:.{digits}f}({error * 10**digits:.0f})", f"{pull:+.1f}"
        ours = quote([row], "s_r_scaled"), share(row, "s_r_scaled"), quote([row], "unconstrained")
        yield model(row), *ours, *beside, chi2([row])


def dense(tables: Path) -> Lines:
    yield "Model", "μ/T", "s₂/T²", "Total error", "Fit"
    for row in select(tables, "continuum"):
        yield model(row), f"{row['mu_over_T']:g}", quote([row], "s_r_scaled"), share(row, "s_r_scaled"), chi2([row])


def cold(tables: Path) -> Lines:
    yield "Model", "Terms", "n/μ²", "Off by, in errors", "Fit"
    fits = {"fit_cold": ("O(2), λ = 2.1", "1, μ², μ⁴"), "fit_cold-non-linear": ("O(2)", "1, μ^0.8, μ², μ⁴")}
    for name, form in fits.items():
        (row,) = select(tables, name)
        pull = (row["c0"] - COLD_DENSITY) / hypot(total(row, "c0"), COLD_ERROR * COLD_DENSITY)
        yield *form, quote([row], "c0"), f"{pull:+.1f}", chi2([row])


def density(tables: Path) -> Lines:
    """n/T² sums the steps from T to T/2, T/4, … as far as they are measured, and the density at T = 0."""
    yield "μ/T", "Step, from entanglement", "Step, plain lattices", "n/T², from the steps", "n/T², plain lattices"
    rows = {row["mu_over_T"]: row for row in select(tables, "continuum_density", **{"lambda": 2.1})}
    for x, row in rows.items():
        steps = [(rows[x * 2**k], 4**-k) for k in range(8) if x * 2**k in rows]
        cold = COLD_DENSITY * x**2
        n = cold + sum(weight * step["n_step_scaled"] for step, weight in steps)
        error = hypot(COLD_ERROR * cold, *(weight * total(step, "n_step_scaled") for step, weight in steps))
        sides = (quote([row], name) for name in ("n_step_scaled", "n_step_plain"))
        yield f"{x:g}", *sides, with_error(n, error), quote([row], "n_scaled")


def exponents(tables: Path) -> Lines:
    yield "Model", "", "From ∂ℓH₂", "Total error", "Published", "Off by, in total errors", "Fit"
    for row in select(tables, "critical_point"):
        for name, symbol, value in zip(("kappa_c", "nu"), ("κ_c", "ν"), CRITICAL[row["N"]], strict=True):
            pull = f"{(row[name] - value) / total(row, name):+.1f}"
            yield model(row), symbol, quote([row], name), share(row, name), f"{value}", pull, chi2([row])
