"""Which edges may take a point: those that the user lists, and those that can reach each other."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Bools
from ..._runtime.extras import optional_module
from ..exceptions import type_name
from ..nodes import as_hashable
from ..number_arrays import is_pandas
from .edge_lines import EdgeLines

#: The attribute that marks the edge from a point to its street.
CONNECTOR = "connector"


def listed_edges(lines: EdgeLines, edges: Any) -> Bools:
    """Mark the edges that the argument ``edges`` names. None means all but earlier connectors."""
    if edges is None:
        marks = (data.get(CONNECTOR) for data in lines.data)
        # OSMnx reads the mark back from a file as text.
        return np.array([mark is not True and str(mark) != "True" for mark in marks], np.bool_)

    names = _edge_names(edges)
    wanted = set(names)
    is_listed = np.zeros(len(lines.names), np.bool_)
    found = set()
    for edge, (u, v, *key) in enumerate(lines.names):
        spellings = [(u, v), (u, v, *key)]
        if not lines.is_directed:
            spellings += [(v, u), (v, u, *key)]
        if not wanted.isdisjoint(spellings):
            is_listed[edge] = True
            found.update(spellings)
    for name in names:
        if name not in found:
            raise nx.NetworkXError(f"edges has {name!r}, which is no edge of G.")
    return is_listed


def _edge_names(edges: Any) -> list[Any]:
    """List the user's edges. A table of OSMnx has them as its index, and so has a mask of it."""
    if is_pandas(edges, "Series") and edges.dtype.kind == "b":
        edges = edges[edges].index
    elif is_pandas(edges, "DataFrame"):
        edges = edges.index
    expected = "edges must list edges of G, each as (u, v) or (u, v, key)"
    if not isinstance(edges, Iterable):
        raise TypeError(f"{expected}, but it is a {type_name(edges)}.")
    names = list(map(as_hashable, edges))
    for name in names:
        if not isinstance(name, tuple) or any(isinstance(part, dict) for part in name):
            raise TypeError(f"{expected}, but it has {name!r:.60}.")
    return names


def in_largest_component(lines: EdgeLines, is_open: Bools) -> Bools:
    """Mark the edges inside the strongly connected component that has the most nodes.

    Only the edges that ``is_open`` marks count, both for the components and for the result.
    """
    sparse = optional_module("scipy.sparse", "geo")
    csgraph = optional_module("scipy.sparse.csgraph", "geo")
    n = len(lines.nodes)
    ends = lines.tail[is_open], lines.head[is_open]
    graph = sparse.csr_array((np.ones(len(ends[0])), ends), (n, n))
    _, component = csgraph.connected_components(graph, lines.is_directed, connection="strong")
    is_inside = is_open & (component[lines.tail] == component[lines.head])
    if not is_inside.any():
        return is_inside
    # Of equally large components, this takes the one with the first edge.
    component_of_edge = component[lines.tail]
    sizes = np.where(is_inside, np.bincount(component)[component_of_edge], 0)
    return is_inside & (component_of_edge == component_of_edge[sizes.argmax()])
