"""Dijkstra's search from one source or from several, on lengths that are read for this call.

NetworkX's own search always begins, as ``head_start.py`` explains. The kernel settles the nodes in
NetworkX's order, and so finds the same paths.
"""

from collections.abc import Collection
from functools import partial
from typing import Any

import networkx as nx

from .._inputs.nodes import Node
from .dispatch import serves
from .head_start import Search, SearchTree, slow_search
from .networkx_internals import networkx_own
from .objections import iterator
from .served_graph import Row


@serves(iterator("sources"), should_not=[slow_search])
def multi_source_dijkstra(
    G: nx.Graph,
    sources: Collection[Node],
    target: Node = None,
    cutoff: Any = None,
    weight: Any = "weight",
) -> Any:
    theirs = partial(networkx_own("multi_source_dijkstra"), G, sources, target, cutoff)
    search = Search(G, weight, sources, target, cutoff)
    if target is None:
        return search.answer(theirs, lambda tree: (tree.lengths(), tree.paths()))
    return search.answer(theirs, lambda tree: tree.route(f"No path to {target}."))


@serves(iterator("sources"), should_not=[slow_search])
def multi_source_dijkstra_path(
    G: nx.Graph, sources: Collection[Node], cutoff: Any = None, weight: Any = "weight"
) -> dict[Node, list[Node]]:
    theirs = partial(networkx_own("multi_source_dijkstra_path"), G, sources, cutoff)
    return Search(G, weight, sources, cutoff=cutoff).answer(theirs, SearchTree.paths)


@serves(iterator("sources"), should_not=[slow_search])
def multi_source_dijkstra_path_length(
    G: nx.Graph, sources: Collection[Node], cutoff: Any = None, weight: Any = "weight"
) -> Row:
    theirs = partial(networkx_own("multi_source_dijkstra_path_length"), G, sources, cutoff)
    return Search(G, weight, sources, cutoff=cutoff).answer(theirs, SearchTree.lengths)


@serves(should_not=[slow_search])
def single_source_dijkstra(
    G: nx.Graph, source: Node, target: Node = None, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


@serves(should_not=[slow_search])
def single_source_dijkstra_path(
    G: nx.Graph, source: Node, cutoff: Any = None, weight: Any = "weight"
) -> dict[Node, list[Node]]:
    return multi_source_dijkstra_path(G, {source}, cutoff, weight)


@serves(should_not=[slow_search])
def single_source_dijkstra_path_length(
    G: nx.Graph, source: Node, cutoff: Any = None, weight: Any = "weight"
) -> Row:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


@serves(iterator("center_nodes"), should_not=[slow_search])
def voronoi_cells(
    G: nx.Graph, center_nodes: Collection[Node], weight: Any = "weight"
) -> dict[Any, set[Node]]:
    theirs = partial(networkx_own("voronoi_cells"), G, center_nodes)
    return Search(G, weight, center_nodes).answer(theirs, SearchTree.cells)
