"""A graph as compressed sparse rows (CSR), and the array helpers that all layers share.

Vertices are the numbers 0 to n - 1. An undirected edge is stored as two opposite *darts*, and a
directed edge as one *arc*. Each of them leaves its *tail* and enters its *head*. They are sorted by
tail, so two arrays describe the graph. Here is a star, whose centre is vertex 1::

    0 --- 1 --- 2
          |
          3

>>> graph = graph_from_edges(4, ints([0, 1, 1]), ints([1, 2, 3]))
>>> graph.start.tolist()
[0, 1, 4, 5, 6]
>>> graph.head.tolist()
[1, 2, 3, 0, 1, 1]

The darts that leave vertex 1 have the numbers from ``start[1]`` up to ``start[2]``:

>>> graph.head[graph.start[1] : graph.start[2]].tolist()
[2, 3, 0]

The tails are not stored, because ``start`` implies them:

>>> graph.tails().tolist()
[0, 1, 1, 1, 2, 3]

Any other value of a dart, such as its length, is kept in an array parallel to ``head``. Throughout
the package, an array named ``start`` divides other arrays into ranges in this way. A comment such
as ``dart -> its head`` says what indexes an array, and what the array holds.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.kernels import kernel

# A kernel is compiled for one type of each argument, so every array is made with an explicit dtype.
# NumPy's default integer would not do: before NumPy 2, it has only 32 bits on Windows.
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Array = NDArray[Any]
Masks = NDArray[np.uint32]  # each entry has one bit for each lane of a vector

#: The hottest kernels view their arrays of indices as this unsigned type. Numba tests each signed
#: index for being negative, which costs a search a third of its time. Beware that the difference of
#: two such values is unsigned too.
Index = np.uint32

#: The hop count to a vertex that cannot be reached. The sum of two of these still fits in 32 bits.
FAR = 2**30 - 1


class Adjacency(NamedTuple):
    """A graph without loops or parallel edges, as compressed sparse rows.

    The darts that leave ``v`` are ``start[v]:start[v + 1]``. A directed graph has the same form,
    with arcs in place of darts.
    """

    start: Ints  # vertex -> its first dart; one further entry holds the number of darts
    head: Ints  # dart -> the vertex that it enters

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.start) - 1

    def tails(self) -> Ints:
        """Return the vertex that each dart leaves."""
        return np.repeat(indices(self.n), np.diff(self.start))

    def edges(self) -> tuple[Ints, Ints]:
        """Return the lower and the higher end of each edge of an undirected graph."""
        tail = self.tails()
        forward = tail < self.head
        return tail[forward], self.head[forward]


def indices(count: int) -> Ints:
    """Return the numbers from 0 to ``count - 1``."""
    return np.arange(count, dtype=np.int32)


def ints(values: Any) -> Ints:
    """Return ``values`` as a contiguous int32 array, the type that kernels are compiled for."""
    return np.ascontiguousarray(values, dtype=np.int32)


def joined(arrays: list[Ints]) -> Ints:
    """Concatenate arrays of integers. The list may be empty."""
    return np.concatenate([indices(0), *arrays], dtype=np.int32)


def joined_ranges(starts: Array, sizes: Array) -> Array:
    """Concatenate the ranges that have these starts and sizes.

    >>> joined_ranges(np.array([7, 2]), np.array([2, 3])).tolist()
    [7, 8, 2, 3, 4]
    """
    starts_in_result = sizes.cumsum() - sizes
    return np.arange(sizes.sum()) + (starts - starts_in_result).repeat(sizes)


def distinct(values: Array) -> Array:
    """Return the sorted distinct values. Some releases of ``numpy.unique`` are far slower."""
    ordered = np.sort(values)
    is_first = np.ones(len(ordered), np.bool_)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_first]


def distinct_of_both(one: Ints, other: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the sorted distinct values of two lists, and each list as indices into those."""
    values, index = np.unique(joined([one, other]), return_inverse=True)
    return values, ints(index[: len(one)]), ints(index[len(one) :])


def mask_of(size: int, members: Array) -> Bools:
    """Return a mask of ``size`` entries that is set at ``members``."""
    mask = np.zeros(size, np.bool_)
    mask[members] = True
    return mask


def group_by(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """Sort items stably by their keys, which lie in ``range(size)``, in linear time.

    Return ``start`` and ``order``. The items with key ``k`` are ``order[start[k]:start[k + 1]]``.

    >>> start, order = group_by(ints([2, 0, 2, 0]), 3)
    >>> start.tolist(), order.tolist()
    ([0, 2, 2, 4], [1, 3, 0, 2])
    """
    start = np.zeros(size + 2, np.int32)
    order = np.empty(len(keys), np.int32)
    _counting_sort(keys, start, order)
    return start[:-1], order


@kernel
def _counting_sort(keys: Ints, start: Ints, order: Ints) -> None:
    """Fill ``start``, which comes as zeros with one spare entry, and ``order`` for `group_by`.

    Key ``k`` is counted at ``k + 2``, so the running sums put the beginning of its range at
    ``k + 1``. That entry then serves as the key's cursor. It stops at the end of the range, which
    is the beginning of the range of key ``k + 1``. So no separate array of cursors is needed.
    """
    for key in keys:
        start[key + 2] += 1
    for key in range(len(start) - 2):
        start[key + 2] += start[key + 1]
    for item, key in enumerate(keys):
        order[start[key + 1]] = item
        start[key + 1] += 1


def graph_from_edges(n: int, u: Ints, v: Ints) -> Adjacency:
    """Build the undirected graph on ``n`` vertices whose edge ``i`` joins ``u[i]`` and ``v[i]``."""
    start, order = group_by(joined([u, v]), n)
    return Adjacency(start, joined([v, u])[order])


def pair_keys(tail: Ints, head: Ints) -> Longs:
    """Pack each pair of vertices into one number. The numbers sort by tail, and then by head."""
    return (tail.astype(np.int64) << 32) | head


def pair_ends(keys: Longs) -> tuple[Ints, Ints]:
    """Return the tails and the heads that `pair_keys` has packed."""
    return ints(keys >> 32), ints(keys & 0xFFFF_FFFF)
