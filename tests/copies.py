"""One copy of a hybrid lattice in plain arrays, for tests that look inside a chain."""

from types import SimpleNamespace

import numpy as np

from entworm.kernels.hybrid.system import ADDING, CHARGE, HEAD, NOWHERE, OUTSIDE, TAIL
from entworm.physics.precision import COPIES


def copy_of(s, copy):
    """Take one copy out. Its `excess` is what the worm's ends add to a site's arrivals over its departures."""
    ways, sites = len(s.kappa), np.arange(len(s.rho2))
    rows = np.where(sites < s.ends, COPIES * sites + copy, sites + (COPIES - 1) * s.ends)
    worm, excess = s.worms[:, copy], np.zeros(len(sites), int)
    if not worm[OUTSIDE]:
        excess[worm[HEAD]] += 1
        excess[worm[TAIL]] -= worm[TAIL] != NOWHERE
    return SimpleNamespace(
        neighbours=s.neighbours[rows, :ways],
        bonds=np.diff(s.bonds[:, copy, :ways].astype(int), prepend=0),
        rho2=s.rho2[:, copy].astype(float),
        neutral=s.field[..., copy].astype(float),
        monomers=s.monomers[..., copy] if len(s.monomers) else np.zeros((len(sites), 2), int),
        charge=worm[CHARGE],
        head=worm[HEAD],
        adding=worm[ADDING],
        excess=excess,
        kappa=s.kappa[0],
    )
