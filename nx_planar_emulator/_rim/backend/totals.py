"""The one call behind every function that adds up distances."""

from collections.abc import Sequence

import networkx as nx

from ..._constructions.distances.totals import Total, row_totals
from ..._plane.graph import Array, indices
from ..arguments import Node, make_workers
from ..cache import read_cached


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
