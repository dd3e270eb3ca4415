"""Reading the dicts of a NetworkX graph in a kernel, through CPython's C API.

Most of the time goes into waiting for memory, since the dicts lie all over it. So the kernel takes
a *batch* of nodes, and goes down one level of dicts at a time. It lists the addresses of a whole
level first, and can then prefetch each object well before it reads it.

=====  ==================  ===========  =========================================================
level  dicts               their keys   their values
=====  ==================  ===========  =========================================================
0      ``G._adj``          nodes        the dicts of level 1
1      ``G._adj[u]``       neighbours   attributes, or in a multigraph the dicts of level 2
2      ``G._adj[u][v]``    edge keys    attributes
=====  ==================  ===========  =========================================================

The addresses are borrowed, so no Python code may run while they are in use. Three rules see to it:

- The kernel holds the GIL, and no address is kept from one call to the next.
- It checks the exact type of each object before it passes that object to any function.
- It never looks up a key in a dict, since that can call ``__eq__``. It goes through the items.

Whatever else the kernel meets, it gives up, and the plain reader reads the graph instead. That
includes a graph whose nodes another thread has changed between two calls.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._graph.arrays import Floats, Ints, Longs, indices
from ..._runtime import python_api as api
from ..._runtime.kernels import gil_kernel, kernel, kernels_in_use
from ..conversion import Lengths, precision_of
from ..edge_table import EdgeTable
from ..nodes import Node
from .node_numbers import (
    DICT,
    FLOAT,
    INTEGER,
    KIND_OF_TYPE,
    KINDS,
    NOT_FOUND,
    STRING,
    NodeNumbers,
    find_vertex,
    kind_of,
    number_nodes,
    type_index,
)

#: The kernel is compiled or loaded for a graph of so many nodes. Where Numba is in use anyway,
#: smaller graphs also count toward that number.
FEWEST_NODES = 30_000
#: The nodes of one batch. Their dicts stay in the processor's cache while they are read.
BATCH_NODES = 2**10
#: The arrays begin with room for so many passages from each node.
_DEGREE = 8
#: A dict is prefetched so many places ahead. Its table of items follows at half that distance.
_AHEAD = 48

# What a kernel returns in place of a count.
_GAVE_UP = -1
_BATCH_IS_FULL = -2
#: The bit in a mask of types which says that some value was a float other than infinity.
_FINITE_FLOAT = len(KINDS)

#: The nodes of all the graphs that this process has had to read.
_nodes_offered = 0


class _Source(NamedTuple):
    """What to read. The caller keeps each of these objects alive."""

    adjacency: int  # the address of ``G._adj``
    last_level: int  # 1 or 2
    names: Longs  # the address of each attribute's name, a string
    keys: int  # the address of a list to which the edge keys are appended, or 0
    record: int  # the address of the name of an attribute that may hold anything, or 0
    records: int  # the address of a list to which its values are appended
    position: Longs  # one number: where in ``G._adj`` the next batch begins
    types_seen: Longs  # name -> a mask with the bit of each `type_index` among its values


class _Batch(NamedTuple):
    """The scratch arrays of one call."""

    key: Longs  # level, item -> the address of its key
    value: Longs  # level, item -> the address of its value
    parent: Ints  # level, item -> the item one level up, whose value is this item's dict
    found: Longs  # item of the last level -> the address of one of its attributes, or 0


class _Output(NamedTuple):
    """The passages that have been read, and room for more."""

    tail: Ints
    head: Ints
    floats: Floats  # name, passage -> that attribute as a float, or NaN if it is missing


class DictReader(NamedTuple):
    """Reads one graph. Each method returns None if the kernel gives up."""

    adjacency: dict[Node, Any]  # ``G._adj``
    nodes: list[Node]  # its keys, in their order; ``numbers`` borrows this list
    numbers: NodeNumbers

    def table(
        self,
        names: Sequence[Hashable],
        record: str | None = None,
        *,
        by_key: bool,
        needs_keys: bool,
    ) -> EdgeTable | None:
        """Return what `read_plainly` would, but with keys only if they are needed."""
        if not all(type(name) is str for name in names):
            return None
        keys: list[Hashable] = []
        records: list[object] = []
        source = _Source(
            adjacency=id(self.adjacency),
            last_level=2 if by_key else 1,
            names=np.array(list(map(id, names)), np.int64),
            keys=id(keys) if by_key and needs_keys else 0,
            record=id(record) if record else 0,
            records=id(records),
            position=np.zeros(1, np.int64),
            types_seen=np.zeros(len(names), np.int64),
        )
        arrays = _read_all(source, self.numbers, len(self.nodes))
        if arrays is None or len(self.adjacency) != len(self.nodes):
            return None
        tail, head, floats = arrays
        columns = {}
        all_types: set[type] = set()
        for name, values, mask in zip(names, floats, source.types_seen.tolist(), strict=True):
            types = {each for index, each in enumerate(KIND_OF_TYPE) if (mask >> index) & 1}
            has_finite_float = (mask >> _FINITE_FLOAT) & 1
            columns[name] = Lengths(values, not has_finite_float, precision_of(types))
            all_types |= types
        key_array = np.fromiter(keys, object, len(keys)) if source.keys else None
        return EdgeTable(tail, head, key_array, columns, frozenset(all_types), records)

    def vertices(self, nodes: Sequence[Node]) -> Ints | None:
        """Return the vertex of each node, without building a dict of all nodes."""
        # The kernel numbers the neighbours of a node, so these pose as those of the first node.
        wanted = dict.fromkeys(nodes)
        star = DictReader({self.nodes[0]: wanted}, self.nodes[:1], self.numbers)
        table = star.table([], by_key=False, needs_keys=False)
        if table is None:
            return None
        vertex_of = dict(zip(wanted, table.head.tolist(), strict=True))
        return np.fromiter(map(vertex_of.__getitem__, nodes), np.int32, len(nodes))


def dict_reader_for(adjacency: Any, nodes: list[Node]) -> DictReader | None:
    """Return a reader, or None if the kernel cannot read this graph, or does not pay yet.

    Both readers give the same table, so the choice may depend on what the process has done before.
    """
    global _nodes_offered
    _nodes_offered += len(nodes)
    pays = (_nodes_offered if kernels_in_use() else len(nodes)) >= FEWEST_NODES
    if not (pays and api.IS_SUPPORTED and type(adjacency) is dict and nodes):
        return None
    numbers = number_nodes(nodes)
    return None if numbers is None else DictReader(adjacency, nodes, numbers)


def _read_all(source: _Source, numbers: NodeNumbers, n: int) -> _Output | None:
    """Read the first ``n`` nodes batch by batch."""
    batch = _new_batch(_DEGREE * min(n, BATCH_NODES))
    output = _Output(indices(0), indices(0), np.empty((len(source.names), 0)))
    used = 0
    first = 0
    while first < n:
        if used + len(batch.found) > len(output.tail):
            output = _enlarged(output, used, max(2 * used, _DEGREE * n) + len(batch.found))
        stop = min(first + BATCH_NODES, n)
        count = _read_batch(source, numbers, batch, first, stop, output, used)
        if count == _GAVE_UP:
            return None
        if count == _BATCH_IS_FULL:
            batch = _new_batch(4 * len(batch.found))
        else:
            used += count
            first = stop
    return _Output(output.tail[:used], output.head[:used], output.floats[:, :used])


def _new_batch(size: int) -> _Batch:
    key = np.empty((3, size), np.int64)
    return _Batch(key, np.empty_like(key), np.empty((3, size), np.int32), np.empty_like(key[0]))


def _enlarged(output: _Output, used: int, size: int) -> _Output:
    """Return a copy with more room. The system maps no memory for room that stays unused."""
    larger = _Output(
        np.empty(size, np.int32), np.empty(size, np.int32), np.empty((len(output.floats), size))
    )
    larger.tail[:used] = output.tail[:used]
    larger.head[:used] = output.head[:used]
    larger.floats[:, :used] = output.floats[:, :used]
    return larger


@gil_kernel
def _read_batch(
    source: _Source,
    numbers: NodeNumbers,
    batch: _Batch,
    first: int,
    stop: int,
    output: _Output,
    used: int,
) -> int:
    """Write the passages that leave these vertices after the ``used`` ones. Return their number.

    If the batch is too small, nothing in ``source`` has changed, so the call can be repeated.
    """
    position = source.position[0]
    for vertex in range(first, stop):
        position, node, neighbors = api.dict_next(source.adjacency, position)
        if node != api.list_item(numbers.nodes, vertex):
            return _GAVE_UP
        batch.value[0, vertex - first] = neighbors

    count = stop - first
    for level in range(1, source.last_level + 1):
        count = _list_items(numbers.types, batch, level, count)
        if count < 0:
            return count
    source.position[0] = position

    tail = output.tail[used : used + count]
    head = output.head[used : used + count]
    is_read = _number_ends(numbers, batch, source.last_level, first, tail, head)
    attributes = batch.value[source.last_level, :count]
    for column, name in enumerate(source.names):
        floats = output.floats[column, used : used + count]
        mask = source.types_seen[column : column + 1]
        is_read = is_read and _find_values(numbers.types, attributes, name, batch.found)
        is_read = is_read and _convert_values(numbers.types, batch.found, floats, mask)
    if source.record != 0:
        is_read = is_read and _find_values(numbers.types, attributes, source.record, batch.found)
        for value in batch.found[:count]:
            if is_read and value != 0:
                api.list_append(source.records, value)
    if source.keys != 0:
        for key in batch.key[2, :count]:
            api.list_append(source.keys, key)
    has_failed = api.take_error() != 0
    return count if is_read and not has_failed else _GAVE_UP


@kernel
def _prefetch_dicts(types: Longs, dicts: Longs, index: int) -> None:
    """Prefetch for a loop over ``dicts`` that has come to this index."""
    last = len(dicts) - 1
    farther = dicts[min(index + _AHEAD, last)]
    api.prefetch(farther)
    api.prefetch(farther + 32)  # the dict may reach into a second cache line
    nearer = dicts[min(index + _AHEAD // 2, last)]
    if kind_of(types, nearer) == DICT:
        items = api.dict_table(nearer)
        api.prefetch(items)
        api.prefetch(items + 64)
        api.prefetch(items + 128)


@kernel
def _list_items(types: Longs, batch: _Batch, level: int, dict_count: int) -> int:
    """Fill one level of the batch from the values of the level above. Return how many there are."""
    dicts = batch.value[level - 1, :dict_count]
    count = 0
    for index in range(dict_count):
        _prefetch_dicts(types, dicts, index)
        if kind_of(types, dicts[index]) != DICT:
            return _GAVE_UP
        size = api.dict_size(dicts[index])
        if count + size > len(batch.found):
            return _BATCH_IS_FULL
        position = 0
        for item in range(count, count + size):
            position, key, value = api.dict_next(dicts[index], position)
            batch.key[level, item] = key
            batch.value[level, item] = value
            batch.parent[level, item] = index
        count += size
    return count


@kernel
def _number_ends(
    numbers: NodeNumbers, batch: _Batch, last_level: int, first: int, tail: Ints, head: Ints
) -> bool:
    """Fill ``tail`` and ``head``. Return False if a neighbour is no known node."""
    for passage in range(len(tail)):
        ahead = min(passage + _AHEAD, len(tail) - 1)
        item = passage
        if last_level == 2:
            ahead = batch.parent[2, ahead]
            item = batch.parent[2, passage]
        api.prefetch(batch.key[1, ahead])
        api.prefetch(batch.key[1, ahead] + 32)
        vertex = find_vertex(numbers, batch.key[1, item])
        if vertex == NOT_FOUND:
            return False
        tail[passage] = first + batch.parent[1, item]
        head[passage] = vertex
    return True


@kernel
def _find_values(types: Longs, dicts: Longs, name: int, found: Longs) -> bool:
    """Fill ``found`` with the value that each dict has for this name, or with 0.

    Return False at a key that is no string, since only its own ``__eq__`` could compare it. Most
    dicts have the very same key object in the same position as the one before, which is tried
    first.
    """
    last_key = name
    last_position = 0
    name_hash = api.hash_of(name)
    for index in range(len(dicts)):
        _prefetch_dicts(types, dicts, index)
        if kind_of(types, dicts[index]) != DICT:
            return False
        _, key, value = api.dict_next(dicts[index], last_position)
        position = 0
        while key != last_key:
            following, key, value = api.dict_next(dicts[index], position)
            if key == 0:  # so the value is 0 too
                break
            if kind_of(types, key) != STRING:
                return False
            if api.hash_of(key) == name_hash and api.compare_strings(key, name) == 0:
                last_key = key
                last_position = position
            position = following
        found[index] = value
        api.prefetch(value)
    return True


@kernel
def _convert_values(types: Longs, found: Longs, floats: Floats, mask: Longs) -> bool:
    """Fill ``floats``, and note their types in ``mask[0]``. Return False for NaN or odd types."""
    types_seen = 0
    for passage in range(len(floats)):
        value = found[passage]
        number = np.nan
        if value != 0:
            index = type_index(types, value)
            types_seen |= 1 << index
            if KINDS[index] == INTEGER:
                integer, overflow = api.as_integer(value)
                if overflow == 0:
                    number = float(integer)
            elif KINDS[index] == FLOAT:
                number = api.as_float(value)
                if number != np.inf:
                    types_seen |= 1 << _FINITE_FLOAT
            if number != number:
                return False
        floats[passage] = number
    mask[0] |= types_seen
    return True
