"""Reading edge weights as NetworkX means them. All weights of a NetworkX graph are read here.

A weight is the name of an attribute, which is 1 where an edge lacks it, or a function of
``(u, v, G[u][v])``, which returns None to hide the edge. Weights are never cached, because users
can edit them in place. Nothing here needs a kernel.

A *row* is ``G._adj[u]``, the dict of a node's neighbours, and an *entry* is one neighbour in one
row. So an undirected edge has two entries, and a self-loop has one. In a multigraph each entry
holds a *bundle*, the dict of its parallel edges by key, and the lightest of those counts. An *item*
is one edge in one bundle. Any other graph has one item in each entry.

Reading takes a large part of most calls. That is why the passes over the edges are written with
`map` and `itertools.chain`, whose loops run in C.
"""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice, repeat
from numbers import Number
from operator import methodcaller
from typing import Any, NamedTuple, NoReturn

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Floats, Longs
from .._graph.tolerances import EXACT_LIMIT
from .._runtime.workers import spans
from .conversion import Lengths as Lengths
from .conversion import as_lengths, joined_lengths, why_no_length, why_no_number
from .edges import HOW_TO_CARRY
from .exceptions import WeightError, type_name
from .nodes import Node

#: The nodes whose edges are read in one batch. Their dicts stay in the processor's cache meanwhile.
NODES_AT_ONCE = 2**9


class Bundles(NamedTuple):
    """The items of a multigraph, entry by entry."""

    sizes: Longs  # entry -> the number of its items
    keys: Array  # item -> its key
    lengths: Floats  # item -> its length

    def first_items(self) -> Longs:
        """Return the first item of each entry."""
        return self.sizes.cumsum() - self.sizes


class _Batch(NamedTuple):
    """The weights in some consecutive rows.

    Take two entries with the bundles ``{"a": {"km": 5}, "b": {"km": 3}}`` and ``{0: {"km": 7}}``.
    Then ``weights`` is [5, 3, 7], ``bundle_start`` is [0, 2], and ``lightest`` holds [3.0, 7.0].
    """

    weights: list[Any]  # edge -> the user's own number
    floats: Floats  # edge -> the same as a float
    lightest: Lengths  # entry -> the least of its edges' floats
    bundles: list[Any]  # entry -> its bundle; empty unless a multigraph is read by attribute
    bundle_start: Longs | None  # entry -> its first edge; None if each entry has just one


class WeightReader:
    """Reads one length for each entry of ``rows``, which are the rows of ``nodes`` in ``G``.

    Each ``lengths`` method makes one pass over the graph. It raises a `WeightError` that names the
    edge if a weight is negative or no number. A hidden edge gets an infinite length.

    >>> G = nx.MultiDiGraph([(0, 1, {"km": 5}), (0, 1, {"km": 3}), (1, 2, {"km": 7})])
    >>> WeightReader(G, list(G), list(G._adj.values()), "km").lengths()
    Lengths(values=array([3., 7.]), is_integral=True, precision=0.0)
    """

    def __init__(self, G: nx.Graph, nodes: list[Node], rows: Sequence[Any], weight: Any) -> None:
        self._G = G
        self._nodes = nodes
        self._rows = rows
        self._weight = weight
        self._has_plain_dicts = has_plain_dicts(G)
        self._is_any_missing = False  # whether an edge that was read lacks the attribute

    def lengths(self) -> Lengths:
        """Return the length of each entry."""
        return joined_lengths([batch.lightest for batch in self._batches()])

    def lengths_and_types(self) -> tuple[Lengths, set[type]]:
        """Also return the types of the weights of all edges."""
        parts = []
        types: set[type] = set()
        for batch in self._batches():
            parts.append(batch.lightest)
            types.update(map(type, batch.weights))
        return joined_lengths(parts), types

    def lengths_and_bundles(self) -> tuple[Lengths, Bundles]:
        """Also return the key and the length of every item. ``G`` is a multigraph read by name."""
        parts = []
        sizes = [np.empty(0, np.int64)]
        keys = [np.empty(0, object)]
        floats = [np.empty(0)]
        for batch in self._batches():
            parts.append(batch.lightest)
            if batch.bundle_start is None:
                sizes.append(np.ones(len(batch.bundles), np.int64))
            else:
                sizes.append(np.diff(batch.bundle_start, append=len(batch.floats)))
            keys.append(np.fromiter(chain.from_iterable(batch.bundles), object, len(batch.floats)))
            floats.append(batch.floats)
        bundles = Bundles(np.concatenate(sizes), np.concatenate(keys), np.concatenate(floats))
        return joined_lengths(parts), bundles

    def require_none_missing(self) -> None:
        """After a pass, raise if some edges counted as 1 because they lack the attribute.

        The name "weight" may be missing, since NetworkX's users leave it out to mean 1. So may the
        weight of a self-loop, which lies on no shortest path.
        """
        name = self._weight
        if not self._is_any_missing or name == "weight":
            return
        lacking = (
            edge for edge, data in _named_edges(self._G) if name not in data and edge[0] != edge[1]
        )
        example = next(lacking, None)
        if example is None:
            return
        count = 1 + sum(1 for _ in lacking)
        raise WeightError(
            f"The attribute {name!r} is missing from {count:,} of the "
            f"{self._G.number_of_edges():,} edges of G, such as {example!r}. Give every edge its "
            f"{name!r}, or an infinite one to hide the edge."
        )

    def _batches(self) -> Iterator[_Batch]:
        read_batch = self._read_by_function if callable(self._weight) else self._read_by_attribute
        for span in spans(len(self._rows), NODES_AT_ONCE):
            yield read_batch(span)
            if span.stop % (2 * NODES_AT_ONCE) == 0:
                # NumPy lets go of the GIL too briefly for a waiting thread to take it.
                time.sleep(0)

    def _read_by_function(self, span: slice) -> _Batch:
        """Call the function once for each entry. In a multigraph it weighs a whole bundle."""
        function = self._weight
        rows = zip(self._nodes[span], self._rows[span], strict=True)
        results = [function(u, v, data) for u, row in rows for v, data in row.items()]
        weights = [math.inf if result is None else result for result in results]
        lengths = self._checked(as_lengths(weights), weights, span)
        return _Batch(weights, lengths.values, lengths, bundles=[], bundle_start=None)

    def _read_by_attribute(self, span: slice) -> _Batch:
        attributes = list(values_in(self._G, self._rows[span]))
        bundles = []
        bundle_start = None
        if self._G.is_multigraph():
            bundles = attributes
            attributes = list(values_in(self._G, bundles))
            if len(attributes) > len(bundles):
                sizes = np.fromiter(map(len, bundles), np.int64, len(bundles))
                bundle_start = sizes.cumsum() - sizes

        weights, converted = self._weights_and_lengths(attributes)
        lengths = self._checked(converted, weights, span)
        lightest = lengths
        if bundle_start is not None:
            lightest = lengths._replace(values=np.minimum.reduceat(lengths.values, bundle_start))
        return _Batch(weights, lengths.values, lightest, bundles, bundle_start)

    def _weights_and_lengths(self, attributes: list[Any]) -> tuple[list[Any], Lengths | None]:
        """Look up and convert the weights of some edges, and note whether one is missing.

        That takes no pass of its own. A missing weight first reads as None, which fails the
        conversion. Only then is the batch read again, with 1 in its place, as are all later ones.
        """
        if not self._is_any_missing:
            weights = self._look_up(attributes, default=None)
            lengths = as_lengths(weights)
            if lengths is not None:
                return weights, lengths
            self._is_any_missing = True  # or else a weight is no number, and reading ends here
        weights = self._look_up(attributes, default=1)
        return weights, as_lengths(weights)

    def _look_up(self, attributes: list[Any], default: int | None) -> list[Any]:
        name = self._weight
        if self._has_plain_dicts:
            return list(map(dict.get, attributes, repeat(name), repeat(default)))
        return [data.get(name, default) for data in attributes]

    def _checked(self, lengths: Lengths | None, weights: list[Any], span: slice) -> Lengths:
        if lengths is None or not lengths.values.min(initial=0) >= 0:  # NaN fails this too
            self._refuse(weights, span)
        return lengths

    def _refuse(self, weights: list[Any], span: slice) -> NoReturn:
        """Raise the error for the first of a batch's weights that is no length."""
        rows = zip(self._nodes[span], self._rows[span], strict=True)
        edges: Iterable[tuple[Any, ...]] = ((u, v) for u, row in rows for v in row)
        if self._G.is_multigraph() and not callable(self._weight):
            edges = ((u, v, key) for u, v in edges for key in self._G._adj[u][v])
        name = "weight" if callable(self._weight) else self._weight
        for edge, value in zip(edges, weights, strict=True):
            reason = why_no_length(value, self._weight)
            if reason is not None:
                raise WeightError(f"Edge {edge!r} has {name} {value!r}, {reason}")
        raise AssertionError("no weight is at fault")


def read_carried(G: nx.Graph, rows: Sequence[Any], name: Hashable) -> Lengths:
    """Read an attribute that is to be added up along paths, once for each item of ``rows``.

    Unlike a weight, such a value may be negative, but it must be finite, and every edge must have
    it.
    """
    attributes = values_in(G, rows)
    if G.is_multigraph():
        attributes = values_in(G, attributes)
    carried = as_lengths([data.get(name) for data in attributes])
    if carried is None or not _can_be_added_up(carried, len(G)):
        _refuse_carried(G, name)
    return carried


def _can_be_added_up(carried: Lengths, terms: int) -> bool:
    return float(abs(carried.values).max(initial=0)) * terms < math.inf


def _refuse_carried(G: nx.Graph, name: Hashable) -> NoReturn:
    if not any(name in data for data in edge_data(G)):
        raise WeightError(
            f"G has no {name!r} to carry. Its edges have {_attribute_names(G)}. {HOW_TO_CARRY}"
        )
    for edge, data in _named_edges(G):
        if name not in data:
            raise WeightError(f"Edge {edge!r} has no {name!r} to carry. Give it one, such as 0.")
        value = data[name]
        converted = as_lengths([value])
        if converted is None or not _can_be_added_up(converted, len(G)):
            reason = why_no_number(value, name) or "which is too large to add up."
            raise WeightError(f"Edge {edge!r} has {name} {value!r}, {reason}")
    raise WeightError(f"An edge of G has no number as its {name!r} in one direction.")


def weight_function(G: nx.Graph, weight: Any) -> Callable[[Any], Any]:
    """Return a function from ``G[u][v]`` to the length that NetworkX takes for it.

    ``weight`` is the name of an attribute. The length keeps its type, and is not checked.
    """
    if G.is_multigraph():
        return lambda keyed: min([data.get(weight, 1) for data in keyed.values()])
    return lambda data: data.get(weight, 1)


def weights_of_edges(G: nx.Graph, edges: list[Any], weight: Any) -> list[Any]:
    """Apply `weight_function` to each ``G[u][v]`` in ``edges``.

    This runs for every single route. Each pass is a loop in C, in which cache misses overlap.
    """
    if not has_plain_dicts(G):
        return list(map(weight_function(G, weight), edges))
    if not G.is_multigraph():
        return list(map(dict.get, edges, repeat(weight), repeat(1)))
    counts = list(map(len, edges))
    attributes = chain.from_iterable(map(dict.values, edges))
    weights = list(map(dict.get, attributes, repeat(weight), repeat(1)))
    if counts.count(1) < len(counts):
        # The bundles to the left have already shrunk to one weight each, so this one is at `index`.
        for index in [index for index, count in enumerate(counts) if count != 1]:
            bundle = slice(index, index + counts[index])
            weights[bundle] = [min(weights[bundle])]
    return weights


def check_weight(weight: Any) -> None:
    """Refuse what can be neither the name of an attribute nor a function."""
    if not callable(weight) and not isinstance(weight, Hashable):
        raise TypeError(f"weight must be an attribute name or a function, not {type_name(weight)}.")


def require_attribute(G: nx.Graph, name: Any) -> None:
    """Refuse a name that no edge has.

    NetworkX's default, "weight", means 1 on such a graph. It is refused only if the edges have
    other numbers, which may be the lengths that were meant.
    """
    if name is None or callable(name):
        return
    if any(name in data for data in edge_data(G)):
        return
    if next(edge_data(G), None) is None:  # G has no edges
        return
    if name == "weight" and not _has_numbers(G):
        return
    raise WeightError(
        f"No edge of G has the attribute {name!r}. Its edges have {_attribute_names(G)}. "
        "To count edges, pass weight=None."
    )


def _has_numbers(G: nx.Graph) -> bool:
    """Tell whether some edge has a number. The links of a `PlanarEmbedding` are nodes."""
    links = ("cw", "ccw") if isinstance(G, nx.PlanarEmbedding) else ()
    values = (value for data in edge_data(G) for name, value in data.items() if name not in links)
    return any(isinstance(value, Number) and not isinstance(value, bool) for value in values)


def _attribute_names(G: nx.Graph) -> str:
    """List the first few names of edge attributes, for a message."""
    names = dict.fromkeys(chain.from_iterable(edge_data(G)))
    return ", ".join(map(repr, islice(names, 20))) or "no attributes"


def require_exact(distance: float) -> None:
    """Refuse a finite sum of integer weights that a float may have rounded."""
    if EXACT_LIMIT <= distance < math.inf:
        raise WeightError(
            f"A distance reaches {distance:.3g}, but integer weights are exact only below 2**53. "
            "Scale them down, or make them floats."
        )


def require_all_exact(distances: Array) -> None:
    """Apply `require_exact` to a whole array, whose sums may be negative."""
    require_exact(abs(distances).max(initial=0, where=distances < np.inf))


def has_plain_dicts(G: nx.Graph) -> bool:
    """Tell whether the adjacency is made of plain dicts, which ``dict``'s own methods can read."""
    if type(G._adj) is not dict:
        return False
    # A view such as G.to_directed(as_view=True) shows the dicts that another class has made.
    owner = getattr(G, "_graph", None)
    is_view = isinstance(owner, nx.Graph) and owner is not G and nx.is_frozen(G)
    if is_view and not has_plain_dicts(owner):
        return False
    return (
        G.adjlist_inner_dict_factory is dict
        and G.edge_attr_dict_factory is dict
        and getattr(G, "edge_key_dict_factory", dict) is dict
    )


def values_in(G: nx.Graph, mappings: Iterable[Any]) -> Iterator[Any]:
    """Chain the values of some of G's rows, or of some of its bundles."""
    values_of = dict.values if has_plain_dicts(G) else methodcaller("values")
    return chain.from_iterable(map(values_of, mappings))


def edge_data(G: nx.Graph) -> Iterator[Any]:
    """Yield the attributes of every edge, from each end that lists it."""
    entries = values_in(G, G._adj.values())
    return values_in(G, entries) if G.is_multigraph() else entries


def _named_edges(G: nx.Graph) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """Yield each edge once, as NetworkX names it, with its attributes."""
    if G.is_multigraph():
        return (((u, v, key), data) for u, v, key, data in G.edges(keys=True, data=True))
    return (((u, v), data) for u, v, data in G.edges(data=True))
