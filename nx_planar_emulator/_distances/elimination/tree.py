"""The elimination tree, and the arcs that elimination will leave. No length is needed yet.

When its turn comes, a vertex has arcs to some of its ancestors only. Vertices are renamed by their
*rank*, a postorder of the tree. The *level* of a vertex is its depth, which is name enough among
the ancestors of one vertex, and indexes tables that stay in the processor's cache.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Graph, Index, Ints, Longs, group_by, indices, ints
from ..._runtime.kernels import kernel

#: A larger group is split, so that a strip of its pivots' rows stays in the first-level cache.
MOST_PIVOTS = 128


class Ancestry(NamedTuple):
    """The arcs of each rank. Those of one group share a list of heads, from the root down."""

    parent: Ints  # n for a root
    level: Ints
    lowest: Ints  # rank -> the first rank of its subtree
    first_arc: Longs
    first_head: Longs  # the head of arc ``first_arc[v] + i`` is ``heads[first_head[v] + i]``
    heads: Ints
    head_levels: Array


class Tree(NamedTuple):
    vertex: Ints  # rank -> vertex
    rank: Ints
    group_start: Ints  # a group is a chain of consecutive ranks
    ancestry: Ancestry

    @property
    def height(self) -> int:
        return int(self.ancestry.level.max(initial=0)) + 1

    def arc_counts(self) -> Longs:
        return np.diff(self.ancestry.first_arc)


def elimination_tree(graph: Graph, turn: Ints) -> Tree:
    """Eliminate the vertices by their ``turn``; those with the same turn form a group."""
    n = graph.n
    start, in_turn = group_by(turn, int(turn.max(initial=-1)) + 1)
    is_first = (indices(n) - np.repeat(start[:-1], np.diff(start))) % MOST_PIVOTS == 0
    start, group = ints(np.append(np.flatnonzero(is_first), n)), np.empty(n, np.int32)
    group[in_turn] = is_first.cumsum() - 1

    above, shortcut, size = np.zeros((3, len(start)), np.int32)
    _link_groups(graph, in_turn, start, group, above, shortcut, size)
    vertex, rank, parent, level, lowest, top = np.empty((6, n + 1), np.int32)
    _postorder(in_turn, start, above, size, shortcut, vertex, rank, parent, level, lowest, top)
    vertex, rank, top = vertex[:n], rank[:n], top[:n]

    # A group's list of heads is kept under its top rank: count first, then fill.
    cursor, last, heads = np.zeros(n, np.int64), np.empty(n, np.int32), indices(0)
    _list_heads(graph, vertex, rank, parent, top, last, cursor, heads)
    group_start = ints(np.append(0, np.flatnonzero(top == indices(n)) + 1))
    below = indices(n) - np.repeat(group_start[:-1], np.diff(group_start))
    first_arc = np.append(0, (cursor[top] - 1 - below).cumsum())
    heads, cursor = np.empty(cursor.sum(), np.int32), cursor.cumsum() - cursor
    first_head = cursor[top]
    _list_heads(graph, vertex, rank, parent, top, last, cursor, heads)
    levels = level[heads].view(Index)
    ancestry = Ancestry(parent[:n], level[:n], lowest[:n], first_arc, first_head, heads, levels)
    return Tree(vertex, rank, group_start, ancestry)


@kernel
def _link_groups(
    graph: Graph, in_turn: Ints, start: Ints, group: Ints, above: Ints, shortcut: Ints, size: Ints
) -> None:
    """Liu's algorithm: a group adopts the trees so far that it has an edge into."""
    groups, head = len(start) - 1, graph.head.view(Index)
    for own in range(groups):
        above[own], shortcut[own], size[own] = groups, own, start[own + 1] - start[own]
        for vertex in in_turn[start[own] : start[own + 1]]:
            for other in head[graph.start[vertex] : graph.start[vertex + 1]]:
                below = group[other]
                while below < own:
                    following, shortcut[below] = shortcut[below], own
                    if following == below:
                        above[below], following = own, own
                        size[own] += size[below]
                    below = following


@kernel
def _postorder(
    in_turn: Ints,
    start: Ints,
    above: Ints,
    size: Ints,
    free: Ints,
    vertex: Ints,
    rank: Ints,
    parent: Ints,
    level: Ints,
    lowest: Ints,
    top: Ints,
) -> None:
    """Hand out ranks from the top. ``free`` is where the ranks end that a group has yet to give."""
    n, groups = len(in_turn), len(start) - 1
    free[groups], size[groups], level[n] = n, n, -1
    for own in range(groups - 1, -1, -1):
        end, upper = free[above[own]], size[above[own]]
        free[above[own]], free[own] = end - size[own], end
        for member in in_turn[start[own] : start[own + 1]]:
            free[own] = here = free[own] - 1
            vertex[here], rank[member], top[here] = member, here, end - 1
            parent[here], level[here], lowest[here] = upper, level[upper] + 1, end - size[own]
            upper = here
        size[own] = upper  # from now on, the parent of its children


@kernel
def _list_heads(
    graph: Graph,
    vertex: Ints,
    rank: Ints,
    parent: Ints,
    top: Ints,
    last: Ints,
    cursor: Longs,
    heads: Ints,
) -> None:
    """A vertex is a head for all groups between it and its lower neighbours, and for its own."""
    neighbors = graph.head.view(Index)
    last[:] = -1
    for head in range(len(vertex) - 1, -1, -1):
        if len(heads):
            heads[cursor[top[head]]] = head
        cursor[top[head]] += 1
        for other in neighbors[graph.start[vertex[head]] : graph.start[vertex[head] + 1]]:
            group = top[Index(rank[other])]
            while group < head and last[group] != head:
                if len(heads):
                    heads[cursor[group]] = head
                last[group], cursor[group] = head, cursor[group] + 1
                group = top[parent[group]]
