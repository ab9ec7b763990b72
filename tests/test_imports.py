"""The order of imports that docs/development.md describes."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ("market", "mechanisms", "agents", "investment", "runs")
FILES = {
    path.relative_to(ROOT).with_suffix("").parts[: -1 if path.stem == "__init__" else None]: path
    for layer in LAYERS
    for path in (ROOT / layer).rglob("*.py")
}


def imported(module, *, in_functions=True, for_typing=True):
    """Return the package's modules that one imports."""
    package = FILES[module].relative_to(ROOT).parent.parts
    found, nodes = set(), [ast.parse(FILES[module].read_text("utf-8"))]
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.ImportFrom) and node.level:
            source = (*package[: len(package) + 1 - node.level], *(node.module.split(".") if node.module else ()))
            found |= {(*source, name.name) if (*source, name.name) in FILES else source for name in node.names}
        is_typing = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
        if (for_typing or not is_typing) and (in_functions or not isinstance(node, ast.FunctionDef)):
            nodes += ast.iter_child_nodes(node)
    entered = {other[:depth] for other in found for depth in range(1, len(other)) if other[:depth] != package[:depth]}
    return (found | entered) - {module}


@pytest.fixture(scope="module")
def imports():
    return [(module, other) for module in FILES for other in imported(module)]


def test_no_layer_imports_a_higher_one(imports):
    assert len(imports) > len(FILES)
    assert [(a, b) for a, b in imports if not b or LAYERS.index(b[0]) > LAYERS.index(a[0])] == []


def test_only_the_command_line_imports_a_command(imports):
    assert [(a, b) for a, b in imports if b[:2] == ("runs", "commands") and a[:2] != ("runs", "cli")] == []


def test_no_files_import_each_other_in_a_circle():
    """The one exception is `Case`, whose methods `from_tables`, `tables` and `scenario` import code that needs it."""
    graph = {module: imported(module, in_functions=module != ("market", "case"), for_typing=False) for module in FILES}
    TopologicalSorter(graph).prepare()
