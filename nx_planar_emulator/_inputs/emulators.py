"""Reading an emulator that the user holds."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from .._engines.network import Network
from .exceptions import WeightError, type_name, warn
from .graphs import GraphInput, graph_input
from .nodes import Node, node_list
from .weights import edge_data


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
    if "method" not in H.graph and not network.traits.rounds:  # an edge list turns 3 into 3.0
        network.traits = network.traits._replace(is_integral=True)
    return graph, network
