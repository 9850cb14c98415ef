"""MPI, dispatch, workers and signals."""
