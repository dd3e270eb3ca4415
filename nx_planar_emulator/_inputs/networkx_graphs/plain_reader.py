"""Reading any NetworkX graph in plain Python: a view, nodes of any class, or a weight function."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from operator import methodcaller
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from ..._graph.arrays import Floats, ints
from ..conversion import Lengths, as_float, as_lengths, why_no_number
from ..edge_table import EdgeTable
from ..edges import Edge
from ..exceptions import WeightError
from ..nodes import Node

_MISSING = object()


def is_view(G: nx.Graph) -> bool:
    """Tell whether ``G`` shows another graph, as a subgraph view does."""
    under = getattr(G, "_graph", None)
    return isinstance(under, nx.Graph) and under is not G and nx.is_frozen(G)


def base_graph(G: nx.Graph) -> nx.Graph:
    """Return the graph under all views."""
    while is_view(G):
        G = G._graph
    return G


def count_neighbors(G: nx.Graph) -> int:
    """Count the neighbours of all nodes, without reading any."""
    return sum(map(len, G._adj.values()))


def edge_data(G: nx.Graph) -> Iterator[Any]:
    """Yield the attributes of every edge, from each end that lists it."""
    found = iter(G._adj.values())
    for _ in range(2 if G.is_multigraph() else 1):
        found = chain.from_iterable(map(methodcaller("values"), found))
    return found


def weight_function(G: nx.Graph, weight: Any) -> Callable[[Any], Any]:
    """Return a function from ``G[u][v]`` to the length that NetworkX takes for it.

    ``weight`` is the name of an attribute. The length keeps its type, and is not checked.
    """
    if G.is_multigraph():
        return lambda keyed: min([data.get(weight, 1) for data in keyed.values()])
    return lambda data: data.get(weight, 1)


def read_plainly(
    G: nx.Graph,
    index: Mapping[Node, int],
    names: Sequence[Hashable],
    by_key: bool,
    record: str | None = None,
) -> EdgeTable:
    """Return the passages in the order of ``G._adj``. An attribute that is missing becomes NaN.

    Unless a multigraph is read ``by_key``, the edges between two nodes count as one. The values of
    the attribute ``record`` are listed as they are.
    """
    nodes = []
    ends = [0]
    neighbors = []
    keys = []
    attributes = []
    for node, adjacent in G._adj.items():
        if by_key:
            for neighbor, parallel_edges in adjacent.items():
                for key, data in parallel_edges.items():
                    neighbors.append(neighbor)
                    keys.append(key)
                    attributes.append(data)
        elif names:
            for neighbor, data in adjacent.items():
                neighbors.append(neighbor)
                attributes.append(data)
        else:
            neighbors.extend(iter(adjacent))  # without ``iter``, a slow view is counted first
        nodes.append(node)
        ends.append(len(neighbors))
    if len(nodes) != len(index):
        raise RuntimeError("G changed while it was being read.")
    tail = ints([index[node] for node in nodes]).repeat(np.diff(ends))
    head = ints([index[node] for node in neighbors])

    columns = {}
    types: set[type] = set()
    for name in names:
        values = [data.get(name, _MISSING) for data in attributes]
        present = [value for value in values if value is not _MISSING]
        columns[name] = _as_numbers(present) or _refuse(G, name, values, by_key)
        types.update(map(type, present))
        if len(present) < len(values):
            floats = np.full(len(values), np.nan)
            floats[[value is not _MISSING for value in values]] = columns[name].values
            columns[name] = columns[name]._replace(values=floats)
    key_array = np.fromiter(keys, object, len(keys)) if by_key else None
    records = [data[record] for data in attributes if record in data] if record else []
    return EdgeTable(tail, head, key_array, columns, frozenset(types), records)


def call_weight_function(G: nx.Graph, weight: Callable[..., Any]) -> Lengths:
    """Return one length for each neighbour of each node. A hidden edge gets an infinite one."""
    results = [weight(u, v, data) for u, adjacent in G._adj.items() for v, data in adjacent.items()]
    values = [math.inf if result is None else result for result in results]
    return _as_numbers(values) or _refuse(G, "weight", values, by_key=False)


def lengths_alone(G: nx.Graph, weight: Any, u: Node, v: Node, together: float) -> Floats:
    """Return the length that a weight function gives each edge from ``u`` to ``v`` alone, or NaN.

    Their length ``together`` must be the least of those. So an edge gets NaN if its result is
    smaller, or if the function fails on it. All get NaN if none has the length ``together``.
    """
    parallel_edges = G._adj[u][v]
    lengths = np.full(len(parallel_edges), np.nan)
    for index, (key, data) in enumerate(parallel_edges.items()):
        with suppress(LookupError, TypeError, ValueError):  # the function may expect other keys
            result = weight(u, v, {key: data})
            lengths[index] = math.inf if result is None else as_float(result)
    lengths[lengths < together] = np.nan
    if together not in lengths:
        lengths[:] = np.nan
    return lengths


def passage_names(G: nx.Graph, by_key: bool) -> list[Edge]:
    """Return each passage of `read_plainly` as an edge, for an error."""
    pairs = [(u, v) for u, adjacent in G._adj.items() for v in adjacent]
    return [(u, v, key) for u, v in pairs for key in G._adj[u][v]] if by_key else pairs


def _as_numbers(values: list[Any]) -> Lengths | None:
    numbers = as_lengths(values)
    return None if numbers is None or np.isnan(numbers.values).any() else numbers


def _refuse(G: nx.Graph, name: Hashable, values: list[Any], by_key: bool) -> NoReturn:
    """Raise the error for the first value that is no number."""
    named = zip(passage_names(G, by_key), values, strict=True)
    edge, value = next((e, v) for e, v in named if v is not _MISSING and math.isnan(as_float(v)))
    raise WeightError(f"Edge {edge!r} has {name} {value!r}, {why_no_number(value, name)}")
