"""Reading a SciPy sparse adjacency array, without depending on SciPy.

Entry ``(u, v)`` is an arc from ``u`` to ``v``. Unless the array is ``directed``, it is an arc from
``v`` to ``u`` as well, as in `scipy.sparse.csgraph`. Every stored entry is an edge, even if
its value is 0.
"""

import sys
from typing import Any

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
from .exceptions import WeightError
from .limits import check_size


def is_sparse(G: Any) -> bool:
    """Tell whether ``G`` is a SciPy sparse array or matrix."""
    module = sys.modules.get("scipy.sparse")  # whoever holds such an array has imported this
    return module is not None and module.issparse(G)


def check_sparse(A: Any) -> None:
    """Do the checks that need no pass over the entries."""
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        raise nx.NetworkXError(f"An adjacency array is square, but G has shape {A.shape}.")
    check_size(A.shape[0], A.nnz)


def read_sparse(A: Any, directed: bool, has_lengths: bool) -> Network:
    """Return the arcs, with the stored values as their lengths if the array ``has_lengths``."""
    is_in_blocks = A.format == "bsr" and A.blocksize != (1, 1)
    A = _checked_copy(A)
    _require_no_repeats(A)
    if is_in_blocks and np.any((A.data == 0) & (A.indices != _rows_of_entries(A))):
        raise nx.NetworkXError(
            "G is stored in blocks, whose zeros may be padding or edges of length 0. If they are "
            "all padding, run: G = G.tocsr(); G.eliminate_zeros(). Otherwise build G in CSR format."
        )
    if has_lengths:
        _check_lengths(A)
    if not directed:
        A = _both_ways(A)
    by_columns = A.tocsc()
    topology, is_loop = _topology_and_loops(A, by_columns)
    if not has_lengths:
        return Network(topology)
    lengths = A.data[~is_loop].astype(np.float64)
    is_integral = A.dtype.kind in "biu"
    is_symmetric = not topology.is_directed and np.array_equal(A.data, by_columns.data)
    return Network(topology, lengths, is_integral, is_symmetric, precision_of([A.dtype.type]))


def require_only_ones(A: Any) -> None:
    """Refuse to count hops in an array whose values may be lengths. The diagonal has no effect."""
    entries = A.tocoo()
    values = entries.data[entries.row != entries.col]
    if np.all(values == 1):
        return
    message = (
        f"G has the value {values[values != 1][0]!s}, but weight is None, so its values may be "
        'lengths or mere marks. To take them as lengths, pass weight="weight".'
    )
    if np.all((values != 0) & np.isfinite(values)):
        raise WeightError(f"{message} To count edges, pass G.astype(bool).")
    # Not every format has ``data`` and ``eliminate_zeros``, so this advice converts to COO.
    raise WeightError(
        f"{message} To count every stored entry as an edge, run: G = G.tocoo(copy=True); "
        "G.data[:] = 1. To leave out those that are 0, inf or NaN, run: G = G.tocoo(copy=True); "
        "G.data[:] = np.isfinite(G.data) & (G.data != 0); G.eliminate_zeros()."
    )


def list_stored_edges(tail: Ints, head: Ints, topology: Topology, directed: bool) -> EdgeList:
    """List the edges of an array in the order of its stored entries, which have these two ends.

    Unless the array is ``directed``, an edge that is stored in both directions is listed at its
    first entry.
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


def _is_first_in_place(A: Any) -> Bools:
    """Mark the entries of a sorted CSR array that do not repeat the row and column before them."""
    starts_row = np.diff(_rows_of_entries(A), prepend=-1) != 0
    return starts_row | (np.diff(A.indices, prepend=-1) != 0)


def _require_no_repeats(A: Any) -> None:
    is_first = _is_first_in_place(A)
    if is_first.all():
        return
    entry = is_first.argmin()
    raise nx.NetworkXError(
        f"G stores entry ({_rows_of_entries(A)[entry]}, {A.indices[entry]}) more than once. If the "
        "values are to be added up, as SciPy does, call G.sum_duplicates(). If they are parallel "
        "edges, of which the lightest counts, pass this graph: C = G.tocoo(); "
        "T = nxp.TableGraph({'source': C.row, 'target': C.col, 'weight': C.data})."
    )


def _both_ways(A: Any) -> Any:
    """Add the reverse of each entry. Where both directions are stored, the lighter one counts."""
    entries = A.tocoo()
    tails = np.concatenate([entries.row, entries.col])
    heads = np.concatenate([entries.col, entries.row])
    doubled = type(entries)((np.tile(entries.data, 2), (tails, heads)), shape=A.shape)
    A = _sorted_csr(doubled)
    first = np.flatnonzero(_is_first_in_place(A))
    lighter = np.minimum.reduceat(A.data, first)
    A = type(A)((lighter, A.indices[first], first.searchsorted(A.indptr)), shape=A.shape)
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
    objection = "a length must be 0 or more. To close an edge, give it the length inf"
    _require_of_entries(A, A.data >= 0, objection)  # NaN fails this too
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
