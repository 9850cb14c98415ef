"""The paper's updates, the fields that its worm can carry, and the two-point functions that they form."""

from entworm.physics.model import Model

UPDATES = ("generalized_worm", "plaquette", "boundary_worm")
GENERALIZED, PLAQUETTE, BOUNDARY_WORM = range(len(UPDATES))
PLUS, MINUS = 0, 1  # φ^± = (φ¹ ± iφ²)/√2. Field f ≥ 2 is the neutral component f + 1.


def partner(field: int) -> int:
    """Give the field that cancels this one: φ⁺ and φ⁻ cancel each other, and a neutral one itself."""
    return field ^ 1 if field <= MINUS else field


def sourced(model: Model) -> list[int]:
    """List the fields that have a source, and so a condensate."""
    return [f for f in range(model.N) if (model.charged_source if f <= MINUS else model.sources[f])]


def channels(model: Model) -> list[tuple[int, int]]:
    """List (tail, head) of each two-point function that no symmetry forbids. Channel f < N has the head f."""
    fields = sourced(model)
    diagonal = [(partner(head), head) for head in range(model.N)]
    return diagonal + [(tail, head) for tail in fields for head in fields if tail != partner(head)]


def labels(model: Model) -> list[str]:
    """Name the channels: "-+", "+-", "33" and so on."""
    names, separator = ["+", "-", *map(str, range(3, model.N + 1))], "," if model.N > 9 else ""
    return [names[tail] + separator + names[head] for tail, head in channels(model)]
