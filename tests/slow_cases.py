"""Inputs whose slow modes focused updates alone do not move, with the right H of each."""

from entworm import Model, Point


def entropy(model, space, nt, mu=0.0, sites=1, **more):
    box = {"at": [0] * len(space), "size": [sites] + [1] * (len(space) - 1)}
    return Point("entropy", model, space, nt, mu, 2, region=[box], **more)


def ordered(j, mu=0.0):
    return entropy(Model(2, 1.0, sources=(j,)), (16, 16), 16, mu)


# The free ones are exact. A tiny source must give what none gives, which is from the hybrid variables.
SLOW = {
    "tiny-source": (ordered(1e-9), (0.8853, 0.0007)),
    "small-source": (ordered(1e-3), None),
    "source": (ordered(1e-2), None),
    "source-and-mu": (ordered(1e-4, 0.1), None),
    "zero-mode": (entropy(Model(1, 0.33333, 0), (16, 16), 16), 1.23965),
    "windings": (entropy(Model(2, 0.4, 0), (4,), 128, 0.9312, sites=2), 0.0588407),
    "world-lines": (entropy(Model(2, 0.45, 0), (24,), 32, charge=2), 0.252032),
}
