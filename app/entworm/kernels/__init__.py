"""Compiled updates: arrays in, arrays out; no I/O, no MPI, no allocation."""
