"""Shortest-path lengths, their average, and the dense matrix."""

import math
import numbers
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from .._api.matrix import terminal_distance_matrix
from .._convert.cache import read_cached, watch
from .._convert.nodes import Node
from .._convert.reading import is_view
from .._distances.totals import Total
from .._graph.arrays import Array
from .._graph.search import balls, search_order
from .costs import searches, too_little
from .dispatch import networkx_own, serves
from .engine import is_connected, refuse_one_way_edges, totals, whole
from .objections import Arguments, edge_weights, weighted

Rows = Iterator[tuple[Node, dict[Node, Any]]]


def _odd_cutoff(call: Arguments) -> str | None:
    cutoff = call["cutoff"]
    usable = cutoff is None or (isinstance(cutoff, numbers.Real) and cutoff == cutoff)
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


def _rows(G: nx.Graph, cutoff: float | None, weight: Any, is_dijkstra: bool) -> Rows:
    """Like NetworkX's generators, this one reads nothing before its first row, and sees changes."""
    refuse_one_way_edges(G)

    def generate() -> Rows:
        has_changed, sources = watch(G), iter(G)
        if not (weighted()(call := {"G": G, "weight": weight}) or _mixed_weights(call)):
            radius = len(G) if cutoff is None else max(min(cutoff, len(G)), 0)
            dtype = float if float in _weight_type(G, weight) else int
            for row in _searched(G, (math.floor if is_dijkstra else math.ceil)(radius), dtype):
                yield next(sources), row
                if has_changed():
                    break
        for source in sources:  # reading the graph anew for each row would be slower
            if is_dijkstra:
                yield source, nx.single_source_dijkstra_path_length(G, source, cutoff, weight)
            else:
                yield source, nx.single_source_shortest_path_length(G, source, cutoff)

    return generate()


def _searched(G: nx.Graph, radius: int, dtype: type) -> Iterator[dict[Node, Any]]:
    """A row's order is that of a search, and building its dict costs more than the search does."""
    indexed, nodes = read_cached(G), list(G)
    label, sources = np.fromiter(indexed.nodes, object, len(indexed.nodes)), iter(nodes)
    for ends, found, distance in balls(indexed.topology.graph, indexed.vertices(G, nodes), radius):
        pairs = zip(label[found].tolist(), distance.astype(dtype).tolist(), strict=True)
        for size, source in zip(np.diff(ends, prepend=0).tolist(), sources, strict=False):
            row = dict(islice(pairs, size))
            row[source] = 0
            yield row


@serves(_odd_cutoff, should_not=[searches(saved=0.5), _view_with_cutoff])
def all_pairs_shortest_path_length(G: nx.Graph, cutoff: float | None = None) -> Rows:
    return _rows(G, cutoff, None, is_dijkstra=False)


@serves(
    _odd_cutoff, weighted(), _mixed_weights, should_not=[searches(saved=0.5), _view_with_cutoff]
)
def all_pairs_dijkstra_path_length(
    G: nx.Graph, cutoff: float | None = None, weight: Any = "weight"
) -> Rows:
    return _rows(G, cutoff, weight, is_dijkstra=True)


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


@serves(_weighted_paths, should_not=[_one_source, searches(saved=0.5)])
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
        return networkx_own("shortest_path_length")(G, source, target, weight, method)
    if not ends:
        return _rows(G, None, weight, is_dijkstra=weight is not None)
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


@serves(weighted(), should_not=[searches()])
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


@serves(weighted(), should_not=[lambda call: too_little(call["G"], len(call["G"]) ** 3 / 50)])
def floyd_warshall_numpy(
    G: nx.Graph, nodelist: Sequence[Node] | None = None, weight: Any = "weight"
) -> Array:
    if nodelist is not None and not (len(nodelist) == len(G) and set(nodelist) == set(G)):
        return networkx_own("floyd_warshall_numpy")(G, nodelist, weight)  # raises
    return terminal_distance_matrix(G, nodelist)
