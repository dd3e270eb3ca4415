"""Reading a SciPy sparse adjacency array, without depending on SciPy.

Entry ``(u, v)`` is an arc from ``u`` to ``v``. Unless the array is ``directed``, it is an arc from
``v`` to ``u`` as well, as in `scipy.sparse.csgraph`. Duplicate entries are parallel edges, so they
are kept away from SciPy's conversions, which would add them up.
"""

import sys
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import (
    Adjacency,
    Array,
    Bools,
    Ints,
    group_by,
    indices,
    ints,
    pair_keys,
    without_darts,
)
from .conversion import fits_floats, precision_of
from .edges import EdgeList
from .exceptions import WeightError, warn
from .limits import check_size


class SparseGraph(NamedTuple):
    """What was read from an array."""

    network: Network
    ignores_lengths: bool  # hops are counted, although the values differ as lengths would


def is_sparse(G: Any) -> bool:
    """Tell whether ``G`` is a SciPy sparse array or matrix."""
    module = sys.modules.get("scipy.sparse")  # whoever holds such an array has imported this
    return module is not None and module.issparse(G)


def check_sparse(A: Any) -> None:
    """Do the checks that need no pass over the entries."""
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        raise nx.NetworkXError(f"An adjacency array is square, but G has shape {A.shape}.")
    check_size(A.shape[0], A.nnz)


def read_sparse_lengths(A: Any, directed: bool) -> SparseGraph:
    """Take the stored values as lengths. As in `scipy.sparse.csgraph`, a stored 0 is an edge."""
    A = _checked_copy(A)
    _check_lengths(A)
    stored = A.nnz
    A = _without_duplicates(A, np.minimum)
    if A.nnz < stored:
        warn(
            f"G has {stored - A.nnz:,} entries in places that already have one. The lightest "
            "counts here, as of parallel edges, but SciPy's conversions add them up. For the sums, "
            "call G.sum_duplicates() first."
        )
    if not directed:
        A = _both_ways(A)
    by_columns = A.tocsc()
    topology, is_loop = _topology_and_loops(A, by_columns)
    lengths = A.data[~is_loop].astype(np.float64)
    is_integral = A.dtype.kind in "biu"
    is_symmetric = not topology.is_directed and np.array_equal(A.data, by_columns.data)
    network = Network(topology, lengths, is_integral, is_symmetric, precision_of([A.dtype.type]))
    return SparseGraph(network, ignores_lengths=False)


def read_sparse_hops(A: Any, directed: bool) -> SparseGraph:
    """Take each stored value other than 0 as an edge of length 1."""
    A = _checked_copy(A)
    off_diagonal = A.data[A.indices != _rows_of_entries(A)]
    _warn_of_zeros_and_infinities(off_diagonal)
    A.data = A.data != 0
    A = _without_duplicates(A, np.logical_or)
    A.eliminate_zeros()
    if not directed:
        A = _both_ways(A)
    topology, _ = _topology_and_loops(A, A.tocsc())
    return SparseGraph(Network(topology), ignores_lengths=_differ(off_diagonal))


def list_stored_edges(tail: Ints, head: Ints, topology: Topology, directed: bool) -> EdgeList:
    """List the edges of an array in the order of its stored entries, which have these two ends.

    An edge that is stored twice is listed at its first entry. Unless the array is ``directed``,
    that includes an edge which is stored in both directions.
    """
    arcs = topology.arcs
    is_loop = tail == head
    arc = ints(pair_keys(arcs.tails(), arcs.head).searchsorted(pair_keys(tail, head)))
    arc[is_loop] = ~tail[is_loop]

    name = arc.copy()  # one number for all the entries of an edge
    if not directed:
        name[~is_loop] = np.minimum(arc[~is_loop], topology.reversal.opposite[arc[~is_loop]])
    # The name of a self-loop is negative, so as an index it counts from the end.
    first_entry = np.full(len(arcs.head) + arcs.n, len(arc), np.int32)
    entries = indices(len(arc))
    np.minimum.at(first_entry, name, entries)
    return EdgeList(directed, arc[first_entry.take(name) == entries], parallel=None)


def _checked_copy(A: Any) -> Any:
    """Return a copy in the form of `_sorted_csr`. The user's array is never changed."""
    A = A.copy()
    if hasattr(A, "check_format"):
        A.check_format(full_check=True)  # SciPy's own routines trust the indices
    return _sorted_csr(A)


def _sorted_csr(A: Any) -> Any:
    """Convert to CSR with sorted rows, but keep duplicate entries apart."""
    if A.format == "coo":
        start, order = group_by(ints(A.row), A.shape[0])
        A = sys.modules["scipy.sparse"].csr_array((A.data[order], A.col[order], start), A.shape)
    A = A.tocsr()
    A.sort_indices()
    return A


def _rows_of_entries(A: Any) -> Array:
    return Adjacency(A.indptr, A.indices).tails()


def _without_duplicates(A: Any, combine: np.ufunc) -> Any:
    """Combine the entries of a sorted CSR array that have the same row and column."""
    starts_row = np.diff(_rows_of_entries(A), prepend=-1) != 0
    is_first = starts_row | (np.diff(A.indices, prepend=-1) != 0)
    if is_first.all():
        return A
    first = np.flatnonzero(is_first)
    values = combine.reduceat(A.data, first)
    row_start = first.searchsorted(A.indptr)
    return type(A)((values, A.indices[first], row_start), shape=A.shape)


def _both_ways(A: Any) -> Any:
    """Add the reverse of each entry. Where both directions are stored, the lighter one counts."""
    entries = A.tocoo()
    tails = np.concatenate([entries.row, entries.col])
    heads = np.concatenate([entries.col, entries.row])
    doubled = type(entries)((np.tile(entries.data, 2), (tails, heads)), shape=A.shape)
    A = _without_duplicates(_sorted_csr(doubled), np.minimum)
    check_size(A.shape[0], A.nnz)
    return A


def _topology_and_loops(A: Any, by_columns: Any) -> tuple[Topology, Bools]:
    """Return the arcs of a CSR array, given its CSC form too, and which entries are self-loops."""
    graph = Adjacency(ints(A.indptr), ints(A.indices))
    # The CSC form of an array is the CSR form of its transpose.
    is_two_way = np.array_equal(graph.start, by_columns.indptr) and np.array_equal(
        graph.head, by_columns.indices
    )
    is_loop = graph.head == graph.tails()
    return Topology(without_darts(graph, is_loop), is_directed=not is_two_way), is_loop


def _check_lengths(A: Any) -> None:
    if A.dtype.kind not in "biuf":
        raise WeightError(f"G has dtype {A.dtype}, but lengths are real numbers.")
    _require_of_entries(A, A.data >= 0, "a length must be 0 or more")  # NaN fails this too
    if not fits_floats(A.data):
        fits = (A.data <= sys.float_info.max) | (A.data == np.inf)
        _require_of_entries(A, fits, "that is too large for a float")


def _require_of_entries(A: Any, is_valid: Bools, objection: str) -> None:
    """Raise the error that names the first entry of a CSR array that is not valid."""
    if is_valid.all():
        return
    entry = is_valid.argmin()
    row = int(A.indptr.searchsorted(entry, "right")) - 1
    column = int(A.indices[entry])
    raise WeightError(f"Entry ({row}, {column}) of G is {A.data[entry]!s}, but {objection}.")


def _differ(values: Array) -> bool:
    """Tell whether the values differ, apart from those that have a warning of their own."""
    if np.all(values == values[:1]):  # the usual case needs no copy
        return False
    ordinary = values[(values != 0) & np.isfinite(values)]
    return bool(np.any(ordinary != ordinary[:1]))


def _warn_of_zeros_and_infinities(values: Array) -> None:
    """Warn of the values that mean one thing as a length, and the opposite when hops are counted.

    The advice converts to COO, since not every format has ``data`` and ``eliminate_zeros``, and a
    conversion to CSR would add up duplicate entries.
    """
    zeros = np.count_nonzero(values == 0)
    if zeros:
        warn(
            f"G has {zeros:,} stored zeros. They count as no edge here, but as edges in "
            "scipy.sparse.csgraph. To make them edges, run: G = G.tocoo(); G.data[:] = 1. "
            "To drop them, run: G = G.tocoo(); G.eliminate_zeros()."
        )
    infinite = np.count_nonzero(~np.isfinite(values))
    if infinite:
        warn(
            f"G has {infinite:,} stored entries of inf or NaN. They count as edges, because weight "
            "is None. To keep them, run: G = G.astype(bool). To drop them, run: G = G.tocoo(); "
            "G.data[~np.isfinite(G.data)] = 0; G.eliminate_zeros()."
        )
