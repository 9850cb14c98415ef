"""How a process ends while a thread of it still compiles kernels, as that of an idle rank may."""

import os
import threading

from entworm import console
from entworm.ranks import launcher

COMPILER = "compile"  # the name of that thread
PATIENCE = 15.0  # Slurm's signal comes 20 seconds before the end.


def end_the_compiler(status: int) -> None:
    """Return once the process can exit in order. If the compiler will not stop, exit at once with `status`.

    An orderly exit would unload LLVM under a thread that uses it. But MPICH takes any other exit for a crash, and
    kills the other ranks. So one of several ranks interrupts its compiler, and waits for that.
    """
    threads = [thread for thread in threading.enumerate() if thread.name == COMPILER]
    for thread in threads:
        if status == 0:
            thread.join()
        elif launcher.tasks() != 1:
            _interrupt_compiler()
            thread.join(PATIENCE)
    if any(thread.is_alive() for thread in threads):
        from entworm.ranks.world import finalize

        finalize()
        console.drain()
        os._exit(status)


def _interrupt_compiler() -> None:
    """Let the thread end at numba's next step, where it cannot leave half a kernel in the cache."""
    from numba.core import event

    class Interrupt(event.Listener):
        def on_start(self, _: object) -> None:
            if threading.current_thread().name == COMPILER:
                raise SystemExit

        def on_end(self, _: object) -> None:
            pass

    for step in ("numba:compile", "numba:run_pass"):
        event.register(step, Interrupt())
