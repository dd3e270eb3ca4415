"""What a result needs to lead from arcs back to the user's edges: keys, and carried values.

A *carried* value is an edge attribute other than the weight, such as a toll, which is added up
along shortest paths. ``edge_table.py`` explains passages. An oracle also keeps an `EdgeList`, in
which an edge is its index in ``list(G.edges)``.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._graph.arrays import Array, Bools, Floats, Ints, indices, ints, mask_of
from .._runtime.memory import collector_paused
from .conversion import Lengths
from .edge_table import Arcs
from .exceptions import WeightError, type_name
from .labels import LabelError
from .node_table import NodeTable
from .nodes import Node

#: ``(u, v)``, or in a multigraph ``(u, v, key)``.
Edge = tuple[Any, ...]
#: In place of the key of an edge that a weight function has left unknown.
UNKNOWN_KEY = object()


@dataclass(eq=False)
class Edges:
    """The passages of a graph, and the one that each arc takes. Nothing here is ever changed.

    In a multigraph, a weight function weighs all the edges between two nodes at once. Where it does
    not weigh them one by one as well, a passage ``is_unknown``: it has no length of its own. Such a
    passage has the arc's length if all its parallel ones are unknown too, and otherwise infinity.
    """

    arcs: Arcs
    keys: Array | None  # passage -> the key of its edge; None unless in a multigraph
    lengths: Lengths  # by passage
    carried: dict[Hashable, Lengths]  # the name of an attribute -> its value for each passage
    is_unknown: Bools | None  # None stands for all False

    def __post_init__(self) -> None:
        _, self.taken = self.arcs.lightest(self.lengths.values)  # arc -> the passage that it takes

    def arc_keys(self) -> Array | None:
        """Return the key of each arc's edge, or `UNKNOWN_KEY`."""
        if self.keys is None:
            return None
        keys = self.keys[self.taken]
        if self.is_unknown is not None:
            keys[self.is_unknown[self.taken]] = UNKNOWN_KEY
        return keys

    def arc_values(self, name: Hashable) -> Lengths:
        """Return the carried value of each arc's edge."""
        return self.carried[name].select(self.taken)

    def require_known(self, is_needed: Bools | bool, nodes_of: Callable[[Ints], Any]) -> None:
        """Refuse to name the edges of the marked arcs if one is unknown."""
        if self.is_unknown is None:
            return
        arcs = np.flatnonzero(self.is_unknown[self.taken] & is_needed)
        if len(arcs):
            graph = self.arcs.topology.arcs
            raise unknown_edge(*nodes_of(ints([graph.tails()[arcs[0]], graph.head[arcs[0]]])))

    def shared_among_lightest(self, by_arc: Floats) -> Floats:
        """Divide the value of each arc equally among its lightest passages. The others get 0."""
        passages = np.flatnonzero(self.arcs.of_passage >= 0)
        taken = self.taken[self.arcs.of_passage[passages]]
        lightest = passages[self.lengths.values[passages] == self.lengths.values[taken]]
        arcs = self.arcs.of_passage[lightest]
        shares = np.zeros(len(self.arcs.of_passage))
        shares[lightest] = by_arc[arcs] / np.bincount(arcs)[arcs]
        return shares


def checked_names(argument: str, given: Any) -> list[Hashable]:
    """List the names of the edge attributes in this argument, given one, several or None."""
    if given is None:
        return []
    is_single = isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable)
    names = [given] if is_single else list(given)
    for name in names:
        if callable(name) or name is None or not isinstance(name, Hashable):
            message = f"{argument} takes the names of edge attributes, not {type_name(name)}."
            if isinstance(name, Mapping):
                message += f" If its keys are those, pass list({argument})."
            raise TypeError(message)
    return names


def unknown_edge(u: Node, v: Node) -> WeightError:
    """Make the error for an arc whose key is needed but unknown."""
    return WeightError(
        f"The weight function gives no single edge from {u!r} to {v!r} the weight that it gives "
        "them all, so none is the edge taken. Let it return the least weight of those it is given."
    )


class EdgeList:
    """What is known of the edges apart from their lengths, so that reweighted oracles share it."""

    def __init__(self, edges: Edges, of_passage: Ints, nodes: NodeTable, row_labels: Any) -> None:
        self.of_passage = of_passage  # passage -> its edge
        self.keys = edges.keys  # by passage
        self.row_labels = row_labels  # for a `TableGraph`, the labels of its `Rows`; otherwise None
        self._arcs = edges.arcs
        self._nodes = nodes
        self._count = int(of_passage.max(initial=-1)) + 1
        self._in_order: tuple[Edge, ...] | None = None

    def __len__(self) -> int:
        return self._count

    @property
    def in_order(self) -> tuple[Edge, ...]:
        """The names of all edges. Threads that come at once may each make the tuple."""
        if self._in_order is None:
            self._in_order = tuple(self.named(indices(len(self))))
        return self._in_order

    def named(self, edges: Array | Sequence[int]) -> list[Edge]:
        """Return these edges as ``G.edges`` names them, which is by their first passages."""
        first_passage = np.full(len(self), len(self.of_passage), np.int32)
        np.minimum.at(first_passage, self.of_passage, indices(len(self.of_passage)))
        passages = first_passage[edges]
        parts = [self._nodes.nodes_of(end[passages]) for end in self._arcs.ends()]
        if self.keys is not None:
            parts.append(self.keys[passages].tolist())
        with collector_paused():
            return list(zip(*parts, strict=True))

    def find(self, names: list[Any]) -> Ints:
        """Return the edge of each name. Only the passages from the named nodes go into a dict."""
        size = 2 if self.keys is None else 3
        for name in names:
            if not isinstance(name, tuple) or len(name) != size:
                raise self._no_edge(name)
        vertex_of = self._nodes.index.get
        wanted = [(vertex_of(u), vertex_of(v), *map(_as_key, key)) for u, v, *key in names]

        wanted_tails = ints([edge[0] for edge in wanted if edge[0] is not None])
        tail, head = self._arcs.ends()
        nearby = np.flatnonzero(mask_of(len(self._nodes), wanted_tails)[tail])
        parts = [tail[nearby].tolist(), head[nearby].tolist()]
        if self.keys is not None:
            parts.append(self.keys[nearby].tolist())
        edge_of = dict(zip(zip(*parts, strict=True), self.of_passage[nearby].tolist(), strict=True))

        found = list(map(edge_of.get, wanted))
        if None in found:
            raise self._no_edge(names[found.index(None)])
        return ints(found)

    def flows_by_edge(self, arc_flows: Floats, edges: Edges) -> Floats:
        """Give the flow on each arc to the edge that the arc takes."""
        edges.require_known(arc_flows > 0, self._nodes.nodes_of)
        return np.bincount(self.of_passage[edges.taken], arc_flows, len(self)).astype(np.float64)

    def with_lengths(self, edges: Edges, changed: Ints, new: Lengths) -> Edges:
        """Return new edges, in which each ``changed`` one has its ``new`` length both ways."""
        by_edge = np.full(len(self), np.nan)
        by_edge[changed] = new.values
        values = by_edge.take(self.of_passage)
        is_kept = np.isnan(values)
        np.copyto(values, edges.lengths.values, where=is_kept)
        lengths = new._replace(values=values)
        if len(changed) < len(self):
            is_integral = new.is_integral and edges.lengths.is_integral
            lengths = Lengths(values, is_integral, max(new.precision, edges.lengths.precision))

        is_unknown = edges.is_unknown
        if is_unknown is not None:
            is_unknown = is_unknown & is_kept
            arc = edges.arcs.of_passage
            competing = self.of_passage[is_unknown & np.isin(arc, arc[~is_kept])]
            if len(competing):
                raise WeightError(
                    f"The weight function gave edge {self.named(competing[:1])[0]!r} no length of "
                    "its own. Give new lengths to all the edges between its two nodes."
                )
        return Edges(edges.arcs, edges.keys, lengths, edges.carried, is_unknown)

    def _no_edge(self, name: Any) -> LabelError:
        form = "(u, v)" if self.keys is None else "(u, v, key)"
        return LabelError(
            f"{name!r} is not in oracle.edges, which have the form {form}. Only edges that the "
            "graph had can be given a length; for a new edge, build a new oracle."
        )


def _as_key(key: Any) -> Any:
    """Undo what pandas does to the key None of a table's connector, which it stores as NaN."""
    return None if isinstance(key, float) and math.isnan(key) else key
