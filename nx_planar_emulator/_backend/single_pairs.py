"""Paths and lengths for one pair of nodes, from an oracle in the graph's cache if there may be one.

An oracle answers a pair far sooner than a search does, but it takes a while to build, and it holds
weights. So one is built only under the setting ``cache_weights``. NetworkX answers the first pairs,
and we count its work. The oracle is built once that work has cost about as much as building would.
Without the setting, each pair gets a search of ``searches.py``.

The user may have edited the graph without clearing its cache. Each of the oracle's paths is
therefore checked against the graph. If they disagree, the oracle is dropped and the count restarts.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._inputs.networkx_graphs.cache import forget, weight_store
from .._inputs.networkx_graphs.dicts import weight_function
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._solvers.oracle.oracles import Oracle, make_oracle
from .dispatch import networkx_own, serves
from .head_start import slow_search
from .networkx_internals import caching_period, wants_cached_weights
from .objections import Arguments, odd_weight
from .searches import searched_from_both_ends, searched_length, single_source_dijkstra
from .served_graph import ServedGraph, path_length
from .work_estimates import BFS_VISIT, DIJKSTRA_VISIT, current_start_up_cost, graph_size

#: The nanoseconds that building an oracle takes, for each unit of a graph's size.
ORACLE_BUILDING = 300
#: NetworkX always answers this many single pairs first, and all pairs on fewer nodes than this.
FIRST_PAIRS = 3
FEWEST_ORACLE_NODES = 100
#: To confirm that a pair still has no path, at most this many nodes are searched from either end.
DEAD_END_NODES = 64


class _Built(NamedTuple):
    served: ServedGraph  # the graph as it was read
    oracle: Oracle


class _Path(NamedTuple):
    nodes: list[Node]
    weights: list[Any]  # G's own objects, one for each edge


@dataclass
class _History:
    """What is kept in a graph's cache for one weight."""

    pairs: int = 0  # how many NetworkX has answered
    spent: float = 0  # the nanoseconds that those are estimated to have taken
    size: int | None = None  # the graph's nodes and neighbours, once they have been counted
    built: _Built | None = None
    refusal: str | None = None  # why no oracle can be built for this weight


def _history(G: nx.Graph, weight: Any) -> _History | None:
    """Return the history for this weight, or None if weights may not be kept for ``G``."""
    store = weight_store(G, caching_period())
    if store is None:
        return None
    return store.get(weight) or store.setdefault(weight, _History())


def is_pair(call: Arguments) -> bool:
    return call["source"] is not None and call["target"] is not None


def _can_keep_oracle(G: nx.Graph, weight: Any) -> bool:
    history = _history(G, weight)
    return history is not None and history.refusal is None


def slow_pair(call: Arguments) -> str | None:
    """Object to a pair that neither an oracle nor the kernel's search can speed up."""
    reason = slow_search(call)
    if reason and wants_cached_weights() and not odd_weight(call):
        G = call["G"]
        if _can_keep_oracle(G, call["weight"]) and len(G) >= FEWEST_ORACLE_NODES:
            return None
    return reason


def bellman_ford(call: Arguments) -> str | None:
    """Object to Bellman-Ford. Without a weight, NetworkX ignores the method."""
    if call["weight"] is not None and call["method"] == "bellman-ford":
        return "the method is not Dijkstra's"
    return None


def _not_a_pair(call: Arguments) -> str | None:
    return None if is_pair(call) else "only a single pair is served"


@serves(should_not=[_not_a_pair, slow_pair, bellman_ford])
def shortest_path(
    G: nx.Graph,
    source: Node = None,
    target: Node = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    if method != "dijkstra" or source is None or target is None:
        return networkx_own("shortest_path")(G, source, target, weight, method)
    if not _can_keep_oracle(G, weight):
        if weight is None:
            return networkx_own("shortest_path")(G, source, target)
        return searched_from_both_ends(G, source, target, weight)[1]
    query = _PairQuery(G, source, target, weight)
    path = query.ask_oracle(f"No path between {source} and {target}.")
    if path is not None:
        return path.nodes
    if weight is None:
        return query.ask_networkx_bfs(networkx_own("shortest_path"), hops_of=len)
    return query.ask_networkx_dijkstra(networkx_own("shortest_path"))


def pair_length(G: nx.Graph, source: Node, target: Node, weight: Any) -> Any:
    """Answer ``shortest_path_length`` for one pair."""
    if weight is not None:
        return dijkstra_path_length(G, source, target, weight)
    if not _can_keep_oracle(G, weight):
        return networkx_own("shortest_path_length")(G, source, target)
    query = _PairQuery(G, source, target, weight)
    path = query.ask_oracle(f"No path between {source} and {target}.")
    if path is not None:
        return path_length(path.weights)
    return query.ask_networkx_bfs(networkx_own("shortest_path_length"), hops_of=int)


@serves(should_not=[slow_pair])
def dijkstra_path(G: nx.Graph, source: Node, target: Node, weight: Any = "weight") -> Any:
    if not _can_keep_oracle(G, weight):
        return single_source_dijkstra(G, source, target, weight=weight)[1]
    query = _PairQuery(G, source, target, weight)
    path = query.ask_oracle(f"No path to {target}.")
    if path is not None:
        return path.nodes
    return query.ask_networkx_dijkstra(networkx_own("dijkstra_path"))


@serves(should_not=[slow_pair])
def dijkstra_path_length(G: nx.Graph, source: Node, target: Node, weight: Any = "weight") -> Any:
    if not _can_keep_oracle(G, weight):
        return searched_length(G, source, target, weight)
    query = _PairQuery(G, source, target, weight)
    path = query.ask_oracle(f"Node {target} not reachable from {source}")
    if path is not None:
        return path_length(path.weights)
    return query.ask_networkx_dijkstra(networkx_own("dijkstra_path_length"))


@serves(should_not=[slow_pair])
def bidirectional_dijkstra(G: nx.Graph, source: Node, target: Node, weight: Any = "weight") -> Any:
    if not _can_keep_oracle(G, weight):
        return searched_from_both_ends(G, source, target, weight)
    query = _PairQuery(G, source, target, weight)
    path = query.ask_oracle(f"No path between {source} and {target}.")
    if path is not None:
        return path_length(path.weights), path.nodes
    return query.ask_networkx_dijkstra(networkx_own("bidirectional_dijkstra"))


class _PairQuery:
    """One pair, which the oracle answers if there is one, and otherwise NetworkX."""

    def __init__(self, G: nx.Graph, source: Node, target: Node, weight: Any) -> None:
        self._G = G
        self._source = source
        self._target = target
        self._weight = weight
        self._history = self._current_history()

    def ask_oracle(self, no_path: str) -> _Path | None:
        """Return a shortest path, or None if NetworkX has to answer.

        Raise NetworkXNoPath with the message ``no_path`` if the oracle shows that there is none.
        """
        if self._history.built is None and self._oracle_pays():
            self._build_oracle()
        built = self._history.built
        if built is None:
            return None
        if self._source not in self._G or self._target not in self._G:
            return None
        if self._source == self._target:
            return None
        path = self._checked_path(built, no_path)
        if path is None:
            forget(self._G)
            self._history = self._current_history()
        return path

    def ask_networkx_dijkstra(self, function: Callable[..., Any]) -> Any:
        """Call a NetworkX function, and count its work by the weights that it asks for."""
        history = self._history
        history.pairs += 1
        length_of = weight_function(self._G, self._weight)
        # In a multigraph, finding the lightest of the parallel edges takes as long as all the rest.
        cost = 2 * DIJKSTRA_VISIT if self._G.is_multigraph() else DIJKSTRA_VISIT

        def counted_weight(u: Node, v: Node, data: Any) -> Any:
            history.spent += cost
            return length_of(data)

        return function(self._G, self._source, self._target, counted_weight)

    def ask_networkx_bfs(self, function: Callable[..., Any], hops_of: Callable[[Any], int]) -> Any:
        """Call a NetworkX function without a weight, and estimate its work from its answer."""
        self._history.pairs += 1
        answer = function(self._G, self._source, self._target)
        # The search covers two discs, each with a radius of half the path.
        self._history.spent += 4 * BFS_VISIT * min(hops_of(answer) ** 2, len(self._G))
        return answer

    def _current_history(self) -> _History:
        # Another thread may have turned the setting off.
        return _history(self._G, self._weight) or _History()

    def _oracle_pays(self) -> bool:
        """Apply the ski-rental rule: buy once the rent paid equals the price.

        Nobody knows how many pairs will follow, but no script then pays much more than twice what
        it would with hindsight.
        """
        history = self._history
        if history.refusal is not None or history.pairs < FIRST_PAIRS:
            return False
        affordable_size = (history.spent - current_start_up_cost()) / ORACLE_BUILDING
        # Counting the neighbours takes a pass over G. The nodes alone often settle the question.
        if affordable_size < len(self._G):
            return False
        if history.size is None:
            history.size = graph_size(self._G)
        return affordable_size >= history.size

    def _build_oracle(self) -> None:
        try:
            served = ServedGraph(self._G, self._weight)
        except (OneWayEdgeError, WeightError) as error:
            self._history.refusal = str(error)
            return
        with make_workers(None) as workers:
            self._history.built = _Built(served, make_oracle(served.network, workers))

    def _checked_path(self, built: _Built, no_path: str) -> _Path | None:
        """Return the oracle's path, or None if G turns out to have changed since it was read."""
        served, oracle = built
        source_vertex = served.graph.index.get(self._source)
        target_vertex = served.graph.index.get(self._target)
        if source_vertex is None or target_vertex is None:
            return None
        path = oracle.path(source_vertex, target_vertex)
        if path is None:
            if self._still_has_no_path(served):
                raise nx.NetworkXNoPath(no_path)
            return None
        nodes = served.graph.nodes_of(path[0])
        weights = served.unchanged_weights(path, nodes)
        return None if weights is None else _Path(nodes, weights)

    def _still_has_no_path(self, served: ServedGraph) -> bool:
        """Check the oracle's claim that there is no path against the graph as it is now.

        Usually one end lies in a small dead end, and a short search is proof. Otherwise the claim
        is accepted if G still has as many nodes and edges as were read.
        """
        G = self._G
        reached = _dead_end(G._adj, self._source)
        if reached is not None:
            return self._target not in reached
        reached = _dead_end(G._pred if G.is_directed() else G._adj, self._target)
        if reached is not None:
            return self._source not in reached
        return served.has_same_size()


def _dead_end(neighbors: Mapping[Node, Collection[Node]], start: Node) -> set[Node] | None:
    """Return the nodes that can be reached from ``start``, or None unless they are few."""
    reached = {start}
    queue = [start]
    for node in queue:
        if len(queue) + len(neighbors[node]) > DEAD_END_NODES:
            return None
        queue += [neighbor for neighbor in neighbors[node] if neighbor not in reached]
        reached.update(neighbors[node])
    return reached
