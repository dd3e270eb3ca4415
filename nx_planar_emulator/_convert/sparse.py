"""Reading a SciPy sparse adjacency array, without depending on SciPy."""

import sys
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Graph, Ints, indices, ints, one_way_dart, without_darts
from .exceptions import warn
from .limits import check_size
from .nodes import RowNumbers, node_list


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
    return ints(node_list(RowNumbers(A.shape[0]), nodes, role))


def read_sparse(A: Any) -> Graph:
    """Every non-zero entry off the diagonal is an edge."""
    A = A.copy()
    if hasattr(A, "check_format"):
        A.check_format(full_check=True)  # SciPy's own routines trust the indices
    A = A.tocsr()
    A.sum_duplicates()
    _warn_of_doubtful_entries(A)
    A.eliminate_zeros()
    graph, mirror = Graph(ints(A.indptr), ints(A.indices)), A.tocsc()
    if not (np.array_equal(A.indptr, mirror.indptr) and np.array_equal(A.indices, mirror.indices)):
        raise nx.NetworkXNotImplemented(
            f"G is directed: entry {one_way_dart(graph)} has no mirror image. Pass G + G.T."
        )
    return without_darts(graph, graph.head == graph.tails())


def _warn_of_doubtful_entries(A: Any) -> None:
    values = A.data[A.indices != Graph(A.indptr, A.indices).tails()]
    if zeros := np.count_nonzero(values == 0):
        warn(
            f"G has {zeros:,} stored zeros. They count as no edge here, but as edges in "
            "scipy.sparse.csgraph. Set G.data[:] = 1 to make them edges, or call "
            "G.eliminate_zeros() to drop them."
        )
    if infinite := np.count_nonzero(~np.isfinite(values)):
        warn(
            f"G has {infinite:,} stored entries of inf or NaN. They count as edges here, but inf "
            "is no edge in scipy.sparse.csgraph. Set G.data[:] = 1 to keep them, or drop them by "
            "G.data[~np.isfinite(G.data)] = 0 and G.eliminate_zeros()."
        )
