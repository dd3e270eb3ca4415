"""Warm-up calls: small calls that between them run every kernel, so that all get compiled.

``python -m nx_planar_emulator`` makes each call in a separate process, several at a time. The first
calls in `WARM_UP_CALLS` share few kernels, so those processes seldom compile the same one. Where a
public function would reach a kernel only on a large graph, the inner function is called directly.
"""

from collections.abc import Callable

import networkx as nx
import numpy as np

from .._api.betweenness import betweenness
from .._api.emulator import planar_distance_emulator
from .._api.matrix import terminal_distance_matrix
from .._api.oracle import DistanceOracle
from .._api.plane_graphs import face_distance_emulator
from .._api.querying import verify_emulator
from .._emulators.contracted import marked_links
from .._emulators.reducer.polishing import links_on_chosen_paths
from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from .._engines.hierarchy.queries.nearest_lists import nearest_targets
from .._engines.network import Network
from .._graph.arrays import indices
from .._graph.bounded_searches import BoundedSearches
from .._inputs.adapter import Needs
from .._inputs.graphs import graph_input
from .._inputs.networkx_graphs.dict_reader import FEWEST_NODES
from .._inputs.tables.table_graph import TableGraph
from .._runtime.workers import Workers
from .._solvers.matrix.distance_matrix import RowMatrix
from .._solvers.oracle.flows import SparseTrips
from .._solvers.oracle.nearest import nearest
from .._solvers.oracle.oracles import HierarchyOracle, Oracle
from .betweenness import betweenness_centrality
from .centrality import closeness_centrality


def _network() -> tuple[Network, EliminationTree]:
    network = graph_input(nx.grid_2d_graph(40, 40).to_directed(), Needs()).network()
    tree = network.topology.tree(2**20)
    assert tree is not None
    return network, tree


def _elimination() -> None:
    terminal_distance_matrix(nx.path_graph(9), method="elimination")
    closeness_centrality(nx.grid_2d_graph(40, 40))
    one_way_grid = nx.DiGraph(nx.grid_2d_graph(40, 40).edges)
    closeness_centrality(one_way_grid)


def _separators() -> None:
    for G in nx.grid_2d_graph(30, 30), nx.wheel_graph(300), nx.path_graph(70_000):
        terminal_distance_matrix(G, list(G)[:: len(G) // 99], method="separators")
    terminal_distance_matrix(nx.path_graph(9), method="bfs")


def _routed() -> None:
    G = nx.grid_2d_graph(20, 20)
    verify_emulator(G, planar_distance_emulator(G, list(G)[::7], method="routed", edge_paths=True))


def _betweenness() -> None:
    for side in 2, 40:
        betweenness_centrality(nx.grid_2d_graph(side, side))
    G = nx.Graph([(0, 1, {"length": 2}), (1, 2)])
    betweenness_centrality(G, weight="length")
    betweenness(G, cutoff=1)


def _oracle() -> None:
    (network, tree), some = _network(), indices(3)
    swept = HierarchyOracle(network, tree, Workers())
    for oracle in Oracle(network), swept:
        oracle.distance(0, 1)
        oracle.path(0, 1)
        oracle.flows(SparseTrips(some, some, np.ones(3)), Workers())
        oracle.sum_blocks(oracle.graph.length)(some)(some)
    RowMatrix(swept.hierarchy, network.traits).against(some)(some)
    with_zeros = DistanceOracle(nx.complete_graph(4)).reweighted(np.zeros(6))
    with_zeros.flows(None, None, np.ones((4, 4)))
    with_zeros.accessibility(None, None, decay=np.exp)
    nearest_targets(swept.hierarchy, some, some, 1, np.inf)
    nearest(Oracle(network), some, some, 1, np.inf, Workers())
    BoundedSearches(swept.graph, some, np.inf).estimate(some, np.inf)
    DistanceOracle(nx.path_graph(2))
    DistanceOracle(TableGraph({"source": [0], "target": [1]}))


def _slices() -> None:
    G = nx.grid_2d_graph(20, 20)
    planar_distance_emulator(G, list(G)[::7], method="slices", width=3)
    _, embedding = nx.check_planarity(nx.cycle_graph(9), backend="networkx")
    face_distance_emulator(embedding, list(range(9)))


def _reading() -> None:
    graph_input(nx.path_graph(FEWEST_NODES), Needs()).network()
    graph_input(nx.MultiGraph([(0, 1), (0, 1)]), Needs("weight")).network()


def _marking() -> None:
    network, tree = _network()
    marked_links(network, tree, indices(3), Workers())
    network.topology.dissected_tree(Workers())


def _polishing() -> None:
    network, _ = _network()
    links_on_chosen_paths(network.links(), indices(1000), network.traits, Workers())


WARM_UP_CALLS: list[Callable[[], None]] = [
    _elimination,
    _separators,
    _routed,
    _oracle,
    _betweenness,
    _slices,
    _reading,
    _marking,
    _polishing,
]
