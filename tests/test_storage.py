import h5py
import numpy as np
import pytest

from entworm import storage

TREE = {
    "text": "κ = 1.2\n" * 20_000,
    "count": 3,
    "flag": True,
    "../odd%2F/name": {".": np.arange(6, dtype=np.uint64).reshape(2, 3), "empty": np.zeros((0, 4)), "x": np.inf},
    "words": ["a", "ℓ", ""],
}


@pytest.fixture
def path(tmp_path):
    storage.write(tmp_path / "a.h5", {**TREE, "absent": None}, "sample", 2)
    return tmp_path / "a.h5"


def test_a_tree_comes_back(path):
    np.testing.assert_equal(storage.read(path, "sample", 3), TREE)
    assert "words" not in storage.read(path, "sample", 2, skip=["words"])


def test_any_hdf5_reader_opens_it(path):
    with h5py.File(path) as file:
        assert file.attrs["count"] == 3


def test_every_cut_and_every_flipped_bit_is_noticed(path):
    whole = path.read_bytes()
    for place in np.random.default_rng(1).integers(512, len(whole), 20):
        for content in (b"", whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]):
            path.write_bytes(content)
            with pytest.raises(storage.DamagedFile, match=path.name):
                storage.read(path, "sample", 2)


@pytest.mark.parametrize(("kind", "version", "cause"), [("other", 2, "not a other"), ("sample", 1, "upgrade")])
def test_another_format_is_not_called_damage(path, kind, version, cause):
    with pytest.raises(storage.WrongFormat, match=cause):
        storage.read(path, kind, version)
