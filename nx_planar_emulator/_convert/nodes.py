"""Reading the user's collections of nodes."""

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

Node: TypeAlias = Hashable


def node_list(G: nx.Graph, nodes: Any, role: str = "terminal", name: str = "G") -> list[Node]:
    """List a collection of nodes, repeats included, and make sure that all are in ``G``."""
    hint = f" {role}s must be a collection of nodes; for this one alone, pass [{{!r}}]."
    if isinstance(nodes, np.ndarray) and nodes.ndim:
        listed = list(map(tuple, nodes.tolist())) if nodes.ndim == 2 else nodes.tolist()
    elif isinstance(nodes, Iterable) and not isinstance(nodes, np.ndarray):
        listed = list(nodes)
    else:
        raise nx.NodeNotFound(f"{nodes!r} is a single value, but" + hint.format(nodes))
    for node in listed:
        if node not in G:
            message = f"{role.capitalize()} {node!r} is not in {name}."
            if isinstance(nodes, str | bytes) or nodes in G:
                message += " Note that" + hint.format(nodes)
            raise nx.NodeNotFound(message)
    return listed
