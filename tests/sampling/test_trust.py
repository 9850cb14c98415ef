"""A value with no warning is right: many runs in every regime, from far too short to ample."""

import itertools
import math

import numpy as np
import pytest

from hard_cases import AMPLE, LENGTHS, NEVER_AMPLE, cases, gaussian, pulls_of

OBSERVABLES = ("dH", "n_ell", "dmu_dH", "n", "H", "curve")


def study(chosen, repeats, first_seed):
    """A list of pulls for each run, which has a seed of its own."""
    runs = itertools.product(range(repeats), chosen, LENGTHS)
    return [list(pulls_of(case, length, seed)) for seed, (_, case, length) in enumerate(runs, first_seed)]


def widths(runs):
    """By observable: the number of its values with no warning, and the width of their pulls."""
    found = {}
    for name in OBSERVABLES:
        its = [each for run in runs for each in run if each.observable.split()[0] == name]
        quiet = np.array([each.pull for each in its if not each.warning])
        found[name] = len(quiet), math.sqrt(np.mean(quiet**2))
        print(f"{name}: {len(quiet)} of {len(its)} quiet, width {found[name][1]:.3f}, worst {abs(quiet).max():.1f}")
    return found


def worst(runs):
    return max(abs(each.pull) for run in runs for each in run if not each.warning)


def share_that_warns(runs, length):
    warns = [
        any(each.warning for each in run) for run in runs if run[0].length == length and run[0].family != NEVER_AMPLE
    ]
    print(f"{sum(warns)} of {len(warns)} {length} runs warn")
    return np.mean(warns)


@pytest.mark.long
def test_values_with_no_warning_are_right():
    runs = study(list(cases()), repeats=3, first_seed=900_000)
    print(len(runs), "runs")
    print(*(each for run in runs for each in run if not each.warning and abs(each.pull) > 3.5), sep="\n")
    print(*(each for run in runs for each in run if each.warning and each.length == "ample"), sep="\n")
    warned, found = {length: share_that_warns(runs, length) for length in LENGTHS}, widths(runs)
    assert len(runs) >= 1000 and worst(runs) < 5 and warned["ample"] <= 0.02
    assert np.mean([abs(each.pull) > 3 for run in runs for each in run if not each.warning]) <= 0.01
    assert all(0.85 < width < 1.15 for _, width in found.values())


def test_the_same_on_the_cheap_cases():
    """Free O(2) rings share their kernels with other tests. The widths get the tolerance of their number."""
    rings = (case for case in cases() if case.point.model.N == 2 and len(case.point.space) == 1)
    free = (case for case in rings if case.exact is gaussian and case.ample <= AMPLE)
    runs = study([case for case in free if case.point.lattice.sites < 200], repeats=2, first_seed=800_000)
    for count, width in widths(runs).values():
        assert count >= 12 and abs(width - 1) < 3 / math.sqrt(2 * count)
    assert worst(runs) < 5 and share_that_warns(runs, "ample") <= 0.05 and share_that_warns(runs, "too short") > 0.9
