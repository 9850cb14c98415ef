"""The `entworm` command. It imports little, so that signals are caught before anything slow happens."""

import argparse
import os
import sys
import threading
import time
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

import entworm
from entworm.errors import InputError, RunFailed, Stopped
from entworm.ranks import alarm, launcher

EXIT_STATUS = {InputError: 2, Stopped: 75, RunFailed: 1, OSError: 1}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}\n{self.format_usage().strip()}")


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
        if argument:
            is_job = argument == "job"
            sub.add_argument(
                argument, metavar="JOB" if is_job else "DIR", help="job file" if is_job else "output folder"
            )
        return sub

    run = command("run", "job", "Run or resume a job, then gather. Works alone, under mpiexec and under srun.")
    run.add_argument("--out", required=True, metavar="DIR", help="output folder")
    run.add_argument("--walltime", metavar="TIME", help=f"save and exit within this time: {alarm.SPELLINGS}")
    run.add_argument("--checkpoint-every", type=float, metavar="SECONDS", help="default 300")
    gather = command("gather", "out", "Merge what exists so far, also while the job runs, and print the table.")
    gather.add_argument("--drop", type=float, metavar="FRACTION", help="leave out this first part of every chain")
    gather.add_argument("--rebin", type=int, metavar="FACTOR", help="make the bins this many times longer")
    command("status", "out", "Show progress, current error and time left for each point.")
    command("check", "job", "Validate a job, and list its points, memory and estimated core-hours.")
    command("report", "out", "Write derived physics, figures and DIR/report.html.")
    bench = command("bench", None, "Measure the speed.")
    bench.add_argument("--seconds", type=float, help="CPU seconds for each measurement")
    return parser


def _execute(command: str, **options: Any) -> None:
    if command == "run":
        alarm.listen()
    home = import_module("entworm.report" if command == "report" else f"entworm.commands.{command}")
    paths = [options.pop(name) for name in ("job", "out") if name in options]
    results = getattr(home, command)(*paths, **options)
    if command in ("run", "gather") and results is not None:
        from entworm.results.table import print_table

        print_table(results)


def main(arguments: Sequence[str] | None = None) -> int:
    status = 0
    try:
        _execute(**vars(_parser().parse_args(arguments)))
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:  # as in `entworm status DIR | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except tuple(EXIT_STATUS) as error:
        status = next(code for kind, code in EXIT_STATUS.items() if isinstance(error, kind))
        if launcher.rank() == 0:
            print(f"entworm: {error}", file=sys.stderr, flush=True)
        elif status == 2:
            time.sleep(1)  # Open MPI kills rank 0, message unsaid, as soon as another rank fails
    if any(thread.name == "compile" for thread in threading.enumerate()):
        # Stopped while compiling: an orderly shutdown would unload LLVM under the thread that is still in it.
        import_module("entworm.ranks.world").finalize()
        sys.stdout.flush()
        os._exit(status)
    return status
