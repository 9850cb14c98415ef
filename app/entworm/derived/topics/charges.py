"""The charge in a region: the entropy of each sector, and the charge's fluctuations."""

import re
from collections.abc import Iterator

from entworm.causes import NEGATIVE_ENTROPY
from entworm.derived.description import Axis, Plot, Topic, Trace, conserves_charge
from entworm.derived.points.survey import Row, Survey
from entworm.derived.topics.regions import geometry

BY_SECTOR = re.compile(r"p[1r]\[(-?\d+)\]")
NEGATIVE = NEGATIVE_ENTROPY("H[q] is negative, which an entropy cannot be")


def charge_sectors(survey: Survey) -> Iterator[Row]:
    """`difference` is H[q] less that of the likeliest sector. The legs of H drop out of it, and their errors too."""
    for point, found in survey.entropies.items():
        charges = sorted({int(match[1]) for name in found if (match := BY_SECTOR.fullmatch(name))})
        p1, pr, entropy = ({q: found.get(f"{name}[{q}]") for q in charges} for name in ("p1", "pr", "H"))
        # The logarithm of a rough probability is too skewed for a χ².
        sharp = {
            q: (a.value, h)
            for q in charges
            if (a := p1[q]) and (b := pr[q]) and (h := entropy[q]) and a.is_clear_of_zero and b.is_clear_of_zero
        }
        likeliest = max(sharp, key=lambda q: sharp[q][0], default=0)
        for q in charges:
            difference = sharp[q][1] - sharp[likeliest][1] if q in sharp and q != likeliest else None
            h_q = h.with_warning(NEGATIVE if h.value < 0 else "") if (h := entropy[q]) else None
            yield survey.row(point, q=q, p1=p1[q], pr=pr[q], H_q=h_q, difference=difference)


def charge_variance(survey: Survey) -> Iterator[Row]:
    for point, found in survey.entropies.items():
        if "q_variance" in found:
            moments = {name: found.get(name) for name in ("q_mean", "q_variance", "H_number")}
            yield survey.row(point, **geometry(point), **moments)


TOPICS = (
    Topic(
        "charge_sectors",
        "Entropy by charge sector",
        charge_sectors,
        "Equipartition is a flat H[q], and the χ² tests that. The error of H is common to all sectors, and drops out "
        "of their difference from the likeliest one. Sectors that are not shown were seen too rarely.",
        "kind: entropy with resolve: true",
        checked_over=("q",),
        failure="That is a result and no fault: equipartition does not hold here.",
        possible=conserves_charge,
    ),
    Topic(
        "charge_variance",
        "Fluctuations of a region's charge",
        charge_variance,
        "The area is the number of spatial links that leave the region.",
        "kind: entropy with resolve: true",
        possible=conserves_charge,
    ),
)
ENTROPY = Axis("$H_{<r>}(q)$", Trace("H_q"))
PROBABILITIES = Axis("$p_1(q)$", Trace("p1"), log=True), Axis("$p_{<r>}(q)$", Trace("pr"), log=True)
VARIANCE = Axis(r"$\langle q^2\rangle - \langle q\rangle^2$", Trace("q_variance"))
PLOTS = (
    Plot("charge_sectors", "charge_sectors", "q", (ENTROPY, *PROBABILITIES), colour="region", dodge=0.08),
    Plot("charge_variance", "charge_variance", "area", (VARIANCE,), colour="mu", free=("region", "other")),
)
