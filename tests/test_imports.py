"""No files of the source import each other in a circle, not even within a function. Imports for types may."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

APP = Path(__file__).parent.parent / "app"
FILES = {
    ".".join(path.relative_to(APP).with_suffix("").parts).removesuffix(".__init__"): path for path in APP.rglob("*.py")
}


def is_for_types(node):
    return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"


def imported(path):
    module = ast.parse(path.read_text(encoding="utf-8"))
    module.body = [node for node in module.body if not is_for_types(node)]
    for node in ast.walk(module):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            yield from (name if (name := f"{node.module}.{each.name}") in FILES else node.module for each in node.names)


def test_imports_have_no_circle():
    graph = {name: FILES.keys() & set(imported(path)) for name, path in FILES.items()}
    assert "entworm.physics.model" in graph["entworm.physics.point"]
    TopologicalSorter(graph).prepare()  # raises CycleError, with the circle
