"""A path as the nodes or the edges of the user's graph."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from .._graph.arrays import Array, Ints
from .._inputs.edges import unknown_edge
from .._inputs.nodes import Node

Edge = tuple[Any, ...]


def node_array(nodes: Sequence[Node]) -> Array:
    """Plain integers are held as numbers: to make them anew is quicker than to fetch them."""
    if set(map(type, nodes)) == {int}:
        with suppress(OverflowError):
            return np.fromiter(nodes, np.int64, len(nodes))
    return np.fromiter(nodes, object, len(nodes))


def edges_along(names: Array, keys: Array | None, path: Ints) -> list[Edge]:
    """``names`` has the node of each vertex, and ``keys`` the key of each arc in a multigraph."""
    nodes = names[path[0]].tolist()
    if keys is None:
        return list(pairwise(nodes))
    own = keys[path[1, 1:]].tolist()
    if None in own:
        raise unknown_edge(*nodes[own.index(None) :][:2])
    return list(zip(nodes, nodes[1:], own, strict=False))
