"""Mutation testing of the derived physics and the statistics, with mutmut (`pip install mutmut`).

    python tests/mutate.py FOLDER              # every mutant; FOLDER holds a copy of the code and the verdicts
    python tests/mutate.py FOLDER --survivors  # after adding tests: only those that lived, and changed code

It prints the change that each survivor makes. Strings, removed arguments and module constants are not mutated.
"""

import argparse
import ast
import difflib
import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent
# Only tests without chains or figures, so that a mutant takes a fraction of a second.
SETUP = """[mutmut]
source_paths = src
only_mutate =
    src/entworm/derived/*
    src/entworm/statistics/*
disable_mutation_types =
    string
    argument.removal
pytest_add_cli_args_test_selection =
    tests/derived/test_charges.py
    tests/derived/test_columns.py
    tests/derived/test_critical.py
    tests/derived/test_exact_data.py
    tests/derived/test_finite_size.py
    tests/derived/test_regions.py
    tests/derived/test_reweighting.py
    tests/derived/test_same_density.py
    tests/derived/test_scales.py
    tests/derived/test_series.py
    tests/derived/test_slab_fit.py
    tests/statistics/test_brackets.py
    tests/statistics/test_by_charge.py
    tests/statistics/test_formulas.py
    tests/statistics/test_histogram.py
    tests/statistics/test_propagation.py
    tests/statistics/test_scatter.py
pytest_add_cli_args =
    --import-mode=importlib
    --assert=plain
    --tb=no
    -o=pythonpath=tests
    -m=not long
    -k=not (calibrated or read_back or unit_width or its_distribution or errors_cover_a_known)
timeout_multiplier = 8
use_git_change_detection = false
"""


def undecorated(source):
    """mutmut skips decorated functions, so spell properties and caches out. Each mutant starts with empty caches."""
    for name in re.findall(r"(?m)^@lru_cache.*\ndef (\w+)", source):
        source += f"{name} = lru_cache({name})\n__import__('os').register_at_fork(after_in_child={name}.cache_clear)\n"
    source = re.sub(r"(?m)^@(lru_cache|np.errstate).*\n", "", source)
    method = r"(?m)^    @(?:cached_)?property\n(    def (\w+)\(.*\n(?:        .*\n|\n(?=        ))+)"
    return re.sub(method, r"\1\n    \2 = property(\2)\n", source)


def prepare(folder):
    for source, target in ((ROOT / "app", folder / "src"), (ROOT / "tests", folder / "tests")):
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))
    for package in ("derived", "statistics"):
        for path in (folder / "src" / "entworm" / package).rglob("*.py"):
            path.write_text(undecorated(path.read_text(encoding="utf-8")), encoding="utf-8")
    (folder / "setup.cfg").write_text(SETUP)


def verdicts(folder):
    """mutant -> pytest's exit status: 0 if it survived, 33 if no test reaches it, None if it has not run."""
    files = (folder / "mutants").rglob("*.py.meta")
    return {name: code for path in files for name, code in json.loads(path.read_text())["exit_code_by_key"].items()}


def survivors(folder):
    return sorted(name for name, code in verdicts(folder).items() if code in (0, 33, None))


def change(folder, mutant):
    module, _, function = mutant.rpartition(".")
    source = (folder / "mutants" / "src" / f"{module.replace('.', '/')}.py").read_text(encoding="utf-8")
    functions = {node.name: node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)}
    names = re.sub(r"\d+$", "orig", function), function
    before, after = (ast.unparse(functions[name]).replace(name, "").splitlines() for name in names)
    return "\n".join(f"  {line[0]} {line[1:].strip()}" for line in difflib.ndiff(before, after) if line[0] in "+-")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--survivors", action="store_true")
    options = parser.parse_args()
    folder = options.folder.resolve()
    chosen = survivors(folder) if options.survivors else []
    prepare(folder)
    (folder / "mutants" / "mutmut-stats.json").unlink(missing_ok=True)  # which tests reach which function
    quiet = {"PYTHONPATH": "", "OMP_NUM_THREADS": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    with (folder / "mutmut.log").open("w") as log:
        for names in [chosen] * bool(chosen) + [[]]:  # without names, mutmut runs those that have no verdict yet
            command = [sys.executable, "-m", "mutmut", "run", "--max-children", "1", *names]
            subprocess.run(command, cwd=folder, env=os.environ | quiet, stdout=log, stderr=log, check=True)
    for mutant in survivors(folder):
        print(mutant, change(folder, mutant), sep="\n")
    count = Counter(verdicts(folder).values())
    print(f"{len(survivors(folder))} of {count.total()} mutants survive")
