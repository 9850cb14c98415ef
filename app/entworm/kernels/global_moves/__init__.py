"""Global moves of whole replicas, for the direction of an ordered state, and the zero mode of a nearly free field.

Such a mode feels only the source, the potential and the links between the replicas. A few sums over the lattice give
its action, many Metropolis tests on those sums bring it to equilibrium, and only then are the fields changed.
They act on all components of the spins, and on the neutral ones of the hybrid variables.
"""
