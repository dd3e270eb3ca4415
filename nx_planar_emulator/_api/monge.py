"""Emulators of unit-Monge matrices: the paper's Lemmas 1 to 3.

The paper is Chang, Gawrychowski, Mozes and Weimann, "Near-Optimal Distance Emulator for Planar
Graphs". A matrix is Monge if ``M[i, j] + M[i + 1, j + 1] - M[i + 1, j] - M[i, j + 1]``, its
*density* at ``i, j``, is never negative. It is unit-Monge if, in addition, vertically adjacent
entries differ by at most 1. The densities in a row then add up to at most 2, so nearly all are 0.
The matrix is determined by one row, one column and the few other densities.

The graph is built from that compact form, in ``_emulators/slices``.
"""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from .._emulators.slices.completion import completed
from .._emulators.slices.gadgets import CompactMatrix, compact_matrix, gadget
from .._graph.arrays import Array, Longs, indices
from .._graph.weighted import compacted
from .._inputs.conversion import without_masks
from .._results.emulator_graph import named_graph, typed_weights

#: Sums of entries must fit in 64 bits. These limits leave a margin for that.
MAX_ENTRY = 2**53
MAX_DENSITY_SUM = 2**60


class CompactMonge(NamedTuple):
    """A matrix in the compact form of the paper's Lemma 2.

    ``M[x, y]`` is ``U[x] + V[y]`` plus the sum of the densities at ``i >= x`` and ``j >= y``. The
    density at ``i, j`` is ``M[i, j] + M[i + 1, j + 1] - M[i + 1, j] - M[i, j + 1]``.

    Parameters
    ----------
    U : array_like of int
        One entry for each row.
    V : array_like of int
        One entry for each column.
    P : array_like of int
        The non-zero densities, as triples ``(i, j, density)``. The paper's own form is accepted
        too: a flat list with two entries for each ``i``, each the ``j`` of a density of 1, or -1.

    Examples
    --------
    >>> M = nxp.CompactMonge(U=[0, 0], V=[3, 4], P=[(0, 0, 2)])
    >>> H, rows, columns = nxp.unit_monge_emulator(M)
    >>> [[nx.dijkstra_path_length(H, r, c) for c in columns] for r in rows]
    [[5, 4], [3, 4]]
    """

    U: ArrayLike
    V: ArrayLike
    P: ArrayLike


def compact_monge(M: ArrayLike) -> CompactMonge:
    """Return the compact form of a matrix.

    Parameters
    ----------
    M : array_like
        A matrix of non-negative integers. If it is unit-Monge, it has at most two non-zero
        densities in each row; if it is triangular unit-Monge, at most seven. NaN stands for an
        undefined entry, which is filled in as in the paper's Lemma 3.

    Returns
    -------
    CompactMonge
        Its fields are arrays, and `P` holds triples.

    Raises
    ------
    ValueError
        If `M` is empty, ragged, negative or fractional.

    Examples
    --------
    >>> nxp.compact_monge([[5, 4], [3, 4]])
    CompactMonge(U=array([0, 0]), V=array([3, 4]), P=array([[0, 0, 2]]))
    """
    array = _array(M, "M")
    defined = array == array  # unlike np.isnan, this takes any dtype
    entries = _integers(np.where(defined, array, np.zeros_like(array)), "M")
    if entries.ndim != 2 or entries.size == 0:
        raise ValueError(f"M must be a matrix with at least one entry, not of shape {array.shape}.")
    if entries.min() < 0:
        row, column = np.argwhere(entries < 0)[0]
        raise ValueError(f"M[{row}, {column}] is negative, so no path has that length.")
    if not defined.any():
        raise ValueError("M has no finite entry: all are undefined.")
    if not defined.all():
        entries = completed(entries, defined)
    density = np.diff(np.diff(entries, axis=0), axis=1)
    triples = np.column_stack([*np.nonzero(density), density[density != 0]])
    # No density lies in the last row or column, so there an entry is just U[x] + V[y].
    return CompactMonge(U=entries[:, -1] - entries[-1, -1], V=entries[-1].copy(), P=triples)


def unit_monge_emulator(M: ArrayLike | CompactMonge) -> tuple[nx.DiGraph, list[str], list[str]]:
    """Return a small acyclic graph whose distances are the entries of a unit-Monge matrix.

    This is Lemma 1 of the paper. With ``p`` non-zero densities the graph has at most
    ``2 * (rows + columns) + 2 * p * ceil(log2(rows))`` arcs, which is ``O(n log n)`` for a square,
    rectangular or triangular unit-Monge matrix. Any other matrix gives an exact graph too, but
    ``p`` can then be as large as the matrix.

    Parameters
    ----------
    M : array_like or CompactMonge
        As in `compact_monge`, and with the same exceptions. A compact form is never expanded, and
        takes ``O(n log(n)**2)`` time. The distance for an undefined entry means nothing.

    Returns
    -------
    H : networkx.DiGraph
        With a non-negative integer ``weight`` on each arc, and one path from ``rows[i]`` to
        ``columns[j]``, of length ``M[i, j]``. Do not read it as undirected.
    rows, columns : list of str
        Nodes of `H`. They have ``terminal=True``.

    Examples
    --------
    >>> M = [[abs(i - j) for j in range(100)] for i in range(100)]
    >>> H, rows, columns = nxp.unit_monge_emulator(M)
    >>> nx.dijkstra_path_length(H, rows[10], columns[75])
    65
    >>> H.number_of_edges() < 1500
    True
    """
    matrix = _read_compact(M if isinstance(M, CompactMonge) else compact_monge(M))
    height, width = matrix.shape
    arcs = gadget(matrix)
    if arcs.weight.min() < 0:
        raise ValueError("M has a negative entry, so no path has that length.")
    used, arcs, terminals = compacted(arcs, indices(height + width))
    rows = [f"row{i}" for i in range(height)]
    columns = [f"column{j}" for j in range(width)]
    auxiliary = [f"aux{i}" for i in range(len(used) - len(terminals))]
    names = rows + columns + auxiliary
    H = named_graph(arcs, terminals, names, {"method": "monge"}, {"weight": typed_weights(arcs)})
    return H, rows, columns


def _array(values: Any, name: str) -> Array:
    """Convert an argument to an array, in which a masked entry is NaN."""
    try:
        return np.asarray(without_masks(values, np.nan))
    except ValueError:
        raise ValueError(
            f"{name} is ragged: its rows differ in length. Pass a compact form as a CompactMonge."
        ) from None


def _integers(values: Any, name: str) -> Longs:
    """Convert an argument to 64-bit integers, or refuse it by this name."""
    array = _array(values, name)
    if array.dtype.kind not in "biuf" or not np.all(abs(array.astype(float)) <= MAX_ENTRY):
        raise ValueError(f"{name} must hold finite numbers no larger than 2**53.")
    if array.dtype.kind == "f" and np.any(array % 1):
        raise ValueError(f"{name} has the fractional entry {array[array % 1 != 0][0]}.")
    return array.astype(np.int64)


def _read_compact(form: CompactMonge) -> CompactMatrix:
    """Check a compact form, and convert it to the form from which the graph is built."""
    U = _integers(form.U, "U")
    V = _integers(form.V, "V")
    P = _integers(form.P, "P")
    if U.ndim != 1 or V.ndim != 1 or not (U.size and V.size):
        raise ValueError("U and V must be flat lists with at least one entry.")
    if P.ndim == 1 and P.size in (0, 2 * len(U) - 2):
        # In the paper's own form, items 2 * i and 2 * i + 1 are the columns of row i's densities.
        ones = np.flatnonzero(P != -1)
        P = np.column_stack([ones // 2, P[ones], np.ones_like(ones)])
    if P.ndim != 2 or P.shape[1] != 3:
        raise ValueError(f"P must be triples (i, j, density), or {2 * len(U) - 2} column numbers.")
    row, column, density = P.T
    if np.any((row < 0) | (row >= len(U) - 1) | (column < 0) | (column >= len(V) - 1)):
        raise ValueError(f"P has a place outside its {len(U) - 1} rows and {len(V) - 1} columns.")
    if abs(density).sum(dtype=float) > MAX_DENSITY_SUM:
        raise ValueError("The densities are too large to add up in 64 bits.")
    first_row = U[0] + V + _suffix_sums(density, column, len(V))
    first_column = U + V[0] + _suffix_sums(density, row, len(U))
    return compact_matrix(first_row, first_column, row, column, density)


def _suffix_sums(values: Longs, index: Longs, size: int) -> Longs:
    """For each ``i`` below ``size``, add up the values whose index is at least ``i``."""
    sums = np.zeros(size, np.int64)
    np.add.at(sums, index, values)
    return sums[::-1].cumsum()[::-1]
