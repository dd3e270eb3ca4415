"""Imports point down the layers, and the public surface is the documented one."""

import ast
import importlib.util
import re
from pathlib import Path

import nx_planar_emulator as nxp

from .support import ROOT

PACKAGE = Path(nxp.__file__).parent
LAYERS = [
    "_runtime",
    "_graph",
    "_planar",
    "_distances",
    "_emulators",
    "_convert",
    "_api",
    "_backend",
]


def height(module):
    if module.startswith("networkx"):
        return LAYERS.index("_convert")
    within = (n for n, layer in enumerate(LAYERS) if module.startswith(f"{PACKAGE.name}.{layer}"))
    return max(within, default=-1)


def test_imports_point_down():
    files = list(PACKAGE.glob("_*/**/*.py"))
    assert len(files) > 50
    for file in files:
        package = ".".join(file.relative_to(PACKAGE.parent).parent.parts)
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = [
                    importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                ]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            assert all(height(name) <= height(package) for name in names), (file, names)


def test_reference_lists_every_public_name():
    listed = re.findall(r"^   (\w+)$", (ROOT / "doc" / "reference.rst").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted(nxp.__all__) == [n for n in dir(nxp) if not n.startswith("_")]
