"""Recognizing an emulator, and refusing the questions that it cannot answer."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from .exceptions import WeightError, type_name
from .networkx_graphs.plain_reader import edge_data
from .nodes import Node

#: The graph attribute of an emulator that was built undirected.
TWO_WAY = "two_way"


def is_emulator(G: Any) -> bool:
    """Tell from its graph attributes whether ``G`` is an emulator that this package has built."""
    if not isinstance(G, nx.Graph) or not isinstance(G.graph.get("method"), str):
        return False
    return G.graph["method"] == "monge" or G.graph.keys() >= {"n", "k", "planar"}


def require_unspoiled(H: nx.Graph) -> None:
    """Refuse an undirected emulator, unless it is known to have been built so."""
    if not isinstance(H, nx.Graph):
        raise TypeError(f"H must be a NetworkX graph, not {type_name(H)}.")
    if not H.is_directed() and TWO_WAY not in H.graph:
        raise nx.NetworkXError(
            "This emulator is undirected, but its arcs may hold in one direction only. Use it as "
            "it was built, or build it with create_using=nx.Graph. If it was built so, and a file "
            f"has lost its graph attributes, set H.graph[{TWO_WAY!r}] = True."
        )


def inner_nodes(G: nx.Graph) -> set[Node]:
    """Return an emulator's nodes that are no terminals, or none if a file has lost the marks."""
    inner = {node for node, is_terminal in G.nodes(data="terminal") if not is_terminal}
    return inner if len(inner) < len(G) else set()


def emulator_weight(H: nx.Graph, weight: Any) -> Any:
    """Return the weight to read from an emulator. By default that is its own lengths."""
    if weight is None:
        return "weight"
    if _names_other_lengths(H, weight):
        raise WeightError(
            f"G is an emulator, and lacks the routes that are shortest by {weight!r}. For those, "
            "use the original graph."
        )
    return weight


def _names_other_lengths(H: nx.Graph, weight: Any) -> bool:
    """Tell whether ``weight`` names an attribute that differs from an emulator's own lengths."""
    if callable(weight) or weight == "weight":
        return False
    try:
        # A file format may have turned the emulator's own lengths into strings.
        return any(float(data[weight]) != float(data["weight"]) for data in edge_data(H))
    except (KeyError, TypeError, ValueError, OverflowError):
        return False  # a missing or bad weight gets its own message when it is read


def keep_marks_of(terminals: Iterable[Node], subgraph: nx.Graph) -> None:
    """Unmark all other terminals in a new subgraph of an emulator, which lacks their distances."""
    kept = set(terminals)
    for node, attributes in subgraph.nodes(data=True):
        if node not in kept:
            attributes.pop("terminal", None)
    if "k" in subgraph.graph:
        subgraph.graph["k"] = len(kept)


def inner_node_error(node: Node) -> nx.NodeNotFound:
    """Make the error for a question about a node of an emulator that is no terminal."""
    return nx.NodeNotFound(
        f"The graph is an emulator, and {node!r} is not one of its terminals, so its distances are "
        "not kept. Ask only for the nodes with terminal=True."
    )
