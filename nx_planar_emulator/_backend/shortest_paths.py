"""Shortest-path lengths, their average, and the dense matrix."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from .._engines.hierarchy.queries.row_totals import Total
from .._graph.arrays import Array, indices
from .._inputs.exceptions import WeightError
from .._inputs.networkx_graphs.cache import watch
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.entries import make_output
from .._results.filling import fill_matrix
from .._solvers.costs import Job
from .._solvers.matrix.preparation import make_matrix
from .cutoffs import dijkstra_radius, hop_radius
from .dispatch import Arguments, networkx_own, serves
from .searches import single_source_dijkstra_path_length, slow_search
from .served_graph import Row, ServedGraph, is_connected
from .single_pairs import bellman_ford, dijkstra_path_length, shortest_path, slow_pair
from .work_estimates import small_searches, too_little_work_for_now

Rows = Iterator[tuple[Node, Row]]

#: The values of ``method`` that NetworkX's ``shortest_path_length`` accepts.
_METHODS = ("dijkstra", "bellman-ford")
#: The values of ``method`` that NetworkX's ``average_shortest_path_length`` accepts.
_AVERAGE_METHODS = (None, "unweighted", *_METHODS, "floyd-warshall", "floyd-warshall-numpy")

# Making the dicts of distances takes us half as long as NetworkX's searches take.
_few_rows = small_searches(saved=0.5)


@serves(should_not=[_few_rows])
def all_pairs_shortest_path_length(G: nx.Graph, cutoff: float | None = None) -> Rows:
    def our_rows() -> Iterator[Row]:
        return ServedGraph(G).rows(list(G), hop_radius(cutoff, len(G)))

    our_rows()  # raises any reason to decline now; inside the generator it would be too late
    networkx_row = partial(nx.single_source_shortest_path_length, G, cutoff=cutoff)
    return _rows_that_follow_changes(G, our_rows, networkx_row)


@serves(should_not=[_few_rows])
def all_pairs_dijkstra_path_length(
    G: nx.Graph, cutoff: float | None = None, weight: Any = "weight"
) -> Rows:
    def our_rows() -> Iterator[Row]:
        served = ServedGraph(G, weight)
        return served.rows(list(G), dijkstra_radius(cutoff, served))

    our_rows()  # as above
    networkx_row = partial(nx.single_source_dijkstra_path_length, G, cutoff=cutoff, weight=weight)
    return _rows_that_follow_changes(G, our_rows, networkx_row)


def _rows_that_follow_changes(
    G: nx.Graph, our_rows: Callable[[], Iterator[Row]], networkx_row: Callable[[Node], Row]
) -> Rows:
    """Yield each node with its row. Like NetworkX's generators, this one sees changes to ``G``.

    The graph is read when the first row is asked for. If a method changes it later, NetworkX
    searches the remaining rows, since reading the graph anew for each of them would be slower.
    """
    has_changed = watch(G)
    sources = iter(G)
    with suppress(WeightError):  # since the call, a weight may have become one that we decline
        for row in our_rows():
            yield next(sources), row
            if has_changed():
                break
    for source in sources:
        yield source, networkx_row(source)


def _few_lengths(call: Arguments) -> str | None:
    if call["source"] is None and call["target"] is None:
        return _few_rows(call)
    is_pair = call["source"] is not None and call["target"] is not None
    return slow_pair(call) if is_pair else slow_search(call)


@serves(bellman_ford, should_not=[_few_lengths])
def shortest_path_length(
    G: nx.Graph,
    source: Node = None,
    target: Node = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    has_unknown_node = any(node is not None and node not in G for node in (source, target))
    if method not in _METHODS or has_unknown_node:
        return networkx_own("shortest_path_length")(G, source, target, weight, method)  # raises
    if source is None and target is None:
        if weight is None:
            return all_pairs_shortest_path_length(G)
        return all_pairs_dijkstra_path_length(G, weight=weight)
    if source is not None and target is not None:
        if weight is None:
            return len(shortest_path(G, source, target)) - 1
        return dijkstra_path_length(G, source, target, weight)
    if source is None:
        G = G.reverse(copy=False) if G.is_directed() else G
        source = target
    if weight is None:
        return next(ServedGraph(G).rows([source]))
    return single_source_dijkstra_path_length(G, source, weight=weight)


@serves(should_not=[small_searches()])
def average_shortest_path_length(G: nx.Graph, weight: Any = None, method: str | None = None) -> Any:
    if method not in _AVERAGE_METHODS or len(G) == 1 or not is_connected(G):
        return networkx_own("average_shortest_path_length")(G, weight, method)  # needs no distance
    served = ServedGraph(G, None if method == "unweighted" else weight)
    total = served.sum(served.totals(Total.SUM).values)
    return served.quotient_type(total / (len(G) * (len(G) - 1)))


def _small_dense_matrix(call: Arguments) -> str | None:
    # NetworkX's Floyd-Warshall runs in NumPy, and takes about a nanosecond for each addition.
    return too_little_work_for_now(call["G"], len(call["G"]) ** 3)


@serves(should_not=[_small_dense_matrix])
def floyd_warshall_numpy(
    G: nx.Graph, nodelist: Sequence[Node] | None = None, weight: Any = "weight"
) -> Array:
    if nodelist is not None and not (len(nodelist) == len(G) and set(nodelist) == set(G)):
        return networkx_own("floyd_warshall_numpy")(G, nodelist, weight)  # raises
    result, entries = make_output((len(G), len(G)), np.float64, None, None)
    served = ServedGraph(G, weight)
    terminals = served.graph.vertices(list(G if nodelist is None else nodelist))
    all_terminals = indices(len(G))
    with make_workers(None) as workers:
        matrix = make_matrix(served.network, Job(terminals, len(G)), "auto", workers)
        fill_matrix(result, matrix, all_terminals, all_terminals, entries, workers)
    return result
