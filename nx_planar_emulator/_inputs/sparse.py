"""The adapter for a SciPy sparse adjacency array. It does not import SciPy.

Entry ``(u, v)`` is an edge from ``u`` to ``v``, even if its value is 0. Unless the array is
``directed``, it leads back as well, as in `scipy.sparse.csgraph`. The table lists the entries in
the order of ``tocoo``, and then their ways back.
"""

import sys
from collections.abc import Hashable, Sequence
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from .._engines.network import Network
from .._graph.arrays import Floats, Ints, indices, ints, joined, mask_of, pair_keys
from .._graph.directions import ONE_WAY
from .adapter import GraphInput, Needs
from .conversion import array_lengths
from .edge_table import Arcs, EdgeTable
from .edges import Edge
from .exceptions import WeightError
from .limits import check_size
from .nodes import Node, RowNumbers


def is_sparse(G: Any) -> bool:
    """Tell whether ``G`` is a SciPy sparse array or matrix."""
    module = sys.modules.get("scipy.sparse")  # whoever holds such an array has imported this
    return module is not None and module.issparse(G)


def stored_entries(A: Any) -> Any:
    """Return a copy in COO format. Its indices are checked, since SciPy's routines trust them."""
    A = A.copy()
    if hasattr(A, "check_format"):
        A.check_format(full_check=True)
    return A.tocoo(copy=False)


class SparseInput(GraphInput):
    def __init__(self, A: Any, needs: Needs, is_directed: bool) -> None:
        super().__init__(needs)
        if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
            raise nx.NetworkXError(f"An adjacency array is square, but G has shape {A.shape}.")
        check_size(A.shape[0], A.nnz)
        if needs.weight not in (None, "weight"):
            raise WeightError(
                f"A sparse array has no weight={needs.weight!r}. Pass weight='weight' to take its "
                "values as lengths, or None to count edges."
            )
        if needs.carry:
            raise WeightError(f"A sparse array has no attribute {needs.carry[0]!r} to carry.")
        self.nodes = range(A.shape[0])
        self.members = self._index = RowNumbers(A.shape[0])
        self.is_directed = is_directed
        self._A = A
        self._entries: Any = None  # set with the table

    def vertices(self, nodes: Sequence[Node]) -> Ints:
        return ints(nodes)

    def network(self) -> Network:
        network = super().network()
        # This is checked only here, because values mean nothing to a caller that only draws G.
        if self.weight is None:
            values = self._entries.data[self._entries.row != self._entries.col]
            if np.any(values != 1):
                raise WeightError(
                    f"G has the value {values[values != 1][0]!s}, but weight is None. To take its "
                    'values as lengths, pass weight="weight". To count every stored entry as an '
                    "edge, run: G = G.tocoo(copy=True); G.data[:] = 1."
                )
        return network

    def edge_numbers(self) -> Ints:
        """An undirected edge that is stored in both directions is listed at its first entry."""
        return indices(len(self.table.tail)) if self.is_directed else self.arcs.undirected_edges()

    def values_by_edge(self, by_arc: Floats) -> dict[Edge, float]:
        """The diagonal is left out, and an undirected edge is named by its entry above it."""
        tail = self.topology.arcs.tails()
        head = self.topology.arcs.head
        order = pair_keys(tail, head).argsort()
        if not self.is_directed:
            by_arc = by_arc + by_arc[self.topology.reversal.opposite]
            order = order[tail[order] < head[order]]
        entries = zip(tail[order].tolist(), head[order].tolist(), strict=True)
        return dict(zip(entries, by_arc[order].tolist(), strict=True))

    def subgraph(self, arcs: Ints, terminals: Ints) -> Any:
        """The result is CSR unless G is CSC or COO, since some formats cannot store a 0."""
        arc_of_entry = self.arcs.of_passage[: self._entries.nnz]
        is_kept = np.isin(arc_of_entry, arcs)
        places = self._entries.row[is_kept], self._entries.col[is_kept]
        kept = type(self._entries)((self._entries.data[is_kept], places), shape=self._A.shape)
        return kept.asformat(self._A.format if self._A.format in ("csc", "coo") else "csr")

    def street_map(self) -> NoReturn:
        raise TypeError("A sparse array has no coordinates. Pass a graph whose nodes have a 'pos'.")

    def _read_table(self) -> EdgeTable:
        entries = self._entries = stored_entries(self._A)
        is_in_blocks = self._A.format == "bsr" and self._A.blocksize != (1, 1)
        if is_in_blocks and np.any((entries.data == 0) & (entries.row != entries.col)):
            raise nx.NetworkXError(
                "G is stored in blocks, whose zeros may be padding or edges of length 0. If they "
                "are all padding, run: G = G.tocsr(); G.eliminate_zeros(). Otherwise build G in "
                "CSR format."
            )
        tail = ints(entries.row)
        head = ints(entries.col)
        values = entries.data
        if not self.is_directed:
            tail, head = joined([tail, head]), joined([head, tail])
            values = np.tile(values, 2)
        if self.weight is None:
            return EdgeTable(tail, head, keys=None, columns={})
        lengths = array_lengths(values)
        if lengths is None:
            raise WeightError(f"G has values of dtype {values.dtype} that do not fit a float.")
        return EdgeTable(tail, head, keys=None, columns={self.weight: lengths})

    def _make_arcs(self) -> Arcs:
        arcs = super()._make_arcs()
        topology = arcs.topology
        # The shift by n makes room for the diagonal, whose entries have negative numbers.
        places = arcs.of_passage[: self._entries.nnz] + len(self.nodes)
        is_stored = mask_of(len(self.nodes) + len(topology.arcs.head), places)
        if np.count_nonzero(is_stored) < len(places):
            entry = np.bincount(places)[places].argmax()
            raise nx.NetworkXError(
                f"G stores entry ({self.table.tail[entry]}, {self.table.head[entry]}) more than "
                "once. To add up such values, as SciPy does, call G.sum_duplicates(). For parallel "
                "edges, pass a TableGraph."
            )
        # The methods for undirected graphs also take an array that stores each edge both ways.
        topology.is_directed = self.is_directed and ONE_WAY in topology.reversal.opposite
        return arcs

    def _describe(self, passage: int, name: Hashable, value: Any) -> str:
        return f"Entry ({self.table.tail[passage]}, {self.table.head[passage]}) of G is {value}"
