"""Reading a number for each node, such as the people who live there."""

import copy
import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.reportviews import NodeDataView

from .._graph.arrays import Floats
from .conversion import as_lengths
from .exceptions import WeightError, type_name
from .nodes import Node, RowNumbers
from .tables.table_graph import TableGraph


def read_node_weights(G: Any, weights: Any, nodes: Sequence[Node], argument: str) -> Floats:
    """Return the weight of each of these nodes of ``G``, which is 1 if ``weights`` is None.

    ``argument`` is the name under which the user has passed ``weights``.

    >>> read_node_weights(nx.path_graph(3), {0: 5, 1: 0, 2: 0.5}, [2, 0], "source_weight")
    array([0.5, 5. ])
    """
    if weights is None:
        return np.ones(len(nodes))
    by_node = _as_mapping(G, weights, argument)
    values = []
    for node in nodes:
        try:
            values.append(by_node[node])
        except KeyError:
            name = f"attribute {weights!r}" if isinstance(weights, Hashable) else "entry"
            raise WeightError(
                f"Node {node!r} has no {name} for {argument}. Every node needs a number, so give 0 "
                f"to those that should not count.{_how_to_fill_in(G, weights)}"
            ) from None
    floats = _as_weights(values)
    if floats is not None:
        return floats
    pairs = zip(nodes, values, strict=True)
    node, value = next(pair for pair in pairs if _as_weights([pair[1]]) is None)
    advice = " Convert strings to numbers." if isinstance(value, str | bytes) else ""
    raise WeightError(
        f"Node {node!r} has the {argument} {value!r}, but that must be a finite number of at "
        f"least 0.{advice}"
    )


def _how_to_fill_in(G: Any, weights: Any) -> str:
    """Return advice for a Series that lacks some nodes, with a space before it."""
    if not hasattr(weights, "reindex"):
        return ""
    is_graph = isinstance(G, nx.Graph | TableGraph)
    members = G if is_graph else RowNumbers(G.shape[0])
    for label in weights.index.tolist():
        if label not in members:  # reindexing would drop its number in silence
            return f" The Series is matched by its labels, but {label!r} is no node of G."
    nodes = "list(G)" if is_graph else "range(G.shape[0])"
    return f" For a pandas Series, pass series.reindex({nodes}, fill_value=0)."


def _as_weights(values: list[Any]) -> Floats | None:
    """Convert the values to floats, or return None if one of them is no weight."""
    numbers = as_lengths(values)
    if numbers is None or not np.all((numbers.values >= 0) & (numbers.values < math.inf)):
        return None
    return numbers.values


def _as_mapping(G: Any, weights: Any, argument: str) -> Mapping[Any, Any]:
    """Turn each form that ``weights`` can take into a mapping from nodes to unchecked values."""
    if isinstance(weights, defaultdict):
        return copy.copy(weights)  # a look-up would add to the user's own
    if isinstance(weights, Mapping):
        return weights
    if isinstance(weights, NodeDataView):
        return dict(weights)
    if hasattr(weights, "items") and getattr(weights, "ndim", None) == 1:
        return _series_as_dict(weights, argument)

    if isinstance(G, TableGraph):
        raise WeightError(
            f"G is a TableGraph, which has no node attributes. So {argument} must map the nodes to "
            "numbers. For numbers in the order of G.nodes, pass dict(zip(G, numbers))."
        )
    if not isinstance(G, nx.Graph):
        rows = G.shape[0]
        is_vector = isinstance(weights, list | tuple) or getattr(weights, "ndim", None) == 1
        if is_vector and len(weights) == rows:
            return dict(enumerate(weights))
        raise WeightError(
            f"G is a sparse array, which has no node attributes. So {argument} must list "
            f"{rows:,} numbers, one for each row, or map the rows to numbers."
        )
    if isinstance(weights, Hashable) and not (callable(weights) or hasattr(weights, "__next__")):
        return {node: data[weights] for node, data in G.nodes(data=True) if weights in data}
    raise TypeError(
        f"{argument} must name a node attribute or map nodes to numbers, but it is a "
        f"{type_name(weights)}. For numbers in the order of G's nodes, pass dict(zip(G, numbers))."
    )


def _series_as_dict(series: Any, argument: str) -> dict[Node, Any]:
    """Read a pandas Series by its index, in which a node might occur twice."""
    by_node = {}
    for node, value in series.items():
        if node in by_node:
            raise WeightError(
                f"Node {node!r} occurs more than once in the index of {argument}. To add up its "
                "values, pass series.groupby(series.index).sum()."
            )
        by_node[node] = value
    return by_node
