"""How a call can end early. Every rank raises these alike."""

import sys
import traceback

RELAYED = "This is how rank 0 ended."  # a note on the other ranks' copies of its error


class InputError(ValueError):
    """The input is bad. The message names the cause; the command prints it without a traceback and exits with 2."""


class Stopped(Exception):
    """A signal or the time limit ended the run. All is saved, and the same call goes on."""


class RunFailed(Exception):
    """Something broke. The checkpoints are whole."""

    trace = ""


def require_posix() -> None:
    """Refuse Windows, because the signals, the lock and the printing need POSIX."""
    if sys.platform.startswith("win"):
        raise InputError("native Windows is not supported; install entworm under WSL, the Windows Subsystem for Linux")


def explain(error: Exception, place: str) -> Exception:
    """Turn any error into one of the three above, which can be sent to other ranks and shown as one message."""
    if isinstance(error, Stopped | RunFailed):
        return error
    if isinstance(error, InputError):
        return InputError(str(error))
    if isinstance(error, OSError) and error.filename:
        return RunFailed(
            f"{error.filename}: {error.strerror}. Existing checkpoints are whole; mend this and run again."
        )
    failure = RunFailed(f"{place}: {type(error).__name__}: {error}")
    failure.trace = "".join(traceback.format_exception(error))
    failure.__cause__ = error
    return failure
