"""The manual's fit of the central charge, on exact entropies of the open Ising chain."""

from pathlib import Path

import numpy as np
import pytest

import entworm
from entworm import Region, Results
from entworm.derived.sheets import read_sheet
from exact import gluings
from surveys import made_up


def entropies(length, ells):
    """H₂ in the ground state, which is that of free Majorana fermions with equal hoppings."""
    left, _, right = np.linalg.svd(np.eye(length) + np.eye(length, k=1))
    spectra = (np.linalg.svd((left @ right)[:ell, :ell], compute_uv=False) for ell in ells)
    return np.array([-np.log((1 + each**2) / 2).sum() for each in spectra])


def test_the_fermions_give_the_entropy_of_the_spins():
    exact = gluings.quantum_ising((6,), "x", 1.0, 200, Region.slab((6,), 2).mask)
    assert entropies(6, [2])[0] == pytest.approx(exact, abs=1e-9)


def test_the_job_s_fits_give_one_half(tmp_path):
    job = entworm.load_job(Path(__file__).parents[1] / "jobs" / "ising-chain.yaml")
    rows = []
    for task in job.tasks:
        before, after = entropies(16, [task.point.ell, task.point.ell + 1])
        rows.append(
            (task.scan, made_up(task.point, {"dH": after - before + task.point.kappa**2 / task.point.ell}, 1e-3))
        )
    Results(rows, {"job": job.text}, [task.labels for task in job.tasks]).save(tmp_path)
    entworm.report(tmp_path)
    assert read_sheet(tmp_path / "tables" / "fit_central-charge.csv")[0]["c0"] == pytest.approx(0.5, abs=0.025)
