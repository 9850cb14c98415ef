"""The samplers of `algorithm: fast`: what is measured, on either the hybrid variables or the spins."""
