"""Multi-histogram reweighting in μ, which enters the weight only as exp(μK), with K = Σ k over the temporal links.

The points of a scan form one *mixture* D(K) = Σ_j w_j exp(μ_j K)/Z_j. An average at any μ between them is then
a sum over all their measurements with the bounded weight exp(μK)/D(K). Rough w_j and Z_j serve, because the true share
of each point follows from a linear equation (Thiede, Van Koten, Weare and Dinner, J. Chem. Phys. 145, 084115). That
equation is solved in each *cell*: for each boundary state and direction of a flip, or once on a fixed geometry.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import logsumexp

from entworm.derived.mu_scans.reweighting_errors import ReweightingErrors
from entworm.physics.point import Point
from entworm.physics.tallies import charge_unit
from entworm.results.point_result import ByCharge, PointResult
from entworm.statistics import jackknife
from entworm.statistics.bins import Arrays
from entworm.statistics.by_charge import Histograms
from entworm.statistics.estimate import Estimate

NOTABLE = 0.2  # A point passes its warnings on to a value if its share in it is at least so much of the largest.
COUNT, CHANCE = 0, -1  # These sum the tries of a flip, and their chances. A fixed geometry has only counts.


@dataclass(frozen=True, eq=False)
class PointHistogram:
    """This is one point's histogram of K. The cells are the steps up, then the steps down."""

    point: Point
    charges: np.ndarray  # K at each node
    sums: np.ndarray  # [block, node, COUNT or CHANCE, cell]
    errors: ReweightingErrors
    independent: float  # the rough number of independent measurements
    warnings: Mapping[str, Sequence[str]]
    resolved: ByCharge  # what it was made from
    both_signs: bool = False  # If set, it stands for μ and -μ together.

    @classmethod
    def of(cls, result: PointResult, measured: dict[str, Estimate]) -> "PointHistogram | None":
        """Give None if the point has no sums by charge, or so few that some cell rests on one block."""
        if not (resolved := result.by_charge):
            return None
        charges, sums = in_cells(result.point, resolved.histograms)
        if not ((sums.sum(axis=1) > 0).sum(axis=0) > 1).all():
            return None
        tau = result.estimates["dH" if result.point.leg.length else "n"].tau_int
        independent = resolved.updates.sum() / (2 * tau if tau > 0.5 else 1)
        warnings = {name: estimate.warnings for name, estimate in measured.items()}
        errors = errors_of(result.point, resolved, charges, sums, measured)
        return cls(result.point, charges, sums, errors, independent, warnings, resolved)

    @cached_property
    def distribution(self) -> np.ndarray:
        counts = self.sums[:, :, COUNT].sum(axis=(0, 2))
        return counts / counts.sum()

    @property
    def mean_charge(self) -> float:
        """Give d log Z / dμ."""
        slopes = self.charges * np.tanh(self.point.mu * self.charges) if self.both_signs else self.charges
        return float(slopes @ self.distribution)

    @property
    def width(self) -> float:
        """Give the standard deviation of K."""
        return math.sqrt(max((self.charges - self.charges @ self.distribution) ** 2 @ self.distribution, 0))

    def reflected(self) -> "PointHistogram":
        """Give the histogram at -μ, by charge conjugation."""
        point = replace(self.point, mu=-self.point.mu)
        return replace(self, point=point, charges=-self.charges[::-1], sums=self.sums[:, ::-1])

    def symmetrised(self) -> "PointHistogram":
        charges, sums = np.concatenate([self.charges, -self.charges]), np.concatenate([self.sums, self.sums], axis=1)
        return replace(self, charges=charges, sums=sums, both_signs=True)

    def log_weight(self, charges: np.ndarray) -> np.ndarray:
        exponent = self.point.mu * charges
        return np.logaddexp(exponent, -exponent) - math.log(2) if self.both_signs else exponent

    def means(self, weights: np.ndarray, jackknifed: bool = True) -> np.ndarray:
        """Average weights[node, i] into [row, cell, COUNT or CHANCE, i], for all jackknife rows or for the first."""
        return _means(jackknife.leave_one_out(self.sums) if jackknifed else self.sums.sum(axis=0)[None], weights)


def _means(rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return rows.transpose(0, 3, 2, 1) @ weights / rows[:, :, COUNT].sum(axis=1)[..., None, None]


def in_cells(point: Point, histograms: Histograms) -> tuple[np.ndarray, np.ndarray]:
    """Give the charges and the sums of a `PointHistogram`."""
    corrected = replace(histograms, sums=histograms.sums.astype(float)).sheppard_corrected(charge_unit(point))
    sums = corrected.sums
    sums = np.concatenate([sums[..., 0, :-1], sums[..., 1, 1:]], -1) if point.leg.length else sums[..., 0, :]
    return corrected.charges, sums


def errors_of(
    point: Point, resolved: ByCharge, charges: np.ndarray, sums: np.ndarray, measured: dict[str, Estimate]
) -> ReweightingErrors:
    """Set up a point's errors. The width of K is among the observables, since it may be slower than the mean."""
    centred = charges - np.average(charges, weights=sums[:, :, COUNT].sum(axis=(0, 2)))
    means = _means(jackknife.leave_one_out(sums), np.vander(centred, 3, increasing=True))
    rows = observables(point, means[..., :1], means[..., 1:2])
    # If some updates lack sums by charge, there is no regression, and `count_in` of curves.py adds those later.
    names = [] if resolved.rest else [name for name in rows if name in measured]
    all_rows = [*(rows[name] for name in dict.fromkeys([*names, *rows])), means[:, :, COUNT, 2:].mean(axis=1)]
    own = [measured[name] for name in names]
    return ReweightingErrors.of(
        f"{point.key} by charge, {resolved.updates.sum()} updates",
        resolved.blocks,
        own,
        np.hstack(all_rows),
        resolved.share,
    )


def overlap(a: PointHistogram, b: PointHistogram) -> float:
    """Give the probability that two distributions of K have in common, if they cross once, as those of two μ do."""
    charges = np.concatenate([a.charges, b.charges])
    order = np.argsort(charges)
    apart = np.concatenate([a.distribution, -b.distribution])[order].cumsum()
    return float(1 - np.abs(apart[np.diff(charges[order], append=np.inf) > 0]).max())


def rough_log_z(histograms: Sequence[PointHistogram]) -> np.ndarray:
    mus = [each.point.mu for each in histograms]
    return cumulative_trapezoid([each.mean_charge for each in histograms], mus, initial=0)


@np.errstate(all="ignore")
def observables(point: Point, plain: np.ndarray, charged: np.ndarray) -> Arrays:
    """Form the observables from the means [..., cell, COUNT or CHANCE, i] of some weights, and of those times K."""
    if not point.leg.length:
        return {"n": (charged / plain)[..., 0, COUNT, :] / point.lattice.sites}
    # These are the formulas of observables/bennett.py. The numbers of columns that can move cancel over a whole leg.
    signs = np.repeat([-1, 1], point.leg.length) / (point.replicas - 1)
    logs, slopes = np.log(plain), charged / plain
    return {
        "dH": signs @ (logs[..., CHANCE, :] - logs[..., COUNT, :]),
        "dmu_dH": signs @ (slopes[..., CHANCE, :] - slopes[..., COUNT, :]),
    }


def reweighted(histograms: Sequence[PointHistogram], mus: Sequence[float]) -> list[dict[str, Estimate]]:
    """Give the observables at each μ. The histograms must ascend in μ, and neighbours must overlap."""
    count, log_z = len(histograms), rough_log_z(histograms)
    offsets = np.log([each.independent for each in histograms]) - log_z

    def weights(histogram: PointHistogram) -> np.ndarray:
        """Give, as [node, i], each point's fraction of the mixture, then the weight for each μ, then that times K."""
        charges = histogram.charges[:, None]
        logs = np.transpose([each.log_weight(histogram.charges) for each in histograms]) + offsets
        mixture = logsumexp(logs, axis=1, keepdims=True)
        targets = np.exp(charges * mus - np.interp(mus, [each.point.mu for each in histograms], log_z) - mixture)
        return np.hstack([np.exp(logs - mixture), targets, charges * targets])

    def values(totals: np.ndarray) -> Arrays:
        return observables(histograms[0].point, *np.split(totals, 2, axis=-1))

    # Below, c is a cell, j and l are points, k is COUNT or CHANCE, i is a weight, and b is a jackknife row.
    whole = np.stack([each.means(weights(each), jackknifed=False)[0] for each in histograms], axis=1)
    fractions, means = whole[:, :, COUNT, :count], whole[..., count:]
    # The shares π obey π F = π and Σ π = 1 for the matrix F of `fractions`, so π (1 - F + all ones) = (1, ..., 1).
    inverse = np.linalg.inv(np.eye(count) - fractions + 1)
    shares = inverse.sum(axis=1)
    total = np.einsum("cj,cjki->cki", shares, means)
    response = np.einsum("cjl,clki->cjki", inverse, means)

    found = values(total)
    noise: dict[str, dict] = {name: {} for name in found}
    # Leaving out a block changes its point's means, and through them the shares of all points.
    for j, histogram in enumerate(histograms):
        change = shares[:, j, None, None] * (histogram.means(weights(histogram)) - whole[:, j])
        through_shares = np.einsum("bcj,cjki->bcki", change[:, :, COUNT, :count], response, optimize=True)
        for name, rows in values(total + change[..., count:] + through_shares).items():
            noise[name] |= histogram.errors.noise(rows)

    carried = np.einsum("cj,cji->ij", shares, means[:, :, COUNT, : len(mus)])
    notable = [list(compress(histograms, row >= NOTABLE * row.max())) for row in carried]
    return [
        {
            name: Estimate(
                float(found[name][i]),
                noise={source: deviations[i] for source, deviations in noise[name].items()},
                warnings=[warning for each in notable[i] for warning in each.warnings.get(name, ())],
            )
            for name in found
        }
        for i in range(len(mus))
    ]


@np.errstate(all="ignore")
def change_under_reweighting(histogram: PointHistogram, log_factor: np.ndarray) -> Estimate:
    """Give the change in dH when each K gains this weight. On a fixed geometry, give that in log Z per site."""
    means = histogram.means(np.exp(np.transpose([np.zeros_like(log_factor), log_factor])))
    if histogram.point.leg.length:
        rows, warnings = observables(histogram.point, means, means)["dH"], histogram.warnings.get("dmu_dH", ())
    else:
        rows, warnings = np.log(means[:, 0, COUNT]) / histogram.point.lattice.sites, histogram.warnings.get("n", ())
    change = np.diff(rows)
    noise = {source: deviations[0] for source, deviations in histogram.errors.noise(change).items()}
    return Estimate(float(change[0, 0]), noise=noise, warnings=warnings)
