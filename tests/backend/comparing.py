"""Comparing the outcome of a call on both backends: values, types, order and exceptions."""

import math
from collections.abc import Iterator

import networkx as nx
import numpy as np
import pytest

# NetworkX adds these up in the order of a set, so only their rounding can differ.
ROUNDED = {"harmonic_centrality", "harmonic_diameter", "global_efficiency"}


def spelled_out(value, rounded):
    """Make types and order count in a comparison."""
    if isinstance(value, nx.PlanarEmbedding):
        value.check_structure()
        value = value.get_data()
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, spelled_out(value.tolist(), rounded)
    if isinstance(value, dict | list | tuple | Iterator):
        items = value.items() if isinstance(value, dict) else value
        kind = Iterator if isinstance(value, Iterator) else type(value)
        return kind, [spelled_out(item, rounded) for item in items]
    if isinstance(value, float) and (rounded or math.isnan(value)):
        return type(value), pytest.approx(
            value, rel=1e-12, nan_ok=True
        ) if rounded is True else "nan"
    return type(value), value


def outcome(name, G, backend, rounded=False, **options):
    function = getattr(nx, name, None) or getattr(nx.approximation, name)
    try:
        return spelled_out(function(G, backend=backend, **options), rounded or name in ROUNDED)
    except (nx.NetworkXException, KeyError, ValueError) as error:
        return type(error), str(error)


def assert_same(name, G, **options):
    ours, theirs = (
        outcome(name, G, backend, **options) for backend in ("planar_emulator", "networkx")
    )
    assert ours == theirs, (name, options)
