"""What the served functions compute with: totals of distances, and connectivity."""

from collections.abc import Sequence

import networkx as nx

from .._api.arguments import make_workers
from .._convert.cache import is_cached, read_cached
from .._convert.nodes import Node
from .._convert.reading import IndexedGraph, is_view
from .._distances.totals import Total, row_totals
from .._graph.arrays import Array, indices
from .._graph.search import components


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


def refuse_one_way_edges(G: nx.Graph) -> None:
    """Decline now, before an iterator is spent or a generator is returned."""
    if is_view(G) or isinstance(G, nx.PlanarEmbedding):
        IndexedGraph(G)
