"""From the array form of an emulator to its NetworkX graph."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.methods import Emulator
from .._graph.arrays import Ints, mask_of
from .._graph.tolerances import EXACT_LIMIT
from .._graph.weighted import Links, compacted
from .._inputs.emulators import TWO_WAY
from .._inputs.limits import require_exact
from .._inputs.nodes import Node, unused_prefix
from .._inputs.overflow import eccentricities
from .._runtime.memory import collector_paused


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
