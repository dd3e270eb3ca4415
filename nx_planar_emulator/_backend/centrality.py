"""Closeness, harmonic centrality and global efficiency.

Each is a total over the rows of the distance matrix, so no row is ever stored. On a directed graph,
both centralities use the distances *to* a node.
"""

import math
from typing import Any

import networkx as nx
import numpy as np

from .._engines.hierarchy.queries.row_totals import Total
from .._inputs.nodes import Node
from .dispatch import directed, given, networkx_own, serves
from .served_graph import ServedGraph
from .work_estimates import small_searches


@serves(given("sp"), should_not=[small_searches("u")])
def closeness_centrality(
    G: nx.Graph, u: Node = None, distance: Any = None, wf_improved: bool = True, *, sp: Any = None
) -> Any:
    if u is not None and u not in G:
        return networkx_own("closeness_centrality")(G, u, distance)  # raises
    served = ServedGraph(G, distance)
    nodes = list(G.nodes) if u is None else [u]
    sums, reached = served.totals(Total.SUM, nodes, inward=True)
    others = reached - 1  # every node reaches itself
    closeness = np.divide(others, sums, out=np.zeros(len(nodes)), where=sums > 0)
    if wf_improved:
        closeness *= others / max(len(G) - 1, 1)
    # NetworkX's zero is a Python float, whatever the type of the weights.
    values = [served.quotient_type(value) if value else 0.0 for value in closeness.tolist()]
    return dict(zip(nodes, values, strict=True)) if u is None else values[0]


@serves(should_not=[small_searches("nbunch", "sources")])
def harmonic_centrality(
    G: nx.Graph, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Node, float]:
    served = ServedGraph(G, distance)
    # NetworkX gives its result the order of a set, and an int 0 to a node that nothing reaches.
    rows = list(set(G.nbunch_iter(nbunch)))
    columns = list(set(G.nbunch_iter(sources)))
    sums = served.totals(Total.RECIPROCALS, rows, columns, inward=True).values
    values = [served.quotient_type(value) if value else 0 for value in sums.tolist()]
    return dict(zip(rows, values, strict=True))


@serves(directed, should_not=[small_searches()])
def global_efficiency(G: nx.Graph) -> float:
    if len(G) == 1:
        return 0
    reciprocals = math.fsum(ServedGraph(G).totals(Total.RECIPROCALS).values)
    return reciprocals / (len(G) * (len(G) - 1))
