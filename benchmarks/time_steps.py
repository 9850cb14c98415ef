"""The cost, error² × CPU seconds, against the time step δ at fixed β: `python benchmarks/time_steps.py [SECONDS]`."""

import math
import sys

import numpy as np

import entworm
from entworm import Model, Point
from entworm.commands.bench import cost
from entworm.results.table import aligned

BETA, STEPS = 8, (0.2, 0.1, 0.05, 0.025)


def ising(delta: float) -> Point:
    """The critical chain, h = J = 1."""
    model = Model(1, delta, kappa_t=-math.log(math.tanh(delta)) / 2)
    return Point("renyi", model, (16,), round(BETA / delta), ell=7, open=("x",))


def rotors(delta: float, mu: float) -> Point:
    """A chain with J = U = 1."""
    model = Model(2, delta, kappa_t=1 / delta)
    return Point("renyi", model, (16,), round(BETA / delta), mu * delta, ell=7, open=("x",))


CASES = {"Ising": ising, "rotors": lambda delta: rotors(delta, 0), "rotors, μ = 0.3": lambda delta: rotors(delta, 0.3)}

if __name__ == "__main__":
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 10.0
    for name, point in CASES.items():
        lines, costs = [], []
        for delta in STEPS:
            found = entworm.measure(point(delta), seconds=seconds, seed=1, progress=False)
            dh, costs = found.estimates["dH"], [*costs, cost(found)]
            lines.append({"δ": str(delta), "dH": str(dh), "cost/s": f"{costs[-1]:.2g}"})
            lines[-1] |= {"preparation/s": f"{found.preparation_seconds:.1f}", "warning": dh.warning}
        # One cost is too noisy to judge one halving by.
        growth = 2 ** -np.polyfit(np.log(STEPS), np.log(costs), 1)[0]
        print(name, *aligned(lines), f"halving δ raises the cost {growth:.1f} times", sep="\n", flush=True)
