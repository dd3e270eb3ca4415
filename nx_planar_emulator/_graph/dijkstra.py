"""Dijkstra's algorithm on a radix heap, with the same order and the same floats as NetworkX's.

A radix heap (Ahuja, Mehlhorn, Orlin and Tarjan) is a priority queue for integer keys that never
fall below the last key taken out, which is called ``least`` here. The *key* of a distance is its
64 bits read as an integer, because non-negative floats sort as those integers do.

An entry waits in bucket ``bit_length(key ^ least)``: the position of the highest bit in which its
key differs from ``least``. Lower buckets therefore hold smaller keys. With keys of four bits, and
``least = 4 = 0b0100``, the heap might be::

    bucket      0       1       2       3       4
    takes       0100    0101    011x    none    1xxx
    holds                       7, 6            12, 9

To go on, the search empties the lowest bucket that is not empty, here bucket 2. Its smallest key,
6, becomes ``least``, and its entries are filed anew, each in a lower bucket. The higher buckets
stay valid, since the old and the new ``least`` agree in all the higher bits::

    bucket      0       1       2       3       4
    takes       0110    0111    none    none    1xxx
    holds       6       7                       12, 9

Now bucket 0 holds the minimum. An entry only moves down, so it moves fewer than 64 times, and a
search takes time in proportion to the arcs that it scans. A key is never decreased. A vertex gets a
new entry instead, and the outdated one is skipped when it comes up.

Each bucket is first in, first out. So vertices at equal distances are settled in the order in which
they were found, as they are in NetworkX, and each distance is the same sum of the same floats.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .._runtime.lanes import bit_length
from .arrays import FAR, Floats, Index, Ints, Longs, distinct, indices, ints, joined
from .weighted import WeightedAdjacency

_NO_ENTRY = -1
#: The sign bit of a key is 0, so `bit_length` gives at most 63.
_BUCKETS = 64
# The columns of ``_Heap.buckets``. One array holds all three, as each argument slows a kernel call.
_FIRST_ENTRY, _LAST_ENTRY, _LEAST_KEY = range(3)


class _Heap(NamedTuple):
    """A radix heap whose buckets are linked lists.

    Entries are numbered in the order of their creation, so entry 0 is the source's. An arc makes at
    most one entry. The search keeps a bit mask, ``occupied``, of the buckets that have entries. The
    rows of the other buckets hold outdated values.
    """

    key: Longs  # entry -> the bits of its distance
    vertex: Ints  # entry -> the vertex that was reached at this distance
    following: Ints  # entry -> the next entry in its bucket, or `_NO_ENTRY`
    buckets: Longs  # bucket, column -> its first entry, its last entry, and its least key


class Search(NamedTuple):
    """A graph, and what the last search in it has found. `Dijkstra` allocates these arrays."""

    graph: WeightedAdjacency
    distance: Floats  # vertex -> the length of the best path found, or inf; final once settled
    parent: Ints  # vertex -> the one before it on that path; undefined if there is none
    last_arc: Ints  # vertex -> the arc from that parent
    order: Ints  # the settled vertices from near to far; `run_dijkstra` returns their number
    heap: _Heap
    entry_count: Longs  # one number: how many heap entries the last search made, to be undone later


class Limits(NamedTuple):
    """The conditions that end a search early. By default, none of them applies.

    ``target_count`` and ``targets_wanted`` serve to find the k nearest targets. Once the settled
    vertices hold that many, the current distance becomes the cutoff. So all vertices that tie with
    the last one are still settled.
    """

    targets: Ints = indices(0)  # stop once these have their final distances, even if not settled
    cutoff: float = np.inf  # reach no vertex that is farther away than this
    target_count: Ints = indices(0)  # vertex -> how many targets it holds; empty for no such limit
    targets_wanted: int = 0
    most_settled: int = FAR  # stop after so many vertices; ties may add a few more
    shortest: float = 0.0  # no arc is shorter, so a hub at the cutoff need not scan its arcs


class Dijkstra:
    """Repeated searches in one graph. Only one thread may use an instance at a time.

    The arrays are allocated once, and a search resets only what the one before it has touched. So a
    short search is cheap even in a large graph.

    >>> triangle = WeightedAdjacency(ints([0, 2, 3, 3]), ints([1, 2, 2]), np.array([1.0, 5.0, 2.0]))
    >>> dijkstra = Dijkstra(triangle)
    >>> dijkstra.search(0).tolist(), dijkstra.distance.tolist()
    ([0, 1, 2], [0.0, 1.0, 3.0])
    >>> dijkstra.path_to(2).tolist()
    [0, 1, 2]
    """

    def __init__(self, graph: WeightedAdjacency) -> None:
        n = len(graph.start) - 1
        most_entries = len(graph.head) + 1
        self.distance = np.full(n, np.inf)
        self.parent = np.empty(n, np.int32)
        heap = _Heap(
            key=np.empty(most_entries, np.int64),
            vertex=np.empty(most_entries, np.int32),
            following=np.empty(most_entries, np.int32),
            buckets=np.empty((_BUCKETS, 3), np.int64),
        )
        order = np.empty(n, np.int32)
        entry_count = np.zeros(1, np.int64)
        last_arc = np.empty(n, np.int32)
        self.state = Search(graph, self.distance, self.parent, last_arc, order, heap, entry_count)

    def search(self, source: int, targets: Ints | None = None, cutoff: float = np.inf) -> Ints:
        """Return the settled vertices from near to far. The next search overwrites that array.

        The search ends as soon as the distances of all ``targets`` are final, which can be before
        all of them are settled.
        """
        limits = Limits(indices(0) if targets is None else targets, float(cutoff))
        settled = run_dijkstra(self.state, int(source), limits)
        return self.state.order[:settled]

    def search_tree(self, source: int, targets: Ints) -> Ints:
        """Search, and list the settled vertices and all reached targets, each after its parent."""
        settled = self.search(source, targets)
        is_unsettled = (self.distance[targets] < np.inf) & ~np.isin(targets, settled)
        return joined([settled, distinct(targets[is_unsettled])])

    def path_to(self, target: int) -> Ints | None:
        """Return the vertices from the last source to ``target``, or None if it was not reached.

        The path is a shortest one if ``target`` was settled, or was among the search's targets.
        """
        if self.distance[target] == np.inf:
            return None
        source = self.state.heap.vertex.item(0)
        path = [target]
        while path[-1] != source:
            path.append(self.parent.item(path[-1]))
        return ints(path[::-1])

    def table(self, sources: Ints, targets: Ints) -> Floats:
        """Return the distance from each source to each target, or inf where there is no path."""
        table = np.empty((len(sources), len(targets)))
        for row, source in zip(table, sources.tolist(), strict=True):
            self.search(source, targets)
            # No index is out of range. In its default mode, NumPy would fill a buffer first.
            self.distance.take(targets, out=row, mode="clip")
        return table


@kernel
def run_dijkstra(search: Search, source: int, limits: Limits) -> int:
    """Search from ``source`` within ``limits``, and return the number of settled vertices.

    This replaces the distances, the parents with their arcs, and the order that the last search
    left in ``search``. No entry in the heap is below ``least``, and no length is negative. So any
    distance whose key is at most ``least`` is final.
    """
    graph, distance, parent, last_arc, order, heap, _ = search
    targets, cutoff, target_count, targets_wanted, most_settled, shortest = limits
    start = graph.start.view(Index)
    head = graph.head.view(Index)
    length = graph.length
    entry_vertex = heap.vertex.view(Index)
    vertex_key = distance.view(np.int64)
    counts_targets = len(target_count) > 0

    # Each vertex that the last search reached has an entry, so this resets all the distances.
    for vertex in entry_vertex[: search.entry_count[0]]:
        distance[vertex] = np.inf

    distance[source] = 0.0
    heap.key[0] = 0
    entry_vertex[0] = source
    entries = 1
    least = 0
    occupied = _append_to_bucket(heap, 0, least, 0)
    settled = 0
    targets_final = 0
    while occupied != 0 and settled < most_settled:
        bucket = _lowest_set_bit(occupied)
        occupied &= occupied - 1  # clears that bit: the bucket's whole list is taken out
        entry = heap.buckets[bucket, _FIRST_ENTRY]
        least = heap.buckets[bucket, _LEAST_KEY]

        while targets_final < len(targets) and vertex_key[targets[targets_final]] <= least:
            targets_final += 1
        if len(targets) > 0 and targets_final == len(targets):
            break

        # All keys in bucket 0 equal ``least``. So does the key of a bucket's only entry.
        has_several = entry != heap.buckets[bucket, _LAST_ENTRY]
        while entry != _NO_ENTRY:
            following = heap.following[Index(entry)]
            vertex = entry_vertex[Index(entry)]
            if bucket > 0 and has_several:
                occupied = _append_to_bucket(heap, entry, least, occupied)
            elif vertex_key[vertex] == least:  # otherwise a shorter path has outdated the entry
                if counts_targets:
                    if distance[vertex] > cutoff:  # the entry was made before the cutoff fell
                        occupied = 0
                        break
                    targets_wanted -= target_count[vertex]
                    if targets_wanted <= 0:
                        cutoff = distance[vertex]
                order[settled] = vertex
                settled += 1
                is_at_cutoff = distance[vertex] + shortest > cutoff
                end = start[vertex] if is_at_cutoff else start[vertex + 1]
                for arc in range(start[vertex], end):
                    neighbor = head[arc]
                    candidate = distance[vertex] + length[arc]
                    if candidate < distance[neighbor] and candidate <= cutoff:
                        distance[neighbor] = candidate
                        parent[neighbor] = vertex
                        last_arc[neighbor] = arc
                        heap.key[Index(entries)] = vertex_key[neighbor]
                        entry_vertex[Index(entries)] = neighbor
                        occupied = _append_to_bucket(heap, entries, least, occupied)
                        entries += 1
            entry = following
    search.entry_count[0] = entries
    return settled


@kernel
def _append_to_bucket(heap: _Heap, entry: int, least: int, occupied: int) -> int:
    """Put ``entry`` at the end of the bucket for its key, and return the new ``occupied`` mask."""
    buckets = heap.buckets
    key = heap.key[Index(entry)]
    bucket = bit_length(key ^ least)
    heap.following[Index(entry)] = _NO_ENTRY
    if (occupied >> bucket) & 1:
        heap.following[Index(buckets[bucket, _LAST_ENTRY])] = entry
        buckets[bucket, _LEAST_KEY] = min(buckets[bucket, _LEAST_KEY], key)
    else:
        buckets[bucket, _FIRST_ENTRY] = entry
        buckets[bucket, _LEAST_KEY] = key
    buckets[bucket, _LAST_ENTRY] = entry
    return occupied | (1 << bucket)


@kernel
def _lowest_set_bit(mask: int) -> int:
    """Return the position of the lowest 1 in ``mask``. It is the only 1 that ``-mask`` shares."""
    return bit_length(mask & -mask) - 1
