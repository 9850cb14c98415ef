"""Free fields with a model's measured masses, on its own lattice: the yardstick for the effects of finite size."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

NEGLIGIBLE = 30  # A tail of order exp(-30) is lost in the rounding.


@dataclass(frozen=True)
class FreeFields:
    """These are a complex field of mass `charged` at this μ, and a real field for each mass in `neutral`."""

    charged: float
    mu: float
    neutral: tuple[float, ...]

    @property
    def gap(self) -> float:
        """This is the lowest energy of an excitation. The fields exist only if it is positive."""
        return min((self.charged - abs(self.mu), *self.neutral))

    def at(self, mu: float) -> "FreeFields":
        return replace(self, mu=mu)

    def heavier(self, excess: float) -> "FreeFields":
        """Add this to the square of each mass."""
        charged, *neutral = (math.hypot(mass, math.sqrt(excess)) for mass in (self.charged, *self.neutral))
        return FreeFields(charged, self.mu, tuple(neutral))

    def _complex_fields(self) -> list[tuple[float, float, float]]:
        """List how many complex fields there are of each mass and μ. A real field counts as half of one."""
        return [(1, self.charged, self.mu), *((self.neutral.count(m) / 2, m, 0.0) for m in set(self.neutral))]

    def pressure(self, space: tuple[int, ...], nt: int) -> float:
        """Give the pressure above its value at T = 0."""
        return sum(count * pressures(energies(m, space), mu, nt).mean() for count, m, mu in self._complex_fields())

    def thermal_s_r(self, space: tuple[int, ...], nt: int, r: int) -> float:
        return sum(count * entropies(energies(m, space), mu, nt, r).mean() for count, m, mu in self._complex_fields())

    def tail(self, space: tuple[int, ...], nt: int, r: int, ell: int) -> float:
        """Give ∂ℓH/V⊥ less the thermal s_r. It is what the slab's two boundaries feel of each other."""
        return sum(count * tail(m, mu, space, nt, r, ell) for count, m, mu in self._complex_fields())


def energies(mass: float, space: tuple[int, ...]) -> np.ndarray:
    """Give E[k⊥, k_x] from the dispersion relation cosh E = cosh m + Σ (1 - cos k)."""
    kinetic = sum(np.ix_(*(1 - np.cos(2 * np.pi * np.arange(extent) / extent) for extent in space)))
    return np.arccosh(np.cosh(mass) + np.reshape(kinetic, (space[0], -1)).T)


def pressures(energy: np.ndarray, mu: float, nt: int) -> np.ndarray:
    """Give the pressure of each mode of a complex field."""
    return -(np.log1p(-np.exp(-nt * (energy - mu))) + np.log1p(-np.exp(-nt * (energy + mu)))) / nt


def entropies(energy: np.ndarray, mu: float, nt: int, r: int) -> np.ndarray:
    """Give the thermal s_r of each mode."""
    return r * nt / (r - 1) * (pressures(energy, mu, nt) - pressures(energy, mu, r * nt))


@lru_cache(maxsize=4096)  # Several tables ask for the same slab.
def tail(mass: float, mu: float, space: tuple[int, ...], nt: int, r: int, ell: int) -> float:
    """Give the tail of one complex field. Each k⊥ is a ring along x, and only the light ones reach across the slab."""
    rings, counts = np.unique(energies(mass, space).round(14), axis=0, return_counts=True)
    light = 2 * (rings[:, 0] - abs(mu)) * min(ell, space[0] - ell - 1) < NEGLIGIBLE
    total = 0.0
    for energy, count in zip(rings[light], counts[light], strict=True):
        step = slab_entropy(energy, mu, nt, r, ell + 1) - slab_entropy(energy, mu, nt, r, ell)
        total += count * (step - entropies(energy, mu, nt, r).mean())
    return float(total / counts.sum())


def slab_entropy(energy: np.ndarray, mu: float, nt: int, r: int, width: int) -> float:
    """Give H_r of `width` sites of a ring whose modes have these energies.

    A Fourier transform over the replicas leaves r fields on the plain lattice, with a phase z = exp(2πik/r) on the
    links that close time in A. That changes the determinant by a factor which needs the propagator on those links only.
    """
    t, sites = np.array([[0], [1], [nt - 1]]), np.arange(width)
    ways = (energy - mu, t), (energy + mu, nt - t)
    modes = sum(np.exp(-rate * steps) / -np.expm1(-rate * nt) for rate, steps in ways) / (2 * np.sinh(energy))
    # These are the propagators within the region, over a time of 0, 1 and -1.
    same, ahead, behind = np.fft.ifft(modes).real[:, np.subtract.outer(sites, sites)]
    z = np.exp(2j * np.pi * np.arange(1, r) / r)[:, None, None]
    up, down = (z - 1) * np.exp(mu), (1 / z - 1) * np.exp(-mu)
    change = np.block([[up * behind, up * same], [down * same, down * ahead]])
    return np.linalg.slogdet(np.eye(2 * width) - change)[1].sum() / (r - 1)
