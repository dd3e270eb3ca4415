"""Dijkstra's search, on a radix heap.

Non-negative floats sort as their bits do. An entry waits in the bucket of the highest bit in which
its key differs from the last one settled, and a bucket is first in, first out. So ties are settled
in the order in which they were found, and both the order and the sums are exactly NetworkX's.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .._runtime.lanes import bit_length
from .arrays import FAR, Floats, Index, Ints, Longs, indices, ints
from .weighted import WeightedAdjacency

_NONE = -1


class _Heap(NamedTuple):
    key: Longs  # entry -> the bits of a distance
    vertex: Ints
    following: Ints  # entry -> the next in its bucket
    buckets: Longs  # the first entry of each, its last, and its least key


class Search(NamedTuple):
    """A graph, and what the last search in it has found."""

    graph: WeightedAdjacency
    distance: Floats  # inf where it has not been
    parent: Ints  # vertex -> the one before it on its path
    order: Ints  # the vertices settled, from near to far
    heap: _Heap
    entries: Longs  # a single number: how many the heap has had


class Limits(NamedTuple):
    """When a search ends early."""

    targets: Ints = indices(0)  # once the distances of all these are final
    cutoff: float = np.inf
    prizes: Ints = indices(0)  # or, given a number for each vertex, beyond the distance at which
    quota: int = 0  # those of the settled vertices add up to this
    most_settled: int = FAR


class Dijkstra:
    """Searches one graph, at a cost in proportion to what it sees. For one thread at a time."""

    def __init__(self, graph: WeightedAdjacency) -> None:
        n, entries = len(graph.start) - 1, len(graph.head) + 1
        self.distance, (self.parent, order) = np.full(n, np.inf), np.empty((2, n), np.int32)
        vertex, following = np.empty((2, entries), np.int32)
        heap = _Heap(np.empty(entries, np.int64), vertex, following, np.empty((64, 3), np.int64))
        self.state = Search(graph, self.distance, self.parent, order, heap, np.zeros(1, np.int64))

    def search(self, source: int, targets: Ints | None = None, cutoff: float = np.inf) -> Ints:
        """Return the vertices settled, from near to far; the next search overwrites them.

        The search ends early once the distances of all ``targets`` are final.
        """
        limits = Limits(indices(0) if targets is None else targets, float(cutoff))
        return self.state.order[: settle(self.state, int(source), limits)]

    def path_to(self, target: int) -> Ints | None:
        """Return the vertices from the last source to a settled target, or None if it is unseen."""
        if self.distance[target] == np.inf:
            return None
        path, source = [target], self.state.heap.vertex.item(0)
        while path[-1] != source:
            path.append(self.parent.item(path[-1]))
        return ints(path[::-1])

    def table(self, sources: Ints, targets: Ints) -> Floats:
        table = np.empty((len(sources), len(targets)))
        for row, source in zip(table, sources.tolist(), strict=True):
            self.search(source, targets)
            self.distance.take(targets, out=row, mode="clip")
        return table


@kernel
def settle(search: Search, source: int, limits: Limits) -> int:
    """Undo the last search, run another, and count the vertices settled."""
    graph, distance, parent, order, heap, _ = search
    targets, cutoff, prizes, quota, most_settled = limits
    start, head, length = graph.start.view(Index), graph.head.view(Index), graph.length
    key, vertices, bits = heap.key, heap.vertex.view(Index), distance.view(np.int64)
    for vertex in vertices[: search.entries[0]]:
        distance[vertex] = np.inf
    distance[source], key[0], vertices[0] = 0.0, 0, source
    filled = _file(heap, 0, 0, 0)  # a bit for each bucket that has entries
    entries, settled, found, least = 1, 0, 0, 0
    while filled and settled < most_settled:
        lowest = bit_length(filled & -filled) - 1
        entry, least, filled = heap.buckets[lowest, 0], heap.buckets[lowest, 2], filled & filled - 1
        while found < len(targets) and bits[targets[found]] <= least:
            found += 1
        if 0 < found == len(targets):
            break
        has_several = entry != heap.buckets[lowest, 1]
        while entry != _NONE:
            following, vertex = heap.following[Index(entry)], vertices[Index(entry)]
            if lowest > 0 and has_several:
                filled = _file(heap, entry, least, filled)
            elif bits[vertex] == least:  # or a shorter path has been found since
                if len(prizes):
                    if distance[vertex] > cutoff:
                        filled = 0
                        break
                    if (quota := quota - prizes[vertex]) <= 0:
                        cutoff = distance[vertex]
                order[settled], settled = vertex, settled + 1
                for arc in range(start[vertex], start[vertex + 1]):
                    other, total = head[arc], distance[vertex] + length[arc]
                    if total < distance[other] and total <= cutoff:
                        distance[other], parent[other] = total, vertex
                        key[Index(entries)], vertices[Index(entries)] = bits[other], other
                        filled, entries = _file(heap, entries, least, filled), entries + 1
            entry = following
    search.entries[0] = entries
    return settled


@kernel
def _file(heap: _Heap, entry: int, least: int, filled: int) -> int:
    key, buckets = heap.key[Index(entry)], heap.buckets
    bucket = bit_length(key ^ least)
    heap.following[Index(entry)] = _NONE
    if filled >> bucket & 1:
        heap.following[Index(buckets[bucket, 1])] = entry
        buckets[bucket, 1], buckets[bucket, 2] = entry, min(buckets[bucket, 2], key)
    else:
        buckets[bucket, 0], buckets[bucket, 1], buckets[bucket, 2] = entry, entry, key
    return filled | 1 << bucket
