"""The couplings of the O(N) action."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from entworm.physics import bounds
from entworm.physics.bounds import Refusal, checked
from entworm.physics.parameters import OF_MODEL, check_fields

MOST_STRETCH = 100.0
MOST_ANISOTROPY = 1e140  # The square of a distance in time must be a finite number.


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
        check_fields(self, OF_MODEL)
        N = self.N
        sources = _numbered(self.sources, N) if isinstance(self.sources, Mapping) else self.sources
        if not bounds.is_list(sources):
            raise Refusal("model.sources", "takes the list j1, j2, ..., like (0, 0, 0.2), or a mapping like {3: 0.2}")
        if len(sources) > N:
            raise no_such_source(N, len(sources))
        padded = enumerate([*sources, *[0.0] * (N - len(sources))], 1)
        object.__setattr__(self, "sources", tuple(checked(f"model.j{i}", bounds.SOURCE, j) for i, j in padded))
        if self.kappa_t == self.kappa:
            object.__setattr__(self, "kappa_t", None)
        elif self.kappa_t is not None and 0 in (self.kappa, self.kappa_t):
            raise Refusal("model.kappa_t", "an anisotropic lattice needs both kappa and kappa_t above 0")
        if not 1 / MOST_ANISOTROPY < self.time_step < MOST_ANISOTROPY:
            cause = f"is so far from kappa that the two lattice spacings differ by more than {MOST_ANISOTROPY:g} times"
            raise Refusal("model.kappa_t", cause)

    @property
    def time_hopping(self) -> float:
        """This is κ_t, whether or not it is given."""
        return self.kappa_t or self.kappa

    @property
    def time_step(self) -> float:
        """This is roughly the temporal spacing over the spatial one, or the inverse of the speed of light."""
        if self.kappa_t is None:
            return 1.0
        if self.N == 1 and not self.is_linear:  # Ising spins flip along time at the rate exp(-2 κ_t)
            return math.sqrt(self.kappa / self.kappa_t * math.exp(2 * (self.kappa - self.kappa_t)))
        return math.sqrt(self.kappa / self.kappa_t)

    @property
    def stretch(self) -> float:
        """This is the ratio of the larger spacing to the smaller. Updates get more work in proportion."""
        return min(max(self.time_step, 1 / self.time_step), MOST_STRETCH)

    @property
    def is_linear(self) -> bool:
        return math.isfinite(self.lam)

    @property
    def is_charged(self) -> bool:
        return self.N > 1

    @property
    def charged_source(self) -> float:
        """This is the modulus of (j1, j2). Its phase drops out of the weights and only turns the condensate."""
        return math.hypot(*self.sources[:2]) if self.is_charged else 0.0

    def hop(self, d: float, mu: float) -> float:
        """Give κ (d - 1) + κ_t cosh μ. The links lower the action of a uniform field by this much times φ²."""
        return self.kappa * (d - 1 + math.cosh(mu)) + (self.time_hopping - self.kappa) * math.cosh(mu)

    def exists(self, d: float, mu: float) -> bool:
        """Tell whether the path integral converges. Only that of the free model can diverge."""
        return self.lam > 0 or self.hop(d, mu) < 1


def _numbered(sources: Mapping[Any, float], N: int) -> list[float]:
    """List the sources of a mapping, whose keys may be spelled 3 or "j3"."""
    named = {str(key).removeprefix("j"): value for key, value in sources.items()}
    if len(named) < len(sources):
        raise Refusal("model.sources", "names one source twice; keep one of the two")
    listed = [named.pop(str(number), 0.0) for number in range(1, N + 1)]
    if named:
        raise Refusal("model.sources", f"O({N}) has the sources 1 to {N}, and none called {min(named)}")
    return listed


def no_such_source(N: int, number: int) -> Refusal:
    return Refusal(f"model.j{number}", f"O({N}) has the sources j1 to j{N}; use one, or change N")
