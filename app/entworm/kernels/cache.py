"""Where compiled kernels are kept.

numba notices an edit to a kernel's own file, but not to the files that it calls into, so an upgrade could run stale
physics. Each kernel therefore gets a folder named after a hash of every source that it could have compiled in.
Its arguments may be declared in files that it never imports, so the order of their fields enters each file's name.
"""

import ast
import functools
import hashlib
import inspect
import os
import pickle
import sys
import tempfile
import uuid
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.serialize import dumps

from entworm.errors import InputError

_PACKAGE = Path(__file__).parents[1]

if numba.config.DISABLE_JIT:
    raise InputError("NUMBA_DISABLE_JIT is set, but the kernels exist only as compiled code; unset it")


def cached(kernel: Any) -> Any:
    """Give a compiled function its place on disk, if there is a writable one."""
    if not (folder := _folder_for(Path(inspect.getfile(kernel.py_func)))):
        return kernel
    # numba reads the setting at once; other code in the process keeps its own.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        kernel.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    # numba has no public hook for this. Should the name go, its own index serves, in the same folder.
    if hasattr(getattr(kernel, "_cache", None), "_cache_file"):
        kernel._cache._cache_file = _Entries(folder, f"{kernel.__module__}.{kernel.py_func.__name__}")
    return kernel


class _Entries:
    """This keeps one file for each signature and processor, in place of numba's index and numbered files.

    Two processes that compile at once, or one that is killed, can leave that index pointing at the wrong code.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: tuple[Any, ...]) -> Any:
        with suppress(OSError, zlib.error):  # a missing or damaged entry is compiled again
            stored, data = pickle.loads(zlib.decompress(self._path(key).read_bytes()))
            return data if stored == key else None

    def save(self, key: tuple[Any, ...], data: Any) -> None:
        partial = self._folder / uuid.uuid4().hex
        with suppress(OSError):
            try:
                partial.write_bytes(zlib.compress(dumps((key, data)), 1))
                partial.replace(self._path(key))
            finally:
                partial.unlink(missing_ok=True)

    def _path(self, key: tuple[Any, ...]) -> Path:
        described = repr((key, list(_field_names(key))))
        return self._folder / f"{self._name}-{hashlib.sha256(described.encode()).hexdigest()[:16]}"


def _field_names(kinds: Any) -> Iterator[tuple[str, ...]]:
    """List the fields of every named tuple in a signature. numba's own name for such a type leaves them out."""
    if isinstance(kinds, numba.types.BaseNamedTuple):
        yield kinds.fields
    if isinstance(kinds, tuple | numba.types.BaseTuple):
        for kind in kinds:
            yield from _field_names(kind)


@functools.cache
def _folder_for(source: Path) -> Path | None:
    """Find a writable folder for this file's kernels, if there is any. The installed package is never written to."""
    sources, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources.add(path)
            waiting += _imports(path)
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__} {numba.config.BOUNDSCHECK}".encode())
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
    """List the files of this package that `source` imports."""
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
