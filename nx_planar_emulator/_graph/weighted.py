"""Graphs with non-negative lengths: as a list of arcs, and by the vertex that each arc leaves."""

from typing import NamedTuple

import numpy as np

from .arrays import Adjacency, Array, Floats, Ints, group_by, indices, joined, pair_keys


class WeightedAdjacency(NamedTuple):
    """The arcs that leave ``v`` are ``start[v]:start[v + 1]``. An infinite length is no arc."""

    start: Ints
    head: Ints
    length: Floats

    @property
    def graph(self) -> Adjacency:
        return Adjacency(self.start, self.head)


class Links(NamedTuple):
    """A list of weighted arcs, or of undirected edges where the context says so."""

    tail: Ints
    head: Ints
    weight: Array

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

    def digraph(self, n: int) -> tuple[WeightedAdjacency, Ints]:
        """Sort the arcs by tail. Also return the place here of each."""
        start, place = group_by(self.tail, n)
        return WeightedAdjacency(start, self.head[place], self.weight[place].astype(float)), place


def union(parts: list[Links]) -> Links:
    tail, head, weight = ([part[field] for part in parts] for field in range(3))
    return Links(joined(tail), joined(head), np.concatenate([indices(0), *weight]))


def unit_edges(graph: Adjacency) -> Links:
    low, high = graph.edges()
    return Links(low, high, np.ones(len(low), np.int32))


def compacted(links: Links, kept: Ints) -> tuple[Ints, Links, Ints]:
    """Renumber the vertices in use, and ``kept``, from 0. Return old names, links and ``kept``."""
    used = np.zeros(max(int(part.max(initial=-1)) for part in (*links[:2], kept)) + 1, np.bool_)
    used[links.tail] = used[links.head] = used[kept] = True
    name = used.cumsum(dtype=np.int32) - 1
    return indices(len(used))[used], links.renamed(name), name[kept]
