"""Nested dicts of arrays, numbers and text as HDF5 files that are either whole or known to be damaged.

Files are built and parsed in memory: HDF5 then needs no file locks and never meets a full disk. The user block,
which HDF5 ignores, holds one line: `entworm KIND VERSION SHA256`, with the hash of all that follows the block.
"""

import hashlib
import io
import os
import re
import uuid
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import h5py
import numpy as np

Tree = dict[str, Any]

PARTIAL = ".partial"  # ends the name of a file that is still being written
_BLOCK = 512
_HEADER = re.compile(rb"entworm (\S+) (\d+) ([0-9a-f]{64})\n")


class DamagedFile(Exception):
    """The file is not what was written."""


class WrongFormat(Exception):
    """The file is whole, but of another kind or from a later release."""


def write(path: Path, tree: Mapping[str, Any], kind: str, version: int, previous: Path | None = None) -> None:
    """Dicts become groups, arrays and lists datasets, numbers and text attributes. None is left out."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=_BLOCK, track_order=True, libver=("v108", "v110")) as file:
        _store(file, tree)
    content = buffer.getbuffer()
    header = f"entworm {kind} {version} {hashlib.sha256(content[_BLOCK:]).hexdigest()}\n".encode()
    content[: len(header)] = header
    replace(path, content, previous)


def read(path: Path, kind: str, version: int, skip: Collection[str] = ()) -> Tree:
    """What `write` stored in a format up to `version`, without the top-level arrays and dicts named in `skip`."""
    return parse(Path(path).read_bytes(), path, kind, version, skip)


def parse(content: bytes, path: Path, kind: str, version: int, skip: Collection[str] = ()) -> Tree:
    """`read`, of the bytes that were at `path`."""
    header = _HEADER.match(content)
    if not header or header[3].decode() != hashlib.sha256(memoryview(content)[_BLOCK:]).hexdigest():
        raise DamagedFile(f"{path} is damaged: its checksum is {'wrong' if header else 'missing'}")
    if header[1].decode() != kind:
        raise WrongFormat(f"{path} is a {header[1].decode()} file, not a {kind} file")
    if int(header[2]) > version:
        raise WrongFormat(
            f"{path} has format {int(header[2])}, but this release reads up to {version}: upgrade entworm"
        )
    with h5py.File(io.BytesIO(content), "r") as file:
        return _load(file, skip)


def replace(path: Path, content: bytes | memoryview, previous: Path | None = None) -> None:
    """Put `content` at `path` in one step, once all of it is on disk. What was there moves to `previous`, if given."""
    path = Path(path)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}{PARTIAL}")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if previous and path.exists():
            path.replace(previous)
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _store(group: h5py.Group, tree: Mapping[str, Any]) -> None:
    for key, value in tree.items():
        # HDF5 reads a slash, or a lone dot, as a path.
        name = "%2E" if key == "." else key.replace("%", "%25").replace("/", "%2F")
        if isinstance(value, Mapping):
            _store(group.create_group(name, track_order=True), value)
        elif isinstance(value, np.ndarray | list | tuple):
            array = np.asarray(value)
            group[name] = array.astype(h5py.string_dtype()) if array.dtype.kind in "UO" else array
        elif value is not None:
            group.attrs[name] = str(value) if isinstance(value, str) else value


def _load(group: h5py.Group, skip: Collection[str] = ()) -> Tree:
    tree = {
        unquote(name): value.item() if isinstance(value, np.generic) else value for name, value in group.attrs.items()
    }
    for name in group:
        if name in skip:
            continue
        item = group[name]
        if isinstance(item, h5py.Group):
            tree[unquote(name)] = _load(item)
        else:
            tree[unquote(name)] = item.asstr()[...].tolist() if h5py.check_string_dtype(item.dtype) else item[...]
    return tree
