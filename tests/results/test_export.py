"""Two exports that share data are correlated by pyerrors as they should be."""

import dataclasses

import numpy as np
import pyerrors
import pytest

from entworm.results.pooling import merge
from entworm.results.results import Results, load_results
from series import snapshot


def chains(seed, *sizes):
    """Of white noise with variance 1."""
    noise = np.random.default_rng(seed).normal
    return [dataclasses.replace(snapshot(noise(size=n), stream=i), seed=seed) for i, n in enumerate(sizes)]


@pytest.fixture
def exported(tmp_path):
    def export(snapshots, drop=0.0):
        result = merge(snapshots, drop)
        Results([("a", result)], {"drop": drop}).save(tmp_path)
        load_results(tmp_path).to_pyerrors(tmp_path / "out.json.gz")
        loaded = pyerrors.input.json.load_json(str(tmp_path / "out.json.gz"), verbose=False)
        return next(obs for obs in loaded if obs.tag["observable"] == "n"), result.updates

    return export


def assert_part_of(part, whole):
    """The difference of a mean and the mean of a part of its data has the variance 1/part − 1/whole."""
    (some, few), (every, many) = part, whole
    for obs, variance in ((some - every, 1 / few - 1 / many), (some, 1 / few), (every, 1 / many)):
        obs.gamma_method(S=0)
        assert obs.dvalue == pytest.approx(np.sqrt(variance), rel=0.15)


@pytest.mark.parametrize("sizes", [[4000], [4000, 900], [1000] * 5, [1001] * 9])
def test_dropped_bins_keep_their_numbers(exported, sizes):
    part, whole = exported(chains(1, *sizes), 0.21), exported(chains(1, *sizes))
    for name, numbers in whole[0].idl.items():
        assert part[0].idl[name][0] > 1 and part[0].idl[name][-1] == numbers[-1]
    assert_part_of(part, whole)


def test_a_merged_export_shares_the_chains_of_its_inputs(exported):
    first, second = chains(1, 1000, 1000), chains(2, 4000, 4000)
    merged = exported(first + second)
    assert_part_of(exported(first), merged)
    assert_part_of(exported(second), merged)


def test_a_stream_keeps_its_name_when_another_is_missing(exported):
    both = chains(1, 4000, 4000)
    assert_part_of(exported(both[1:]), exported(both))


def test_a_seed_with_hardly_any_bins_does_not_spoil_the_export(exported):
    obs, updates = exported(chains(1, 4000) + chains(2, 2))
    obs.gamma_method(S=0)
    assert len(obs.e_names) == 2 and obs.dvalue == pytest.approx(updates**-0.5, rel=0.15)
