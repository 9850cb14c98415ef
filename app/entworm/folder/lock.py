"""The lock allows only one live run in an output folder. It avoids flock, which parallel file systems may fake or lack.

A run puts its *claim*, a file named after its process, in the lock folder, and then looks for others. A run on this
host is alive if its process is. One on another host, or whose process we may not inspect, is alive if it keeps touching
its claim: that is its heartbeat. A claim names the folder's inode, so that it does not lock a copy of the folder.
"""

import os
import random
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from entworm import storage
from entworm.errors import InputError, RunFailed

HEARTBEAT = 2.0  # seconds between two touches
SILENCE = 30.0  # seconds without a heartbeat, after which a run on another host counts as dead
# A claim with another inode was probably copied. But some file systems give each host its own inodes, so it gets time.
SILENCE_IF_COPIED = 8.0
UNKNOWN = "unknown"  # the start time of a process that we may not inspect, as under the mount option hidepid

_held: set[tuple[int, str]] = set()  # (process, folder); threads share one claim, so this keeps a second one out
_holding = threading.Lock()


def _host() -> str:
    """Name the host and its namespace of processes, because containers may share a host name."""
    namespace = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()}+{namespace.stat().st_ino if namespace.exists() else 0}"


def _start_time(pid: int) -> str | None:
    """Give the start time, which tells a process from a later one with its number, or None if it is dead."""
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return None
    except PermissionError:
        pass
    with suppress(OSError):  # On Linux, psutil's time would move whenever the clock is set.
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return None if fields[0] == "Z" else fields[19]  # These are `state` and `starttime` in proc(5).
    with suppress(OSError, psutil.Error):
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else f"{process.create_time():.2f}"
    return UNKNOWN


def _touched(claim: Path) -> float:
    """Give the time of the last heartbeat. Opening the file, unlike stat, gets past the attribute cache of NFS."""
    with claim.open() as file:
        return os.fstat(file.fileno()).st_mtime


def _identity(folder: Path) -> str:
    status = folder.stat()
    return f"{status.st_dev} {status.st_ino}"


def _is_copy(claim: Path, same_host: bool) -> bool:
    """Tell whether a claim was made in another folder. Device numbers mean something only on the same host."""
    theirs, ours = claim.read_text(errors="replace").split(), _identity(claim.parent).split()
    if len(theirs) != 2:  # An empty claim is new, or from release 0.1.
        return False
    return theirs != ours if same_host else theirs[1] != ours[1]


def _claims(folder: Path) -> list[Path]:
    return list(folder.glob("*+*+[0-9]*+*"))


def _lives_here(claim: Path) -> bool | None:
    """Tell whether a claim's process is alive on this host. Give None if only its heartbeat can tell."""
    host, pid, started = claim.name.rsplit("+", 2)
    if host != _host():
        return None
    if (found := _start_time(int(pid))) is None or _is_copy(claim, same_host=True):
        return False
    if UNKNOWN in (started, found) or (found != started and "." in found):  # A time of day moves when the clock is set.
        return None
    return found == started


def _silence(claim: Path) -> float:
    return min(SILENCE, SILENCE_IF_COPIED) if _is_copy(claim, same_host=False) else SILENCE


def _owner(claim: Path) -> str:
    host, _, pid, _ = claim.name.rsplit("+", 3)
    return f"process {pid} on {host}"


def holder(folder: Path) -> str | None:
    """Name the process that seems to be running now. This changes nothing and does not wait."""
    for claim in _claims(folder):
        with suppress(FileNotFoundError):
            alive = _lives_here(claim)
            if alive or (alive is None and time.time() - _touched(claim) < _silence(claim)):
                return _owner(claim)
    return None


def _taken(owner: str) -> InputError:
    return InputError(f"another run ({owner}) is using this output folder; stop it, or choose another --out")


class Lock:
    def __init__(self, folder: Path, poll: Callable[[], None] = lambda: None) -> None:
        """`poll` is called while waiting, and may raise."""
        self._claim = folder / f"{_host()}+{os.getpid()}+{_start_time(os.getpid())}"
        self._poll = poll
        self._released = threading.Event()
        self._lost = False

    def __enter__(self) -> "Lock":
        folder = self._claim.parent
        folder.mkdir(exist_ok=True)
        self._key = os.getpid(), _identity(folder)
        with _holding:
            if self._key in _held:
                raise _taken("another thread of this process")
            _held.add(self._key)
        try:
            self._take(folder)
        except BaseException:
            self.__exit__()  # This withdraws the claim too.
            raise
        threading.Thread(target=self._beat, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._released.set()
        try:
            self._claim.unlink(missing_ok=True)
        finally:
            _held.discard(self._key)

    def _take(self, folder: Path) -> None:
        self._claim.unlink(missing_ok=True)  # After `cp -l`, writing to it would change the original folder's claim.
        # Two runs that start together see each other; both step back, and one returns first.
        for _ in range(6):
            with storage.naming(self._claim):
                self._claim.write_text(_identity(folder))
            rival = next((claim for claim in _claims(folder) if claim != self._claim and self._lives(claim)), None)
            if not rival:
                return
            self._claim.unlink(missing_ok=True)
            owner = _owner(rival)
            time.sleep(random.uniform(0, 0.3))
        raise _taken(owner)

    def check(self) -> None:
        if self._lost:
            raise RunFailed(f"{self._claim} is gone: the folder was removed, or another run took this one for dead")

    def _lives(self, claim: Path) -> bool:
        """Tell whether a claim's run is alive, and remove the claim if it is not."""
        with suppress(FileNotFoundError):
            alive = _lives_here(claim)
            if alive or (alive is None and self._has_heartbeat(claim)):
                return True
            claim.unlink()
        return False

    def _has_heartbeat(self, claim: Path) -> bool:
        silence = _silence(claim)
        last, give_up = _touched(claim), time.monotonic() + silence
        while _touched(claim) == last:
            self._claim.touch()  # This reads the file system's clock, which need not be ours.
            if _touched(self._claim) - last > silence or time.monotonic() > give_up:
                return False
            self._poll()
            time.sleep(0.2)
        return True

    def _beat(self) -> None:
        while not self._released.wait(HEARTBEAT):
            try:
                os.utime(self._claim)
            except OSError as error:
                self._lost |= isinstance(error, FileNotFoundError)
