"""Shortest-path lengths, their average, and the dense matrix."""

import math
import numbers
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from .._api.matrix import terminal_distance_matrix
from .._convert.cache import read_cached
from .._convert.nodes import Node
from .._convert.reading import IndexedGraph, is_view
from .._distances.totals import Total
from .._graph.arrays import Array
from .._graph.search import balls, search_order
from .dispatch import serves
from .engine import is_connected, totals, whole
from .objections import Arguments, edge_weights, weighted

Rows = Iterator[tuple[Node, dict[Node, Any]]]


def _odd_cutoff(call: Arguments) -> str | None:
    cutoff = call["cutoff"]
    usable = cutoff is None or (isinstance(cutoff, numbers.Real) and not math.isnan(cutoff))
    return None if usable else "the cutoff is not a number"


def _view_with_cutoff(call: Arguments) -> str | None:
    if is_view(call["G"]) and call["cutoff"] is not None and call["cutoff"] <= 2:
        return "reading a view costs as much as searches this short"
    return None


def _weight_type(G: nx.Graph, weight: Any) -> set[type]:
    return {int} if weight is None else set(map(type, edge_weights(G, weight)))


def _mixed_weights(call: Arguments) -> str | None:
    mixed = len(_weight_type(call["G"], call["weight"])) > 1
    return "the weights mix int and float" if mixed else None


def _rows(G: nx.Graph, radius: float, dtype: type = int) -> Rows:
    """A row's order is that of a search, and building its dict costs more than the search does."""
    if is_view(G) or isinstance(G, nx.PlanarEmbedding):
        IndexedGraph(G)  # a generator cannot decline, so meet any one-way edge now

    def generate() -> Rows:
        indexed = read_cached(G)
        label = np.fromiter(indexed.nodes, object, len(indexed.nodes))
        sources = iter(indexed.nodes)
        for ends, found, distance in balls(indexed.topology.graph, int(max(radius, 0))):
            pairs = zip(label[found].tolist(), distance.astype(dtype).tolist(), strict=True)
            for size, source in zip(np.diff(ends, prepend=0).tolist(), sources, strict=False):
                row = dict(islice(pairs, size))
                row[source] = 0
                yield source, row

    return generate()


def _bounded(G: nx.Graph, cutoff: float | None) -> float:
    return len(G) if cutoff is None else max(min(cutoff, len(G)), 0)


@serves(_odd_cutoff, should_not=[_view_with_cutoff])
def all_pairs_shortest_path_length(G: nx.Graph, cutoff: float | None = None) -> Rows:
    return _rows(G, math.ceil(_bounded(G, cutoff)))


@serves(_odd_cutoff, weighted(), _mixed_weights, should_not=[_view_with_cutoff])
def all_pairs_dijkstra_path_length(
    G: nx.Graph, cutoff: float | None = None, weight: Any = "weight"
) -> Rows:
    dtype = float if float in _weight_type(G, weight) else int
    return _rows(G, math.floor(_bounded(G, cutoff)), dtype)


def _one_source(call: Arguments) -> str | None:
    if call["source"] is None and call["target"] is None:
        return None
    return "a single source or pair is as fast in NetworkX"


def _weighted_paths(call: Arguments) -> str | None:
    if call["weight"] is None:
        return None
    if call["method"] != "dijkstra" or _one_source(call):
        return "weights are checked only for all pairs, by Dijkstra's method"
    return weighted(types=(int,))(call)


@serves(_weighted_paths, should_not=[_one_source])
def shortest_path_length(
    G: nx.Graph,
    source: Node = None,
    target: Node = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    ends = [node for node in (source, target) if node is not None]
    if method not in ("dijkstra", "bellman-ford") or any(node not in G for node in ends):
        # Let NetworkX word its own complaint.
        return nx.shortest_path_length(G, source, target, weight, method, backend="networkx")
    if not ends:
        return _rows(G, len(G))
    indexed = read_cached(G)
    found, distance = search_order(indexed.topology.graph, int(indexed.vertices(G, ends)[0]))
    lengths = dict(zip(indexed.labels(found), distance.tolist(), strict=True))
    if len(ends) == 1:
        return lengths
    if target not in lengths:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return lengths[target]


_AVERAGE_METHODS = (
    "unweighted",
    "dijkstra",
    "bellman-ford",
    "floyd-warshall",
    "floyd-warshall-numpy",
)


@serves(weighted())
def average_shortest_path_length(
    G: nx.Graph, weight: Any = None, method: str | None = None
) -> float:
    if method is not None and method not in _AVERAGE_METHODS:
        raise ValueError(f"method not supported: {method}")
    if len(G) == 1:
        return 0
    if not is_connected(G):
        raise nx.NetworkXError("Graph is not connected.")
    return sum(whole(totals(G, Total.SUM))) / (len(G) * (len(G) - 1))


@serves(weighted())
def floyd_warshall_numpy(
    G: nx.Graph, nodelist: Sequence[Node] | None = None, weight: Any = "weight"
) -> Array:
    if nodelist is not None and not (len(nodelist) == len(G) and set(nodelist) == set(G)):
        return nx.floyd_warshall_numpy(G, nodelist, weight, backend="networkx")  # raises
    return terminal_distance_matrix(G, nodelist)
