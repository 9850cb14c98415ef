"""The `entworm` command. It imports little, so that signals are caught before anything slow happens."""

import argparse
import math
import re
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext
from importlib import import_module
from typing import Any, NoReturn

import entworm
from entworm import console
from entworm.errors import RELAYED, InputError, RunFailed, Stopped, require_posix
from entworm.ranks import alarm, launcher, leaving
from entworm.waiting import waiting

MODULES = {"report": "report", "figure": "report.single"}  # of the commands that are not in commands/
EXIT_STATUS = {InputError: 2, Stopped: 75, RunFailed: 1, OSError: 1}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n{self.format_usage().strip()}")


class _Once(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, options: Any, value: Any, flag: str | None = None) -> None:
        if self.dest in options:
            parser.error(f"{flag} is given twice, but takes one value")
        setattr(options, self.dest, value)


class _Where(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, options: Any, words: Any, *_: Any) -> None:
        for word in words:
            # A comma parts the values of one name, and also one name's values from the next name.
            for choice in re.split(r",(?=[^,=]+=)", word):
                name, _equals, values = choice.partition("=")
                if not values:
                    parser.error(f"--where {choice!r} needs a name and a value, like delta=0.05")
                vars(options).setdefault("where", {}).setdefault(name.strip(), []).extend(values.split(","))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="entworm",
        description="Rényi entanglement entropies of lattice O(N) models at finite density.",
        epilog="Exit status: 0 finished; 75 stopped early, all saved, run again to go on; 2 bad input; 1 otherwise.",
    )
    parser.add_argument("--version", action="version", version=f"entworm {entworm.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, argument: str | None, does: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=does, description=does, argument_default=argparse.SUPPRESS)
        if argument == "job":
            sub.add_argument(argument, metavar="JOB", help="job file")
        elif argument:
            sub.add_argument(argument, metavar="DIR", help="output folder")
        return sub

    run = command("run", "job", "Run or resume a job, then gather. Works alone, under mpiexec and under srun.")
    run.add_argument("--out", required=True, metavar="DIR", help="output folder")
    run.add_argument("--walltime", metavar="TIME", help=f"save and exit within this time: {alarm.SPELLINGS}")
    run.add_argument("--checkpoint-every", type=float, metavar="SECONDS", help="default 300")
    run.add_argument("--seed", type=int, metavar="S", help="in place of the job's seed")
    run.add_argument("--only", metavar="SCAN,SCAN", help="work on these scans alone; the others keep what they have")
    gather = command("gather", "directory", "Analyse what exists so far, also while the job runs, and print the table.")
    gather.add_argument("--drop", type=float, metavar="FRACTION", help="leave out this first part of every chain")
    gather.add_argument("--rebin", type=int, metavar="FACTOR", help="make the bins this many times longer")
    gather.add_argument("--out", metavar="OTHER", help="write the results here, and nothing into DIR")
    merge = command("merge", None, "Put the chains of several folders, of any seeds, into one, and gather it.")
    merge.add_argument("dirs", nargs="+", metavar="DIR", help="output folder; it is only read")
    merge.add_argument("--out", required=True, metavar="NEW", help="the folder that gets all the chains")
    command("status", "out", "Show progress, current error and time left for each point.")
    check = command("check", "job", "Validate a job, and list its points, memory and estimated core-hours.")
    check.add_argument("--out", metavar="DIR", help="warn if this folder's disk has no room; default: the current one")
    check.add_argument("--ranks", type=int, metavar="N", help="give the wall time on so many ranks")
    check.add_argument("--time", metavar="TIME", help="give the number of allocations of this length")
    report = command("report", "directory", "Write derived physics, figures and DIR/report.html.")
    report.add_argument("--out", metavar="OTHER", help="write the report here, and nothing into DIR")
    figure = command("figure", "source", "Draw a figure of the report, or any --y against any --x, in your own style.")
    figure.add_argument("name", nargs="?", metavar="NAME", help="as in DIR/figures, like scan_mu")
    figure.add_argument("--x", action=_Once, metavar="NAME", help="a parameter, a variable, or an expression of them")
    figure.add_argument(
        "--y", action=_Once, metavar="NAME", help="an observable, a column of a table, or an expression of them"
    )
    figure.add_argument("--by", action=_Once, metavar="NAME", help="each value of this gets a colour")
    figure.add_argument("--where", nargs="+", action=_Where, metavar="NAME=VALUES", help="like delta=0.05 or L=8,12")
    figure.add_argument("--scan", action=_Once, metavar="SCAN", help="draw only this scan")
    figure.add_argument("--table", metavar="TABLE", help="the fit or table that has --y, if several do")
    figure.add_argument("--log", action="append", choices="xy", help="give this axis a logarithmic scale")
    figure.add_argument("--out", required=True, metavar="FILE", help="its suffix chooses the format: .pdf, .png, .svg")
    figure.add_argument("--size", metavar="WxH", help="in inches, like 8x4.5")
    figure.add_argument("--title", metavar="TEXT", help="in place of the line of parameters")
    figure.add_argument("--style", action="append", metavar="STYLE", help="a matplotlib style's name or file")
    bench = command("bench", None, "Measure the speed.")
    bench.add_argument("--seconds", type=float, help="CPU seconds for each measurement")
    return parser


def _execute(command: str, **options: Any) -> None:
    def alone() -> Any:
        with waiting("loading") if command != "run" else nullcontext():
            module = import_module("entworm." + MODULES.get(command, f"commands.{command}"))
        job = [options.pop("job")] if "job" in options else []
        return getattr(module, command)(*job, **options)

    if command != "run" and launcher.is_task():
        results = import_module("entworm.commands.launched").execute(command, options, alone)
    else:
        results = alone()
    if command in ("run", "gather", "merge") and results is not None and not launcher.has_lost_its_reader():
        from entworm.results.table import print_table

        print_table(results)
    elif command == "report" and results is not None:
        console.say(f"Open {results} in a browser.")


def _parse(arguments: Sequence[str] | None) -> dict[str, Any]:
    try:
        return vars(_parser().parse_args(arguments))
    except InputError as error:
        if launcher.is_task():
            import_module("entworm.commands.launched").refuse(error)
        raise
    except SystemExit:  # after --help or --version
        if launcher.is_task():
            import_module("entworm.commands.launched").execute("--help or --version", {}, lambda: None)
        raise


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status.

    A caller that gives `arguments` gets its streams, signal handlers and environment back.
    """
    status, command = 0, None
    try:
        require_posix()
    except InputError as error:
        print(f"entworm: {error}", file=sys.stderr)
        return EXIT_STATUS[InputError]
    if arguments is None:
        launcher.watch_wrapper()
    with ExitStack() as held:
        held.enter_context(console.guarded())
        # A run has saved all that it prints, and its cores must not wait for a reader.
        held.callback(lambda: console.drain(console.PATIENCE if command == "run" else math.inf))
        try:
            options = _parse(arguments)
            command = options["command"]
            if command == "run" or launcher.tasks() != 1:
                held.enter_context(launcher.one_thread())
            if command == "run":
                held.enter_context(nullcontext(alarm.arm()) if arguments is None else alarm.armed())
            _execute(**options)
        except KeyboardInterrupt:
            status = 130
        except tuple(EXIT_STATUS) as error:
            status = next(code for kind, code in EXIT_STATUS.items() if isinstance(error, kind))
            _tell(error, status, shared=command in ("run", None))
        leaving.end_the_compiler(status)
    return status


def _tell(error: Exception, status: int, shared: bool) -> None:
    """Print an error. If it is `shared` by all ranks, only rank 0 does."""
    if launcher.rank() == 0 or not (shared or RELAYED in getattr(error, "__notes__", ())):
        console.drain()
        print(f"entworm: {error}", file=sys.stderr)
    elif status == 2:
        time.sleep(1)  # Open MPI kills rank 0 as soon as another rank fails, even before it has printed.
