"""Where compiled kernels are kept.

numba notices an edit to a kernel's own file, but not to the files that it calls into, so an upgrade could run stale
physics. Each kernel therefore gets a folder named after a hash of every source that it could have compiled in.
"""

import ast
import functools
import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import llvmlite.binding
import numba

_PACKAGE = Path(__file__).parents[1]


@functools.cache
def folder_for(source: Path) -> Path | None:
    """None if nowhere is writable. The installed package is never written to."""
    sources, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources.add(path)
            waiting += _imports(path)
    # Machines with other processors may share a home folder.
    digest = hashlib.sha256(f"{numba.__version__} {llvmlite.binding.get_host_cpu_name()}".encode())
    for path in sorted(sources):
        digest.update(path.read_bytes())
    for root in _roots():
        with suppress(OSError):
            folder = root / digest.hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


@functools.cache
def _imports(source: Path) -> list[Path]:
    """The files of this package that `source` imports."""
    names = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names += [_PACKAGE.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = source.parents[node.level - 1] if node.level else _PACKAGE.parent
            module = base.joinpath(*(node.module or "").split("."))
            names += [module, *(module / alias.name for alias in node.names)]
    files = (path for name in names for path in (name.with_suffix(".py"), name / "__init__.py"))
    return [path for path in files if _PACKAGE in path.parents and path.is_file()]


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "entworm"
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if home.is_absolute():
        yield home / "entworm"
    with suppress(OSError):
        private = Path(tempfile.gettempdir()) / f"entworm-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid():  # the cache holds code, and anyone can make this folder
            yield private
