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
    "large": {"noise": np.random.default_rng(0).random((100, 200), np.float32)[:, ::2], "zeros": np.zeros(10**4, "u1")},
}


@pytest.fixture(params=[(), ("large", "words", "absent")], ids=["plain", "annexed"])
def path(tmp_path, request):
    storage.replace(tmp_path / "a.h5", storage.encoded({**TREE, "absent": None}, "sample", 2, annexed=request.param))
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


@pytest.mark.parametrize(("kind", "version", "cause"), [("other", 2, "sample.*other"), ("sample", 1, "upgrade")])
def test_another_format_is_not_called_damage(path, kind, version, cause):
    with pytest.raises(storage.WrongFormat, match=cause):
        storage.read(path, kind, version)


def test_an_annex_that_is_skipped_is_not_read_but_all_else_is_checked(tmp_path):
    path, tree = tmp_path / "a.h5", {"bins": np.arange(100.0), "large": TREE["large"]}
    whole = storage.encoded(tree, "sample", 2, ["large"])
    annex = whole.rindex(b"\x89HDF")
    assert len(whole) - annex < sum(array.nbytes for array in TREE["large"].values())
    path.write_bytes(hollow := whole[:annex].ljust(len(whole), b"?"))
    np.testing.assert_equal(storage.read(path, "sample", 2, skip=["large"]), {"bins": tree["bins"]})
    with pytest.raises(storage.DamagedFile):
        storage.parse(hollow, path, "sample", 2, skip=["large"])

    places = [*range(whole.index(b"\0")), *range(512, annex, 37)]
    for content in (whole[:-1], *(whole[:n] + bytes([whole[n] ^ 1]) + whole[n + 1 :] for n in places)):
        path.write_bytes(content)
        with pytest.raises(storage.DamagedFile):
            storage.read(path, "sample", 2, skip=["large"])
