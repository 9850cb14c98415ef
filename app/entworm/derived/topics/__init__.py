"""The report's contents: for each derived table, how it is made, what it means and what it needs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from entworm.derived.points.survey import Row, Survey
from entworm.derived.topics import (
    asked,
    charges,
    comparison,
    critical,
    curves,
    direct,
    ensembles,
    entropy,
    equation_of_state,
    gluings,
    masses,
    maxwell,
    mixed_derivative,
    regions,
    two_point,
)


@dataclass(frozen=True)
class Topic:
    table: str
    title: str
    derive: Callable[[Survey], Iterable[Row]]
    about: str
    needs: str
    checked_over: tuple[str, ...] = ()  # the parameters that one χ² of the column `difference` runs over
    gaps: Callable[[Survey], Iterable[str]] = lambda _: ()

    def rows(self, survey: Survey) -> Iterable[Row]:
        return self.derive(survey.regular if self.table in REGULAR_ONLY else survey)

    def lacks(self, survey: Survey) -> Iterable[str]:
        """Its gaps, and the points that it would take if their lattice allowed."""
        if self.table not in REGULAR_ONLY or survey.regular is survey:
            return self.gaps(survey)
        left_out = sum(point.kind == REGULAR_ONLY[self.table] for point in survey.results if not point.is_regular)
        note = f"a periodic, isotropic lattice, for its formula: {left_out} points with open or kappa_t are left out"
        return [*self.gaps(survey.regular), *[note] * bool(left_out)]


# The tables that set lengths against each other or against N_t, follow κ, or borrow from other volumes; and their kind.
REGULAR_ONLY = {
    **dict.fromkeys(("maxwell", "maxwell_deviation", "entropy_density", "direct", "equation_of_state"), "renyi"),
    **dict.fromkeys(("c_function", "slab_coefficient", "slab_limit"), "renyi"),
    **dict.fromkeys(("charge_density", "direct_path"), "fixed"),
    "region_fit": "entropy",
}

TOPICS = (
    Topic(
        "scans",
        "What was asked",
        asked.scans,
        "Each scan's main observable, against whatever varies in it.",
        "a point that has been measured",
    ),
    Topic(
        "mass_source",
        "Mass against the source",
        masses.mass_against_source,
        "m₀ is the charged mass at μ = 0, and ξ₀ = 1/m₀.",
        "kind: fixed with correlators: true at μ = 0, for one source or several",
    ),
    Topic(
        "spectrum",
        "Mass spectrum",
        masses.spectrum,
        "The dashed lines are m₀ ∓ μ, which the charged masses follow until the lighter one condenses, if no source "
        "breaks the U(1) symmetry. "
        "A mass within two errors of zero is in the table, but not in the figure.",
        "kind: fixed with correlators: true at two or more μ",
    ),
    Topic(
        "two_point",
        "Replica two-point function",
        two_point.maps,
        "The charged two-point function, summed over the transverse directions, for tails in A and in B.",
        "kind: fixed with correlators: true, replicas: 2 or more, and ell",
    ),
    Topic(
        "dH_ell",
        "∂ℓH against ℓ",
        entropy.against_ell,
        "The plateau is the weighted mean over the widest range that a constant fits with p ≥ 0.05. "
        "Smaller errors move its start to larger ℓ.",
        "kind: renyi at three or more ell",
        ("ell",),
    ),
    Topic(
        "dH_nt",
        "∂ℓH against the time extent",
        partial(entropy.against, "nt"),
        "If a scan has several ℓ, this and the later figures take its widest slab.",
        "kind: renyi at two or more nt",
    ),
    Topic(
        "dH_mu",
        "∂ℓH against μ",
        partial(entropy.against, "mu"),
        "On the plateau, ∂ℓH is V⊥ times the step-scaling entropy density.",
        "kind: renyi at two or more μ",
    ),
    Topic(
        "curves",
        "Continuous curves in μ",
        curves.curves,
        "The points are what each run gave alone. The curve shares their data by reweighting, so its errors are "
        "smaller, and strongly correlated. It has a gap where the points are too far apart for that.",
        "points that differ in μ alone",
    ),
    Topic(
        "peaks",
        "The peak of ∂ℓH",
        curves.peaks,
        "Where the curve of ∂μ∂ℓH falls through zero, and the height of ∂ℓH there.",
        "kind: renyi on a grid in μ that has no gap at a maximum of ∂ℓH",
    ),
    Topic(
        "mixed_derivative",
        "The two mixed derivatives",
        mixed_derivative.mixed_derivative,
        "The finite difference of ∂ℓH over each step in μ, and the mean over that step of the derivative that the "
        "replica system's charge density gives. They are equal on any lattice, so this tests the simulation.",
        "kind: renyi at three or more μ",
        ("mu",),
    ),
    Topic(
        "mu_integral",
        "∂ℓH by integration over μ",
        mixed_derivative.mu_integral,
        "The band starts from ∂ℓH at the μ nearest to zero. Its errors are strongly correlated.",
        "kind: renyi at three or more μ",
    ),
    Topic(
        "maxwell",
        "Maxwell relation",
        maxwell.maxwell,
        "∂μ∂ℓH/V⊥ beside [n(T) − n(T/r)]/(T − T/r) from plain lattices. They should agree while ξ = 1/(m₀ − |μ|) is "
        "small against ℓ, and against the transverse extents if those differ. Grey marks ξ/ℓ > 0.5.",
        "kind: renyi, and kind: fixed at the same μ with extents nt and r·nt",
        ("mu",),
        maxwell.gaps,
    ),
    Topic(
        "maxwell_deviation",
        "Where the Maxwell relation fails",
        maxwell.deviations,
        "The ratio of its two sides, less 1, for every width. Both sides come from the curves in μ, so rows of one "
        "width are correlated. The dashed line is exact for a free field of the same mass on the same lattices.",
        "the same as the Maxwell relation; narrow slabs show the failure best",
    ),
    Topic(
        "entropy_density",
        "Entropy density",
        entropy.entropy_density,
        "∂ℓH/V⊥ in units of T, and per charge where a plain lattice gives n. Grey marks ξ/ℓ > 0.5.",
        "kind: renyi",
    ),
    Topic(
        "charge_density",
        "Charge density",
        entropy.charge_density,
        "n from plain lattices, in units of T.",
        "kind: fixed at three or more μ ≠ 0",
    ),
    Topic(
        "direct_path",
        "The path of the direct test",
        direct.path,
        "The slope in κ of the entropy density, from the energies at nt and r·nt, and its integral from κ = 0.",
        "kind: fixed at nt and r·nt, on a grid of three or more κ that starts near 0",
    ),
    Topic(
        "direct",
        "The direct test",
        direct.direct,
        "∂ℓH/V⊥ beside the entropy density from plain lattices of the same spatial size, integrated along κ and "
        "then μ. The systematic errors are the quadrature's and that of the slab's finite width.",
        "kind: renyi, and a path on the same space that reaches its κ; for another μ, also n on a grid in μ",
        ("mu",),
    ),
    Topic(
        "equation_of_state",
        "Equation of state",
        equation_of_state.equation_of_state,
        "Pressure, entropy and energy above T = 0, from ∂ℓH at nt, r·nt, …, coldest_nt. The pressure's systematic "
        "error bounds the omitted colder terms and the slab's finite width. Those of s and ε add the grid's error.",
        "kind: renyi at nt and r·nt for the pressure, and three such pairs for s and ε",
    ),
    Topic(
        "algorithms",
        "Boundary algorithms",
        comparison.algorithms,
        "The cost is the squared error of ∂ℓH times the CPU seconds.",
        "the same kind: renyi point with two or more algorithms",
        ("mu", "nt", "ell"),
    ),
    Topic(
        "c_function",
        "Entropic c-function",
        critical.c_function,
        "(ℓ + ½)^(d−1) ∂ℓH/V⊥. At a critical point it tends to a universal constant, once ℓ is large against the "
        "lattice spacing and small against every extent.",
        "kind: renyi",
    ),
    Topic(
        "slab_coefficient",
        "The universal slab coefficient",
        critical.slab_coefficient,
        "The κ_r of H = a L − κ_r L/ℓ at a critical point in d = 3: the c-function of a wide slab on an infinite "
        "lattice. `unconstrained` assumes less about narrow slabs, and has a larger error.",
        "kind: renyi in d = 3 at μ = 0, on lattices of one shape: seven slabs in three widths and three sizes, "
        "each at most 0.22 of the shortest extent",
        gaps=critical.gaps,
    ),
    Topic(
        "slab_limit",
        "The approach to the slab coefficient",
        critical.slab_limit,
        "The c-function as measured, and with the fitted effect of the finite lattice removed.",
        "the same as the slab coefficient",
    ),
    Topic(
        "regions",
        "Entropies of regions",
        regions.regions,
        "A box's size is the geometric mean of its sides. Nested regions share legs, so their errors are correlated.",
        "kind: entropy",
    ),
    Topic(
        "region_fit",
        "Area, corner and constant terms",
        regions.region_fit,
        "H = per_area · area + 2^(d−1) corner · log(size) + constant + inverse/size, with the full covariance. In "
        "d = 4 the edges add a term. In d = 2 the size is the chord, and the area is part of the constant. The "
        "systematic error is the change with the range and with one more term.",
        "kind: entropy for similar boxes that do not span the lattice, in three or more sizes (four in d = 4)",
        gaps=regions.fit_gaps,
    ),
    Topic(
        "mutual_information",
        "Mutual information",
        regions.mutual_information,
        "The distance is that between the nearest sites of the two regions, and is 1 if they touch.",
        "kind: entropy with other",
    ),
    Topic(
        "negativity",
        "Negativity",
        gluings.negativity,
        "The contact is the number of spatial links between the two regions. R > 0 alone proves no entanglement, "
        "but a positive witness does.",
        "kind: negativity",
    ),
    Topic(
        "gluings",
        "Gluings",
        gluings.gluings,
        "G = −log Z(gluing)/Z^r. Over a region, the end of replica j joins the start of the j-th in its list.",
        "kind: gluing",
    ),
    Topic(
        "asymmetry",
        "Entanglement asymmetry",
        gluings.asymmetry,
        "How much H would rise if the coherences between the region's charge sectors were removed.",
        "kind: entropy with asymmetry: true",
    ),
    Topic(
        "edges",
        "Lattices with open edges",
        gluings.edges,
        "In all drawings, a thick black line is an edge that no link crosses.",
        "kind: renyi or fixed with open",
    ),
    Topic(
        "charge_sectors",
        "Entropy by charge sector",
        charges.charge_sectors,
        "Equipartition is a flat H[q], and the χ² tests that. The error of H is common to all sectors, and drops out "
        "of their difference from the likeliest one. Sectors that are not shown were seen too rarely.",
        "kind: entropy with resolve: true",
        ("q",),
    ),
    Topic(
        "charge_variance",
        "Fluctuations of a region's charge",
        charges.charge_variance,
        "The area is the number of spatial links that leave the region.",
        "kind: entropy with resolve: true",
    ),
    Topic(
        "ensembles",
        "Canonical and grand-canonical results",
        ensembles.ensembles,
        "The grand-canonical value is interpolated to the μ at which the plain lattice has n = Q/V. The excess of "
        "the canonical one is no fault: the ensembles differ in a finite volume.",
        "points with charge",
        gaps=ensembles.ensemble_gaps,
    ),
    Topic(
        "chemical_potential",
        "Chemical potential against density",
        ensembles.chemical_potential,
        "mu_next at n = (Q + ½)/V, beside n(μ) from the same lattice at fixed μ.",
        "kind: fixed with charge",
    ),
)
