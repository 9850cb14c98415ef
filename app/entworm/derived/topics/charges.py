"""The charge in a region: the entropy of each sector, and the charge's fluctuations."""

import re

from entworm.causes import NEGATIVE_ENTROPY
from entworm.derived.description import Axis, Column, Plot, Trace, conserves_charge, topic
from entworm.derived.points.survey import Rows, Survey
from entworm.derived.topics.regions import geometry

BY_SECTOR = re.compile(r"p[1r]\[(-?\d+)\]")
NEGATIVE = NEGATIVE_ENTROPY("H[q] is negative, which an entropy cannot be")


@topic(
    "charge_sectors",
    "Entropy by charge sector",
    needs="kind: entropy with resolve: true",
    checked_over=("q",),
    failure="That is a result and no fault: equipartition does not hold here.",
    columns=(Column("q", "q", is_whole=True),),
    possible=conserves_charge,
)
def charge_sectors(survey: Survey) -> Rows:
    """Equipartition is a flat H[q]. The χ² tests that on the `difference` from the likeliest sector, out of which the
    error of H drops. Sectors that are not shown were seen too rarely.
    """
    for point, found in survey.entropies.items():
        charges = sorted({int(match[1]) for name in found if (match := BY_SECTOR.fullmatch(name))})
        # The logarithm of a rough probability is too skewed for a χ².
        sharp = [
            q
            for q in charges
            if f"H[{q}]" in found and found[f"p1[{q}]"].is_clear_of_zero and found[f"pr[{q}]"].is_clear_of_zero
        ]
        likeliest = max(sharp, key=lambda q: found[f"p1[{q}]"].value, default=None)
        for q in charges:
            row = survey.row(point, q=q, p1=found.get(f"p1[{q}]"), pr=found.get(f"pr[{q}]"))
            if entropy := found.get(f"H[{q}]"):
                row["H_q"] = entropy.with_warning(NEGATIVE) if entropy.value < 0 else entropy
                if q in sharp and q != likeliest:
                    row["difference"] = entropy - found[f"H[{likeliest}]"]
            yield row


@topic(
    "charge_variance",
    "Fluctuations of a region's charge",
    needs="kind: entropy with resolve: true",
    possible=conserves_charge,
    gives="q_mean H_number",
)
def charge_variance(survey: Survey) -> Rows:
    """The area is the number of spatial links that leave the region."""
    for point, found in survey.entropies.items():
        if "q_variance" in found:
            moments = {name: found.get(name) for name in ("q_mean", "q_variance", "H_number")}
            yield survey.row(point, **geometry(point), **moments)


ENTROPY = Axis("$H_{<r>}(q)$", Trace("H_q"))
PROBABILITIES = Axis("$p_1(q)$", Trace("p1"), log=True), Axis("$p_{<r>}(q)$", Trace("pr"), log=True)
VARIANCE = Axis(r"$\langle q^2\rangle - \langle q\rangle^2$", Trace("q_variance"))
PLOTS = (
    Plot("charge_sectors", "charge_sectors", "q", (ENTROPY, *PROBABILITIES), colour="region", dodge=0.08),
    Plot("charge_variance", "charge_variance", "area", (VARIANCE,), colour="mu", free=("region", "other")),
)
