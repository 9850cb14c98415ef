"""Each kind of warning, the gravest first, and what to do about it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from entworm.results.measured import Measured


class Remedy(NamedTuple):
    cause: str
    pattern: str  # found in the warning's text
    advice: str


LONGER = "Run longer: raise `stop` and give the same command again."
REMEDIES = (
    Remedy("Stuck in an earlier release", "earlier release", "Run these points anew, with another seed and folder."),
    Remedy("Not measured yet", "no measurements yet|not every leg", "Let the run finish: give the same command again."),
    Remedy(
        "Copies or streams disagree",
        "(copies|streams) disagree",
        "They have not forgotten their starts. Run longer; if that does not help, set a larger `thermalise`.",
    ),
    Remedy("A slow mode hardly moved", "hardly moved", f"The value may be off by more than its error. {LONGER}"),
    Remedy("A drift", "drifts", "Leave out the start with `entworm gather DIR --drop 0.3`, or run longer."),
    Remedy(
        "A run too short for its error",
        "too few (bins|round trips|data)|bins too short|still uncertain|rare events|too rarely"
        "|not determined|never reached|errors? (is )?above",
        f"The error may be too small. {LONGER}",
    ),
    Remedy("A histogram too narrow", "histogram tells apart", "Take a smaller region, or a lower density."),
    Remedy("A negative entropy", "negative", f"The noise of p1 and pr exceeds this sector's entropy. {LONGER}"),
    Remedy(
        "A mass that the fit cannot give",
        "this mass|beyond the time extent|stable fit",
        "Take a larger `nt`, and run longer. A massless or condensed channel has no mass to find.",
    ),
    Remedy("No μ for this density", "hardly tells", "Run more plain lattices near `mu_grand`, or run them longer."),
    Remedy(
        "A grid too coarse",
        "grid|gap: |has gaps",
        "Add points between the ones named. The same command reuses those that exist.",
    ),
    Remedy("Two estimates disagree", "disagrees? with", f"One of their errors is too small. {LONGER}"),
    Remedy(
        "A fit in doubt",
        "^fit |data contradict|logarithm is undetermined|no plateau:",
        "Add larger regions, wider slabs or finer lattices, and ask for a smaller `error`.",
    ),
    Remedy("A peak in doubt", "too flat|as high elsewhere", "Run longer near the peak."),
    Remedy("A ratio in doubt", "divis", "Measure the divisor better, or leave this ratio out."),
    Remedy(
        "Not known to be thermal",
        "regime unchecked|volume unchecked",
        "∂ℓH itself is sound. To read it as a thermal entropy, add a scan in `ell`, or below the critical μ a "
        "`fixed` point with `correlators: true` at μ = 0.",
    ),
    Remedy("Not thermal", "be thermal|not thermal", "Take a wider slab in a longer lattice, at a fixed μ."),
    Remedy(
        "A finite lattice",
        "may count|may shift|volume is too small",
        "The value is right for this lattice. For the vacuum's, enlarge the extent that the warning names.",
    ),
    Remedy(
        "Not known to be critical",
        "criticality|look critical|logarithm|free field needs",
        "The entropies are sound. Read the fitted term as universal only at a critical κ, with no μ, charge or source.",
    ),
    Remedy("A lighter neutral field", "neutral field is lighter", "Take ξ from the neutral mass in `spectrum`."),
    Remedy(
        "Too rare to be seen",
        "never changed",
        "It is too small to see in this run. Ignore it unless you need that observable; if you do, run much longer.",
    ),
)
OTHER = Remedy("Other warnings", "", "Do not rely on these values until you know the cause.")


def remedy(warning: str) -> Remedy:
    return next((each for each in REMEDIES if re.search(each.pattern, warning)), OTHER)


def rank(found: Remedy) -> int:
    return (*REMEDIES, OTHER).index(found)


def reasons(result: Measured) -> dict[str, list[str]]:
    """Each reason to doubt a point, with the observables that have it."""
    found: dict[str, list[str]] = {}
    for name, estimate in result.estimates.items():
        for text in filter(None, estimate.warning.split("; ")):
            found.setdefault(text, []).append(name)
    return found


def advice(results: Iterable[Measured]) -> list[str]:
    """A line for each kind of warning that they have."""
    found = {remedy(text) for result in results for text in reasons(result)}
    return [f"{each.cause}. {each.advice}" for each in sorted(found, key=rank)]
