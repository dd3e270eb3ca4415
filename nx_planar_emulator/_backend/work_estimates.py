"""Objections to calls that are so little work for NetworkX that serving them does not pay.

All costs are rough nanoseconds. NetworkX's are counted in *visits*: a visit is one look at a node,
or at one neighbour of a node. The *size* of a graph is the number of visits in a search of all of
it. No clock is read, so two runs of one script make the same choices, and get the same paths.
Nothing here loads Numba, since most calls end up declined.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import islice
from typing import Any

import networkx as nx

from .._inputs.networkx_graphs.plain_reader import count_neighbors
from .._inputs.nodes import Node
from .._runtime.disk_cache import has_kernel_files
from .._runtime.kernels import kernels_in_use
from .cutoffs import hop_radius
from .dispatch import Arguments, Objection, networkx_own

#: One visit in NetworkX's breadth-first search, and in its Dijkstra search.
BFS_VISIT = 50
DIJKSTRA_VISIT = 250
#: Setting up a call on a small graph, once the kernels are loaded.
SETUP_COST = 1.5e6
#: Importing Numba, and loading the compiled kernels from disk.
LOADING_COST = 4e8
#: What we take to read one node.
NODE_READING = 1500
#: Compiling the kernels of one call, if none is on disk.
COMPILING_COST = 5e9
#: A script that has had this much work declined is a long one, and can afford the loading.
LONG_SCRIPT = 10 * LOADING_COST
#: Reading a graph costs about as much as this many of NetworkX's searches of all of it.
FEW_SOURCES = 8
#: To see how far the searches of a call go, about this many are tried at most.
MOST_PROBES = 8
#: At most one source in so many is tried, so that trying costs little beside the call itself.
SOURCES_PER_PROBE = 32

_TOO_LITTLE = "the call is too little work"
_FEW_SEARCHES = "a few searches are as fast in NetworkX"

#: The nanoseconds that serving would have saved in all the calls that this process has declined.
_declined_work = 0.0


def graph_size(G: nx.Graph) -> int:
    """Count the visits in a search of all of ``G``: its nodes, and the neighbours of each."""
    return len(G) + count_neighbors(G)


def current_start_up_cost() -> float:
    """Return the fixed cost of serving a call now. It falls once the kernels are loaded."""
    if kernels_in_use():
        return SETUP_COST
    if has_kernel_files():
        return SETUP_COST if _declined_work > LONG_SCRIPT else LOADING_COST
    return SETUP_COST if _declined_work > LONG_SCRIPT + COMPILING_COST else COMPILING_COST


def _serving_cost(node_count: int, start_up: float) -> float:
    """Return the saving from which serving a call pays."""
    return start_up + NODE_READING * node_count


def note_declined_visits(visits: int) -> None:
    """Count visits of NetworkX's Dijkstra search among the work that has been declined."""
    global _declined_work
    _declined_work += DIJKSTRA_VISIT * visits


def too_little_work(G: nx.Graph, nanoseconds: float) -> str | None:
    """Object unless saving so many nanoseconds would pay even in a new process.

    The outcome depends on the call alone. Use this where our values can differ from NetworkX's,
    so that the same call always gets the same answer.
    """
    return None if nanoseconds >= _serving_cost(len(G), LOADING_COST) else _TOO_LITTLE


def too_little_work_for_now(G: nx.Graph, nanoseconds: float) -> str | None:
    """Object unless saving so many nanoseconds pays, given what this process has done so far."""
    global _declined_work
    if nanoseconds >= _serving_cost(len(G), current_start_up_cost()):
        return None
    _declined_work += nanoseconds
    return _TOO_LITTLE


def small_linear_work(nanoseconds: float) -> Objection:
    """Judge a function for which serving saves so much for each unit of the graph's size."""

    def objection(call: Arguments) -> str | None:
        G = call["G"]
        return too_little_work_for_now(G, nanoseconds * graph_size(G))

    return objection


def small_searches(*node_arguments: str, saved: float = 1) -> Objection:
    """Judge a function for which NetworkX runs one search from each of many sources.

    The sources are all nodes, or the fewest that one of the ``node_arguments`` lists. Serving saves
    ``saved`` times the searches' time.
    """

    def objection(call: Arguments) -> str | None:
        G = call["G"]
        selections = [call[name] for name in node_arguments if call[name] is not None]
        if any(selection in G for selection in selections):  # a single node
            return _FEW_SEARCHES
        # An iterator cannot be counted without spending it, so it stands for all nodes.
        collections = [nodes for nodes in selections if isinstance(nodes, Collection)]
        sources = min([G._adj, *collections], key=len)
        if len(sources) < FEW_SOURCES:
            return _FEW_SEARCHES

        weight = call.get("weight", call.get("distance"))
        saved_per_visit = len(sources) * saved * (BFS_VISIT if weight is None else DIJKSTRA_VISIT)
        enough = _serving_cost(len(G), current_start_up_cost()) / saved_per_visit
        visits = _mean_visits(G, sources, weight, call.get("cutoff"), enough)
        return too_little_work_for_now(G, saved_per_visit * visits)

    return objection


def _mean_visits(
    G: nx.Graph, sources: Collection[Node], weight: Any, cutoff: Any, enough: float
) -> float:
    """Estimate the visits of one search by trying a few. Stop once the mean exceeds ``enough``."""
    stride = max(len(sources) // MOST_PROBES, SOURCES_PER_PROBE)
    probes = [node for node in islice(sources, 0, None, stride) if node in G]
    counted, visits = counted_weight(G, weight, len(probes) * enough)
    with suppress(Exception):  # the allowance is spent, or the call has an error for NetworkX
        if weight is None and cutoff is not None:
            cutoff = hop_radius(cutoff, len(G)) - 1  # breadth-first search scans no last level
        for source in probes:
            networkx_own("multi_source_dijkstra_path_length")(G, [source], cutoff, counted)
    return visits() / max(len(probes), 1)


class AllowanceSpentError(Exception):
    """Stops a search of NetworkX's."""


def counted_weight(
    G: nx.Graph, weight: Any, allowance: float
) -> tuple[Callable[..., Any], Callable[[], int]]:
    """Return a weight function that allows so many visits, and a function that counts them."""
    is_multigraph = G.is_multigraph()
    visits = 0

    def counted(u: Node, v: Node, edge: Any) -> Any:
        nonlocal visits
        visits += 1
        if visits > allowance:
            raise AllowanceSpentError
        if is_multigraph:
            return min([data.get(weight, 1) for data in edge.values()])
        return edge.get(weight, 1)

    return counted, lambda: visits
