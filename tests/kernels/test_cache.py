"""A copy of the package with a small kernel of its own, run in fresh processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import entworm

CALLER = """
from entworm.kernels.compiler import kernel
from entworm.kernels.callee import factor

@kernel
def scaled(x):
    return factor() * x
"""
CALLEE = "from entworm.kernels.compiler import inline\n\n@inline\ndef factor():\n    return {}\n"
TUPLES = """
from collections import namedtuple
from entworm.kernels.compiler import bundle
Pair, Outer = namedtuple("Pair", "{}"), bundle(namedtuple("Outer", "inner"))
"""
SCRIPT = "from entworm.kernels.caller import scaled; print(scaled(1), scaled(0.5), len(scaled.stats.cache_hits))"


@pytest.fixture
def kernels(tmp_path):
    package = shutil.copytree(Path(entworm.__file__).parent, tmp_path / "site" / "entworm")
    (package / "kernels" / "caller.py").write_text(CALLER)
    (package / "kernels" / "callee.py").write_text(CALLEE.format(2))
    return package / "kernels"


def use(kernels, script=SCRIPT, **env):
    """Two results, and how many of them came from the cache."""
    site = kernels.parents[1]
    env = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": str(site.parent / "cache"), **env}
    command = [sys.executable, "-B", "-c", script]
    return subprocess.run(command, env=os.environ | env, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def test_neither_damage_nor_an_edit_to_a_called_file_runs_wrong_code(kernels, tmp_path):
    installed = set(kernels.parent.rglob("*"))
    assert use(kernels) == "2 1.0 0"
    entry, _ = (tmp_path / "cache").rglob("*scaled*")
    entry.write_bytes(entry.read_bytes()[:100])
    assert use(kernels) == "2 1.0 1"
    (kernels / "callee.py").write_text(CALLEE.format(3))
    assert use(kernels) == "3 1.5 0"
    assert set(kernels.parent.rglob("*")) == installed  # so it may be read-only


def test_the_order_of_an_arguments_fields_counts_although_the_kernel_never_imports_them(kernels):
    (kernels / "caller.py").write_text(
        CALLER.replace("factor() * x", "x.inner.first").replace("from entworm.kernels.callee import factor", "")
    )
    script = """
from entworm.kernels.callee import Outer, Pair
from entworm.kernels.caller import scaled
print(scaled(Outer(Pair(first=1.0, second=2.0))), len(scaled.stats.cache_hits))
"""
    printed = []
    for order in ("first second", "first second", "second first"):
        (kernels / "callee.py").write_text(TUPLES.format(order))
        printed.append(use(kernels, script))
    assert printed == ["1.0 0", "1.0 1", "1.0 0"]


def test_without_a_writable_home_the_cache_is_temporary(kernels, tmp_path):
    env = {"XDG_CACHE_HOME": str(kernels / "caller.py"), "TMPDIR": str(tmp_path)}
    assert [use(kernels, **env), use(kernels, **env)] == ["2 1.0 0", "2 1.0 2"]


@pytest.mark.parametrize("inodes", [0, 2, 3])
def test_a_full_cache_gives_way_to_the_next_folder_with_one_line(kernels, tmp_path, inodes):
    """The chosen folder is full after so many files and folders."""
    script = f"""
import errno, logging, pathlib, sys
logging.basicConfig(stream=sys.stdout, format="%(message)s")
chosen = pathlib.Path({str(tmp_path / "chosen")!r})
def refuse(event, arguments):
    makes = event == "os.mkdir" or (event == "open" and "w" in str(arguments[1]))
    if makes and str(arguments[0]).startswith(str(chosen)) and not pathlib.Path(arguments[0]).exists():
        if len(list(chosen.rglob("*"))) >= {inodes}:
            raise OSError(errno.ENOSPC, "No space left on device")
sys.addaudithook(refuse)
{SCRIPT}"""
    (tmp_path / "chosen").mkdir()
    installed, env = set(kernels.parent.rglob("*")), {"NUMBA_CACHE_DIR": str(tmp_path / "chosen")}
    told, result = use(kernels, script, **env).splitlines()
    assert told.endswith(f"(No space left on device), so they go to {tmp_path}/cache/entworm") and result == "2 1.0 0"
    assert use(kernels, script, **env) == "2 1.0 2"
    assert set(kernels.parent.rglob("*")) == installed
