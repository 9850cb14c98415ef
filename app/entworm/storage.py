"""Nested dicts of arrays, numbers and text are stored as HDF5 files that are either whole or known to be damaged.

Files are built and parsed in memory: HDF5 then needs no file locks and never meets a full disk. The user block,
which HDF5 ignores, starts with the line `entworm KIND VERSION SHA256`, with the hash of all that follows the block.

A file may have *annexes*: large entries that follow its *head* as HDF5 files of their own, so that a reader can leave
them on the disk. Then a second line has the head's length and hash, and the head lists those of the annexes.
"""

import hashlib
import io
import json
import os
import re
import shutil
import socket
import time
import uuid
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import unquote

import h5py
import numpy as np
import psutil

from entworm.errors import InputError

Tree = dict[str, Any]

PARTIAL = ".partial"  # ends the name of a file that is still being written
LONGEST_WRITE = 3600  # seconds
_BLOCK = 512  # bytes of the user block
_HEADER = re.compile(rb"(entworm (\S+) (\d+) ([0-9a-f]{64})\n)(?:(\d+) ([0-9a-f]{64})\n)?")
_ANNEXES = "entworm.annexes"
_LEAST_COMPRESSED, _LARGEST_CHUNK = 2**9, 2**24  # bytes of an array


class DamagedFile(Exception):
    """The file is not what was written."""


class WrongFormat(InputError):
    """The file is whole, but of another kind or from a later release."""


def encoded(tree: Mapping[str, Any], kind: str, version: int, annexed: Collection[str] = ()) -> bytes:
    """Give the bytes of a file. Dicts become groups, arrays and lists datasets, and numbers and text attributes.

    None is left out. The entries named in `annexed` become annexes, and a file that has any is compressed.
    """
    annexes = {name: _hdf5({name: tree[name]}, compress=True) for name in annexed if tree.get(name) is not None}
    listed = [(name, len(content), _hash(content)) for name, content in annexes.items()]
    rest = {name: value for name, value in tree.items() if name not in annexes}
    head = _hdf5(rest, bool(annexes), _BLOCK, listed)[_BLOCK:]
    header = f"entworm {kind} {version} {_hash(head, *annexes.values())}\n".encode()
    if annexes:
        header += f"{len(head)} {_hash(header, head)}\n".encode()
    return b"".join([header.ljust(_BLOCK, b"\0"), head, *annexes.values()])


def read(path: Path, kind: str, version: int, skip: Collection[str] = ()) -> Tree:
    """Read what `encoded` gave in a format up to `version`, without the top-level arrays and dicts named in `skip`.

    Annexes among those are neither read nor checked.
    """
    with Path(path).open("rb", buffering=_BLOCK) as file:
        return _parse(file, path, kind, version, skip)


def parse(content: bytes, path: Path, kind: str, version: int, skip: Collection[str] = ()) -> Tree:
    """Do as `read` does, with the bytes that were at `path`. Skipped annexes are checked too."""
    if (header := _HEADER.match(content)) and header[5]:
        _check(header[4].decode() == _hash(memoryview(content)[_BLOCK:]), path)
    return _parse(io.BytesIO(content), path, kind, version, skip)


def _parse(file: BinaryIO, path: Path, kind: str, version: int, skip: Collection[str]) -> Tree:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    block = file.read(_BLOCK)
    if not (header := _HEADER.match(block)):
        raise DamagedFile(f"{path} is damaged: its checksum is missing")
    line, its_kind, its_version, whole_hash, length, head_hash = header.groups()
    head = file.read(min(int(length or size), size))
    _check(head_hash.decode() == _hash(line, head) if length else whole_hash.decode() == _hash(head), path)
    if its_kind.decode() != kind:
        raise WrongFormat(f"{path} is a {its_kind.decode()} file, not a {kind} file")
    if int(its_version) > version:
        raise WrongFormat(
            f"{path} has format {int(its_version)}, but this release reads up to {version}: upgrade entworm"
        )
    tree, start = _tree(block + head, skip), _BLOCK + len(head)
    for name, count, expected in json.loads(tree.pop(_ANNEXES, "[]")):
        if name not in skip:
            file.seek(start)
            content = file.read(count)
            _check(_hash(content) == expected, path)
            tree |= _tree(content)
        start += count
    _check(start == size, path)
    return tree


def _check(is_right: bool, path: Path) -> None:
    if not is_right:
        raise DamagedFile(f"{path} is damaged: its checksum is wrong")


def _hash(*pieces: bytes | memoryview) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()


def replace(path: Path, content: bytes | memoryview, previous: Path | None = None) -> None:
    """Put `content` at `path` in one step, once all of it is on disk. What was there moves to `previous`, if given."""
    path = Path(path)
    with staged({path: content}):
        if previous and path.exists():
            path.replace(previous)


def replace_all(files: Mapping[Path, bytes], earlier: Collection[Path] = ()) -> None:
    """Put several files in the place of the `earlier` ones. If one cannot be written, nothing changes."""
    for folder in {path.parent for path in files}:
        _remove_abandoned(folder)
    with staged(files):
        for outdated in set(earlier) - files.keys():
            outdated.unlink(missing_ok=True)


@contextmanager
def staged(files: Mapping[Path, bytes | memoryview]) -> Iterator[None]:
    """Write the files under temporary names before the block, and give them their own names after it."""
    partials = {path: path.with_name(f".{path.name}.{_writer()}{PARTIAL}") for path in files}
    try:
        for path, partial in partials.items():
            with naming(path), partial.open("wb") as file:
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
        yield
        for path, partial in partials.items():
            with naming(path):
                partial.replace(path)
    finally:
        for partial in partials.values():
            with suppress(OSError):
                partial.unlink()


def _writer() -> str:
    """Name this host, this process and this write."""
    return f"{zlib.crc32(socket.gethostname().encode()):x}-{os.getpid()}-{uuid.uuid4().hex[:8]}"


def _remove_abandoned(folder: Path) -> None:
    """Remove what killed processes were writing. A gather may be at work beside a run, so a live one's files stay."""
    for path in folder.glob(f".*{PARTIAL}"):
        with suppress(OSError):
            if writer := re.search(r"\.(\w+-)(\d+)-\w+$", path.stem):
                is_dead = _writer().startswith(writer[1]) and not psutil.pid_exists(int(writer[2]))
                if not is_dead and time.time() - path.stat().st_mtime < LONGEST_WRITE:
                    continue
            shutil.rmtree(path) if path.is_dir() else path.unlink()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """An error within names `path`. One from writing would name no file, or the temporary one."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _hdf5(tree: Mapping[str, Any], compress: bool, block: int = 0, annexes: Collection[object] = ()) -> memoryview:
    buffer = io.BytesIO()
    oldest = "v110" if compress else "v108"  # Before HDF5 1.10, each compressed array needs a large index.
    with h5py.File(buffer, "w", userblock_size=block, track_order=True, libver=(oldest, "v110")) as file:
        _store(file, tree, compress)
        if annexes:
            file.attrs[_ANNEXES] = json.dumps(annexes)
    return buffer.getbuffer()


def _store(group: h5py.Group, tree: Mapping[str, Any], compress: bool) -> None:
    for key, value in tree.items():
        # HDF5 reads a slash, or a lone dot, as a path.
        name = "%2E" if key == "." else key.replace("%", "%25").replace("/", "%2F")
        if isinstance(value, Mapping):
            _store(group.create_group(name, track_order=True), value, compress)
        elif isinstance(value, np.ndarray | list | tuple):
            array = np.asarray(value)
            if array.dtype.kind in "UO":
                group[name] = array.astype(h5py.string_dtype())
            elif compress and array.nbytes >= _LEAST_COMPRESSED:
                chunks = array.shape if array.nbytes <= _LARGEST_CHUNK else True
                group.create_dataset(name, data=array, chunks=chunks, shuffle=True, compression=1)
            else:
                group[name] = array
        elif value is not None:
            group.attrs[name] = str(value) if isinstance(value, str) else value


def _tree(content: bytes, skip: Collection[str] = ()) -> Tree:
    with h5py.File(io.BytesIO(content), "r") as file:
        return _load(file, skip)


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
