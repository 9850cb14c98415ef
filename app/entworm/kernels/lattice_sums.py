"""Sums over the whole lattice, by which thermalisation sees how far each copy has come."""

from typing import Any

import numpy as np

from entworm.kernels.compiler import entry, inline, kernel
from entworm.kernels.lanes import Lanes, double, single, store
from entworm.kernels.local import product
from entworm.kernels.wiring import components, dimension, field, row, volume

ENERGY, SQUARE, ORDER, ALONG_SOURCE = SUMS = range(4)


@inline
def link_energy(s: Any) -> Lanes:
    """Sum φ·φ′ over all links. A moving seam counts with the first copy's gluing."""
    energy = double(0)
    for x in range(len(s.field)):
        links = single(0)
        for axis in range(dimension(s)):
            links += product(s, x, s.neighbours[row(s, x, 0), axis])
        energy += links
    return energy


@kernel
def sum_fields(s: Any, sums: np.ndarray) -> None:
    """Fill sums[row, copy]. The rows are the links' energy, Σ φ², the replicas' Σ (Σ φ)², and Σ j·φ."""
    square, order, along_source = double(0), double(0), double(0)
    for x in range(volume(s)):
        square += product(s, x, x)
    for sites in s.replicas.sites:
        for i in range(components(s)):
            total = double(0)
            for x in sites:
                total += field(s, x, i)
            order += total * total
            along_source += total * entry(s.source, i)
    store(sums, ENERGY, link_energy(s))
    store(sums, SQUARE, square)
    store(sums, ORDER, order)
    store(sums, ALONG_SOURCE, along_source)
