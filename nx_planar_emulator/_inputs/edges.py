"""The edge that each arc stands for: its key among parallel ones, and the values it carries."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from operator import getitem, methodcaller
from typing import Any, NamedTuple, NoReturn

import networkx as nx
import numpy as np

from .._graph.arrays import Array
from .exceptions import WeightError, type_name
from .nodes import Node
from .weights import Lengths, as_floats, describe_fault, edge_data, has_plain_dicts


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
    G: nx.Graph,
    nodes: list[Node],
    rows: Sequence[Any],
    weight: Any,
    carry: list[Hashable],
    keys: Array | None,
) -> Edges:
    """The ``keys`` come with the lengths where those are an attribute. Others are found here."""
    values_of = dict.values if has_plain_dicts(G) else methodcaller("values")

    def entries() -> Iterator[Any]:
        return chain.from_iterable(map(values_of, rows))

    if G.is_multigraph() and keys is None:
        found: Iterable[Any] = map(next, map(iter, entries()))
        if callable(weight):
            pairs = zip(nodes, rows, strict=True)
            ends = ((u, v, bundle) for u, row in pairs for v, bundle in row.items())
            found = (_key_by_function(weight, *each, must_tell=bool(carry)) for each in ends)
        keys = np.fromiter(found, object)
    carried = {}
    for name in carry:
        values, is_integral = as_floats([data.get(name) for data in edge_data(G)])
        if values is None or not float(abs(values).max(initial=0)) * len(nodes) < math.inf:
            _refuse(G, name)
        taken: Iterable[Any] = entries() if keys is None else map(getitem, entries(), keys)
        carried[name] = Lengths(np.array([data[name] for data in taken], float), is_integral)
    return Edges(keys, carried)


def _key_by_function(
    weight: Any, u: Node, v: Node, bundle: Mapping[Any, Any], must_tell: bool
) -> Any:
    """A function weighs all parallel edges at once. Find one that it gives this weight alone."""
    if len(bundle) == 1 or (whole := weight(u, v, bundle)) in (None, math.inf) or u == v:
        return next(iter(bundle))
    for key, data in bundle.items():
        with suppress(LookupError, TypeError, ValueError):  # it may count on other keys
            if weight(u, v, {key: data}) == whole:
                return key
    if must_tell:
        raise unknown_edge(u, v)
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
