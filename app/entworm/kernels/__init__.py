"""Compiled updates and measurements. They change the arrays that they get, and do no I/O, MPI or allocation.

Throughout, `s` is the system of variables, and a *gain* is a change in the logarithm of the weight, which is -ΔS.
The *work* that a kernel returns is a count of steps that stands for its time, so that no tuning needs a clock.
"""
