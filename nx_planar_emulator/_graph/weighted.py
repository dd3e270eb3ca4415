"""The two array forms of a graph with non-negative lengths.

`Links` is a plain list of arcs in any order, which is easy to filter, rename and concatenate.
`WeightedAdjacency` has the arcs sorted by tail, as a search needs them. These three arcs are
2 -> 0 of length 7, 0 -> 1 of length 4, and 0 -> 2 of length 5:

>>> links = Links(tail=np.int32([2, 0, 0]), head=np.int32([0, 1, 2]), weight=np.int32([7, 4, 5]))
>>> graph, link_of_arc = links.adjacency(3)
>>> graph.start.tolist(), graph.head.tolist(), graph.length.tolist()
([0, 2, 2, 3], [1, 2, 0], [4.0, 5.0, 7.0])

Vertex 0 has the first two arcs, vertex 1 has none, and vertex 2 has the last. The second result
leads back from the sorted arcs to the list:

>>> link_of_arc.tolist()
[1, 2, 0]
"""

from typing import NamedTuple

import numpy as np

from .arrays import Adjacency, Array, Floats, Ints, group_by, indices, joined, mask_of, pair_keys


class WeightedAdjacency(NamedTuple):
    """An `Adjacency` with lengths. The arcs that leave ``v`` are ``start[v]:start[v + 1]``."""

    start: Ints  # vertex -> its first arc; one further entry holds the number of arcs
    head: Ints  # arc -> the vertex that it enters
    length: Floats  # arc -> its length; an arc of infinite length counts as absent

    @property
    def graph(self) -> Adjacency:
        """The same arcs without their lengths."""
        return Adjacency(self.start, self.head)


class Links(NamedTuple):
    """A list of weighted arcs, or of undirected edges where the context says so.

    Loops and parallel links are allowed. No method changes the arrays, but a result may share them.
    """

    tail: Ints  # link -> the vertex that it leaves
    head: Ints  # link -> the vertex that it enters
    weight: Array  # link -> its length, as an integer or a float

    @property
    def size(self) -> int:
        """The number of links. ``len`` would count the three fields."""
        return len(self.tail)

    def select(self, which: Array | slice) -> "Links":
        """Return the links that a mask, an array of indices or a slice picks."""
        if isinstance(which, np.ndarray) and which.dtype == np.bool_:
            which = np.flatnonzero(which)  # NumPy picks by indices far faster than by a mask
        return Links(self.tail[which], self.head[which], self.weight[which])

    def renamed(self, name: Ints) -> "Links":
        """Return the links with each vertex ``v`` replaced by ``name[v]``."""
        return Links(name[self.tail], name[self.head], self.weight)

    def reversed(self) -> "Links":
        """Return the links with their tails and heads exchanged."""
        return Links(self.head, self.tail, self.weight)

    def both_ways(self) -> "Links":
        """Turn each edge ``e`` into the arc ``e`` and its reverse, the arc ``size + e``."""
        return union([self, self.reversed()])

    def lightest_arcs(self) -> Array:
        """Return the index of the lightest arc for each tail and head, and leave out loops.

        The result is sorted by tail and then by head. Among equal weights the first arc wins.
        """
        pair = pair_keys(self.tail, self.head)
        order = pair.argsort()
        starts = np.flatnonzero(np.diff(pair[order], prepend=-1))
        weight = self.weight[order]
        least = np.minimum.reduceat(weight, starts).repeat(np.diff(starts, append=self.size))
        lightest = np.minimum.reduceat(np.where(weight == least, order, self.size), starts)
        return lightest[self.tail[lightest] != self.head[lightest]]

    def lightest_edges(self) -> "Links":
        """Drop loops, and all but the lightest of parallel edges. Each tail is the lower end."""
        lower_end = np.minimum(self.tail, self.head)
        higher_end = np.maximum(self.tail, self.head)
        edges = Links(lower_end, higher_end, self.weight)
        return edges.select(edges.lightest_arcs())

    def simple(self, is_symmetric: bool) -> "Links":
        """Return the lightest edges if the links are symmetric, and otherwise the lightest arcs."""
        return self.lightest_edges() if is_symmetric else self.select(self.lightest_arcs())

    def adjacency(self, n: int) -> tuple[WeightedAdjacency, Ints]:
        """Return these arcs as a graph on ``n`` vertices, and the link behind each of its arcs."""
        start, link_of_arc = group_by(self.tail, n)
        length = self.weight[link_of_arc].astype(np.float64)
        return WeightedAdjacency(start, self.head[link_of_arc], length), link_of_arc


def union(parts: list[Links]) -> Links:
    """Concatenate lists of links into new arrays. There may be no lists, and duplicates stay."""
    tails = [part.tail for part in parts]
    heads = [part.head for part in parts]
    weights = [part.weight for part in parts]
    # The empty array gives the weights a type if there are no parts.
    return Links(joined(tails), joined(heads), np.concatenate([indices(0), *weights]))


def median_length(lengths: Floats) -> float:
    """Return the median of the lengths that are positive and finite, or 1 if none is."""
    lengths = lengths[(lengths > 0) & (lengths < np.inf)]
    middle = len(lengths) // 2
    return float(np.partition(lengths, middle)[middle]) if len(lengths) > 0 else 1.0


def unit_edges(graph: Adjacency) -> Links:
    """List each edge of an undirected graph once, with the length 1."""
    lower_end, higher_end = graph.edges()
    return Links(lower_end, higher_end, np.ones(len(lower_end), np.int32))


def compacted(links: Links, kept: Ints) -> tuple[Ints, Links, Ints]:
    """Renumber the vertices from 0, in their order, and skip those in neither argument.

    Return the old number of each new vertex, and then ``links`` and ``kept`` in the new numbers.

    >>> old, links, kept = compacted(Links(np.int32([9]), np.int32([4]), np.ones(1)), np.int32([6]))
    >>> old.tolist(), links.tail.tolist(), links.head.tolist(), kept.tolist()
    ([4, 6, 9], [2], [0], [1])
    """
    mentioned = joined([links.tail, links.head, kept])
    is_used = mask_of(int(mentioned.max(initial=-1)) + 1, mentioned)
    new_number = is_used.cumsum(dtype=np.int32) - 1
    old_number = indices(len(is_used))[is_used]
    return old_number, links.renamed(new_number), new_number[kept]
