"""The paper's updates, the fields that its worm can carry, and the two-point functions that they form."""

from entworm.physics.model import Model

UPDATES = ("generalized_worm", "plaquette", "boundary_worm")
GENERALIZED, PLAQUETTE, BOUNDARY_WORM = range(len(UPDATES))
PLUS, MINUS = 0, 1  # φ^± = (φ¹ ± iφ²)/√2; field f ≥ 2 is the neutral component f + 1


def partner(field: int) -> int:
    """The field that cancels this one."""
    return field ^ 1 if field <= MINUS else field


def sourced(model: Model) -> list[int]:
    """The fields that can have a condensate."""
    return [f for f in range(model.N) if (model.charged_source if f <= MINUS else model.sources[f])]


def channels(model: Model) -> list[tuple[int, int]]:
    """(tail, head) of each two-point function that no symmetry forbids. Channel f < N joins field f to its partner."""
    fields = sourced(model)
    diagonal = [(partner(head), head) for head in range(model.N)]
    return diagonal + [(tail, head) for tail in fields for head in fields if tail != partner(head)]


def labels(model: Model) -> list[str]:
    """The channels as text: "-+", "+-", "33" ..."""
    names = ["+", "-", *map(str, range(3, model.N + 1))]
    return [("," if model.N > 9 else "").join(names[field] for field in channel) for channel in channels(model)]
