"""The numbers that README.md sets beside the paper's, read from the study's tables."""

from collections.abc import Iterator
from itertools import pairwise
from math import hypot
from pathlib import Path

from entworm.derived.scales import BEYOND, WITHIN
from entworm.derived.sheets import read_sheet
from entworm.derived.survey import Row
from entworm.statistics.estimate import with_error

SLAB = {"space": "36x12", "ell": 17}
NTS = range(5, 11)
ABSENT = "not measured"


def quote(rows: list[Row], name: str) -> str:
    """The value of the only row, with its systematic error in square brackets and a mark for a warning."""
    if not rows or name not in rows[0]:
        return ABSENT
    (row,) = rows
    systematic = f" [{row[f'{name}_systematic']:.1g}]" if f"{name}_systematic" in row else ""
    return with_error(row[name], row[f"{name}_error"]) + systematic + "†" * ("warning" in row)


def chi2(rows: list[Row]) -> str:
    total, dof = (sum(row[name] for row in rows) for name in ("chi2", "dof"))
    return f"χ² = {total:.1f} for {dof:g}" + "†" * any("warning" in row for row in rows) if rows else ABSENT


def rises(rows: list[Row]) -> str:
    steps = [(a, b) for a, b in pairwise(rows) if a["mu"] == b["mu"] and a["nt"] in NTS and b["nt"] in NTS]
    pulls = [(a["dH"] - b["dH"]) / hypot(a["dH_error"], b["dH_error"]) for a, b in steps]
    return f"of {len(steps)} steps, {sum(x > 2 for x in pulls)} fall and {sum(x < -2 for x in pulls)} rise by over 2σ"


def claims(tables: Path) -> Iterator[tuple[str, str, str]]:
    def rows(table: str, **wanted: object) -> list[Row]:
        return [row for row in read_sheet(tables / f"{table}.csv") if wanted.items() <= row.items()]

    yield "m₀ at j₃ = 0.2", "0.49", quote(rows("mass_source", j3=0.2), "m0")
    plateaus = [rows("dH_ell", nt=nt, mu=mu) for mu in (0.3, 0.6) for nt in (5, 8)]
    starts = (next((f"{row['ell']:g}" for row in run if "difference" in row), "none") for run in plateaus)
    yield "First ℓ of the plateau at (N_t, μ) = (5, 0.3), (8, 0.3), (5, 0.6), (8, 0.6)", "about 5", ", ".join(starts)
    yield "∂ℓH₂ from N_t = 5 to 10", "falls at every μ", rises(rows("dH_nt", **SLAB))
    peaks = (max(rows("dH_mu", nt=nt, **SLAB), key=lambda row: row["dH"])["mu"] for nt in NTS)
    yield "μ of the largest ∂ℓH₂ at N_t = 5, …, 10", "about 0.5", ", ".join(f"{mu:g}" for mu in peaks)
    yield "The two mixed derivatives", "agree", chi2(rows("checks", check="mixed_derivative", **SLAB))
    for space, within, beyond in (("18x18", "holds", "fails, first at low T"), ("36x12", "", "")):
        for regime, paper in ((WITHIN, within), (BEYOND, beyond)):
            found = rows("checks", check="maxwell", plain_space=space, regime=regime)
            yield f"Maxwell relation for {regime}, n from {space.replace('x', '×')}", paper, chi2(found)
    yield "The boundary algorithms", "agree", chi2(rows("checks", check="algorithms"))
    rates = (
        quote(rows("algorithms", algorithm=name, nt=5, mu=0.3, **SLAB), "acceptance") for name in ("plaquette", "worm")
    )
    yield "Acceptance of plaquette, boundary worm at (5, 0.3)", "0.273, 0.325", ", ".join(rates)
    for nt, mu in ((3, 0.0), (5, 0.0), (5, 0.3)):
        found = rows("direct", nt=nt, mu=mu, **SLAB)
        yield f"s₂ at ({nt}, {mu:g}): entanglement, direct", "", f"{quote(found, 's_r')}, {quote(found, 'direct')}"
    state = rows("equation_of_state", nt=5, mu=0.3, **SLAB)
    yield (
        "p/T³, s/T², ε/T³ at (5, 0.3)",
        "",
        ", ".join(quote(state, f"{name}_scaled") for name in ("p", "s", "epsilon")),
    )
    (effort,) = rows("effort")
    yield "Core-hours of measurement + thermalisation", "", f"{effort['measuring']:.2f} + {effort['preparing']:.2f}"
