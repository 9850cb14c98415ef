"""The manual's fit of the central charge, on exact entropies of the open Ising chain."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from entworm import Region
from exact import gluings

FIT = runpy.run_path(str(Path(__file__).parents[1] / "analysis/hamiltonians/ising_chain.py"))["central_charge"]


def entropies(length, ells):
    """H₂ in the ground state, which is that of free Majorana fermions with equal hoppings."""
    left, _, right = np.linalg.svd(np.eye(length) + np.eye(length, k=1))
    spectra = (np.linalg.svd((left @ right)[:ell, :ell], compute_uv=False) for ell in ells)
    return np.array([-np.log((1 + each**2) / 2).sum() for each in spectra])


def test_the_fermions_give_the_entropy_of_the_spins():
    exact = gluings.quantum_ising((6,), "x", 1.0, 200, Region.slab((6,), 2).mask)
    assert entropies(6, [2])[0] == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize(("length", "ells", "off"), [(16, np.arange(1, 7), 0.025), (200, np.arange(20, 90), 0.002)])
def test_the_fit_gives_one_half(length, ells, off):
    dh = entropies(length, ells + 1) - entropies(length, ells)
    assert FIT(length, ells, dh, np.full(len(ells), 1e-3))[0] == pytest.approx(0.5, abs=off)
