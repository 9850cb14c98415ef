"""Rényi entanglement entropies of lattice O(N) models at finite density."""
