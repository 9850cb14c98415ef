"""One copy of the lattice as a user's own observables see it: plain arrays in the lattice's order."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from entworm.kernels.spins.local import Spins
from entworm.kernels.wiring import plain_table
from entworm.sampling.fast.base import FastSampler


class Configuration(SimpleNamespace):
    """A configuration has arrays whose first axes are [x, ..., t]. `vars` gives them as a dict, and it may be saved.

    On the spins it has `phi[..., component]`. On the hybrid variables it has `rho2`, `neutral[..., component]` and
    `flux[..., direction]`, which is the net charge on each forward link, with time last.
    """

    def __getitem__(self, name: str) -> np.ndarray:
        return getattr(self, name)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this chain's configurations have {', '.join(vars(self))}, and no {name}")


def arrays_of(sampler: FastSampler, copy: int) -> dict[str, np.ndarray]:
    """Give the arrays of a copy. On the hybrid variables, its worm must be closed."""
    s, lattice, number = sampler.variables.system, sampler.point.lattice, sampler.order.number

    def in_lattice_order(by_site: np.ndarray) -> np.ndarray:
        return by_site[number].reshape(*lattice.shape, *by_site.shape[1:])

    field = in_lattice_order(s.field[..., copy]).astype(float)
    if isinstance(s, Spins):
        return {"phi": field}
    # A site counts the bonds that arrive along each way. Those that leave it arrive at its neighbour, from behind.
    arriving, d = np.diff(s.bonds[:, copy].astype(np.int64), prepend=0), lattice.d
    ahead = plain_table(s.neighbours, s.ends)[:, :d]
    flux = arriving[ahead, d + np.arange(d)] - arriving[:, :d]
    return {"rho2": in_lattice_order(s.rho2[:, copy]).astype(float), "neutral": field, "flux": in_lattice_order(flux)}
