"""How a call can end early. Every rank raises these alike."""

import re
import sys
import traceback

LONGEST_LINE = 600
RELAYED = "This is how rank 0 ended."  # a note on the other ranks' copies of its error


class InputError(ValueError):
    """The input is bad. The message names the cause; the command prints it without a traceback and exits with 2."""

    def __str__(self) -> str:
        return "\n".join(map(brief, super().__str__().split("\n")))


class Stopped(Exception):
    """A signal or the time limit ended the run. All is saved, and the same call goes on."""


class RunFailed(Exception):
    """Something broke. The checkpoints are whole."""

    trace = ""


def brief(line: str) -> str:
    """Make one readable line of a message, whatever input it repeats. A path stays whole if the line has room."""
    line = "".join(each if each.isprintable() else repr(each)[1:-1] for each in _without_middle(line, 10**6))
    line = re.sub(r"\S{60,}", lambda word: word[0] if "/" in word[0] else _without_middle(word[0], 40), line)
    line = re.sub(r"(?<![\d.])((?:-?[\d.]+, ){8})(?:-?[\d.]+, ){2,}", r"\1…, ", line)
    return _without_middle(line, LONGEST_LINE)


def _without_middle(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-most // 2 :]}"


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
