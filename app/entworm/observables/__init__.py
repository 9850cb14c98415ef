"""From tallies to observables."""
