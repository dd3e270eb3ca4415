"""Between the array form of an emulator and its `networkx.DiGraph`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._distances.network import EXACT_LIMIT, Network
from .._emulators.choice import Emulator
from .._graph.arrays import Ints
from .._graph.dijkstra import Dijkstra
from .._graph.weighted import Links, compacted
from .exceptions import WeightError, type_name, warn
from .inputs import GraphInput, graph_input
from .nodes import Node, node_list
from .weights import edge_data, require_all_exact


def emulator_digraph(
    emulator: Emulator, terminals: Ints, nodes: Sequence[Node], is_integral: bool = True
) -> nx.DiGraph:
    """Label the vertices below ``len(nodes)`` from ``nodes``, and the rest with fresh strings."""
    used, arcs, terminals = compacted(emulator.arcs, terminals)
    if is_integral:
        _require_exact(arcs, len(used), terminals)
        arcs = arcs.select(arcs.weight < EXACT_LIMIT)  # no shortest path takes the others
    arcs = arcs._replace(weight=arcs.weight.astype(np.int64 if is_integral else np.float64))
    labels = [nodes[vertex] for vertex in used[used < len(nodes)].tolist()]
    if added := len(used) - len(labels):
        prefix = _unused_prefix(nodes)
        labels += [f"{prefix}{number}" for number in range(added)]
    facts = {**emulator.facts, "n": len(nodes), "k": len(terminals)}
    return labelled_digraph(arcs, terminals, labels, facts)


def _require_exact(arcs: Links, n: int, terminals: Ints) -> None:
    """An inexact sum can spoil only distances that are past the limit themselves."""
    if arcs.weight.sum(dtype=float) >= EXACT_LIMIT:
        dijkstra = Dijkstra(arcs.digraph(n)[0])
        for source in terminals[:, None]:
            require_all_exact(dijkstra.table(source, terminals))


def labelled_digraph(
    arcs: Links, terminals: Ints, labels: Sequence[Node], facts: Mapping[str, object]
) -> nx.DiGraph:
    """Build a digraph from distinct arcs. The terminals are its first nodes."""
    H = nx.DiGraph()
    H.graph.update(facts)
    H.add_nodes_from((labels[vertex], {"terminal": True}) for vertex in terminals.tolist())
    H.add_nodes_from((label, {}) for label in labels)
    successors, predecessors = ([rows[label] for label in labels] for rows in (H._succ, H._pred))
    # This is what add_edge does, less its look-ups and checks.
    for tail, head, weight in zip(*map(np.ndarray.tolist, arcs), strict=True):
        successors[tail][labels[head]] = predecessors[head][labels[tail]] = {"weight": weight}
    return H


def _unused_prefix(nodes: Sequence[Node]) -> str:
    prefix, taken = "aux", [node for node in nodes if isinstance(node, str)]
    while taken := [label for label in taken if label.startswith(prefix)]:
        prefix += "_"
    return prefix


def warn_if_emulator(G: Any, weight: Any) -> None:
    """An emulator's hop counts mean nothing."""
    facts = G.graph if isinstance(G, nx.Graph) and weight is None else {}
    if isinstance(facts.get("method"), str) and (
        facts["method"] == "monge" or facts.keys() >= {"n", "k", "planar"}
    ):
        warn(
            "G is an emulator, but its weights are ignored here: the result counts its arcs. "
            "For its distances, call emulator_apsp on it."
        )


def emulator_terminals(H: nx.DiGraph, terminals: Iterable[Node] | None) -> list[Node]:
    """List the chosen terminals once each. A file format may have lost the marks on them."""
    if not isinstance(H, nx.Graph):
        raise TypeError(f"H must be a NetworkX graph, not {type_name(H)}.")
    if not H.is_directed():
        raise nx.NetworkXError(
            "H is undirected, but an emulator's arcs hold in one direction only."
        )
    marked = {node: node for node, mark in H.nodes(data="terminal") if mark}
    if terminals is None:
        if len(H) and not marked:
            raise nx.NetworkXError("No node of H has terminal=True; pass the terminals.")
        return list(marked)
    own = marked or {node: node for node in H}
    nodes = node_list(H, terminals, name="H")
    for node in nodes:
        if node not in own:
            raise nx.NodeNotFound(f"{node!r} is no terminal of H, so its distances are not kept.")
    return [own[node] for node in dict.fromkeys(nodes)]


def read_emulator(H: nx.DiGraph) -> tuple[GraphInput, Network]:
    if not all("weight" in data for data in edge_data(H)):
        arc = next((u, v) for u, v, data in H.edges(data=True) if "weight" not in data)
        raise WeightError(f"Arc {arc!r} of H has no weight, so H is no emulator.")
    graph = graph_input(H, "weight")
    network = graph.network()
    if "method" not in H.graph and not network.measure.rounds:  # an edge list turns 3 into 3.0
        network.measure = network.measure._replace(is_integral=True)
    return graph, network
