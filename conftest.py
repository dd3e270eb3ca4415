"""The names that the examples in docstrings and in the manual take for granted."""

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator


@pytest.fixture(autouse=True, scope="session")
def _example_names(doctest_namespace):
    doctest_namespace.update(nx=nx, np=np, nxp=nx_planar_emulator)
