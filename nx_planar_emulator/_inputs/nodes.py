"""Reading the user's collections of nodes.

Throughout, ``members`` are the nodes of the graph. Error messages call a node by its ``role``, such
as "terminal" or "source", and call the graph by its ``name``.
"""

import numbers
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

Node: TypeAlias = Hashable

_BOOLEANS = (bool, np.bool_)


class RowNumbers(Mapping[Node, int]):
    """Maps each node of an adjacency array, a row number, to itself. As in a dict, 2.0 finds 2."""

    def __init__(self, count: int) -> None:
        self._count = count

    def __getitem__(self, node: Any) -> int:
        is_number = type(node) is int or isinstance(node, numbers.Real)
        if is_number and 0 <= node < self._count and node == int(node):
            return int(node)
        raise KeyError(node)

    def __iter__(self) -> Iterator[Node]:
        return iter(range(self._count))

    def __len__(self) -> int:
        return self._count


def node_list(
    members: Collection[Node], nodes: Any, role: str = "terminal", name: str = "G"
) -> list[Node]:
    """List a collection of nodes, repeats included, and make sure that all are ``members``."""
    if is_table(nodes):
        raise TypeError(f'The {role}s are a whole table; pick a column, as in frame["node"].')
    if not isinstance(nodes, Iterable) or getattr(nodes, "ndim", 1) == 0:
        raise nx.NodeNotFound(f"{role}s must be a collection of nodes; pass [{nodes!r}].")
    if hasattr(nodes, "to_pylist"):  # an Arrow array would yield scalars that equal no node
        nodes = nodes.to_pylist()
    listed = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    # True and False would pass for the nodes 1 and 0.
    is_all_boolean = bool(listed) and all(_is_boolean(as_hashable(node)) for node in listed)
    if is_all_boolean and not any(map(_is_boolean, members)):
        raise nx.NodeNotFound(
            f"The {role}s are a boolean mask, not nodes of {name}. Pass the nodes that it picks, "
            "as with itertools.compress(nodes, mask)."
        )
    if _has_all(members, [nodes]):
        raise nx.NodeNotFound(
            f"{nodes!r} is a node of {name}, and also a collection. For this one {role}, pass "
            f"[{nodes!r}]; for its parts, pass them in a list."
        )
    if _has_all(members, listed):
        return listed
    return [checked_node(members, node, role, name) for node in listed]


def is_table(value: Any) -> bool:
    """Tell whether a value is a DataFrame of pandas or Polars, or an Arrow table."""
    return hasattr(type(value), "columns") and hasattr(type(value), "shape")


def checked_node(members: Collection[Node], node: Any, role: str, name: str = "G") -> Node:
    """Return a node in the form in which it is among ``members``, or raise."""
    key = as_hashable(node)
    if _has_all(members, [key]):
        return key
    # An example shows if the nodes have another type, as after reading a file.
    example = f", whose {len(members):,} nodes include {next(iter(members))!r}" if members else ""
    raise nx.NodeNotFound(f"{role.capitalize()} {node!r} is not in {name}{example}.")


def _has_all(members: Collection[Node], nodes: list[Any]) -> bool:
    try:
        return all(map(members.__contains__, nodes))
    except TypeError:  # one is not hashable
        return False


def as_hashable(node: Any) -> Any:
    """Turn a list or a row of an array into a tuple. JSON and NumPy store tuples in those forms."""
    if isinstance(node, np.ndarray):
        node = node.tolist()
    return tuple(map(as_hashable, node)) if isinstance(node, list) else node


def _is_boolean(node: Any) -> bool:
    """Tell whether this is an entry of a mask, or a row of a two-dimensional one."""
    if isinstance(node, tuple):
        return bool(node) and all(isinstance(part, _BOOLEANS) for part in node)
    return isinstance(node, _BOOLEANS)


def unused_prefix(nodes: Sequence[Node], prefix: str) -> str:
    """Lengthen ``prefix`` until no node begins with it."""
    clashing = [node for node in nodes if isinstance(node, str) and node.startswith(prefix)]
    while clashing:
        prefix += "_"
        clashing = [node for node in clashing if node.startswith(prefix)]
    return prefix


def inner_node_error(node: Node) -> nx.NodeNotFound:
    """Make the error for a question about a node of an emulator that is no terminal."""
    return nx.NodeNotFound(
        f"The graph is an emulator, and {node!r} is not one of its terminals, so its distances are "
        "not kept. Ask only for the nodes with terminal=True."
    )
