"""From the array form of an emulator to its NetworkX graph.

Each arc of an emulator stands for a path in the graph. The arc can list the edges of that path, and
hold the sums of their attributes.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.methods import Emulator
from .._graph.arrays import Adjacency, Array, Ints, distinct, mask_of
from .._graph.path_lists import PathList
from .._graph.tolerances import EXACT_LIMIT
from .._graph.weighted import Links, compacted
from .._inputs.adapter import GraphInput
from .._inputs.conversion import Lengths
from .._inputs.edges import UNKNOWN_KEY, Edge, unknown_edge
from .._inputs.graphs import TWO_WAY
from .._inputs.limits import eccentricities, require_exact, require_exact_sums
from .._inputs.nodes import Node, unused_prefix
from .._runtime.memory import collector_paused

#: Each of these equals its ``item()`` and has the same hash, so the two are one node of a graph.
_NUMPY_SCALARS = (np.integer, np.floating, np.str_, np.bool_)


def emulator_graph(
    emulator: Emulator,
    terminals: Ints,
    nodes: Sequence[Node],
    attributes: Mapping[Any, list[Any]],
    create_using: Any = None,
) -> nx.Graph:
    """Return the emulator as users get it. ``attributes`` has a value for each arc, by name.

    A vertex below ``len(nodes)`` becomes that node of the graph. Any other was added by the
    construction, and gets a string that is no node of the graph.
    """
    used, arcs, terminals = compacted(emulator.arcs, terminals)
    names = [nodes[vertex] for vertex in used[used < len(nodes)].tolist()]
    added = len(used) - len(names)
    if added:
        prefix = unused_prefix(nodes, "aux")
        names += [f"{prefix}{number}" for number in range(added)]
    facts = {**emulator.facts, "n": len(nodes), "k": len(terminals)}
    return named_graph(arcs, terminals, names, facts, attributes, create_using)


def typed_weights(arcs: Links, is_integral: bool = True) -> list[Any]:
    """Return the weights as Python ints, or else as Python floats."""
    return arcs.weight.astype(np.int64 if is_integral else np.float64).tolist()


def with_exact_weights(arcs: Links, terminals: Ints) -> Links:
    """Raise if an integer distance between terminals is too large to be exact.

    Otherwise return the arcs without any that is so long, since no shortest path takes such an arc.
    An inexact sum can spoil only distances that are past the limit themselves.
    """
    if arcs.weight.sum(dtype=float) < EXACT_LIMIT:
        return arcs
    used, renumbered, terminals = compacted(arcs, terminals)
    directions = [links.adjacency(len(used))[0] for links in (renumbered, renumbered.reversed())]
    is_terminal = mask_of(len(used), terminals)
    for eccentricity in eccentricities(directions, terminals, is_terminal, EXACT_LIMIT - 1):
        require_exact(eccentricity)
    return arcs.select(arcs.weight < EXACT_LIMIT)


def named_graph(
    arcs: Links,
    terminals: Ints,
    names: Sequence[Node],
    facts: Mapping[str, object],
    attributes: Mapping[Any, list[Any]],
    create_using: Any = None,
) -> nx.Graph:
    """Build a graph from distinct arcs, with the terminals as its first nodes.

    If the graph is undirected, each arc becomes an edge, and none may have an opposite.
    """
    H = nx.empty_graph(0, create_using, default=nx.DiGraph, backend="networkx")
    H.graph.update(facts)
    if not H.is_directed():
        H.graph[TWO_WAY] = True
    with collector_paused():
        H.add_nodes_from((names[vertex], {"terminal": True}) for vertex in terminals.tolist())
        H.add_nodes_from((name, {}) for name in names)
        arc_dicts: list[dict[Hashable, Any]] = [{} for _ in range(arcs.size)]
        for name, values in attributes.items():
            for arc_dict, value in zip(arc_dicts, values, strict=True):
                arc_dict[name] = value

        # This is what add_edge does, without its look-ups and checks. Both ends share one dict.
        if H.is_multigraph():
            arc_dicts = [{0: arc_dict} for arc_dict in arc_dicts]
        successors = [H._adj[name] for name in names]
        predecessors = [H._pred[name] for name in names] if H.is_directed() else successors
        rows = zip(arcs.tail.tolist(), arcs.head.tolist(), arc_dicts, strict=True)
        for tail, head, arc_dict in rows:
            successors[tail][names[head]] = arc_dict
            predecessors[head][names[tail]] = arc_dict
    return H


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
    node[used_vertices] = np.fromiter((_plain(nodes[v]) for v in used_vertices.tolist()), object)
    columns = list(node[ends])
    if keys is not None:
        columns.append(list(map(_plain, keys[used_arcs].tolist())))
        for u, v, key in zip(*columns, strict=True):
            if key is UNKNOWN_KEY:
                raise unknown_edge(u, v)
    with collector_paused():
        used_edges = np.fromiter(zip(*columns, strict=True), object, len(used_arcs))
        edges = used_edges.take(index_among_used)
        return [edges[start:stop].tolist() for start, stop in pairwise(paths.start.tolist())]


def _plain(name: Any) -> Any:
    """Put Python's scalars in a node or a key. OSMnx cannot read ``np.int64(7)`` back from text."""
    if type(name) is tuple:
        return tuple(map(_plain, name))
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
