"""The couplings of the O(N) action."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from entworm.physics import bounds
from entworm.physics.bounds import Refusal, checked

MOST_STRETCH = 100.0


@dataclass(frozen=True)
class Model:
    """S = Σ_x [-κ Σ_ν φ_x·φ_{x+ν} + φ² + λ(φ² - 1)² - j·φ]; λ = inf fixes φ² = 1.

    The chemical potential rotates components 1 and 2, the charged ones. The others are neutral, as is that of N = 1.
    `lam` is λ, and `sources` is j1, j2, ...; `sources={3: 0.2}` sets j3 alone.
    """

    N: int
    kappa: float
    lam: float = math.inf
    sources: tuple[float, ...] = ()  # j1 ... jN, or a mapping like {3: 0.2}; missing ones are 0
    kappa_t: float | None = None  # along time; None where that is kappa, so that it follows a change of kappa

    def __post_init__(self) -> None:
        N = checked("model.N", bounds.COMPONENTS, self.N)
        sources = _numbered(self.sources, N) if isinstance(self.sources, Mapping) else self.sources
        if not bounds.is_list(sources):
            raise Refusal("model.sources", "takes the list j1, j2, ..., like (0, 0, 0.2), or a mapping like {3: 0.2}")
        if len(sources) > N:
            raise no_such_source(N, len(sources))
        padded = enumerate([*sources, *[0.0] * (N - len(sources))], 1)
        object.__setattr__(self, "N", N)
        object.__setattr__(self, "kappa", checked("model.kappa", bounds.KAPPA, self.kappa))
        object.__setattr__(self, "lam", checked("model.lambda", bounds.quartic, self.lam))
        object.__setattr__(self, "sources", tuple(checked(f"model.j{i}", bounds.SOURCE, j) for i, j in padded))
        if self.kappa_t is not None:
            kappa_t = checked("model.kappa_t", bounds.KAPPA, self.kappa_t)
            if kappa_t != self.kappa and not (kappa_t and self.kappa):
                raise Refusal("model.kappa_t", "an anisotropic lattice needs both kappa and kappa_t above 0")
            object.__setattr__(self, "kappa_t", None if kappa_t == self.kappa else kappa_t)

    @property
    def time_hopping(self) -> float:
        """κ_t, whether or not it is given."""
        return self.kappa_t or self.kappa

    @property
    def time_step(self) -> float:
        """Roughly, in units of the spatial spacing: the inverse of the speed of light."""
        if self.kappa_t is None:
            return 1.0
        if self.N == 1 and not self.is_linear:  # Ising spins flip along time at the rate exp(-2 κ_t)
            return math.sqrt(self.kappa / self.kappa_t * math.exp(2 * (self.kappa - self.kappa_t)))
        return math.sqrt(self.kappa / self.kappa_t)

    @property
    def stretch(self) -> float:
        """How anisotropic the lattice is, from 1 to MOST_STRETCH. Updates get more work in proportion."""
        return min(max(self.time_step, 1 / self.time_step), MOST_STRETCH)

    @property
    def is_linear(self) -> bool:
        return math.isfinite(self.lam)

    @property
    def is_charged(self) -> bool:
        return self.N > 1

    @property
    def charged_source(self) -> float:
        """The modulus of (j1, j2). Its phase drops out of the weights and only turns the condensate."""
        return math.hypot(*self.sources[:2]) if self.is_charged else 0.0

    def hop(self, d: float, mu: float) -> float:
        """What the links take from the action of the smoothest field, for each φ². See `Lattice.smoothest_d`."""
        return self.kappa * (d - 1 + math.cosh(mu)) + (self.time_hopping - self.kappa) * math.cosh(mu)

    def exists(self, d: float, mu: float) -> bool:
        """Whether the path integral converges; only the free model's can fail to."""
        return self.lam > 0 or self.hop(d, mu) < 1


def _numbered(sources: Mapping[Any, float], N: int) -> list[float]:
    """The keys are 3 or "j3"."""
    named = {str(key).removeprefix("j"): value for key, value in sources.items()}
    if len(named) < len(sources):
        raise Refusal("model.sources", "names one source twice; keep one of the two")
    listed = [named.pop(str(number), 0.0) for number in range(1, N + 1)]
    if named:
        raise Refusal("model.sources", f"O({N}) has the sources 1 to {N}, and none called {min(named)}")
    return listed


def no_such_source(N: int, number: int) -> Refusal:
    return Refusal(f"model.j{number}", f"O({N}) has the sources j1 to j{N}; use one, or change N")
