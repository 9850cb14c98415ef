"""Paths as users give them."""

import os
from pathlib import Path

from entworm.errors import InputError

PathLike = str | os.PathLike[str]


def expanded(given: PathLike) -> Path:
    """Read `~` as the home folder. A shell leaves it alone in `--out=~/results`, and Python always does."""
    try:
        name = os.fsdecode(given)
        if b"\0" in os.fsencode(name):
            raise ValueError("it holds a null byte")
    except (TypeError, ValueError) as error:
        raise InputError(f"{given!r:.80} cannot be a path here: {error}") from None
    return Path(os.path.expanduser(name))


def anchored(given: PathLike) -> Path:
    """Expand a path and make it absolute, so that it stays valid if the caller changes its working directory."""
    try:
        return expanded(given).absolute()
    except FileNotFoundError:
        raise InputError(f"{given} is relative, but the working directory no longer exists") from None


def make_folder(folder: Path, name: str) -> list[Path]:
    """Return the folders that were new, the innermost first. `name` says what the user asked for."""
    new = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{name} cannot be the output folder: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"{name} cannot be the output folder: it is read-only; give another with --out")
    return new
