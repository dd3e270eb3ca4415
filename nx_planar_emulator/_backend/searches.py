"""Dijkstra's search from one source, from several, or for one pair, on lengths read for this call.

Reading the graph costs a fraction of a search of all of it, but far more than a search that stays
near its source. So NetworkX's own search always begins, as ``head_start.py`` explains. Only if it
does not end soon is the graph read, and searched by the kernel. The kernel settles the nodes in
NetworkX's order, and so finds the same paths.
"""

from collections.abc import Collection
from typing import Any

import networkx as nx

from .._inputs.nodes import Node
from .cutoffs import odd_cutoff
from .dispatch import networkx_own, serves
from .head_start import slow_search, with_head_start
from .objections import Arguments
from .search_tree import SearchTree
from .served_graph import Row


def _iterator_of_sources(call: Arguments) -> str | None:
    sources = call.get("sources", call.get("center_nodes"))
    return None if isinstance(sources, Collection) else "the sources are an iterator"


@serves(odd_cutoff, _iterator_of_sources, should_not=[slow_search])
def multi_source_dijkstra(
    G: nx.Graph,
    sources: Collection[Node],
    target: Node = None,
    cutoff: Any = None,
    weight: Any = "weight",
) -> Any:
    theirs = networkx_own("multi_source_dijkstra")

    def ours(tree: SearchTree) -> Any:
        if target is None:
            return tree.lengths(), tree.paths()
        path = tree.path(f"No path to {target}.")
        return tree.length(), path

    def by_networkx(counted: Any) -> Any:
        return theirs(G, sources, target, cutoff, counted)

    return with_head_start(G, weight, by_networkx, ours, sources, target, cutoff)


@serves(odd_cutoff, _iterator_of_sources, should_not=[slow_search])
def multi_source_dijkstra_path(
    G: nx.Graph, sources: Collection[Node], cutoff: Any = None, weight: Any = "weight"
) -> dict[Node, list[Node]]:
    theirs = networkx_own("multi_source_dijkstra")

    def by_networkx(counted: Any) -> Any:
        return theirs(G, sources, None, cutoff, counted)[1]

    return with_head_start(G, weight, by_networkx, SearchTree.paths, sources, None, cutoff)


@serves(odd_cutoff, _iterator_of_sources, should_not=[slow_search])
def multi_source_dijkstra_path_length(
    G: nx.Graph, sources: Collection[Node], cutoff: Any = None, weight: Any = "weight"
) -> Row:
    theirs = networkx_own("multi_source_dijkstra_path_length")

    def by_networkx(counted: Any) -> Any:
        return theirs(G, sources, cutoff, counted)

    return with_head_start(G, weight, by_networkx, SearchTree.lengths, sources, None, cutoff)


@serves(odd_cutoff, should_not=[slow_search])
def single_source_dijkstra(
    G: nx.Graph, source: Node, target: Node = None, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


@serves(odd_cutoff, should_not=[slow_search])
def single_source_dijkstra_path(
    G: nx.Graph, source: Node, cutoff: Any = None, weight: Any = "weight"
) -> dict[Node, list[Node]]:
    return multi_source_dijkstra_path(G, {source}, cutoff, weight)


@serves(odd_cutoff, should_not=[slow_search])
def single_source_dijkstra_path_length(
    G: nx.Graph, source: Node, cutoff: Any = None, weight: Any = "weight"
) -> Row:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


@serves(_iterator_of_sources, should_not=[slow_search])
def voronoi_cells(
    G: nx.Graph, center_nodes: Collection[Node], weight: Any = "weight"
) -> dict[Any, set[Node]]:
    theirs = networkx_own("voronoi_cells")

    def by_networkx(counted: Any) -> Any:
        return theirs(G, center_nodes, counted)

    return with_head_start(G, weight, by_networkx, SearchTree.cells, center_nodes)


def searched_length(G: nx.Graph, source: Node, target: Node, weight: Any) -> Any:
    """Answer ``dijkstra_path_length``."""
    theirs = networkx_own("dijkstra_path_length")

    def ours(tree: SearchTree) -> Any:
        tree.require_path(f"Node {target} not reachable from {source}")
        return tree.length()

    def by_networkx(counted: Any) -> Any:
        return theirs(G, source, target, counted)

    if target is None:  # to this function alone, None is a target that is not in the graph
        return by_networkx(weight)
    return with_head_start(G, weight, by_networkx, ours, [source], target)


def searched_from_both_ends(G: nx.Graph, source: Node, target: Node, weight: Any) -> Any:
    """Answer ``bidirectional_dijkstra``.

    NetworkX searches from both ends here, and breaks ties in a way of its own. So the kernel's
    path is returned only if no other path ties with it.
    """
    theirs = networkx_own("bidirectional_dijkstra")

    def ours(tree: SearchTree) -> Any:
        path = tree.path(f"No path between {source} and {target}.")
        return by_networkx(weight) if tree.has_tie() else (tree.length(), path)

    def by_networkx(counted: Any) -> Any:
        return theirs(G, source, target, counted)

    return with_head_start(G, weight, by_networkx, ours, [source], target, from_both_ends=True)
