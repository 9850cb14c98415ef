"""`python faults.py FAULT ARGUMENTS` is `entworm ARGUMENTS` with something going wrong."""

import itertools
import os
import resource
import signal
import sys
import time
from pathlib import Path

import entworm
from entworm import cli
from entworm.ranks import dispatcher, launcher, orders, orphans
from entworm.sampling.chain import Chain


def on_call(owner, name, number, action):
    original, calls = getattr(owner, name), itertools.count(1)

    def replacement(*arguments, **options):
        if next(calls) == number:
            action()
        return original(*arguments, **options)

    setattr(owner, name, replacement)


def when_both_measure(rank, action):
    """Call `action` on `rank` in the middle of a chain, once the other of two ranks is in one too."""
    original, out = Chain.advance, Path(sys.argv[-1])

    def advance(chain, *arguments):
        if chain.cpu_seconds > 0.3:
            (out / f"rank{launcher.rank()}").write_text(f"{chain.stream} {chain.bins.updates}")
            if launcher.rank() == rank and len(list(out.glob("rank*"))) == 2:
                action()
        original(chain, *arguments)

    Chain.advance = advance


def raise_error():
    raise ZeroDivisionError("a bug")


def send(name):
    return lambda: os.kill(os.getpid(), signal.Signals[name])


fault, _, detail = sys.argv[1].partition(":")
if fault == "error":
    when_both_measure(int(detail), raise_error)
elif fault == "error-and-hang":
    dispatcher.GRACE = 0.5
    when_both_measure(launcher.rank(), (lambda: time.sleep(999)) if launcher.rank() else raise_error)
elif fault == "mark-ranks":
    orphans.PATIENCE = float(detail or orphans.PATIENCE)
    when_both_measure(0, lambda: None)
elif fault == "signal-to-one-rank":
    when_both_measure(1, send("SIGTERM"))
elif fault == "signal-in-compiler":
    on_call(orders, "make_sampler", 1, lambda: (send("SIGTERM")(), time.sleep(999)))
elif fault == "kill-in-write":
    on_call(os, "fsync", int(detail), send("SIGKILL"))
elif fault == "kill-in-rename":
    on_call(Path, "replace", int(detail), send("SIGKILL"))
elif fault == "mark-gatherers":

    def analyse(order, poll, original=orders.Analyse.carry_out):
        """Goes on only once both ranks are at a point."""
        Path(detail, f"gatherer{launcher.rank()}").touch()
        while len(list(Path(detail).glob("gatherer*"))) < 2:
            poll(None)
            time.sleep(0.01)
        return original(order, poll)

    orders.Analyse.carry_out = analyse
elif fault == "other-version":
    entworm.__version__ = "9.9"
elif fault == "full-disk":
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))
sys.exit(cli.main(sys.argv[2:]))
