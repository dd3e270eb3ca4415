"""The elimination tree, and the arcs that elimination leaves. No length is needed yet.

When a vertex is eliminated, its remaining neighbours are called its *heads*, and a *candidate arc*
joins the vertex to each. The head that is eliminated first is the vertex's *parent* in the
elimination tree. All its other heads are then ancestors of it too, because elimination has joined
them to the parent. Every upward path from a vertex thus stays among the ancestors of that vertex.

From here on a vertex goes by its *rank*, which is its number in a postorder of the tree. A subtree
is then a range of ranks that ends with its root. The *level* of a vertex is its depth in the tree.
The ancestors of one vertex all have different levels, so queries keep their values in short arrays
that are indexed by level, and that stay in the processor's cache.

A *supernode* is a chain of vertices that are eliminated one after another and share their heads.
It stores one list: the shared heads, and then its own vertices, all by falling rank. The heads of
each of its vertices are the entries that stand before that vertex in the list.

The tree comes from Liu's algorithm with path compression, in almost linear time. Listing the heads
takes time in proportion to the lists. Sparse Cholesky factorization calls this its symbolic phase.

Examples
--------
Take a square with the corners 0, 2, 1, 3. Eliminate 0, then 1, and then 2 and 3 as one supernode::

    graph   0 --- 3         tree by rank     3       level 0
            |     |                          |
            2 --- 1                          2       level 1
                                            / \\
                                           0   1     level 2

>>> from nx_planar_emulator._graph.arrays import graph_from_edges
>>> square = graph_from_edges(4, ints([0, 2, 1, 3]), ints([2, 1, 3, 0]))
>>> ancestry = elimination_tree(square, position=ints([0, 1, 2, 2])).ancestry
>>> ancestry.parent.tolist(), ancestry.level.tolist(), ancestry.subtree_start.tolist()
([2, 2, 3, 4], [2, 2, 1, 0], [0, 1, 0, 0])

The three supernodes have the lists [3, 2, 0], [3, 2, 1] and [3, 2]. Ranks 0 and 1 have two arcs
each. Rank 2 has one, which is the shortcut to rank 3, and rank 3 has none.

>>> ancestry.heads.tolist(), ancestry.first_head.tolist(), ancestry.first_arc.tolist()
([3, 2, 0, 3, 2, 1, 3, 2], [0, 3, 6, 6], [0, 2, 4, 5, 5])
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Adjacency, Array, Index, Ints, Longs, group_by, indices, ints
from ...._runtime.kernels import kernel

#: A larger supernode is split, so that customization can work on it in the first-level cache.
MOST_PIVOTS = 128


class Ancestry(NamedTuple):
    """The tree and the arcs, by rank.

    Rank ``v`` has the arcs ``first_arc[v]:first_arc[v + 1]``. The arc ``first_arc[v] + i`` joins
    it to ``heads[first_head[v] + i]``. The entry that follows its last head is ``v`` itself.
    """

    parent: Ints  # rank -> the rank of its parent, or n for a root; each component has a root
    level: Ints  # rank -> its depth, which is 0 for a root
    subtree_start: Ints  # rank -> the lowest rank in its subtree
    first_arc: Longs  # rank -> the number of its first arc
    first_head: Longs  # rank -> where the list of its supernode begins in ``heads``
    heads: Ints  # the lists of all supernodes, each by falling rank
    head_levels: Array  # the level of each entry of ``heads``


class EliminationTree(NamedTuple):
    """The result of preprocessing."""

    vertex: Ints  # rank -> vertex
    rank: Ints  # vertex -> rank
    supernode_start: Ints  # supernode ``s`` has the ranks from entry ``s`` up to entry ``s + 1``
    ancestry: Ancestry
    height: int  # the number of levels

    def arc_counts(self) -> Longs:
        """Return the number of arcs of each rank."""
        return np.diff(self.ancestry.first_arc)


def with_ancestors(ancestry: Ancestry, ranks: Ints) -> Ints:
    """Return ``ranks`` and all their ancestors, once each and by falling rank.

    In that order every vertex comes after its parent, and each subtree is listed without a break.
    """
    found = np.empty(len(ancestry.parent), np.int32)
    count = list_with_ancestors(ancestry.parent, np.sort(ranks), found)
    return found[len(found) - count :].copy()


@kernel
def list_with_ancestors(parent: Ints, sorted_ranks: Ints, found: Ints) -> int:
    """Write `with_ancestors` of some ranks into the last entries of ``found``, and count them.

    The climb from one rank stops before it passes the next rank. In a postorder, any ancestor
    beyond that point is an ancestor of the next rank too, and so a later climb lists it.
    """
    count = 0
    for index in range(len(sorted_ranks)):
        vertex = sorted_ranks[index]
        is_last = index + 1 == len(sorted_ranks)
        next_rank = len(parent) if is_last else sorted_ranks[index + 1]
        while vertex < next_rank:
            count += 1
            found[len(found) - count] = vertex
            vertex = parent[vertex]
    return count


class _Supernodes(NamedTuple):
    """The supernodes in their order of elimination. An extra one at the end is above all roots."""

    start: Ints  # the vertices of supernode ``s`` are ``members[start[s]:start[s + 1]]``
    members: Ints
    parent: Ints  # supernode -> its parent supernode
    subtree_size: Ints  # supernode -> the number of vertices in its subtree


class _Ranking(NamedTuple):
    """The tree by rank. The fields are those of `EliminationTree` and `Ancestry`, but for one."""

    vertex: Ints
    rank: Ints
    parent: Ints
    level: Ints
    subtree_start: Ints
    top: Ints  # rank -> the highest rank of its supernode, which here names the supernode


def elimination_tree(graph: Adjacency, position: Ints) -> EliminationTree:
    """Return the tree for eliminating the vertices by rising ``position``.

    Vertices with the same position form a supernode. They need not have the same neighbours: each
    is given the heads of all, and an arc that no path backs gets an infinite length later.
    """
    n = graph.n
    ranking = _rank_vertices(graph, position)
    supernode_start = ints(np.append(0, np.flatnonzero(ranking.top == indices(n)) + 1))

    # The lists are first only counted, so that they can then be written side by side.
    last_head = np.empty(n, np.int32)
    list_size = np.zeros(n, np.int64)
    _list_heads(graph, ranking, last_head, list_size, indices(0))
    list_start = list_size.cumsum() - list_size
    first_head = list_start[ranking.top]
    heads = np.empty(list_size.sum(), np.int32)
    _list_heads(graph, ranking, last_head, list_start, heads)

    lower_members = indices(n) - np.repeat(supernode_start[:-1], np.diff(supernode_start))
    arc_counts = list_size[ranking.top] - 1 - lower_members
    ancestry = Ancestry(
        parent=ranking.parent,
        level=ranking.level,
        subtree_start=ranking.subtree_start,
        first_arc=np.append(0, arc_counts.cumsum()),
        first_head=first_head,
        heads=heads,
        head_levels=ranking.level[heads].view(Index),
    )
    height = int(ranking.level.max(initial=0)) + 1
    return EliminationTree(ranking.vertex, ranking.rank, supernode_start, ancestry, height)


def _rank_vertices(graph: Adjacency, position: Ints) -> _Ranking:
    """Form the supernodes, link them into a tree, and number the vertices in a postorder of it."""
    n = graph.n
    position_start, members = group_by(position, int(position.max(initial=-1)) + 1)
    offset = indices(n) - np.repeat(position_start[:-1], np.diff(position_start))
    begins_supernode = offset % MOST_PIVOTS == 0
    start = ints(np.append(np.flatnonzero(begins_supernode), n))
    supernode_of = np.empty(n, np.int32)
    supernode_of[members] = begins_supernode.cumsum() - 1

    def by_supernode() -> Ints:
        return np.zeros(len(start), np.int32)

    supernodes = _Supernodes(start, members, parent=by_supernode(), subtree_size=by_supernode())
    _link_supernodes(graph, supernodes, supernode_of, by_supernode())

    # Rank n stands above all roots while the ranks are handed out, and is then cut off.
    ranking = _Ranking._make(np.empty(n + 1, np.int32) for _ in _Ranking._fields)
    _number_in_postorder(supernodes, ranking, by_supernode(), by_supernode())
    return _Ranking._make(array[:n] for array in ranking)


@kernel
def _link_supernodes(
    graph: Adjacency, supernodes: _Supernodes, supernode_of: Ints, ancestor: Ints
) -> None:
    """Fill ``supernodes.parent`` and ``supernodes.subtree_size``, by Liu's algorithm.

    The supernodes so far form a forest. The next one becomes the parent of the root of every tree
    into which it has an edge. The scratch array ``ancestor`` leads from a supernode towards its
    root, which is its own ancestor. Each walk along it points all that it passes at the new root.
    """
    start, members, parent, subtree_size = supernodes
    count = len(start) - 1
    head = graph.head.view(Index)
    for supernode in range(count):
        parent[supernode] = count
        ancestor[supernode] = supernode
        subtree_size[supernode] = start[supernode + 1] - start[supernode]
        for vertex in members[start[supernode] : start[supernode + 1]]:
            for neighbor in head[graph.start[vertex] : graph.start[vertex + 1]]:
                earlier = supernode_of[neighbor]
                while earlier < supernode:
                    following = ancestor[earlier]
                    ancestor[earlier] = supernode
                    if following == earlier:  # it was a root
                        parent[earlier] = supernode
                        subtree_size[supernode] += subtree_size[earlier]
                        break
                    earlier = following


@kernel
def _number_in_postorder(
    supernodes: _Supernodes, ranking: _Ranking, free_below: Ints, bottom_rank: Ints
) -> None:
    """Fill ``ranking``, from the roots down.

    Each supernode takes a range of ranks for its subtree out of its parent's range, and keeps the
    highest ones for its own vertices. Two scratch arrays describe the supernodes that are done: the
    ranks below ``free_below`` are left for their children, who hang from ``bottom_rank``.
    """
    start, members, parent, subtree_size = supernodes
    n = len(members)
    count = len(start) - 1
    free_below[count] = n
    bottom_rank[count] = n
    ranking.level[n] = -1
    for supernode in range(count - 1, -1, -1):
        subtree_end = free_below[parent[supernode]]
        subtree_start = subtree_end - subtree_size[supernode]
        free_below[parent[supernode]] = subtree_start
        parent_rank = bottom_rank[parent[supernode]]
        rank = subtree_end
        for vertex in members[start[supernode] : start[supernode + 1]]:
            rank -= 1
            ranking.vertex[rank] = vertex
            ranking.rank[vertex] = rank
            ranking.top[rank] = subtree_end - 1
            ranking.parent[rank] = parent_rank
            ranking.level[rank] = ranking.level[parent_rank] + 1
            ranking.subtree_start[rank] = subtree_start
            parent_rank = rank
        free_below[supernode] = rank
        bottom_rank[supernode] = rank


@kernel
def _list_heads(
    graph: Adjacency, ranking: _Ranking, last_head: Ints, cursor: Longs, heads: Ints
) -> None:
    """Write each supernode's list into ``heads``, from the ``cursor`` under its top rank.

    A vertex is in the list of its own supernode. It is also a head of every supernode on the tree
    path from one of its lower neighbours up to itself, since each elimination on that path hands
    the arc on to the parent. The scratch array ``last_head`` ends a walk where an earlier walk for
    the same vertex has been. Vertices are taken by falling rank, so the lists come out sorted.

    An entry beyond the end of ``heads`` is not written, but moves its cursor all the same.
    """
    vertex, rank, parent, _, _, top = ranking
    neighbors = graph.head.view(Index)
    last_head[:] = -1
    for head in range(len(vertex) - 1, -1, -1):
        if cursor[top[head]] < len(heads):
            heads[cursor[top[head]]] = head
        cursor[top[head]] += 1
        for neighbor in neighbors[graph.start[vertex[head]] : graph.start[vertex[head] + 1]]:
            supernode = top[Index(rank[neighbor])]
            while supernode < head and last_head[supernode] != head:
                last_head[supernode] = head
                if cursor[supernode] < len(heads):
                    heads[cursor[supernode]] = head
                cursor[supernode] += 1
                supernode = top[parent[supernode]]
