"""Warnings: why an error cannot be trusted, or a derived number be read as it is meant, and what to do about it."""

import re
from collections.abc import Iterable, Set
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Cause:
    """A cause is one kind of warning. Calling it with the particulars gives a warning of that kind."""

    code: str
    title: str
    advice: str

    def __call__(self, text: str, origin: str = "") -> "EstimateWarning":
        warning = EstimateWarning(f"{origin}: {text}" if origin else text)
        warning.cause, warning.text, warning.origin = self, text, origin
        return warning

    def advising(self, title: str, advice: str) -> "Cause":
        """Give a case of this cause that has a remedy of its own."""
        return replace(self, title=title, advice=advice)

    @property
    def rank(self) -> int:
        """The gravest cause has the lowest rank."""
        return list(BY_CODE).index(self.code) if self.code in BY_CODE else len(CAUSES)


class EstimateWarning(str):
    """One reason to doubt an estimate. It can be used as the line of text that shows it.

    Attributes:
        code: A fixed word for its kind, such as `drift`.
        text: What was seen.
        advice: What to do about it.
        origin: In a derived table, the measured value that it was inherited from.
    """

    cause: Cause
    text: str
    origin: str

    @property
    def code(self) -> str:
        return self.cause.code

    @property
    def advice(self) -> str:
        return self.cause.advice


class Warnings(tuple[EstimateWarning, ...], Set[EstimateWarning]):
    """These are the warnings of an estimate, in order. They can be compared and joined as a set can."""

    __hash__ = tuple.__hash__
    __le__, __lt__, __ge__, __gt__ = Set.__le__, Set.__lt__, Set.__ge__, Set.__gt__  # type: ignore[assignment]

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, list | tuple) else set(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other


class WarningText(str):
    """This is the text of several warnings. It keeps their objects, so that nothing has to read it back."""

    warnings: tuple[EstimateWarning, ...]

    @classmethod
    def of(cls, text: str, warnings: Iterable[EstimateWarning]) -> "WarningText":
        joined = cls(text)
        joined.warnings = tuple(warnings)
        return joined


LONGER = "Run longer: raise `stop` and give the same command again."
CAUSES = (
    OLD_CHAINS := Cause(
        "old_chains", "Stuck in an earlier release", "Run these points anew, with another seed and folder."
    ),
    UNMEASURED := Cause("unmeasured", "Not measured yet", "Let the run finish: give the same command again."),
    DISAGREEMENT := Cause(
        "disagreement",
        "Copies or streams disagree",
        "They have not forgotten their starts. Run longer; if that does not help, set a larger `thermalise`.",
    ),
    STUCK := Cause("stuck", "A slow mode hardly moved", f"The value may be off by more than its error. {LONGER}"),
    FROZEN := Cause(
        "frozen",
        "A boundary that cannot move",
        "A flip changes the weight too much, and a longer run will hardly help. Take fewer replicas or a smaller κ_t.",
    ),
    DRIFT := Cause("drift", "A drift", "Leave out the start with `entworm gather DIR --drop 0.3`, or run longer."),
    TOO_SHORT := Cause("too_short", "A run too short for its error", f"The error may be too small. {LONGER}"),
    SHARED_CHAINS := Cause(
        "shared_chains",
        "One chain analysed twice",
        "Its correlation with itself is unknown. Take both estimates from one gather, or give the runs other seeds.",
    ),
    NARROW_HISTOGRAM := Cause(
        "narrow_histogram", "A histogram too narrow", "Take a smaller region, or a lower density."
    ),
    NEGATIVE_ENTROPY := Cause(
        "negative_entropy", "A negative entropy", f"The noise of p1 and pr exceeds this sector's entropy. {LONGER}"
    ),
    NO_MASS := Cause(
        "no_mass",
        "A mass that the fit cannot give",
        "Take a larger `nt`, and run longer. A massless or condensed channel has no mass to find.",
    ),
    NO_MU := Cause("no_mu", "No μ for this density", "Run more plain lattices near `mu_grand`, or run them longer."),
    COARSE_GRID := Cause(
        "coarse_grid",
        "A grid too coarse",
        "Add points between the ones named. The same command reuses those that exist.",
    ),
    NO_SUMS_BY_CHARGE := Cause(
        "no_sums_by_charge",
        "A point that cannot be reweighted",
        "Run the points beside the gap longer, with `algorithm: fast` and no correlators.",
    ),
    MISMATCH := Cause("mismatch", "Two estimates disagree", f"One of their errors is too small. {LONGER}"),
    DOUBTFUL_FIT := Cause("doubtful_fit", "A fit in doubt", "Add points to it, and ask for a smaller `error`."),
    DOUBTFUL_TERMS := Cause(
        "doubtful_terms",
        "A fit that does not suit its data",
        "If χ² is large, add a term or narrow the range with `where`. If the points cannot fix the terms, add points.",
    ),
    DOUBTFUL_PEAK := Cause("doubtful_peak", "A peak in doubt", "Run longer near the peak."),
    NOT_LINEAR := Cause(
        "not_linear",
        "A formula in doubt",
        "It is far from linear within the errors, as a ratio is near a zero divisor. Measure its inputs better.",
    ),
    THERMAL_UNCHECKED := Cause(
        "thermal_unchecked",
        "Not known to be thermal",
        "∂ℓH itself is sound. To read it as a thermal entropy, add a scan in `ell`, or below the critical μ a "
        "`fixed` point with `correlators: true` at μ = 0.",
    ),
    NOT_THERMAL := Cause("not_thermal", "Not thermal", "Take a wider slab in a longer lattice, at a fixed μ."),
    FINITE_SIZE := Cause(
        "finite_size",
        "A finite lattice",
        "The value is right for this lattice. For the vacuum's, enlarge the extent that the warning names.",
    ),
    NOT_CRITICAL := Cause(
        "not_critical",
        "Not critical",
        "The entropies are sound, but the fit is made for a critical point, and this job does not look like one.",
    ),
    CRITICAL_UNCHECKED := Cause(
        "critical_unchecked",
        "Not known to be critical",
        "Read the fitted term as universal only if you know that κ is critical: a gap or a Goldstone mode changes it.",
    ),
    LIGHT_NEUTRAL := Cause("light_neutral", "A lighter neutral field", "Take ξ from the neutral mass in `spectrum`."),
    NEVER_CHANGED := Cause(
        "never_changed",
        "Too rare to be seen",
        "It is too small to see in this run. Ignore it unless you need that observable; if you do, run much longer.",
    ),
    OTHER := Cause("other", "Other warnings", "Do not rely on these values until you know the cause."),
)
BY_CODE = {cause.code: cause for cause in CAUSES}

# The results of formats 1 and 2 hold a warning's text alone. These words tell its cause.
_OLD_WORDS = {
    OLD_CHAINS: "earlier release",
    UNMEASURED: "no measurements yet",
    DISAGREEMENT: "(copies|streams) disagree",
    STUCK: "hardly moved",
    DRIFT: "drifts",
    TOO_SHORT: "too few|bins too short|rare events|too rarely|not determined|never reached|errors? (is )?above",
    NARROW_HISTOGRAM: "histogram tells apart",
    NO_MASS: "this mass|beyond the time extent|stable fit",
    NEVER_CHANGED: "never changed",
}


def ranked(causes: Iterable[Cause]) -> list[Cause]:
    """Give each cause once, the gravest first."""
    return sorted(set(causes), key=lambda cause: (cause.rank, cause.code, cause.title))


def as_warnings(*given: str | None) -> Warnings:
    """Collect warnings, each once. Empty ones are left out, and plain text is read as an old file's is."""
    found: list[EstimateWarning] = []
    for each in filter(None, given):
        if isinstance(each, EstimateWarning):
            found.append(each)
        elif isinstance(each, WarningText):
            found += each.warnings
        else:
            found += map(_from_text, each.split("; "))
    return Warnings(dict.fromkeys(found))


def _from_text(text: str) -> EstimateWarning:
    return next((cause for cause, words in _OLD_WORDS.items() if re.search(words, text)), OTHER)(text)
