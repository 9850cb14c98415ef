"""The tables of README.md, read from the studies' own. Each starts with its heading."""

import csv
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from math import hypot, inf
from pathlib import Path

from entworm.derived.points.survey import Row
from entworm.derived.sheets import read_sheet
from entworm.statistics.estimate import with_error

SLAB = {"space": "36x12", "ell": 17}
NTS = range(5, 11)
ABSENT = "not measured"

Lines = Iterator[tuple[str, ...]]


def quote(rows: list[Row], name: str) -> str:
    """The value of the only row, with its systematic error in square brackets and a mark for a warning."""
    if not rows or name not in rows[0]:
        return ABSENT
    (row,) = rows
    size = row.get(f"{name}_systematic", 0)
    systematic = f" [{size:.2g}]" if size > 0.01 * row[f"{name}_error"] else ""
    return with_error(row[name], row[f"{name}_error"]) + systematic + "†" * ("warning" in row)


def total(row: Row, name: str) -> float:
    return hypot(row[f"{name}_error"], row.get(f"{name}_systematic", 0))


def model(row: Row) -> str:
    return (f"O({row['N']:g})" if row["N"] > 1 else "Ising") + f", λ = {row['lambda']:g}" * (row["lambda"] < inf)


def chi2(rows: list[Row]) -> str:
    whole, dof = (sum(row[name] for row in rows) for name in ("chi2", "dof"))
    return f"χ² = {whole:.1f} for {dof:.3g}" + "†" * any("warning" in row for row in rows) if rows else ABSENT


def rises(rows: list[Row]) -> str:
    steps = [(a, b) for a, b in pairwise(rows) if a["mu"] == b["mu"] and a["nt"] in NTS and b["nt"] in NTS]
    pulls = [(a["dH"] - b["dH"]) / hypot(a["dH_error"], b["dH_error"]) for a, b in steps]
    return f"of {len(steps)} steps, {sum(x > 2 for x in pulls)} fall and {sum(x < -2 for x in pulls)} rise by over 2σ"


def select(tables: Path, table: str, **wanted: object) -> list[Row]:
    return [row for row in read_sheet(tables / f"{table}.csv") if wanted.items() <= row.items()]


def von_neumann(tables: Path) -> Lines:
    yield "μ", "N_t", "∂ℓS/V⊥", "s from plain lattices", "Off by, in total errors", "∂ℓS/∂ℓH₂"
    for row in select(tables, "von_neumann"):
        if 4 <= row["nt"] <= 8:
            sides = (with_error(row[name], total(row, name)) + "†" * ("warning" in row) for name in ("s", "s_plain"))
            pull = row["difference"] / hypot(total(row, "s"), total(row, "s_plain"))
            yield f"{row['mu']:g}", f"{row['nt']:g}", *sides, f"{pull:+.1f}", f"{row['s'] / row['s_r']:.2f}"


def paper(tables: Path) -> Lines:
    rows = partial(select, tables)
    yield "Result", "Paper", "entworm"
    yield "m₀ at j₃ = 0.2", "0.49", quote(rows("mass_source", j3=0.2), "m0")
    plateaus = [rows("dH_ell", nt=nt, mu=mu) for mu in (0.3, 0.6) for nt in (5, 8)]
    starts = (next((f"{row['ell']:g}" for row in run if "difference" in row), "none") for run in plateaus)
    yield "First ℓ of the plateau at (N_t, μ) = (5, 0.3), (8, 0.3), (5, 0.6), (8, 0.6)", "about 5", ", ".join(starts)
    yield "∂ℓH₂ from N_t = 5 to 10", "falls at every μ", rises(rows("dH_nt", **SLAB))
    yield "The boundary algorithms", "agree", chi2(rows("checks", check="algorithms"))


def curves(tables: Path) -> Lines:
    rows = partial(select, tables)
    yield "N_t", "μ of the peak", "∂ℓH₂ there", "Mixed derivatives", "p", "Variance at μ = 0.3, point over curve"
    with (tables / "results.csv").open(encoding="utf-8") as file:
        own = {
            int(row["nt"]): float(row["error"])
            for row in csv.DictReader(file)
            if (row["observable"], row["mu"], row["ell"], row["algorithm"]) == ("dH", "0.3", "17", "fast")
        }
    for nt in NTS:
        peak, (check,) = rows("peaks", nt=nt, **SLAB), rows("checks", check="mixed_derivative", nt=nt, **SLAB)
        (curve,) = rows("curves", nt=nt, mu=0.3, **SLAB)
        gain = f"{(own[nt] / curve['dH_error']) ** 2:.1f}"
        yield str(nt), quote(peak, "mu_peak"), quote(peak, "dH_peak"), chi2([check]), f"{check['p_value']:.2g}", gain


def maxwell(tables: Path) -> Lines:
    yield "N_t", "μ", "ℓ", "ξ/ℓ", "n from", "Deviation", "Free field"
    wide = [(5, 0.2, 17), (5, 0.3, 17), (10, 0.3, 17), (10, 0.42, 17), (10, 0.44, 17)]
    narrow = [(10, mu, ell) for ell in (5, 3, 2, 1) for mu in (0.36, 0.42)]
    for space, places in (("36x12", wide + narrow), ("18x18", wide[2:])):
        for nt, mu, ell in places:
            (row,) = select(tables, "maxwell_deviation", nt=nt, mu=mu, ell=ell, plain_space=space)
            where = str(nt), f"{mu:g}", str(ell), f"{row['xi_over_ell']:.2g}", space.replace("x", "×")
            yield *where, quote([row], "deviation"), f"{row['free_deviation']:z.3f}"


def critical(tables: Path) -> Lines:
    yield "Model", "κ₂", "Total error", "κ₂/N", "Best fit"
    for row in select(tables, "slab_coefficient"):
        value, error, N = row["coefficient"], total(row, "coefficient"), row["N"]
        yield (
            model(row),
            quote([row], "coefficient"),
            f"{error / value:.1%}",
            with_error(value / N, error / N),
            chi2([row]),
        )


def charges(tables: Path) -> Lines:
    yield (
        "Model",
        "Square",
        "Likeliest q",
        "H[q] there",
        "H[q + 1] − H[q]",
        "Flat H[q]",
        "Variance of q",
        "Over the boundary",
    )
    for row in select(tables, "charge_variance"):
        where = {name: row[name] for name in ("N", "mu", "region")}
        sectors = select(tables, "charge_sectors", **where)
        top = max(sectors, key=lambda sector: sector.get("p1", 0))
        above = [sector for sector in sectors if sector["q"] == top["q"] + 1]
        (check,) = select(tables, "checks", check="charge_sectors", **where) or [None]
        per_link = with_error(row["q_variance"] / row["area"], row["q_variance_error"] / row["area"])
        yield (
            f"O(4), μ = {row['mu']:g}" if row["N"] == 4 else "Critical O(2)",
            f"{row['size']:g}×{row['size']:g}",
            f"{top['q']:g}",
            quote([top], "H_q"),
            quote(above, "difference") if "H_q" in top else ABSENT,
            chi2([check] if check else []),
            quote([row], "q_variance"),
            per_link,
        )


def negativity(tables: Path) -> Lines:
    rows = select(tables, "negativity", scan="halves")
    yield "μ", *(f"R per link, N_t = {nt}" for nt in (4, 8))
    for mu in sorted({row["mu"] for row in rows}):
        yield f"{mu:g}", *(quote([r for r in rows if (r["mu"], r["nt"]) == (mu, nt)], "R_per_contact") for nt in (4, 8))


def witness(tables: Path) -> Lines:
    yield "N_t", "μ", "R", "Witness"
    for row in select(tables, "negativity", scan="two-sites"):
        yield f"{row['nt']:g}", f"{row['mu']:g}", quote([row], "R"), quote([row], "witness")
