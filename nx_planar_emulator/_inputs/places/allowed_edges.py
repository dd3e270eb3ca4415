"""Which edges may take a point: those that the user lists, and those that can reach each other."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Bools, indices
from ..._runtime.extras import optional_module
from ..edges import Edge
from ..exceptions import type_name
from ..nodes import as_hashable
from ..number_arrays import is_pandas
from .street_map import StreetMap


def listed_edges(streets: StreetMap, edges: Any) -> Bools:
    """Mark the edges that the argument ``edges`` names. None means all but earlier connectors.

    The name of an edge that an earlier call has cut stands for all its pieces.
    """
    if edges is None:
        return ~streets.is_connector
    is_listed = streets.rows_of(edges)
    if is_listed is not None:
        return is_listed

    names = _edge_names(edges)
    is_listed = np.zeros(len(streets.tail), np.bool_)

    def mark(wanted: set[Edge], named_edges: Iterable[tuple[int, Edge]]) -> set[Edge]:
        """Mark the edges that have a wanted name, and return the names that none has."""
        missing = set(wanted)
        for edge, (u, v, *key) in named_edges:
            spellings = [(u, v), (u, v, *key)]
            if streets.is_two_way[edge]:
                spellings += [(v, u), (v, u, *key)]
            if not wanted.isdisjoint(spellings):
                is_listed[edge] = True
                missing.difference_update(spellings)
        return missing

    missing = mark(set(names), enumerate(streets.named(indices(len(is_listed)))))
    as_text = [tuple(map(str, name)) for name in names]
    missing_as_text = mark(set(as_text), streets.earlier_names())
    for name, text in zip(names, as_text, strict=True):
        if name in missing and text in missing_as_text:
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


def in_largest_component(streets: StreetMap, is_open: Bools) -> Bools:
    """Mark the edges inside the strongly connected component that has the most nodes.

    Only the edges that ``is_open`` marks count, both for the components and for the result.
    """
    sparse = optional_module("scipy.sparse", "geo")
    csgraph = optional_module("scipy.sparse.csgraph", "geo")
    n = len(streets.nodes)
    has_way_back = is_open & streets.is_two_way
    tails = np.append(streets.tail[is_open], streets.head[has_way_back])
    heads = np.append(streets.head[is_open], streets.tail[has_way_back])
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (n, n))
    _, component = csgraph.connected_components(graph, connection="strong")
    is_inside = is_open & (component[streets.tail] == component[streets.head])
    if not is_inside.any():
        return is_inside
    # Of equally large components, this takes the one with the first edge.
    component_of_edge = component[streets.tail]
    sizes = np.where(is_inside, np.bincount(component)[component_of_edge], 0)
    return is_inside & (component_of_edge == component_of_edge[sizes.argmax()])
