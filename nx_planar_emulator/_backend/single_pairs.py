"""Paths and lengths for one pair of nodes: from an oracle in the graph's cache, or by a search.

An oracle answers a pair far sooner than a search does, but it takes a while to build, and it holds
weights. So one is built only under the setting ``cache_weights``, and only once the searches have
cost about as much as building would.

The user may have edited the graph without clearing its cache. Each of the oracle's paths is
therefore checked against the graph. If they disagree, the oracle is dropped and the count restarts.
"""

from functools import partial
from typing import Any

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._inputs.networkx_graphs.cache import forget
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._solvers.oracle.oracles import Oracle, make_oracle
from .dispatch import Arguments, networkx_own, odd_weight, serves
from .searches import Notes, Search, SearchTree, notes_of, single_source_dijkstra, slow_search
from .served_graph import ServedGraph, path_length
from .work_estimates import BFS_VISIT, current_start_up_cost, graph_size

#: The nanoseconds that building an oracle takes, for each unit of a graph's size.
ORACLE_BUILDING = 300
#: Pairs are left to NetworkX once those with tied paths outnumber the others by more than this.
MOST_TIE_LEAD = 2

#: The length of a shortest path, and its nodes.
Route = tuple[Any, list[Node]]


def slow_pair(call: Arguments) -> str | None:
    """Object unless the call is for one pair, which an oracle or the kernel can speed up."""
    if call["source"] is None or call["target"] is None:
        return "only a single pair is served"
    reason = slow_search(call)
    if reason and not odd_weight(call):
        notes = notes_of(call["G"], call["weight"])
        if notes.may_keep_oracle and not notes.is_refused:
            return None
    return reason


def bellman_ford(call: Arguments) -> str | None:
    """Object to Bellman-Ford. Without a weight, NetworkX ignores the method."""
    if call["weight"] is not None and call["method"] == "bellman-ford":
        return "the method is not Dijkstra's"
    return None


@serves(should_not=[slow_pair, bellman_ford])
def shortest_path(
    G: nx.Graph,
    source: Node = None,
    target: Node = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    if method != "dijkstra" or source is None or target is None:
        return networkx_own("shortest_path")(G, source, target, weight, method)
    if weight is not None:
        return bidirectional_dijkstra(G, source, target, weight)[1]
    if route := _ask_oracle(G, source, target, None, f"No path between {source} and {target}."):
        return route[1]
    path = networkx_own("shortest_path")(G, source, target)
    # That search covers two discs, each with a radius of half the path.
    notes_of(G, None).spent += 4 * BFS_VISIT * min(len(path) ** 2, len(G))
    return path


@serves(should_not=[slow_pair])
def dijkstra_path(G: nx.Graph, source: Node, target: Node, weight: Any = "weight") -> Any:
    route = _ask_oracle(G, source, target, weight, f"No path to {target}.")
    _, path = route or single_source_dijkstra(G, source, target, weight=weight)
    return path


@serves(should_not=[slow_pair])
def dijkstra_path_length(G: nx.Graph, source: Node, target: Node, weight: Any = "weight") -> Any:
    no_path = f"Node {target} not reachable from {source}"
    if route := _ask_oracle(G, source, target, weight, no_path):
        return route[0]
    theirs = partial(networkx_own("dijkstra_path_length"), G, source, target)
    if target is None:  # to this function alone, None is a target that is not in the graph
        return theirs(weight)
    return Search(G, weight, [source], target).answer(theirs, lambda tree: tree.route(no_path)[0])


@serves(should_not=[slow_pair])
def bidirectional_dijkstra(G: nx.Graph, source: Node, target: Node, weight: Any = "weight") -> Any:
    no_path = f"No path between {source} and {target}."
    if route := _ask_oracle(G, source, target, weight, no_path):
        return route
    theirs = partial(networkx_own("bidirectional_dijkstra"), G, source, target)
    search = Search(G, weight, [source], target)
    if search.notes.tie_lead > MOST_TIE_LEAD:
        return search.ask_networkx(theirs)

    def ours(tree: SearchTree) -> Route:
        """NetworkX searches from both ends here, and so breaks ties in a way of its own."""
        route = tree.route(no_path)
        has_tie = tree.has_tie()
        search.notes.tie_lead += 1 if has_tie else -1
        return search.ask_networkx(theirs) if has_tie else route

    return search.answer(theirs, ours)


def _ask_oracle(G: nx.Graph, source: Node, target: Node, weight: Any, no_path: str) -> Route | None:
    """Return the oracle's route, or raise NetworkXNoPath. Return None if a search has to answer."""
    notes = notes_of(G, weight)
    if notes.oracle is None and _oracle_pays(G, notes):
        try:
            served = ServedGraph(G, weight)
        except (OneWayEdgeError, WeightError):
            notes.is_refused = True
            return None
        with make_workers(None) as workers:
            notes.oracle = served, make_oracle(served.network, workers)
    if notes.oracle is None or source not in G or target not in G or source == target:
        return None
    served, oracle = notes.oracle
    try:
        route = _checked_route(G, source, target, served, oracle)
    except nx.NetworkXNoPath:
        raise nx.NetworkXNoPath(no_path) from None
    if route is None:
        forget(G)
    return route


def _oracle_pays(G: nx.Graph, notes: Notes) -> bool:
    """Apply the ski-rental rule: buy once the rent paid equals the price.

    Nobody knows how many pairs will follow, but no script then pays much more than twice what it
    would with hindsight.
    """
    if not notes.may_keep_oracle or notes.is_refused:
        return False
    affordable_size = (notes.spent - current_start_up_cost()) / ORACLE_BUILDING
    # Counting the neighbours takes a pass over G. The nodes alone often settle the question.
    if affordable_size < len(G):
        return False
    notes.size = notes.size or graph_size(G)
    return affordable_size >= notes.size


def _checked_route(
    G: nx.Graph, source: Node, target: Node, served: ServedGraph, oracle: Oracle
) -> Route | None:
    """Return the oracle's route, or None if G turns out to have changed since it was read."""
    index = served.graph.index
    if source not in index or target not in index:
        return None
    path = oracle.path(index[source], index[target])
    if path is None:
        # This raises if there is still no path. Usually one end is in a dead end, so it ends soon.
        networkx_own("bidirectional_shortest_path")(G, source, target)
        return None
    nodes = served.graph.nodes_of(path[0])
    weights = served.unchanged_weights(path, nodes)
    return None if weights is None else (path_length(weights), nodes)
