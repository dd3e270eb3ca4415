"""Closeness, harmonic centrality and global efficiency."""

import math
from typing import Any

import networkx as nx
import numpy as np

from .._convert.cache import read_cached
from .._convert.nodes import Node
from .._distances.totals import Total
from .._graph.search import components
from .costs import searches
from .dispatch import networkx_own, serves
from .engine import refuse_one_way_edges, totals
from .objections import given, weighted


@serves(given("sp"), weighted("distance"), should_not=[searches("u", weight="distance")])
def closeness_centrality(
    G: nx.Graph, u: Node = None, distance: Any = None, wf_improved: bool = True, *, sp: Any = None
) -> Any:
    if u is not None and u not in G:
        return networkx_own("closeness_centrality")(G, u, distance)  # raises
    nodes = list(G.nodes) if u is None else [u]
    indexed = read_cached(G)
    _, component = components(indexed.topology.graph)
    others = np.bincount(component)[component[indexed.vertices(G, nodes)]] - 1.0
    closeness = others / np.maximum(totals(G, Total.SUM, nodes), 1)
    if wf_improved:
        closeness *= others / max(len(G) - 1, 1)
    values = closeness.tolist()
    return dict(zip(nodes, values, strict=True)) if u is None else values[0]


@serves(weighted("distance"), should_not=[searches("nbunch", "sources", weight="distance")])
def harmonic_centrality(
    G: nx.Graph, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Node, float]:
    # NetworkX gives its result the order of a set, and an int 0 to a node that nothing reaches.
    refuse_one_way_edges(G)
    rows, columns = (list(set(G.nbunch_iter(nodes))) for nodes in (nbunch, sources))
    sums = totals(G, Total.RECIPROCALS, rows, columns).tolist()
    return {node: value or 0 for node, value in zip(rows, sums, strict=True)}


@serves(should_not=[searches()])
def global_efficiency(G: nx.Graph) -> float:
    if len(G) == 1:
        return 0
    return math.fsum(totals(G, Total.RECIPROCALS)) / (len(G) * (len(G) - 1))
