"""Kernels on the fields themselves, which serve where the weight is real: for N = 1, and at μ = 0."""
