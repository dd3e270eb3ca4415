"""Building the NetworkX form of an emulator."""

from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from .._constructions.emulators import Emulator
from .._plane.graph import Ints
from .._plane.weighted import Links, compacted
from .arguments import Node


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
