import shutil

import numpy as np
import pytest

import entworm
from entworm import storage
from entworm.folder.checkpoints import FORMAT, Checkpoints
from entworm.statistics.bins import Bins
from launching import BULK, assert_same_digits, checkpoint_files, snapshots, write_job


def run(folder, updates, out="out"):
    entworm.run(write_job(folder, bulk={**BULK, "streams": 2, "stop": {"updates": updates}}), folder / out)
    return folder / out


@pytest.fixture
def out(tmp_path):
    run(tmp_path, 1000)
    return run(tmp_path, 2000)


@pytest.mark.parametrize("suffixes", [[".h5"], [".h5", ".previous"]])
def test_a_damaged_checkpoint_is_named_kept_and_made_good(tmp_path, out, caplog, suffixes):
    latest, intact = checkpoint_files(out)
    first, untouched = snapshots(out)[0], intact.read_bytes()
    for suffix in suffixes:
        latest.with_suffix(suffix).write_bytes(cut := latest.with_suffix(suffix).read_bytes()[:5000])

    assert entworm.gather(out).rows[0][1].updates == (3000 if len(suffixes) == 1 else 2000)
    assert f"{latest} is damaged" in caplog.text and not list(out.rglob("*damaged*"))

    run(tmp_path, 2000)
    kept = [path.read_bytes() for path in out.rglob("*damaged*")]
    assert len(kept) == len(suffixes) and cut in kept and intact.read_bytes() == untouched
    assert (snapshots(out)[0].preparation_seconds == first.preparation_seconds) == (len(suffixes) == 1)
    assert_same_digits(out, run(tmp_path, 2000, "calm"))


def test_the_size_does_not_grow_with_the_run(tmp_path, out):
    def shapes(chain):
        return {name: values.shape for name, values in (chain.state | chain.bins.sums).items()}

    assert shapes(snapshots(out)[0]) == shapes(snapshots(run(tmp_path, 100_000))[0])


def test_the_bins_of_the_copies_come_back_without_the_state(out):
    chain = snapshots(out)[0]
    chain.by_copy = Bins.like({"energy": np.zeros((8, 1))})
    for value in range(3):
        chain.by_copy.record({"energy": np.full((8, 1), value + 1.0)}, 1)
    store = Checkpoints(out, chain.point, chain.seed)
    store.save(chain)
    found = store.load(0, state=False, by_charge=False)
    np.testing.assert_equal([vars(found.by_copy), vars(found.bins)], [vars(chain.by_copy), vars(chain.bins)])
    assert not found.state and not found.by_charge


def later_format(path, other):
    path.write_bytes(storage.encoded({}, "checkpoint", FORMAT + 1))


def other_chain(path, other):
    shutil.copy(other, path)


def other_sampler(path, other):
    path.write_bytes(storage.encoded({**storage.read(path, "checkpoint", FORMAT), "state": {}}, "checkpoint", FORMAT))


@pytest.mark.parametrize(
    ("spoil", "cause"), [(later_format, "upgrade"), (other_chain, "another chain"), (other_sampler, "sampler")]
)
def test_a_foreign_checkpoint_is_refused_and_left_as_it_is(tmp_path, out, spoil, cause):
    path, other = checkpoint_files(out)
    spoil(path, other)
    content = path.read_bytes()
    with pytest.raises(entworm.InputError, match=cause) as refusal:
        run(tmp_path, 3000)
    assert str(path) in str(refusal.value) and path.read_bytes() == content


def test_many_streams_are_spread_over_folders_and_found_again(out):
    chain = snapshots(out)[0]
    store = Checkpoints(out, chain.point, chain.seed)
    chain.stream = 1234
    store.save(chain)
    assert store.files(1234)[0].parent != store.files(0)[0].parent
    assert [found.stream for found in store.measurements()] == [0, 1, 1234]
