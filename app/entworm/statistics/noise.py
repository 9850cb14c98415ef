"""Where the statistical error of an estimate comes from.

An estimate holds a vector of *deviations* for each independent *source*. The covariance of two estimates is the sum,
over the sources that they share, of the scalar products of those vectors.
"""

import uuid
from collections import UserDict, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

Noise = Mapping[Hashable, np.ndarray]
"""The noise maps each source to its deviations. Those of an array run along a last axis."""


class Source(NamedTuple):
    """A source is one analysis of one point's chains."""

    point: str  # the point's key
    streams: frozenset[tuple[int, int]]  # the seed and number of each stream
    updates: int
    binning: tuple[int, int]  # the length and the number of the jackknife's blocks


class FromSamples(UserDict):
    """Jackknife samples give these deviations. They are made on demand, because those of a correlator are large."""

    def __init__(self, samples: np.ndarray, error: Any, source: Hashable = None) -> None:
        self.samples, self.error, self.is_anonymous = samples, error, source is None
        self.source = uuid.uuid4() if source is None else source
        self.samples_vary = len(samples) > 1 and bool((samples != samples[0]).any())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FromSamples) or self.source != other.source:
            return False
        pairs = (self.samples, other.samples), (self.error, other.error)
        return all(np.array_equal(a, b, equal_nan=True) for a, b in pairs)

    @cached_property
    def data(self) -> dict[Hashable, np.ndarray]:  # type: ignore[override]
        if self.samples_vary:
            return rescaled({self.source: np.moveaxis(self.samples - self.samples.mean(axis=0), 0, -1)}, self.error)
        if not np.any(self.error):
            return {}
        # Nothing tells how the entries of an array are correlated, so each has a deviation of its own.
        return {self.source: np.diag(np.ravel(self.error)).reshape(*np.shape(self.error), -1).astype(float)}


def product(a: Noise, b: Noise) -> Any:
    """Give the covariance. For arrays it is taken entry by entry."""
    shared = [source for source in a if source in b]
    return sum(a[s] @ b[s] if a[s].ndim == b[s].ndim == 1 else (a[s] * b[s]).sum(axis=-1) for s in shared)


@np.errstate(all="ignore")
def rescaled(noise: Noise, error: Any) -> dict[Hashable, np.ndarray]:
    """Keep the correlations, and change the error to this one."""
    factor = np.where(error == 0, 0.0, error / np.sqrt(product(noise, noise)))
    return {source: factor[..., None] * deviations for source, deviations in noise.items()}


def share_chains(sources: Iterable[Hashable]) -> bool:
    """Tell whether two of the sources are not independent after all, like a run and its own extension."""
    analyses = [source for source in sources if isinstance(source, Source)]
    if len({source.point for source in analyses}) == len(analyses):
        return False
    by_point = defaultdict(list)
    for source in analyses:
        by_point[source.point].append(source.streams)
    return any(a & b for streams in by_point.values() for a, b in combinations(streams, 2))
