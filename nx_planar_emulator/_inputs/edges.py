"""The edge that each arc stands for: its key among parallel ones, and the values it carries."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from operator import methodcaller
from typing import Any, NamedTuple, NoReturn

import networkx as nx
import numpy as np

from .._graph.arrays import Array
from .exceptions import WeightError, type_name
from .nodes import Node
from .weights import Lengths, as_floats, describe_fault, has_plain_dicts


class Edges(NamedTuple):
    """By arc, or at first by entry of the adjacency."""

    keys: Array | None  # None unless it is a multigraph, and None for an edge that is not known
    carried: dict[Hashable, Lengths]

    def select(self, which: Array | slice) -> "Edges":
        carried = {
            name: own._replace(values=own.values[which]) for name, own in self.carried.items()
        }
        return Edges(None if self.keys is None else self.keys[which], carried)


def checked_names(carry: Any) -> list[Hashable]:
    """List the names of attributes, given one, several or None."""
    is_single = isinstance(carry, str | bytes) or not isinstance(carry, Iterable)
    names = [] if carry is None else [carry] if is_single else list(carry)
    for name in names:
        if callable(name) or name is None or not isinstance(name, Hashable):
            raise TypeError(f"carry takes the names of edge attributes, not {type_name(name)}.")
    return names


def read_edges(
    G: nx.Graph, nodes: list[Node], rows: Sequence[Any], weight: Any, carry: list[Hashable]
) -> Edges:
    """Of parallel edges take the lightest, and of equally light ones the first."""
    values_of = dict.values if has_plain_dicts(G) else methodcaller("values")
    data: list[Any] = list(chain.from_iterable(map(values_of, rows)))
    keys, taken = None, slice(None)
    if G.is_multigraph():
        keys, taken = _lightest(nodes, rows, data, weight, must_tell=bool(carry))
        data = list(chain.from_iterable(map(values_of, data))) if carry else []
    carried = {}
    for name in carry:
        values, is_integral = as_floats([attributes.get(name) for attributes in data])
        if values is None or not float(abs(values).max(initial=0)) * len(nodes) < math.inf:
            _refuse(G, name)
        carried[name] = Lengths(values[taken], is_integral)
    return Edges(keys, carried)


def _lightest(
    nodes: list[Node], rows: Sequence[Any], bundles: list[Any], weight: Any, must_tell: bool
) -> tuple[Array, Any]:
    """Return the key of an edge in each bundle, and its place in the list of all edges."""
    every = list(chain.from_iterable(bundles))
    counts = np.fromiter(map(len, bundles), np.int64, len(bundles))
    taken, unknown = counts.cumsum() - counts, []
    if callable(weight):
        ends = [(u, v) for u, row in zip(nodes, rows, strict=True) for v in row]
    for entry in np.flatnonzero(counts > 1).tolist() if weight is not None else ():
        if not callable(weight):
            lengths = [data.get(weight, 1) for data in bundles[entry].values()]
            taken[entry] += lengths.index(min(lengths))
        elif (place := _place_by_function(weight, *ends[entry], bundles[entry])) is not None:
            taken[entry] += place
        elif must_tell:
            raise unknown_edge(*ends[entry])
        else:
            unknown.append(entry)
    keys = np.fromiter(every, object, len(every))[taken]
    keys[unknown] = None
    return keys, taken


def _place_by_function(weight: Any, u: Node, v: Node, bundle: Mapping[Any, Any]) -> int | None:
    """A function weighs a whole bundle. Find an edge that it gives this weight alone."""
    whole = weight(u, v, bundle)
    for place, (key, data) in enumerate(bundle.items()):
        with suppress(LookupError, TypeError, ValueError):  # it may count on other keys
            if weight(u, v, {key: data}) == whole:
                return place
    return None


def unknown_edge(u: Node, v: Node) -> WeightError:
    return WeightError(
        f"The weight function gives no single edge from {u!r} to {v!r} the weight that it gives "
        "them all, so none is the edge taken. Let it return the least weight of those it is given."
    )


def _refuse(G: nx.Graph, name: Hashable) -> NoReturn:
    for *ends, data in G.edges(data=True, **({"keys": True} if G.is_multigraph() else {})):
        if name not in data:
            raise WeightError(
                f"Edge {tuple(ends)!r} has no {name!r} to carry. Give it one, such as 0."
            )
        values, _ = as_floats([value := data[name]])
        if values is None or not abs(values.item()) * len(G) < math.inf:
            fault = describe_fault(value, name) or "which is too large to add up."
            raise WeightError(f"Edge {tuple(ends)!r} has {name} {value!r}, {fault}")
    raise WeightError(f"An edge of G has no number as its {name!r} in one direction.")
