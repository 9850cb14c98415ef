"""How a process ends while a thread of it still compiles kernels, as that of an idle rank may."""

import ctypes
import os
import threading
import time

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
    deadline = time.monotonic() + (PATIENCE if launcher.tasks() != 1 else 0)
    for thread in threads:
        while thread.is_alive() and (status == 0 or time.monotonic() < deadline):
            if status:  # The exception takes effect when LLVM next returns to Python, and may be swallowed there.
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
                )
            thread.join(0.2)
    if any(thread.is_alive() for thread in threads):
        from entworm.ranks.world import finalize

        finalize()
        console.drain()
        os._exit(status)
