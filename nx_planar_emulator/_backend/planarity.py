"""The planarity test, with the very embedding that NetworkX returns."""

from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Topology
from .._graph.arrays import Adjacency, group_by, ints
from .._graph.directions import ONE_WAY
from .._inputs.adapter import Needs
from .._inputs.networkx_graphs.adapter import NetworkXInput
from .._inputs.nodes import Node
from .._planar.planarity import embed
from .._planar.plane import PlaneGraph, rotated
from .dispatch import serves
from .work_estimates import small_linear_work

#: The nanoseconds that serving saves for each unit of a graph's size.
PLANARITY_TEST = 6000


@serves(should_not=[small_linear_work(PLANARITY_TEST)])
def is_planar(G: nx.Graph) -> bool:
    return NetworkXInput(G, Needs()).topology.plane is not None


@serves(should_not=[small_linear_work(PLANARITY_TEST)])
def check_planarity(G: nx.Graph, counterexample: bool = False) -> tuple[bool, Any]:
    graph = NetworkXInput(G, Needs())
    plane = embed(_in_order_of_edges(graph.topology))
    if plane is not None:
        return True, build_embedding(plane, graph.nodes)
    if counterexample:
        return False, nx.algorithms.planarity.get_counterexample(G)
    return False, None


def _in_order_of_edges(topology: Topology) -> Adjacency:
    """Return the undirected graph, with each vertex's neighbours in the order of ``G.edges``.

    NetworkX tests a copy that it makes edge by edge. The embedding depends on the order of the
    neighbours in that copy, which can differ from their order in ``G``.
    """
    graph = topology.graph
    tail = topology.arcs.tails()
    head = topology.arcs.head
    # An edge enters the copy with its arc from the earlier vertex, or with its only arc.
    is_first = tail < head
    if topology.is_directed:
        is_first |= topology.reversal.opposite == ONE_WAY
    # Edge i becomes the darts 2 * i and 2 * i + 1. Grouping them by tail keeps that order.
    dart_tail = ints([tail[is_first], head[is_first]]).T.ravel()
    dart_head = ints([head[is_first], tail[is_first]]).T.ravel()
    _, order = group_by(dart_tail, graph.n)
    return Adjacency(graph.start, dart_head[order])


def build_embedding(plane: PlaneGraph, nodes: list[Node]) -> nx.PlanarEmbedding:
    """Return the plane graph as an embedding, in which vertex ``i`` is ``nodes[i]``.

    The links are written directly, since `add_half_edge` would take longer than the planarity test.
    """
    following = rotated(plane, 1)
    # NetworkX starts a rotation at the last key of a node's dict, so the first dart goes in last.
    darts = following
    node_of = np.fromiter(nodes, object, len(nodes))
    half_edges = zip(
        node_of[plane.graph.tails()],
        node_of[plane.head[darts]],
        node_of[plane.head[following[darts]]],
        node_of[plane.head],  # before each of those darts comes the one that it follows
        strict=True,
    )
    embedding = nx.PlanarEmbedding()
    embedding.add_nodes_from((node, {}) for node in nodes)
    successors = embedding._succ
    predecessors = embedding._pred
    for tail, head, clockwise, counterclockwise in half_edges:
        links = {"cw": clockwise, "ccw": counterclockwise}
        successors[tail][head] = links
        predecessors[head][tail] = links
    return embedding
