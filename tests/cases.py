"""The reference cases in tests/reference, as points."""

from pathlib import Path

import yaml

from entworm.physics.model import Model
from entworm.physics.point import Point


def reference(file):
    """name -> (point, {observable: [value, its own error]})"""
    cases = {}
    for name, case in yaml.safe_load((Path(__file__).parent / "reference" / f"{file}.yaml").read_text()).items():
        given = case["model"]
        sources = tuple(given.get(f"j{i + 1}", 0.0) for i in range(given["N"]))
        model = Model(given["N"], given["kappa"], given["lambda"], sources, given.get("kappa_t"))
        cases[name] = Point(model=model, **case["scan"]), case["expect"]
    return cases
