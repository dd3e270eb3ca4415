"""The array forms of a graph. Vertices are 0 to n - 1, and an edge is two opposite darts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.kernels import kernel

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Array = NDArray[Any]
#: The hottest kernels view their arrays as this. Numba tests each signed index for being negative,
#: which costs a search a third of its time. Beware that the difference of two is unsigned too.
Index = np.uint32

#: The distance to a vertex that cannot be reached. Two of these still add up in 32 bits.
FAR = 2**30 - 1


class Adjacency(NamedTuple):
    """A simple undirected graph. The darts that leave ``v`` are ``start[v]:start[v + 1]``."""

    start: Ints
    head: Ints  # dart -> the vertex it enters

    @property
    def n(self) -> int:
        return len(self.start) - 1

    def tails(self) -> Ints:
        """Return the vertex that each dart leaves."""
        return np.repeat(indices(self.n), np.diff(self.start))

    def edges(self) -> tuple[Ints, Ints]:
        """Return the lower and the higher end of each edge."""
        tail = self.tails()
        forward = tail < self.head
        return tail[forward], self.head[forward]


def indices(count: int) -> Ints:
    """Return 0 to ``count - 1``."""
    return np.arange(count, dtype=np.int32)


def ints(values: Any) -> Ints:
    """Return ``values`` in the one array type that kernels are compiled for."""
    return np.ascontiguousarray(values, dtype=np.int32)


def joined(arrays: list[Ints]) -> Ints:
    """Concatenate arrays, of which there may be none."""
    return np.concatenate([indices(0), *arrays], dtype=np.int32)


def distinct(values: Array) -> Array:
    """Return ``numpy.unique(values)``, which in some releases is many times slower."""
    ordered = np.sort(values)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]]


def marks(size: int, members: Array) -> Bools:
    """Return a mask of ``size`` entries that is set at ``members``."""
    mask = np.zeros(size, np.bool_)
    mask[members] = True
    return mask


def group_by(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """Sort stably by keys below ``size``: key ``k`` has ``order[start[k]:start[k + 1]]``."""
    start, order = np.zeros(size + 2, np.int32), np.empty(len(keys), np.int32)
    _counting_sort(keys, start, order)
    return start[:-1], order


@kernel
def _counting_sort(keys: Ints, start: Ints, order: Ints) -> None:
    for key in keys:
        start[key + 2] += 1
    for key in range(len(start) - 2):
        start[key + 2] += start[key + 1]
    for item, key in enumerate(keys):
        order[start[key + 1]] = item
        start[key + 1] += 1


def graph_from_edges(n: int, u: Ints, v: Ints) -> Adjacency:
    """Build the graph with the edges ``u[i] - v[i]``."""
    start, order = group_by(joined([u, v]), n)
    return Adjacency(start, joined([v, u])[order])


def pair_keys(tail: Ints, head: Ints) -> Longs:
    """Return one sortable number for each ordered pair of vertices."""
    return tail.astype(np.int64) << 32 | head


def pair_ends(keys: Longs) -> tuple[Ints, Ints]:
    """Undo `pair_keys`."""
    return ints(keys >> 32), ints(keys & 2**32 - 1)


def without_darts(graph: Adjacency, dropped: Bools) -> Adjacency:
    if not dropped.any():
        return graph
    return Adjacency(
        graph.start - ints(np.flatnonzero(dropped).searchsorted(graph.start)), graph.head[~dropped]
    )


def one_way_dart(graph: Adjacency) -> tuple[int, int] | None:
    """Return the ends of a dart that has no reverse, if there is one."""
    tail = graph.tails()
    forward, backward = np.sort(pair_keys(tail, graph.head)), np.sort(pair_keys(graph.head, tail))
    if np.array_equal(forward, backward):
        return None
    tail, head = pair_ends(np.setdiff1d(forward, backward))
    return tail.item(0), head.item(0)


def arcs_along(graph: Adjacency, path: Ints) -> Ints:
    """Return the arc from each vertex of a path to the next."""
    arcs = np.empty(len(path) - 1, np.int32)
    _find_arcs(graph, path, arcs)
    return arcs


@kernel
def _find_arcs(graph: Adjacency, path: Ints, arcs: Ints) -> None:
    for step in range(len(arcs)):
        arcs[step] = graph.start[path[step]]
        while graph.head[arcs[step]] != path[step + 1]:
            arcs[step] += 1
