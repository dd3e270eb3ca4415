"""Reading a SciPy sparse adjacency array, without depending on SciPy."""

import numbers
import sys
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Graph, Ints, indices, ints, one_way_dart, without_darts
from .limits import check_size


def is_sparse(G: Any) -> bool:
    module = sys.modules.get("scipy.sparse")  # whoever holds such an array has imported this
    return module is not None and module.issparse(G)


def check_sparse(A: Any) -> None:
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        raise nx.NetworkXError(f"An adjacency array is square, but G has shape {A.shape}.")
    check_size(A.shape[0], A.nnz)


def row_numbers(A: Any, nodes: Any, role: str) -> Ints:
    """Check a collection of the array's nodes; None means all."""
    if nodes is None:
        return indices(A.shape[0])
    if not isinstance(nodes, Iterable) or getattr(nodes, "ndim", 1) == 0:
        raise nx.NodeNotFound(f"{role}s must be a collection; for one alone, pass [{nodes!r}].")
    listed = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    for node in listed:
        is_integer = isinstance(node, numbers.Integral) and not isinstance(node, bool)
        if not (is_integer and 0 <= node < A.shape[0]):
            raise nx.NodeNotFound(
                f"{role.capitalize()} {node!r} is not in G, whose nodes are 0 to {A.shape[0] - 1}."
            )
    return ints(listed)


def read_sparse(A: Any) -> Graph:
    """Every non-zero entry off the diagonal is an edge."""
    A = A.copy()
    if hasattr(A, "check_format"):
        A.check_format(full_check=True)  # SciPy's own routines trust the indices
    A = A.tocsr()
    A.sum_duplicates()
    A.eliminate_zeros()
    graph, mirror = Graph(ints(A.indptr), ints(A.indices)), A.tocsc()
    if not (np.array_equal(A.indptr, mirror.indptr) and np.array_equal(A.indices, mirror.indices)):
        raise nx.NetworkXNotImplemented(
            f"G is directed: entry {one_way_dart(graph)} has no mirror image. Pass G + G.T."
        )
    return without_darts(graph, graph.head == graph.tails())
