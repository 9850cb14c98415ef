"""Where compiled kernels are kept.

numba notices an edit to a kernel's own file, but not to the files that it calls into, so an upgrade could run stale
physics. Each kernel therefore gets a folder named after a hash of every source that it could have compiled in.
Its arguments may be declared in files that it never imports, so the order of their fields enters each file's name.
numba has no public hooks for any of this.
"""

import ast
import functools
import hashlib
import inspect
import logging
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
from numba.core import caching
from numba.core.serialize import dumps

from entworm.errors import InputError

ROOM = 2**20  # No entry has more bytes.
_PACKAGE = Path(__file__).parents[1]

log = logging.getLogger(__name__)

if numba.config.DISABLE_JIT:
    raise InputError("NUMBA_DISABLE_JIT is set, but the kernels exist only as compiled code; unset it")


def cached(kernel: Any) -> Any:
    """Give a compiled function its place on disk."""
    kernel._cache = _Cache(kernel.py_func)
    kernel._cache._cache_file = _Entries(kernel.py_func)
    return kernel


class _Nowhere(caching._CacheLocator):
    """This stands in for numba's search for a folder, which may end in the installed package."""

    @classmethod
    def from_function(cls, *_: Any) -> "_Nowhere":
        return cls()

    def get_cache_path(self) -> str:
        return ""

    ensure_cache_path = get_source_stamp = get_disambiguator = get_cache_path


class _Cache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = (_Nowhere,)


class _Entries:
    """This keeps one file for each signature and processor, in place of numba's index and numbered files.

    Two processes that compile at once, or one that is killed, can leave that index pointing at the wrong code.
    """

    def __init__(self, function: Any) -> None:
        self._source, self._name = Path(inspect.getfile(function)), f"{function.__module__}.{function.__name__}"

    def load(self, key: tuple[Any, ...]) -> Any:
        """Look as far as the first folder that has room, since `save` goes no farther."""
        for root in _roots():
            with suppress(OSError, zlib.error):  # A missing or damaged entry is compiled again.
                stored, data = pickle.loads(zlib.decompress((root / self._path(key)).read_bytes()))
                if stored == key:
                    return data
            with suppress(OSError):
                _write((root / self._path(key)).parent, os.urandom(ROOM))
                break
        return None

    def save(self, key: tuple[Any, ...], data: Any) -> None:
        content, path, refusals = zlib.compress(dumps((key, data)), 1), self._path(key), []
        for root in _roots():
            try:
                _write(root / path.parent, content, path.name)
            except OSError as error:
                refusals.append(f"{root} ({error.strerror})")
            else:
                return _tell(refusals[0], f"so they go to {root}") if refusals else None
        _tell(refusals[0] if refusals else "any folder", "so each run compiles them")

    def _path(self, key: tuple[Any, ...]) -> Path:
        described = repr((key, list(_field_names(key))))
        return Path(_digest(self._source), f"{self._name}-{hashlib.sha256(described.encode()).hexdigest()[:16]}")


def _write(folder: Path, content: bytes, name: str = "") -> None:
    """Write a whole file or none. Without a `name` this only tries whether there is room."""
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / uuid.uuid4().hex
    try:
        partial.write_bytes(content)
        if name:
            partial.replace(folder / name)
    finally:
        partial.unlink(missing_ok=True)


@functools.cache  # Once is enough.
def _tell(refusal: str, outcome: str) -> None:
    log.warning("entworm: compiled kernels cannot be kept in %s, %s", refusal, outcome)


def _field_names(kinds: Any) -> Iterator[tuple[str, ...]]:
    """List the fields of every named tuple in a signature. numba's own name for such a type leaves them out."""
    if isinstance(kinds, numba.types.BaseNamedTuple):
        yield kinds.fields
    if isinstance(kinds, tuple | numba.types.BaseTuple):
        for kind in kinds:
            yield from _field_names(kind)


@functools.cache
def _digest(source: Path) -> str:
    """Name the folder of this file's kernels."""
    sources, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources.add(path)
            waiting += _imports(path)
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(sources):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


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
