"""The couplings of the O(N) action."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Model:
    """S = Σ_x [-κ Σ_ν φ_x·φ_{x+ν} + φ² + λ(φ² - 1)² - j·φ]; λ = inf fixes |φ| = 1.

    The chemical potential rotates components 1 and 2, the charged ones. The others are neutral.
    """

    N: int
    kappa: float
    lam: float = math.inf
    sources: tuple[float, ...] = ()  # j1 ... jN; missing ones are 0

    def __post_init__(self) -> None:
        if len(self.sources) > self.N:
            raise ValueError(f"an O({self.N}) model has {self.N} sources, not {len(self.sources)}")
        # One spelling for each model (no ints, no -0.0), because its identity seeds the chains.
        padded = (*self.sources, *[0.0] * (self.N - len(self.sources)))
        object.__setattr__(self, "sources", tuple(j + 0.0 for j in padded))
        object.__setattr__(self, "kappa", self.kappa + 0.0)
        object.__setattr__(self, "lam", self.lam + 0.0)

    @property
    def is_linear(self) -> bool:
        return math.isfinite(self.lam)

    @property
    def charged_source(self) -> float:
        """The modulus of (j1, j2). Its phase drops out of the weights and only turns the condensate."""
        return math.hypot(*self.sources[:2])

    def exists(self, d: int, mu: float) -> bool:
        """Whether the path integral converges; only the free model's can fail to."""
        return self.lam > 0 or self.kappa * (d - 1 + math.cosh(mu)) < 1
