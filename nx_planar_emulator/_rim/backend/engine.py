"""What the served functions compute with: totals of distances, and connectivity."""

from collections.abc import Sequence

import networkx as nx

from ..._constructions.distances.totals import Total, row_totals
from ..._plane.graph import Array, indices
from ..._plane.search import components
from ..arguments import Node, make_workers
from ..conversion.cache import is_cached, read_cached


def totals(
    G: nx.Graph,
    total: Total,
    rows: Sequence[Node] | None = None,
    columns: Sequence[Node] | None = None,
    weights: Array | None = None,
) -> Array:
    """Reduce the distances from each of ``rows`` to ``columns``; by default both are all nodes."""
    indexed = read_cached(G)
    sources, targets = (
        indices(len(indexed.nodes)) if nodes is None else indexed.vertices(G, nodes)
        for nodes in (rows, columns)
    )
    with make_workers(None) as workers:
        return row_totals(indexed.topology, sources, targets, total, workers, weights)


def whole(values: Array) -> list[int]:
    """Turn totals into Python integers, whose sums and products are exact."""
    return list(map(int, values.tolist()))


def is_connected(G: nx.Graph) -> bool:
    """NetworkX gives up after the first component; do not read a graph just to do the same."""
    if is_cached(G):
        return components(read_cached(G).topology.graph)[0] == 1
    return nx.is_connected(G, backend="networkx")
