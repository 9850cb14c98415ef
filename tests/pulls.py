"""The comparison that every statistical test makes."""

import math

MAX_PULL = 4.0


def assert_agrees(estimates, expected, caps):
    """Each observable in `caps` is within 4σ of its expected value, with an error no larger than its cap.

    `estimates[name]` has .value and .error; `expected[name]` is a number or (value, its own error).
    """
    rows, good = [], bool(caps)
    for name, cap in caps.items():
        value, error = float(estimates[name].value), float(estimates[name].error)
        exact, own = expected[name] if isinstance(expected[name], list | tuple) else (expected[name], 0.0)
        pull = (value - exact) / (math.hypot(error, own) or 1e-12)
        good &= abs(pull) <= MAX_PULL and error <= cap
        rows.append(f"{name:16}{value:12.7f} ± {error:.1e} (cap {cap:.1e})  expected {exact:.7f}  pull {pull:+.1f}")
    print(*rows, sep="\n")
    assert good, "\n" + "\n".join(rows)


def caps(expected, share, floor=0.0):
    """Errors of a share of each expected value."""
    values = {name: value[0] if isinstance(value, list) else value for name, value in expected.items()}
    return {name: max(share * abs(value), floor) for name, value in values.items()}
