"""Reading the `Edges` of a NetworkX graph, once its arcs and lengths have been read.

A *row* is ``G._adj[u]``, and an *entry* is one neighbour in a row. In a multigraph an entry holds a
*bundle* of parallel edges, each of which is an *item*. In any other graph an entry is one item.

``G.edges`` goes through the items row by row. In an undirected graph it skips those whose neighbour
has had its own row already.
"""

import math
from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import chain
from operator import is_not
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Floats, indices, ints, joined_ranges
from .conversion import Lengths, as_lengths
from .edges import UNKNOWN_EDGE, EdgeList, Edges, ParallelEdges, unknown_edge
from .nodes import Node
from .reading import IndexedGraph, is_view
from .weights import Bundles, read_carried, values_in


class EdgeReader:
    """Reads the edges of ``G``, and the attributes named in ``carry``."""

    def __init__(self, G: nx.Graph, indexed: IndexedGraph, carry: list[Hashable]) -> None:
        self._G = G
        self._indexed = indexed
        self._rows = indexed.rows(G)
        self._carried = {name: read_carried(G, self._rows, name) for name in carry}  # by item
        # A PlanarEmbedding calls itself undirected, but lists both directions as edges.
        self._is_directed = G.is_directed() or isinstance(G, nx.DiGraph)

        arcs = indexed.topology.arcs
        self._entry = indices(indexed.entries)[indexed.entry_of_arc]  # arc -> its entry
        self._tail = indices(arcs.n).repeat(np.diff(indexed.row_start))  # entry -> its row
        # An entry without an arc is a self-loop. It keeps the initial values of these two arrays.
        self._head = self._tail.copy()  # entry -> its neighbour
        self._head[indexed.entry_of_arc] = arcs.head
        self._arc = ~self._tail  # entry -> its arc, as in `EdgeList.arc`
        self._arc[indexed.entry_of_arc] = indices(len(arcs.head))

    def simple_edges(self) -> Edges:
        """Return the edges of a graph that is no multigraph, in which each entry is one item."""
        edge_list = EdgeList(self._is_directed, self._arc[self._listed_entries()], parallel=None)
        return Edges(None, self._carried_by(self._indexed.entry_of_arc), edge_list)

    def multigraph_edges(self, bundles: Bundles, entry_lengths: Floats) -> Edges:
        """Return the edges of a multigraph, given the length that each entry as a whole has."""
        taken_items = _first_lightest(bundles, entry_lengths)[self._indexed.entry_of_arc]
        is_unknown = taken_items == UNKNOWN_EDGE
        if self._carried and is_unknown.any():
            raise unknown_edge(*self._nodes_of(self._entry[is_unknown.argmax()]))
        keys = bundles.keys.take(taken_items)
        keys[is_unknown] = None
        return Edges(keys, self._carried_by(taken_items), self._edge_list(bundles, taken_items))

    def bundles_of_hops(self) -> Bundles:
        """Return the bundles, with the length 1 for every edge."""
        bundles = list(values_in(self._G, self._rows))
        sizes = np.fromiter(map(len, bundles), np.int64, len(bundles))
        keys = np.fromiter(chain.from_iterable(bundles), object, sizes.sum())
        return Bundles(sizes, keys, np.ones(len(keys)))

    def bundles_by_function(self, weight: Any, entry_lengths: Floats) -> Bundles:
        """Return the bundles, with the length that a weight function gives each edge.

        The function returns one length for a whole bundle. To learn which of several parallel edges
        has that length, it is called again with each of them alone.
        """
        sizes, keys, _ = self.bundles_of_hops()
        bundles = Bundles(sizes, keys, entry_lengths.repeat(sizes))
        first_items = bundles.first_items()
        can_be_taken = (entry_lengths < math.inf) & (self._tail != self._head)
        for entry in np.flatnonzero((sizes > 1) & can_be_taken).tolist():
            u, v = self._nodes_of(entry)
            alone = _lengths_alone(weight, u, v, self._G._adj[u][v], entry_lengths[entry])
            bundles.lengths[first_items[entry] :][: len(alone)] = alone
        return bundles

    def _nodes_of(self, entry: int) -> list[Node]:
        return self._indexed.nodes_of(ints([self._tail[entry], self._head[entry]]))

    def _carried_by(self, items: Array | slice) -> dict[Hashable, Lengths]:
        return {name: values.select(items) for name, values in self._carried.items()}

    def _listed_entries(self) -> Array | slice:
        """Return an index that picks the entries which ``G.edges`` lists, in its order."""
        if not is_view(self._G):
            return slice(None) if self._is_directed else np.flatnonzero(self._head >= self._tail)
        # A view may go through its rows in another order than that of the vertices.
        row_position = self._indexed.vertices(self._G, list(self._G._adj)).argsort()
        entries = row_position[self._tail].argsort(kind="stable")
        if self._is_directed:
            return entries
        return entries[row_position[self._head[entries]] >= row_position[self._tail[entries]]]

    def _edge_list(self, bundles: Bundles, taken_items: Array) -> EdgeList | None:
        """List a multigraph's edges, or return None if its items do not pair up into edges."""
        entries = self._listed_entries()
        sizes = bundles.sizes[entries]
        first_items = bundles.first_items()
        directions = [joined_ranges(first_items[entries], sizes)]  # direction, edge -> its item
        if not self._is_directed:
            entries_back = self._opposite_entries()[entries]
            if not np.array_equal(bundles.sizes[entries_back], sizes):
                return None
            items_back = joined_ranges(first_items[entries_back], sizes)
            if not _match_keys(bundles.keys, directions[0], items_back, sizes):
                return None
            directions.append(items_back)

        items = np.array(directions)
        # As an index, `UNKNOWN_EDGE` picks the spare element at the end, and so maps to itself.
        edge_of_item = np.full(len(bundles.keys) + 1, UNKNOWN_EDGE, np.int32)
        edge_of_item[items] = indices(items.shape[1])
        parallel = ParallelEdges(
            keys=bundles.keys.take(items[0]),
            lengths=bundles.lengths.take(items),
            carried=self._carried_by(items),
            taken=edge_of_item.take(taken_items),
        )
        return EdgeList(self._is_directed, self._arc[entries].repeat(sizes), parallel)

    def _opposite_entries(self) -> Array:
        """Return the entry that leads back along each entry. For a self-loop that is itself."""
        opposite = indices(self._indexed.entries)
        opposite[self._entry] = self._entry[self._indexed.topology.reversal.opposite]
        return opposite


def _first_lightest(bundles: Bundles, entry_lengths: Floats) -> Array:
    """Return the first item of each bundle that has the entry's length, or `UNKNOWN_EDGE`."""
    first_items = bundles.first_items()
    taken = first_items.copy()
    entries = np.flatnonzero(bundles.sizes > 1)
    sizes = bundles.sizes[entries]
    items = joined_ranges(first_items[entries], sizes)
    lightest = items[bundles.lengths[items] == entry_lengths[entries].repeat(sizes)]
    # If a bundle has no such item, the search finds one of a later bundle, or the appended end.
    next_lightest = np.append(lightest, len(bundles.keys))[lightest.searchsorted(taken[entries])]
    is_in_bundle = next_lightest < first_items[entries] + sizes
    taken[entries] = np.where(is_in_bundle, next_lightest, UNKNOWN_EDGE)
    return taken


def _match_keys(keys: Array, items: Array, items_back: Array, sizes: Array) -> bool:
    """Reorder ``items_back`` within each bundle, so that they have the keys of ``items``.

    Return False if a bundle has other keys on the way back. Both ends of an edge usually share one
    dict of keys, and then there is nothing to do.
    """
    differs = np.fromiter(map(is_not, keys[items], keys[items_back]), np.bool_, len(items))
    ends = sizes.cumsum()
    for bundle in np.unique(ends.searchsorted(np.flatnonzero(differs), "right")).tolist():
        edges = slice(ends[bundle] - sizes[bundle], ends[bundle])
        item_of_key = dict(zip(keys[items_back[edges]], items_back[edges].tolist(), strict=True))
        matched = list(map(item_of_key.get, keys[items[edges]]))
        if None in matched:
            return False
        items_back[edges] = matched
    return True


def _lengths_alone(
    weight: Any, u: Node, v: Node, bundle: Mapping[Any, Any], bundle_length: float
) -> Floats:
    """Return the length that a weight function gives each edge of a bundle alone, or else NaN.

    The bundle's length must be the least of its edges' lengths. So an edge gets NaN if its result
    is smaller, or if the function fails on it. All get NaN if none has the bundle's length.
    """
    lengths = np.full(len(bundle), np.nan)
    for index, (key, data) in enumerate(bundle.items()):
        with suppress(LookupError, TypeError, ValueError):  # the function may expect other keys
            result = weight(u, v, {key: data})
            length = as_lengths([math.inf if result is None else result])
            if length is not None and length.values[0] >= bundle_length:
                lengths[index] = length.values[0]
    if bundle_length not in lengths:
        lengths[:] = np.nan
    return lengths
