"""Between the array form of an emulator and its `networkx.DiGraph`."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.choice import Emulator
from .._graph.arrays import Ints, ints
from .._graph.weighted import MAX_WEIGHT, Links, compacted
from .exceptions import type_name, warn
from .nodes import Node, node_list


def emulator_digraph(emulator: Emulator, terminals: Ints, nodes: list[Node]) -> nx.DiGraph:
    """Label the vertices below ``len(nodes)`` from ``nodes``, and the rest with fresh strings."""
    used, arcs, terminals = compacted(emulator.arcs, terminals)
    labels = [nodes[vertex] for vertex in used[used < len(nodes)].tolist()]
    if added := len(used) - len(labels):
        prefix = _unused_prefix(nodes)
        labels += [f"{prefix}{number}" for number in range(added)]
    facts = {**emulator.facts, "n": len(nodes), "k": len(terminals)}
    return labelled_digraph(arcs, terminals, labels, facts)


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


def _unused_prefix(nodes: list[Node]) -> str:
    prefix, taken = "aux", [node for node in nodes if isinstance(node, str)]
    while taken := [label for label in taken if label.startswith(prefix)]:
        prefix += "_"
    return prefix


def warn_if_emulator(G: nx.Graph) -> None:
    """An emulator's hop counts mean nothing."""
    facts = G.graph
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


def read_arcs(H: nx.DiGraph) -> tuple[Links, dict[Node, int]]:
    index = {node: vertex for vertex, node in enumerate(H)}
    tails, heads, weights = [], [], []
    for u, v, weight in H.edges(data="weight"):
        if not _is_weight(weight):
            raise nx.NetworkXError(
                f"Arc {(u, v)!r} has weight {weight!r}, not an integer from 0 to {MAX_WEIGHT:,}."
            )
        tails.append(index[u])
        heads.append(index[v])
        weights.append(weight)
    return Links(ints(tails), ints(heads), ints(weights)), index


def _is_weight(value: Any) -> bool:
    is_number = type(value) is int or isinstance(value, numbers.Real)
    return is_number and 0 <= value <= MAX_WEIGHT and value % 1 == 0
