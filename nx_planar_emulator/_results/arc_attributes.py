"""The attributes that lead from an emulator back to its graph.

Each arc of an emulator stands for a path in the graph. The arc can list the edges of that path, and
hold the sums of their attributes.
"""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Adjacency, Array, distinct, mask_of
from .._graph.path_lists import PathList
from .._inputs.adapter import GraphInput
from .._inputs.conversion import Lengths
from .._inputs.edges import UNKNOWN_KEY, Edge, unknown_edge
from .._inputs.emulators import TWO_WAY
from .._inputs.limits import require_exact_sums
from .._inputs.nodes import Node
from .._runtime.memory import collector_paused

#: Each of these equals its ``item()`` and has the same hash, so the two are one node of a graph.
_NUMPY_SCALARS = (np.integer, np.floating, np.str_, np.bool_)


def carried_sums(paths: PathList, carried: Lengths, name: Hashable) -> list[Any]:
    """Add up an attribute along each path. Integers give ints, or an error if a sum may round."""
    sums = paths.sums(carried.values)
    if not carried.is_integral:
        return sums.tolist()
    # Large values of opposite signs cancel, so a small sum does not prove that it is exact.
    require_exact_sums(paths.sums(abs(carried.values)), name)
    return sums.astype(np.int64).tolist()


def edge_lists(
    paths: PathList, graph: Adjacency, nodes: Sequence[Node], keys: Array | None
) -> list[list[Edge]]:
    """Return each path as the edges of the user's graph, in the direction of travel.

    In a multigraph, ``keys`` has the key of each arc, or `UNKNOWN_KEY`.
    """
    # Many paths take the same arc, and they share one tuple for it.
    is_used = mask_of(len(graph.head), paths.arcs)
    used_arcs = np.flatnonzero(is_used)
    index_among_used = (is_used.cumsum(dtype=np.int32) - 1).take(paths.arcs)
    ends = np.stack([graph.tails()[used_arcs], graph.head[used_arcs]])
    used_vertices = distinct(ends.ravel())
    node = np.empty(len(nodes), object)
    node[used_vertices] = _plain_names([nodes[vertex] for vertex in used_vertices.tolist()])
    columns = list(node[ends])
    if keys is not None:
        columns.append(_plain_names(keys[used_arcs].tolist()))
        for u, v, key in zip(*columns, strict=True):
            if key is UNKNOWN_KEY:
                raise unknown_edge(u, v)
    with collector_paused():
        used_edges = np.fromiter(zip(*columns, strict=True), object, len(used_arcs))
        edges = used_edges.take(index_among_used)
        return [edges[start:stop].tolist() for start, stop in pairwise(paths.start.tolist())]


def _plain_names(names: list[Any]) -> Array:
    """Return nodes or keys as an array of objects, with Python's scalars in place of NumPy's.

    OSMnx stores a list as its ``repr``, and cannot read ``np.int64(7)`` back.
    """
    return np.fromiter(map(_plain_name, names), object, len(names))


def _plain_name(name: Any) -> Any:
    if type(name) is tuple:
        return tuple(map(_plain_name, name))
    return name.item() if isinstance(name, _NUMPY_SCALARS) else name


def copy_attributes(graph: GraphInput, H: nx.Graph) -> None:
    """Copy the attributes of a graph and of its nodes to its emulator ``H``.

    ``H`` keeps the graph attributes that it already has, and its node attribute "terminal".
    """
    for name, value in graph.graph_attributes.items():
        if name != TWO_WAY:
            H.graph.setdefault(name, value)
    originals = graph.node_attributes or {}
    for node, attributes in H.nodes(data=True):
        for name, value in originals.get(node, {}).items():  # an added node has no original
            if name != "terminal":
                attributes[name] = value
