"""Recognizing an emulator, and refusing the questions that it cannot answer."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from .exceptions import WeightError, type_name
from .networkx_graphs.dicts import edge_data
from .nodes import Node, node_list

#: The graph attribute of an emulator that was built undirected.
TWO_WAY = "two_way"


def is_emulator(G: Any) -> bool:
    """Tell from its graph attributes whether ``G`` is an emulator that this package has built."""
    if not isinstance(G, nx.Graph) or not isinstance(G.graph.get("method"), str):
        return False
    return G.graph["method"] == "monge" or G.graph.keys() >= {"n", "k", "planar"}


def require_unspoiled(H: nx.Graph) -> None:
    """Refuse an undirected emulator, unless it is known to have been built so."""
    if not H.is_directed() and TWO_WAY not in H.graph:
        raise nx.NetworkXError(
            "This emulator is undirected, but its arcs may hold in one direction only. Use it as "
            "it was built, or build it with create_using=nx.Graph. If it was built so, and a file "
            f"has lost its graph attributes, set H.graph[{TWO_WAY!r}] = True."
        )


def inner_nodes(G: Any) -> set[Node] | None:
    """Return the nodes of an emulator that are no terminals, or None for any other graph.

    An emulator without marks has no such nodes, since a file format may have lost the marks.
    """
    if not is_emulator(G):
        return None
    inner = {node for node, is_terminal in G.nodes(data="terminal") if not is_terminal}
    return inner if len(inner) < len(G) else set()


def emulator_weight(H: nx.Graph, weight: Any) -> Any:
    """Return the weight to read from an emulator. By default that is its own lengths."""
    if weight is None:
        return "weight"
    if _names_other_lengths(H, weight):
        raise WeightError(
            f"G is an emulator, and {weight!r} is not the weight that it was built for. It lacks "
            f"the routes that are shortest by {weight!r}; for those, use the original graph. To "
            f"add up {weight!r} along the routes that it keeps, build "
            f"DistanceOracle(G, carry=[{weight!r}]), and pass sum_of={weight!r}."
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
        f"The graph is an emulator, and {node!r} is not one of its terminals. The distances of "
        "such a node can be longer than in the original graph. Ask only for the nodes with "
        "terminal=True, or use the original graph."
    )


def emulator_terminals(H: nx.Graph, terminals: Iterable[Node] | None) -> list[Node]:
    """List the chosen terminals once each, as H's own objects. None means all of them.

    A file format may have lost the marks. Any node of ``H`` may then be chosen.
    """
    if not isinstance(H, nx.Graph):
        raise TypeError(f"H must be a NetworkX graph, not {type_name(H)}.")
    require_unspoiled(H)
    marked = [node for node, is_terminal in H.nodes(data="terminal") if is_terminal]
    if terminals is None:
        if len(H) and not marked:
            raise nx.NetworkXError("No node of H has terminal=True; pass the terminals.")
        return marked
    node_of_h = {node: node for node in marked or H}
    chosen = node_list(H, terminals, name="H")
    for node in chosen:
        if node not in node_of_h:
            raise nx.NodeNotFound(f"{node!r} is no terminal of H, so its distances are not kept.")
    return [node_of_h[node] for node in dict.fromkeys(chosen)]


def require_numeric_weights(H: nx.Graph) -> None:
    """Refuse an emulator whose weights a file has lost, or has turned into strings."""
    if not all("weight" in data for data in edge_data(H)):
        arc = next((u, v) for u, v, data in H.edges(data=True) if "weight" not in data)
        raise WeightError(f"Arc {arc!r} of H has no weight, so H is no emulator.")
    if any(isinstance(data["weight"], str) for data in edge_data(H)):
        u, v, text = next(arc for arc in H.edges(data="weight") if isinstance(arc[2], str))
        raise WeightError(
            f"Edge {(u, v)!r} has weight {text!r} in H, which is a string. Convert the weights of "
            "H to numbers. With OSMnx, pass edge_dtypes={'weight': float} to load_graphml."
        )
