"""Multi-histogram reweighting in μ, which enters the weight only as exp(μK), with K = Σ k over the temporal links.

The points of a scan form one *mixture* D(K) = Σ_j β_j exp(μ_j K)/Z_j. An average at any μ between them is then
a sum over all their measurements with the bounded weight exp(μK)/D(K). Rough β_j and Z_j serve, because the true share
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

from entworm.derived.mu_scans.tie import Tie
from entworm.physics.point import Point
from entworm.physics.tallies import charge_unit
from entworm.results.point_result import ByCharge, PointResult
from entworm.statistics import jackknife
from entworm.statistics.bins import Arrays
from entworm.statistics.estimate import Estimate

NOTABLE = 0.2  # of the largest share; a point with less does not pass on its warnings
COUNT, CHANCE = 0, -1  # on a fixed geometry there is only the first


@dataclass(frozen=True, eq=False)
class Sample:
    """One point's sums[block, node, COUNT or CHANCE, cell]. The cells are the steps up, then the steps down."""

    point: Point
    charges: np.ndarray
    sums: np.ndarray
    tie: Tie
    independent: float  # measurements, roughly
    warnings: Mapping[str, Sequence[str]]
    mirrored: bool = False  # then it stands for μ and -μ together

    @classmethod
    def of(cls, result: PointResult, measured: dict[str, Estimate]) -> "Sample | None":
        """None if the point has no sums by charge, or so few that some cell rests on one block."""
        if not (resolved := result.by_charge):
            return None
        raw = replace(resolved.histograms, sums=resolved.histograms.sums.astype(float))
        histograms = raw.sharpened(charge_unit(result.point))
        sums = histograms.sums
        sums = np.concatenate([sums[..., 0, :-1], sums[..., 1, 1:]], -1) if result.point.leg.length else sums[..., 0, :]
        if not ((sums.sum(axis=1) > 0).sum(axis=0) > 1).all():
            return None
        tau = result.estimates["dH" if result.point.leg.length else "n"].tau_int
        independent = resolved.updates.sum() / (2 * tau if tau > 0.5 else 1)
        warnings = {name: quantity.warnings for name, quantity in measured.items()}
        tie = _tie(result.point, resolved, histograms.charges, sums, measured)
        return cls(result.point, histograms.charges, sums, tie, independent, warnings)

    @cached_property
    def distribution(self) -> np.ndarray:
        counts = self.sums[:, :, COUNT].sum(axis=(0, 2))
        return counts / counts.sum()

    @property
    def mean_charge(self) -> float:
        slopes = self.charges * np.tanh(self.point.mu * self.charges) if self.mirrored else self.charges
        return float(slopes @ self.distribution)

    def reflected(self) -> "Sample":
        """At -μ, by charge conjugation."""
        return replace(
            self, point=replace(self.point, mu=-self.point.mu), charges=-self.charges[::-1], sums=self.sums[:, ::-1]
        )

    def symmetrised(self) -> "Sample":
        both = np.concatenate([self.charges, -self.charges]), np.concatenate([self.sums, self.sums], axis=1)
        return replace(self, charges=both[0], sums=both[1], mirrored=True)

    def log_weight(self, charges: np.ndarray) -> np.ndarray:
        exponent = self.point.mu * charges
        return np.logaddexp(exponent, -exponent) - math.log(2) if self.mirrored else exponent

    def means(self, weights: np.ndarray, jackknifed: bool = True) -> np.ndarray:
        """[row, cell, COUNT or CHANCE, i] of weights[node, i], in the rows of `leave_one_out` or in the first alone."""
        return _means(jackknife.leave_one_out(self.sums) if jackknifed else self.sums.sum(axis=0)[None], weights)


def _means(rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return rows.transpose(0, 3, 2, 1) @ weights / rows[:, :, COUNT].sum(axis=1)[..., None, None]


def _tie(point: Point, resolved: ByCharge, charges: np.ndarray, sums: np.ndarray, measured: dict[str, Estimate]) -> Tie:
    """The width of K may be slow apart from its mean, so it helps to weigh the levels of the error."""
    centred = charges - np.average(charges, weights=sums[:, :, COUNT].sum(axis=(0, 2)))
    means = _means(jackknife.leave_one_out(sums), np.vander(centred, 3, increasing=True))
    rows = observables(point, means[..., :1], means[..., 1:2])
    # If other updates have a part in the point's estimates, they count by themselves: see `count_in`.
    names = [] if resolved.rest else [name for name in rows if name in measured]
    columns = [*(rows[name] for name in dict.fromkeys([*names, *rows])), means[:, :, COUNT, 2:].mean(axis=1)]
    own = [measured[name] for name in names]
    return Tie.of((point, "by charge"), resolved.blocks, own, np.hstack(columns), resolved.share)


def overlap(a: Sample, b: Sample) -> float:
    """The probability that their distributions of K have in common: 0.32 for Gaussians two widths apart."""
    order = np.argsort(charges := np.concatenate([a.charges, b.charges]))
    apart = np.concatenate([a.distribution, -b.distribution])[order].cumsum()
    return float(1 - np.abs(apart[np.diff(charges[order], append=np.inf) > 0]).max())


def rough_log_z(samples: Sequence[Sample]) -> np.ndarray:
    return cumulative_trapezoid([each.mean_charge for each in samples], [each.point.mu for each in samples], initial=0)


@np.errstate(all="ignore")
def observables(point: Point, plain: np.ndarray, charged: np.ndarray) -> Arrays:
    """From [..., cell, COUNT or CHANCE, i] of some weights, and of those weights times K."""
    if not point.leg.length:
        return {"n": (charged / plain)[..., 0, COUNT, :] / point.lattice.sites}
    # As in observables/bennett.py, whose counts of the columns that can move cancel over a whole leg.
    signs = np.repeat([-1, 1], point.leg.length) / (point.replicas - 1)
    logs, slopes = np.log(plain), charged / plain
    return {
        "dH": signs @ (logs[..., CHANCE, :] - logs[..., COUNT, :]),
        "dmu_dH": signs @ (slopes[..., CHANCE, :] - slopes[..., COUNT, :]),
    }


def reweighted(samples: Sequence[Sample], mus: Sequence[float]) -> list[dict[str, Estimate]]:
    """The observables at each μ. The samples ascend in μ, and neighbours overlap."""
    count, log_z = len(samples), rough_log_z(samples)
    offsets = np.log([each.independent for each in samples]) - log_z

    def weights(sample: Sample) -> np.ndarray:
        """[node, i]: each point's part of the mixture, then the weight for each μ, then that times K."""
        charges = sample.charges[:, None]
        parts = np.transpose([each.log_weight(sample.charges) for each in samples]) + offsets
        mixture = logsumexp(parts, axis=1, keepdims=True)
        targets = np.exp(charges * mus - np.interp(mus, [each.point.mu for each in samples], log_z) - mixture)
        return np.hstack([np.exp(parts - mixture), targets, charges * targets])

    def values(totals: np.ndarray) -> Arrays:
        return observables(samples[0].point, *np.split(totals, 2, axis=-1))

    whole = np.stack([each.means(weights(each), jackknifed=False)[0] for each in samples], axis=1)
    parts, means = whole[:, :, COUNT, :count], whole[..., count:]
    # The shares are the stationary vector of the stochastic matrix `parts`.
    inverse = np.linalg.inv(np.eye(count) - parts + 1)
    shares = inverse.sum(axis=1)
    total = np.einsum("cj,cjki->cki", shares, means)
    response = np.einsum("cjl,clki->cjki", inverse, means)

    found = values(total)
    noise: dict[str, dict] = {name: {} for name in found}
    for j, sample in enumerate(samples):
        change = shares[:, j, None, None] * (sample.means(weights(sample)) - whole[:, j])
        through_shares = np.einsum("bcj,cjki->bcki", change[:, :, COUNT, :count], response, optimize=True)
        for name, rows in values(total + change[..., count:] + through_shares).items():
            noise[name] |= sample.tie.noise(rows)

    carried = np.einsum("cj,cji->ij", shares, means[:, :, COUNT, : len(mus)])
    notable = [list(compress(samples, row >= NOTABLE * row.max())) for row in carried]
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
def shifted(sample: Sample, log_factor: np.ndarray) -> Estimate:
    """Give the change in dH when each K gains this weight. On a fixed geometry, give that in log Z per site."""
    means = sample.means(np.exp(np.transpose([0 * log_factor, log_factor])))
    if sample.point.leg.length:
        rows, warnings = observables(sample.point, means, means)["dH"], sample.warnings.get("dmu_dH", ())
    else:
        rows, warnings = np.log(means[:, 0, COUNT]) / sample.point.lattice.sites, sample.warnings.get("n", ())
    change = np.diff(rows)
    noise = {source: deviations[0] for source, deviations in sample.tie.noise(change).items()}
    return Estimate(float(change[0, 0]), noise=noise, warnings=warnings)
