"""Several folders as one result, and folders that are copied, mixed or read-only."""

import os
import re
import shutil
import signal

import numpy as np
import pytest

import entworm
from entworm import cli
from entworm.report import report
from entworm.results.pooling import merge as pooled
from launching import BULK, SLAB, assert_same_digits, checkpoint_files, command, shell, snapshots, write_job


def run(folder, name, seed, updates=2000, **more):
    entworm.run(
        write_job(folder, seed, slab={**SLAB, "streams": 2, "stop": {"updates": updates}}, **more), folder / name
    )
    return folder / name


def contents(*folders):
    return {path: path.is_file() and path.read_bytes() for folder in folders for path in folder.rglob("*")}


def table(folder):
    return (folder / "results.csv").read_text()


@pytest.fixture
def a(tmp_path):
    return run(tmp_path, "a", 1)


@pytest.fixture
def b(tmp_path):
    return run(tmp_path, "b", 2, 3000, z=BULK)


def test_two_seeds_merge_to_the_pooled_analysis_of_their_chains(a, b, tmp_path, capsys):
    before = contents(a, b)
    assert cli.main(["merge", str(a), str(b), "--out", str(tmp_path / "m")]) == 0
    (_, slab), (scan, bulk) = entworm.load_results(tmp_path / "m").rows
    expected = pooled([chain for chain in snapshots(a) + snapshots(b) if chain.point == slab.point])
    assert slab.streams == [(1, 0), (1, 1), (2, 0), (2, 1)] and slab.updates == 10_000
    for name, estimate in expected.estimates.items():
        np.testing.assert_equal(vars(slab.estimates[name]), vars(estimate))
    assert (scan, bulk.streams) == ("z", [(2, 0)]) and str(slab.estimates["dH"]) in capsys.readouterr().out
    assert contents(a, b) == before


def test_a_copy_changes_no_digit(a, tmp_path):
    entworm.merge([a, shutil.copytree(a, tmp_path / "copy"), a], tmp_path / "m")
    assert table(tmp_path / "m") == table(a)


def test_of_two_copies_the_longer_serves_in_either_order(a, tmp_path):
    shutil.copytree(a, tmp_path / "longer")
    longer = run(tmp_path, "longer", 1, 5000)
    for name, dirs in (("m", [a, longer]), ("n", [longer, a])):
        entworm.merge(dirs, tmp_path / name)
        assert table(tmp_path / name) == table(longer)
    entworm.merge(a, tmp_path / "m")
    assert table(tmp_path / "m") == table(longer)


def test_a_damaged_copy_is_named_and_another_serves(a, tmp_path, caplog):
    copy = shutil.copytree(a, tmp_path / "copy")
    checkpoint_files(copy)[0].write_bytes(b"half")
    entworm.merge([copy, a], tmp_path / "m")
    assert table(tmp_path / "m") == table(a) and "is damaged" in caplog.text


def test_a_merged_folder_gathers_reports_shows_its_status_merges_again_and_runs(a, b, tmp_path, caplog):
    merged = tmp_path / "m"
    entworm.merge([a, b], merged)
    first = table(merged)
    entworm.gather(merged)
    assert table(merged) == first and report(merged).is_file()
    assert [(each.finished, each.progress.updates) for each in entworm.status(merged)] == [(True, 10_000), (True, 2000)]
    entworm.merge([merged, b, a], tmp_path / "again")
    assert table(tmp_path / "again") == first
    run(tmp_path, "m", 1, 4000)
    assert [result.updates for _, result in entworm.load_results(merged).rows] == [14_000, 2000]
    assert not caplog.text


@pytest.mark.parametrize(
    "fault", ["kill-in-rename:4", *(pytest.param(f"kill-in-write:{n}", marks=pytest.mark.long) for n in (1, 9))]
)
def test_a_killed_merge_leaves_its_inputs_whole_and_runs_again(a, b, tmp_path, fault):
    before, out = contents(a, b), tmp_path / "m"
    assert command("merge", a, b, "--out", out, fault=fault)[0] == -signal.SIGKILL
    assert contents(a, b) == before
    if fault == "kill-in-rename:4":
        with pytest.raises(entworm.InputError, match="unfinished"):
            entworm.gather(out)
    for folder in (out, tmp_path / "calm"):
        entworm.merge([a, b], folder)
    assert table(out) == table(tmp_path / "calm") and not list(out.glob("chains/**/*.partial"))


@pytest.mark.parametrize(
    ("dirs", "out", "cause"),
    [(["a"], "a", "the input"), (["a"], "a/in", "the input"), (["a"], "b", "holds a run"), (["a", "c"], "m", "no run")],
)
def test_a_merge_that_would_cost_something_is_refused(a, b, tmp_path, dirs, out, cause):
    before = contents(tmp_path)
    with pytest.raises(entworm.InputError, match=cause):
        entworm.merge([tmp_path / name for name in dirs], tmp_path / out)
    assert contents(tmp_path) == before


def test_chains_that_were_copied_in_are_named_and_can_be_merged(a, b, tmp_path, caplog):
    alone = table(a)
    shutil.copytree(b / "chains", a / "chains", dirs_exist_ok=True)
    for call in (entworm.gather, entworm.status, lambda _: run(tmp_path, "a", 1)):
        caplog.clear()
        call(a)
        assert all(words in caplog.text for words in ("seed 2", snapshots(b)[-1].point.key, "entworm merge"))
    assert table(a) == alone
    rows = entworm.merge([a], tmp_path / "m").rows
    assert [(scan, result.updates) for scan, result in rows] == [("slab", 10_000), ("unlisted", 2000)]


def test_out_gets_the_results_and_the_report_and_the_folder_nothing(a, b, tmp_path):
    before = contents(a, b)
    entworm.gather(a, out=tmp_path / "g")
    assert table(tmp_path / "g") == table(a) and report(a, out=tmp_path / "g") == tmp_path / "g" / "report.html"
    for call in (entworm.gather, report):
        with pytest.raises(entworm.InputError, match="a run of its own"):
            call(a, out=b)
    assert contents(a, b) == before
    assert entworm.gather(out=a, drop=0.5).provenance["drop"] == entworm.load_results(a).provenance["drop"] == 0.5


def test_a_read_only_folder_still_prints_and_names_the_way_out(a, tmp_path):
    as_user = "" if os.geteuid() else "setpriv --bounding-set=-dac_override --inh-caps=-dac_override"
    calls = ("gather a", "report a", "gather a --out g")
    line = "; ".join(
        ["chmod -R a-w a", *(f"{as_user} $ENTWORM {call}; echo exit $?" for call in calls), "chmod -R u+w a"]
    )
    printed, refused, saved, _ = shell(line, tmp_path)[1].replace("exit 2", "REFUSED exit 0").split("exit 0")
    assert "slab: kind renyi" in printed and "not saved" in printed
    assert "REFUSED" in refused and "--out" in refused
    assert "not saved" not in saved and table(tmp_path / "g") == table(a)


def test_duplicates_are_counted_and_seeds_prevent_them(tmp_path, caplog):
    job = write_job(tmp_path, slab=SLAB | {"streams": 2})
    for name, options in {"a": [], "b": [], "c": [], "d": ["--seed", "8"]}.items():
        assert cli.main(["run", str(job), "--out", str(tmp_path / name), *options]) == 0
    for _ in range(2):
        [(_, found)] = entworm.merge([tmp_path / "a", tmp_path / "d"], tmp_path / "m").rows
    assert found.streams == [(7, 0), (7, 1), (8, 0), (8, 1)] and not caplog.text
    assert entworm.gather(tmp_path / "d").provenance["seed"] == 8
    assert_same_digits(tmp_path / "d", run(tmp_path, "e", 8))
    entworm.merge([tmp_path / name for name in "abcd"], tmp_path / "n")
    [message] = caplog.messages
    assert re.findall(r"\d+", message) == ["4", "8", "7"] and "--seed" in message  # 4 of 8 chains, with seed 7


def test_a_seed_that_never_ran_is_named_and_the_rest_is_merged(a, tmp_path, caplog):
    (tmp_path / "seed9").mkdir()
    entworm.merge([a, tmp_path / "seed9"], tmp_path / "m")
    assert table(tmp_path / "m") == table(a) and "seed9 holds no run" in caplog.text


def test_a_second_merge_names_what_no_input_holds_any_more(a, b, tmp_path, caplog):
    for _ in range(2):
        entworm.merge([a, b], tmp_path / "m")
    assert not caplog.text
    entworm.merge([a], tmp_path / "m")
    assert "keeps 3 chains" in caplog.text and "seeds 2)" in caplog.text and "new folder" in caplog.text
