"""The planarity test."""

from typing import Any

import networkx as nx

from .._convert.cache import read_cached
from .._convert.embeddings import build_embedding
from .._graph.arrays import Graph, group_by, ints
from .._planar.planarity import embed
from .costs import passes
from .dispatch import serves
from .objections import directed


@serves(directed, should_not=[passes(150)])
def is_planar(G: nx.Graph) -> bool:
    return read_cached(G).topology.is_planar()


@serves(directed, should_not=[passes(100)])
def check_planarity(G: nx.Graph, counterexample: bool = False) -> tuple[bool, Any]:
    indexed = read_cached(G)
    plane = embed(_in_order_of_edges(indexed.topology.graph))
    if plane is not None:
        return True, build_embedding(plane, indexed.nodes)
    return False, nx.algorithms.planarity.get_counterexample(G) if counterexample else None


def _in_order_of_edges(graph: Graph) -> Graph:
    """NetworkX tests a copy, made edge by edge. That order of neighbours gives its embedding."""
    low, high = graph.edges()
    _, order = group_by(ints([low, high]).T.ravel(), graph.n)
    return Graph(graph.start, ints([high, low]).T.ravel()[order])
