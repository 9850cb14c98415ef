"""The central charge from the output of jobs/ising-chain.yaml: `python analysis/hamiltonians/ising_chain.py DIR`."""

import math
import sys

import numpy as np

import entworm

# Of X^(-1/2) in H₂ of this chain, which is half of an open XX chain. It is far too large to leave out.
AMPLITUDE = -math.gamma(3 / 4) / math.gamma(1 / 4)


def fit(columns: np.ndarray, values: np.ndarray, errors: np.ndarray) -> tuple[float, float, float]:
    """The first coefficient, its error, and χ²."""
    weighted = columns.T / errors[:, None]
    covariance = np.linalg.inv(weighted.T @ weighted)
    best = covariance @ weighted.T @ (values / errors)
    return best[0], math.sqrt(covariance[0, 0]), ((weighted @ best - values / errors) ** 2).sum()


def without_steps(results: list[entworm.PointResult]) -> tuple[float, float, float]:
    """dH at δ = 0, from a straight line in δ². With J = 1, κ is δ."""
    steps, values, errors = np.transpose(
        [(each.point.model.kappa, each.estimates["dH"].value, each.estimates["dH"].error) for each in results]
    )
    return fit(np.array([steps**0, steps**2]), values, errors)


def central_charge(length: int, ells: np.ndarray, dh: np.ndarray, errors: np.ndarray) -> tuple[float, float, float]:
    """From H₂ = (c/8) log X + AMPLITUDE/√X + b/X + constant, where X is the chord."""
    chords = 8 * (length + 0.5) / math.pi * np.sin(math.pi * (np.array([ells, ells + 1]) + 0.25) / (length + 0.5))
    (logarithm,), (root,), (inverse,) = (np.diff(term, axis=0) for term in (np.log(chords), chords**-0.5, 1 / chords))
    return fit(np.array([logarithm / 8, inverse]), dh - AMPLITUDE * root, errors)


if __name__ == "__main__":
    results = entworm.load_results(sys.argv[1])
    points = [each.point for each in results.select()]
    ells = np.unique([point.ell for point in points])
    dh, errors, chi2 = np.transpose([without_steps(results.select(ell=ell)) for ell in ells])
    for ell, value, error in zip(ells, dh, errors, strict=True):
        print(f"dH({ell}) = {value:.5f} ± {error:.5f}")
    print(f"the lines in δ² have χ² = {chi2.sum():.1f} for {len(points) - 2 * len(ells)} degrees of freedom")
    c, error, chi2 = central_charge(points[0].space[0], ells, dh, errors)
    print(f"c = {c:.3f} ± {error:.3f}, with χ² = {chi2:.1f} for {len(ells) - 2} degrees of freedom")
