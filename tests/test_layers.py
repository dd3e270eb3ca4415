"""Imports point down the layers, and the public surface is the documented one."""

import ast
import importlib.util
import re
from pathlib import Path

import networkx as nx
import pytest

import _nx_planar_emulator
import nx_planar_emulator as nxp
from nx_planar_emulator._graph import breadth_first
from nx_planar_emulator._solvers.matrix import distance_matrix

from .support import ROOT

PACKAGE = Path(nxp.__file__).parent
LAYERS = [
    "_runtime",
    "_graph",
    "_planar",
    "_engines",
    "_solvers",
    "_emulators",
    "_inputs",
    "_results",
    "_api",
    "_backend",
]
FILES = {
    ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts): file
    for file in PACKAGE.glob("_*/**/*.py")
}


def imports(module):
    """Yield all that a module imports, be it inside a function."""
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            yield (origin := importlib.util.resolve_name(relative, module.rpartition(".")[0]))
            yield from (f"{origin}.{alias.name}" for alias in node.names)


def height(module):
    if module.startswith("networkx"):
        return LAYERS.index("_inputs")
    return LAYERS.index(module.split(".")[1]) if module.startswith(f"{PACKAGE.name}._") else -1


def test_imports_point_down():
    assert len(FILES) > 50
    for module in FILES:
        assert max(map(height, imports(module)), default=-1) <= height(module), module


def test_imports_form_no_cycle():
    graph = nx.DiGraph((module, other) for module in FILES for other in imports(module))
    assert graph.has_edge(f"{PACKAGE.name}._runtime.kernels", f"{PACKAGE.name}._runtime.compiler")
    assert list(nx.simple_cycles(graph)) == []


def test_the_tests_and_the_manual_have_the_same_layers():
    assert {f"_{file.parent.name}" for file in ROOT.glob("tests/*/test_*.py")} == set(LAYERS)
    manual = (ROOT / "doc" / "contributing.rst").read_text("utf-8")
    assert re.findall(r"\* - ``(_\w+)``", manual) == LAYERS[::-1]


def test_a_constant_is_set_wherever_it_is_and_a_lost_one_is_an_error(set_constants):
    set_constants(CALL_DARTS=7)
    assert breadth_first.CALL_DARTS == distance_matrix.CALL_DARTS == 7
    with pytest.raises(LookupError, match="NO_SUCH_LIMIT"):
        set_constants(NO_SUCH_LIMIT=7)


def test_reference_lists_every_public_name():
    listed = re.findall(r"^   (\w+)$", (ROOT / "doc" / "reference.rst").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted(nxp.__all__) == [n for n in dir(nxp) if not n.startswith("_")]


def test_the_manual_lists_what_the_backend_tells_networkx():
    page = (ROOT / "doc" / "guide" / "backend.rst").read_text("utf-8")
    table = page.split("- Remarks")[1].split("\n\n")[0]
    first_column = "".join(row.split("\n     -")[0] for row in table.split("* - "))
    served = [name for name in _nx_planar_emulator._FUNCTIONS if "planar_emulator" not in name]
    assert sorted(re.findall(r"(\w+)``", first_column)) == sorted(served)


def test_the_manual_shows_every_published_benchmark():
    from benchmarks.__main__ import PLOTTED, PUBLISHED

    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("doc/guide/*.rst"))
    shown = re.findall(r"^\.\. results:: (\w+)$", pages, re.M)
    assert sorted([*shown, *PLOTTED]) == sorted(section.__name__ for section in PUBLISHED)
