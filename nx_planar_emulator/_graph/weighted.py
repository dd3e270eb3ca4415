"""Graphs with non-negative integer weights, and Dijkstra's search on a radix heap."""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .arrays import FAR, Array, Graph, Ints, group_by, indices, joined, pair_keys

#: The limit of a weight and of a distance, so that no search can step over `FAR` unnoticed.
MAX_WEIGHT = FAR // 2

_BIT_LENGTH = np.frexp(np.arange(2**10))[1].astype(np.uint8)


class Links(NamedTuple):
    """A list of weighted arcs, or of undirected edges where the context says so."""

    tail: Ints
    head: Ints
    weight: Ints

    @property
    def size(self) -> int:
        return len(self.tail)

    def select(self, which: Array | slice) -> "Links":
        return Links(self.tail[which], self.head[which], self.weight[which])

    def renamed(self, name: Ints) -> "Links":
        return Links(name[self.tail], name[self.head], self.weight)

    def reversed(self) -> "Links":
        return Links(self.head, self.tail, self.weight)

    def both_ways(self) -> "Links":
        """Turn edge ``e`` into the arcs ``e`` and ``size + e``."""
        return union([self, self.reversed()])

    def lightest_arcs(self) -> Array:
        """Return the places of the arcs that are no loops, and the lightest between their ends."""
        pair = pair_keys(self.tail, self.head)
        order = np.lexsort((self.weight, pair))
        first = order[np.diff(pair[order], prepend=-1) != 0]
        return first[self.tail[first] != self.head[first]]

    def lightest_edges(self) -> "Links":
        """Drop loops, and all but the lightest of parallel edges."""
        ends = self.tail, self.head
        upward = Links(np.minimum(*ends), np.maximum(*ends), self.weight)
        return upward.select(upward.lightest_arcs())


def union(parts: list[Links]) -> Links:
    return Links(*(joined([part[field] for part in parts]) for field in range(3)))


def unit_edges(graph: Graph) -> Links:
    low, high = graph.edges()
    return Links(low, high, np.ones(len(low), np.int32))


class Digraph(NamedTuple):
    """The arcs that leave ``v`` are ``start[v]:start[v + 1]``."""

    start: Ints
    head: Ints
    weight: Ints
    link: Ints  # arc -> its place in the `Links` that it came from


def digraph_from_arcs(n: int, arcs: Links) -> Digraph:
    start, order = group_by(arcs.tail, n)
    return Digraph(start, arcs.head[order], arcs.weight[order], order)


def dijkstra(graph: Digraph, source: int) -> tuple[Ints, Ints]:
    """Return the distance of every vertex, and the reached vertices from near to far."""
    n = len(graph.start) - 1
    distance, order = np.full(n, FAR, np.int32), np.empty(n, np.int32)
    return distance, order[: _dijkstra(graph, source, distance, order, _BIT_LENGTH)]


def dijkstra_table(graph: Digraph, sources: Ints, targets: Ints) -> Ints:
    """Return the distances from sources to targets."""
    n = len(graph.start) - 1
    distance, order = np.full(n, FAR, np.int32), np.empty(n, np.int32)
    table = np.empty((len(sources), len(targets)), np.int32)
    for row, source in zip(table, sources.tolist(), strict=True):
        reached = order[: _dijkstra(graph, source, distance, order, _BIT_LENGTH)]
        if distance[reached[-1]] > MAX_WEIGHT:
            raise ValueError(f"Distances above {MAX_WEIGHT:,} are not supported.")
        distance.take(targets, out=row)
        distance[reached] = FAR
    return table


@kernel
def _dijkstra(graph: Digraph, source: int, distance: Ints, order: Ints, bit_length: Array) -> int:
    """An entry waits in the bucket of the highest bit in which its key differs from ``least``."""
    start, head, weight, _ = graph
    bucket = np.full(32, -1, np.int32)
    entries = np.empty((len(head) + 1, 3), np.int32)  # vertex, key, next in the bucket
    entries[0, 0], entries[0, 1], entries[0, 2] = source, 0, -1
    distance[source] = bucket[0] = least = settled = 0
    made = 1

    def file(entry: int, differing: int) -> None:
        bits = 0
        while differing >= 2**10:
            bits, differing = bits + 10, differing >> 10
        bits += bit_length[differing]
        entries[entry, 2], bucket[bits] = bucket[bits], entry

    while True:
        if bucket[0] < 0:
            lowest = 1
            while lowest < 32 and bucket[lowest] < 0:
                lowest += 1
            if lowest == 32:
                return settled
            least, entry = FAR, bucket[lowest]
            while entry >= 0:
                least, entry = min(least, entries[entry, 1]), entries[entry, 2]
            entry, bucket[lowest] = bucket[lowest], -1
            while entry >= 0:
                following = entries[entry, 2]
                file(entry, entries[entry, 1] ^ least)
                entry = following
        vertex, bucket[0] = entries[bucket[0], 0], entries[bucket[0], 2]
        if distance[vertex] < least:
            continue
        order[settled] = vertex
        settled += 1
        for arc in range(start[vertex], start[vertex + 1]):
            key = least + weight[arc]
            if key < distance[head[arc]]:
                distance[head[arc]] = entries[made, 1] = key
                entries[made, 0] = head[arc]
                file(made, key ^ least)
                made += 1


def compacted(links: Links, kept: Ints) -> tuple[Ints, Links, Ints]:
    """Renumber the vertices in use, and ``kept``, from 0. Return old names, links and ``kept``."""
    used = np.zeros(max(int(part.max(initial=-1)) for part in (*links[:2], kept)) + 1, np.bool_)
    used[links.tail] = used[links.head] = used[kept] = True
    name = used.cumsum(dtype=np.int32) - 1
    return indices(len(used))[used], links.renamed(name), name[kept]
