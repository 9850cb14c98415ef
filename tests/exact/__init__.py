"""Exact solvers that share no code with the package."""
