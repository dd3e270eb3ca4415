"""What a result needs to lead from arcs back to the user's edges: keys, and carried values.

A *carried* value is an edge attribute other than the weight, such as a toll, which is added up
along shortest paths. ``edge_table.py`` explains passages.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .._graph.arrays import Array, Bools, Floats, Ints, ints
from .conversion import Lengths
from .edge_table import Arcs
from .exceptions import WeightError, type_name
from .nodes import Node

#: ``(u, v)``, or in a multigraph ``(u, v, key)``.
Edge = tuple[Any, ...]
#: In place of the key of an edge that a weight function has left unknown.
UNKNOWN_KEY = object()


class Edges:
    """The passages of a graph, and the one that each arc takes. Nothing here is ever changed.

    In a multigraph, a weight function weighs all the edges between two nodes at once. Where it does
    not weigh them one by one as well, a passage ``is_unknown``: it has no length of its own. Such a
    passage has the arc's length if all its parallel ones are unknown too, and otherwise infinity.
    """

    def __init__(
        self,
        arcs: Arcs,
        keys: Array | None,
        lengths: Lengths,
        carried: dict[Hashable, Lengths],
        is_unknown: Bools | None = None,
    ) -> None:
        self.arcs = arcs
        self.keys = keys  # passage -> the key of its edge; None unless in a multigraph
        self.lengths = lengths  # by passage
        self.carried = carried  # the name of an attribute -> its value for each passage
        self.is_unknown = is_unknown  # None stands for all False
        _, self.taken = arcs.lightest(lengths.values)  # arc -> the passage that it takes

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


def checked_names(carry: Any) -> list[Hashable]:
    """List the names of the attributes to carry, given one, several or None."""
    if carry is None:
        return []
    is_single = isinstance(carry, str | bytes | Mapping) or not isinstance(carry, Iterable)
    names = [carry] if is_single else list(carry)
    for name in names:
        if callable(name) or name is None or not isinstance(name, Hashable):
            raise TypeError(f"carry takes the names of edge attributes, not {type_name(name)}.")
    return names


def unknown_edge(u: Node, v: Node) -> WeightError:
    """Make the error for an arc whose key is needed but unknown."""
    return WeightError(
        f"The weight function gives no single edge from {u!r} to {v!r} the weight that it gives "
        "them all, so none is the edge taken. Let it return the least weight of those it is given."
    )
