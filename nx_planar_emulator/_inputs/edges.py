"""What is kept of the user's edges: their order, their keys, and the values that they carry.

A *carried* value is an edge attribute other than the weight, such as a toll, which an oracle adds
up along its shortest paths. Parallel edges share one arc, which *takes* the first of the lightest.

Examples
--------
Take a MultiGraph with the edges ``(0, 1, "a")`` of length 5, ``(0, 1, "b")`` of length 3, and the
self-loop ``(1, 1, "c")`` of length 9. Arc 0 leads from vertex 0 to 1, and arc 1 leads back. Both
take edge 1, which is "b". The self-loop has no arc, so ``~1`` records its vertex instead::

    EdgeList.arc            [0, 0, ~1]
    ParallelEdges.keys      ["a", "b", "c"]
    ParallelEdges.lengths   [[5, 3, 9], [5, 3, 9]]
    ParallelEdges.taken     [1, 1]
    Edges.keys              ["b", "b"]
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from .._graph.arrays import Array, Floats, Ints
from .conversion import Lengths
from .exceptions import WeightError, type_name
from .nodes import Node

#: ``(u, v)``, or in a multigraph ``(u, v, key)``.
Edge = tuple[Any, ...]
#: In place of the edge that an arc takes: a weight function gave the parallel edges together a
#: length that it gives none of them alone.
UNKNOWN_EDGE = -1
#: The way out for a user who has passed the numbers to carry, in place of their name.
HOW_TO_CARRY = (
    "To carry a dict of numbers by edge, call nx.set_edge_attributes(G, numbers, 'name'), and pass "
    "carry=['name']."
)


class ParallelEdges(NamedTuple):
    """Every edge of a multigraph, since new lengths may make any of them the lightest.

    The lengths and the carried values have a row for each direction. Row 0 is the direction in
    which ``G.edges`` names the edge. An undirected graph has row 1 as well, for the way back.
    """

    keys: Array  # edge -> its key
    lengths: Floats  # direction, edge -> its length; NaN if a weight function gave it none
    carried: dict[Hashable, Lengths]  # the name of an attribute -> its values, in the same shape
    taken: Ints  # arc -> the edge that it takes, or `UNKNOWN_EDGE`


class EdgeList(NamedTuple):
    """The edges in the order of ``list(G.edges)``. An edge is named by its index in that list."""

    is_directed: bool
    arc: Ints  # edge -> the arc from its first node to its second; ``~vertex`` for a self-loop
    parallel: ParallelEdges | None  # None unless in a multigraph
    row_labels: Any = None  # for a `TableGraph`, the labels of its `Rows`


class Edges(NamedTuple):
    """What is known of the edge that each arc takes, and the list of all edges."""

    # arc -> the key of its edge, or None if that is unknown. Only a multigraph has this array.
    keys: Array | None
    carried: dict[Hashable, Lengths]  # the name of an attribute -> its value on each arc
    # None if an old pickle lacks it, or if the two ends of an undirected edge disagree on its key.
    edge_list: EdgeList | None = None


def checked_names(carry: Any) -> list[Hashable]:
    """List the names of the attributes to carry, given one, several or None."""
    if carry is None:
        return []
    if isinstance(carry, Mapping):
        raise TypeError(
            "carry takes the names of edge attributes, not a dict. If its keys are those names, "
            f"pass list(carry). {HOW_TO_CARRY}"
        )
    is_single = isinstance(carry, str | bytes) or not isinstance(carry, Iterable)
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
