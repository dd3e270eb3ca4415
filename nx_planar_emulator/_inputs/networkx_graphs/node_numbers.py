"""A hash table from nodes to their vertices, which a kernel can search without running Python code.

Python's own dict would call ``__hash__`` and ``__eq__``, which the user may have written. This
table takes only nodes whose exact types are known: integers, floats, strings, and flat tuples of
those. It gives each node a 64-bit *code*. For an integer, and for a pair of small integers, the
code is the value itself, so equal codes mean equal nodes. For any other node the code is a hash,
and the two objects are compared as well.

A search never finds a wrong node. It may miss a node that is spelled in another way, such as 1.0
for 1. The caller then leaves the graph to the plain reader.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._graph.arrays import Array, Ints, Longs
from ..._runtime import python_api as api
from ..._runtime.kernels import gil_kernel, kernel
from ..._runtime.workers import spans

#: One kernel call enters this many nodes.
CALL_NODES = 2**16
NOT_FOUND = -1

# What an object is, as far as its exact type tells.
UNKNOWN, INTEGER, FLOAT, STRING, TUPLE, DICT = range(6)
#: The kind of each known type. They are searched in this order, so the common ones come first.
KIND_OF_TYPE: dict[Any, int] = {
    int: INTEGER,
    float: FLOAT,
    str: STRING,
    tuple: TUPLE,
    dict: DICT,
    **dict.fromkeys([np.int64, np.int32, np.int16, np.int8, np.longlong, bool], INTEGER),
    **dict.fromkeys([np.uint64, np.uint32, np.uint16, np.uint8], INTEGER),
    **dict.fromkeys([np.float64, np.float32, np.float16], FLOAT),
    np.str_: STRING,
}
_TYPE_ADDRESSES = np.array(list(map(id, KIND_OF_TYPE)), np.int64)
#: The kind of each result of `type_index`.
KINDS = np.array([*KIND_OF_TYPE.values(), UNKNOWN], np.int8)

# How a code was made.
_NO_CODE, _OF_INTEGER, _OF_PAIR, _HASHED = range(4)
#: The table holds ``vertex + 1``, so that it can start as zeros, which are cheap to allocate.
_EMPTY = 0
#: An odd number near 2**63 over the golden ratio. A product with it scatters the low bits upward.
_SCATTER = 0x4F1B_BCDC_BFA5_3E0B


class NodeNumbers(NamedTuple):
    """The table. Whoever holds it must keep the list of nodes alive and unchanged."""

    nodes: int  # the address of the list that has the node of each vertex
    types: Longs  # the address of each type in `KIND_OF_TYPE`
    code: Longs  # vertex -> the code of its node
    form: Array  # vertex -> how that code was made
    slots: Ints  # their number is a power of two, and at least half of them are `_EMPTY`


def number_nodes(nodes: list[Any]) -> NodeNumbers | None:
    """Enter distinct nodes in a new table. Return None if one of them has an unknown type."""
    n = len(nodes)
    slots = np.zeros(2 ** (2 * n).bit_length(), np.int32)
    table = NodeNumbers(
        id(nodes), _TYPE_ADDRESSES, np.empty(n, np.int64), np.empty(n, np.int8), slots
    )
    is_complete = all(_enter(table, span.start, span.stop) for span in spans(n, CALL_NODES))
    return table if is_complete else None


@gil_kernel
def _enter(table: NodeNumbers, first: int, stop: int) -> bool:
    """Fill in the codes and the slots of these vertices. Return False if a node has no code."""
    mask = len(table.slots) - 1
    for vertex in range(first, stop):
        api.prefetch(api.list_item(table.nodes, min(vertex + 16, stop - 1)))
        form, code = _encode(table.types, api.list_item(table.nodes, vertex))
        if form == _NO_CODE:
            api.take_error()
            return False
        table.form[vertex] = form
        table.code[vertex] = code
        slot = _first_slot(code) & mask
        while table.slots[slot] != _EMPTY:
            slot = (slot + _stride(code)) & mask
        table.slots[slot] = vertex + 1
    return api.take_error() == 0


@kernel
def find_vertex(table: NodeNumbers, node: int) -> int:
    """Return the vertex of the object at the address ``node``, or `NOT_FOUND`."""
    form, code = _encode(table.types, node)
    mask = len(table.slots) - 1
    slot = _first_slot(code) & mask
    while table.slots[slot] != _EMPTY:
        vertex = table.slots[slot] - 1
        is_found = table.code[vertex] == code and table.form[vertex] == form
        if is_found and form == _HASHED:
            is_found = _are_equal(table.types, node, api.list_item(table.nodes, vertex))
        if is_found:
            return vertex
        slot = (slot + _stride(code)) & mask
    return NOT_FOUND


@kernel
def type_index(types: Longs, address: int) -> int:
    """Return the place of an object's type in ``types``, or ``len(types)`` if it has none."""
    wanted = api.type_of(address)
    index = 0
    while index < len(types) and types[index] != wanted:
        index += 1
    return index


@kernel
def kind_of(types: Longs, address: int) -> int:
    """Return what an object is, such as `INTEGER`. An instance of a subclass is `UNKNOWN`."""
    return KINDS[type_index(types, address)]


@kernel
def _encode(types: Longs, node: int) -> tuple[int, int]:
    """Return the form and the code of a node. A node that is no tuple is its own single part."""
    is_tuple = kind_of(types, node) == TUPLE
    size = api.tuple_size(node) if is_tuple else 1
    form = _OF_INTEGER
    if is_tuple:
        form = _OF_PAIR if size == 2 else _HASHED
    packed = 0
    hashed = 0
    for index in range(size):
        part = api.tuple_item(node, index) if is_tuple else node
        kind = kind_of(types, part)
        if kind == INTEGER:
            value, overflow = api.as_integer(part)
            if overflow != 0:
                return _NO_CODE, 0
            if is_tuple and not -(2**31) <= value < 2**31:
                form = _HASHED
        elif kind in (FLOAT, STRING):
            value = api.hash_of(part)
            form = _HASHED
        else:
            return _NO_CODE, 0
        packed = (packed << 32) + value
        hashed = (hashed ^ (hashed >> 29) ^ value) * _SCATTER
    return form, (hashed if form == _HASHED else packed)


@kernel
def _are_equal(types: Longs, one: int, other: int) -> bool:
    """Compare two nodes that have codes. Parts of different kinds, such as 1 and 1.0, differ."""
    if one == other:
        return True
    is_tuple = kind_of(types, one) == TUPLE
    if is_tuple != (kind_of(types, other) == TUPLE):
        return False
    size = api.tuple_size(one) if is_tuple else 1
    if is_tuple and size != api.tuple_size(other):
        return False
    for index in range(size):
        part = api.tuple_item(one, index) if is_tuple else one
        other_part = api.tuple_item(other, index) if is_tuple else other
        kind = kind_of(types, part)
        if kind != kind_of(types, other_part):
            return False
        if kind == INTEGER:
            is_equal = api.as_integer(part)[0] == api.as_integer(other_part)[0]
        elif kind == FLOAT:
            is_equal = api.as_float(part) == api.as_float(other_part)
        else:
            is_equal = api.compare_strings(part, other_part) == 0
        if not is_equal:
            return False
    return True


@kernel
def _first_slot(code: int) -> int:
    """Scatter the runs of 1,024 codes, but keep each together. Neighbours often have near codes."""
    return code + (((code >> 10) * _SCATTER) >> 32)


@kernel
def _stride(code: int) -> int:
    """Return how far to move on after a collision. An odd stride visits every slot."""
    return ((code * _SCATTER) >> 32) | 1
