"""What made a result: the very source, the command and the processor."""

import functools
import hashlib
import json
import platform
import re
import shlex
import subprocess
import sys
from contextlib import suppress
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def origin() -> dict[str, str]:
    """Describe this process. `commit` is left out where it is not known."""
    found = {"source": source_hash(), "commit": commit(), "command": command(), "processor": processor()}
    return {name: value for name, value in found.items() if value}


@functools.cache
def source_hash() -> str:
    """Hash the package's files. Unlike the version, this tells any two states of the source apart."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*")):
        if path.suffix in (".py", ".html", ".css") and path.is_file():
            digest.update(
                f"{path.relative_to(PACKAGE).as_posix()} {hashlib.sha256(path.read_bytes()).hexdigest()}".encode()
            )
    return digest.hexdigest()[:16]


@functools.cache
def commit() -> str:
    """Name the commit of the clone that holds the package, or of the git URL that it was installed from."""

    def git(*arguments: str) -> str:
        return subprocess.run(
            ["git", *arguments], cwd=PACKAGE, capture_output=True, text=True, timeout=5, check=True
        ).stdout.strip()

    with suppress(OSError, subprocess.SubprocessError):
        if (PACKAGE.parents[1] / ".git").exists() and git("ls-files", "__init__.py"):
            return git("rev-parse", "HEAD") + (
                "+changes" if git("--no-optional-locks", "status", "--porcelain", ".") else ""
            )
    with suppress(metadata.PackageNotFoundError, KeyError, ValueError):
        installed = metadata.distribution("entworm")
        if Path(str(installed.locate_file("entworm"))).resolve() == PACKAGE.resolve():
            return str(json.loads(installed.read_text("direct_url.json") or "{}")["vcs_info"]["commit_id"])
    return ""


def command() -> str:
    return shlex.join(sys.orig_argv).encode(errors="backslashreplace").decode()[:2000]


def processor() -> str:
    with suppress(OSError):
        if found := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return found[1]
    return platform.processor() or platform.machine()
