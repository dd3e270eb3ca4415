"""Basic customization: the length of every arc that elimination leaves.

The rule is this loop, in which ``length`` begins with the graph's own arcs, and with inf for all
others. The *heads* of a vertex are its neighbours of higher rank, with those that shortcuts add::

    for m in range(n):  # the vertices, by rising rank
        for u, v in permutations(heads[m], 2):
            length[u, v] = min(length[u, v], length[u, m] + length[m, v])

The vertex ``m`` forms a *lower triangle* with ``u`` and ``v``. Its own arcs are final when its turn
comes, because their lower triangles have vertices of still lower rank. So the arc from ``u`` to
``v`` gets the length of the shortest path between them whose inner vertices are all below both.
That path is an original arc of the graph, or else its highest inner vertex is the arc's *middle*.

A vertex with ``d`` heads is tried for ``d * (d - 1)`` ordered pairs, so the time is the sum of that
over all vertices. This module uses the multifrontal method, which does these additions in dense
tables, where they run as vector instructions.

It works on the *supernodes* of ``elimination_tree.py``, whose vertices are here called *pivots*.
The *list* of a supernode has its heads and then its pivots, all by falling rank. Only the lowest
pivot has children outside the supernode. The supernodes are taken from the leaves of the tree up:

1. The *frontal matrix* of a supernode has a row and a column for each entry of its list. Only the
   triangle below the diagonal is used. It starts with the original arcs of the pivots.
2. The *update matrices* of the supernode's children are taken in, by the minimum of each entry.
3. The pivots are eliminated, from the last row up, by the rule above. The code finishes one
   vector of a row at a time, taking the minimum over all pivots below that row.
4. The rows of the pivots are now the final lengths of their arcs. The rows of the heads are the
   supernode's own update matrix, which waits on a stack until the parent's turn comes.

Threads share the supernodes as ``subtree_tasks.py`` says. Each has its own frontal matrix and
stack. An update matrix whose parent is in another task is *handed over* in an array that all share.
A supernode takes in its children in one fixed order, so the middles do not depend on the tasks.

A directed graph has two *sides* of everything. On side 0 an entry is the length from the row's
vertex up to the column's, and on side 1 it is the length back down. A symmetric graph needs only
side 0. Middles, if they are wanted, are kept in further matrices of the same shape. There they are
floats, so that the same vector instructions can move them.

Examples
--------
Let rank 0 have edges of length 1 to its heads, the ranks 2 and 3. Its supernode has the list
[3, 2, 0]. The row of rank 3 and the column of rank 0 have no entry below the diagonal, and are left
out::

    after steps 1 and 2       3    2          after step 3       3    2
                         2  inf                             2    2         the update matrix
                         0    1    1                        0    1    1    the arcs of rank 0
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Array, Floats, Index, Ints, Longs
from ...._graph.weighted import WeightedAdjacency
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, aligned, load, padded, relax, store, where
from ...._runtime.memory import Spares
from ...._runtime.workers import Workers
from ..preprocessing.elimination_tree import Ancestry, EliminationTree
from .subtree_tasks import VERTEX_WORK, Stages, SubtreeTask, divide_into_stages

#: What an update matrix has in place of an offset if it is not handed over.
_ON_STACK = -1


class BasicCustomization(NamedTuple):
    """The length and the middle of each candidate arc. Both arrays go by side, then by arc.

    A middle is arbitrary where the length is inf.
    """

    tree: EliminationTree
    lengths: Floats  # inf where no path backs the arc
    # The rank of the middle; of several that tie, the first one found. For the original arc ``a``
    # it is ``~a``, where on side 1 ``a`` is an arc of the reversed graph. The array has no
    # sides if no middles were wanted.
    middles: Ints


class _Shared(NamedTuple):
    """The arrays that all tasks fill, each at places of its own."""

    lengths: Floats  # as in `BasicCustomization`
    middles: Ints
    handed: Floats  # the update matrices that are handed over, laid out as ``_Workspace.stack``
    handed_start: Longs  # top rank of a supernode -> where its update matrix is, or `_ON_STACK`


class _Workspace(NamedTuple):
    """The scratch arrays of one task.

    Along their first axis, the first two have the lengths of each side. If middles are wanted, the
    middles of each side follow. Sharing one array lets one loop copy both.
    """

    front: Floats  # the current frontal matrix, laid out as `_entry` says
    stack: Floats  # the waiting update matrices; each is its triangle, row after row
    sides: int
    row_at_level: Array  # level -> the row of that ancestor in the current frontal matrix
    column_offset: Array  # column of a child's update matrix -> where that column is in ``front``


class _Supernode(NamedTuple):
    """The shape of a frontal matrix. Its last row belongs to the rank ``low``."""

    low: int  # the pivots are the ranks ``low:high``
    high: int
    size: int  # the number of rows
    head_count: int  # the number of rows that are no pivots, which come first


def workspace_sizes(tree: EliminationTree) -> tuple[int, int]:
    """Count the entries, for one side, of the largest frontal matrix and of the highest stack."""
    arc_counts = tree.arc_counts()
    most_rows = int(arc_counts.max(initial=0)) + 1

    # An update matrix is pushed at its supernode's top rank, and popped at that rank's parent.
    tops = tree.supernode_start[1:] - 1
    update_sizes = arc_counts[tops] * (arc_counts[tops] - 1) // 2
    rank_count = len(arc_counts) + 1  # the parent of a root is n
    pushed = np.bincount(tops, update_sizes, rank_count)
    popped = np.bincount(tree.ancestry.parent[tops], update_sizes, rank_count)
    stack_sizes = (pushed - popped).cumsum()
    return most_rows * padded(most_rows), int(stack_sizes.max())


def basic_customization(
    tree: EliminationTree,
    forward: WeightedAdjacency,
    backward: WeightedAdjacency,
    workers: Workers,
    with_middles: bool = False,
) -> BasicCustomization:
    """Compute all lengths. ``backward`` is the reversed graph, or a symmetric graph itself."""
    workers.progress.stage("Basic customization")
    sides = 1 if backward is forward else 2
    matrices = 2 * sides if with_middles else sides
    front_size, stack_size = workspace_sizes(tree)

    def new_workspace() -> _Workspace:
        return _Workspace(
            front=aligned(matrices * front_size).reshape(matrices, front_size),
            stack=np.empty((matrices, stack_size)),
            sides=sides,
            row_at_level=np.empty(tree.height, Index),
            column_offset=np.empty(tree.height, Index),
        )

    # A supernode goes by its lowest rank, which stands for the work of all its pivots.
    lowest_ranks = tree.supernode_start[:-1]
    work = np.add.reduceat(tree.arc_counts() ** 2 // 2 + VERTEX_WORK, lowest_ranks)
    stages = divide_into_stages(tree.ancestry, lowest_ranks, work, workers.count)
    handed_start, handed_size = _places_for_handing_over(tree, stages)
    arc_count = tree.ancestry.first_arc[-1]
    shared = _Shared(
        lengths=np.empty((sides, arc_count)),
        middles=np.empty((matrices - sides, arc_count), np.int32),
        handed=np.empty((matrices, handed_size)),
        handed_start=handed_start,
    )
    workspaces = Spares(new_workspace)

    def customize_task(task: SubtreeTask) -> None:
        space = workspaces.take()
        stack_top = 0
        for lows in task.calls():
            graphs = forward, backward
            stack_top = _customize_supernodes(tree, graphs, lows, stack_top, space, shared)
        workspaces.give_back(space)

    for tasks in stages:
        workers.run(customize_task, tasks)
    return BasicCustomization(tree, shared.lengths, shared.middles)


def _places_for_handing_over(tree: EliminationTree, stages: Stages) -> tuple[Longs, int]:
    """Return ``handed_start`` of `_Shared`, and the size of all update matrices that it places."""
    n = len(tree.rank)
    handed_start = np.full(n, _ON_STACK)
    if len(stages) == 1:
        return handed_start, 0
    stage_of_rank = np.zeros(n + 1, np.int8)
    for stage, tasks in enumerate(stages[1:], start=1):
        for task in tasks:
            stage_of_rank[task.ranks] = stage
    # Within a stage, a supernode is in the task of its parent.
    lows = tree.supernode_start[:-1]
    tops = tree.supernode_start[1:] - 1
    handing = tops[stage_of_rank[tree.ancestry.parent[tops]] != stage_of_rank[lows]]
    rows = tree.ancestry.first_arc[handing + 1] - tree.ancestry.first_arc[handing]
    sizes = rows * (rows - 1) // 2
    handed_start[handing] = sizes.cumsum() - sizes
    return handed_start, int(sizes.sum())


@kernel
def _customize_supernodes(
    tree: EliminationTree,
    graphs: tuple[WeightedAdjacency, WeightedAdjacency],
    lows: Ints,
    stack_top: int,
    space: _Workspace,
    shared: _Shared,
) -> int:
    """Customize the supernodes with these lowest ranks. Return the new top of the stack.

    The ranks are a postorder. So when a supernode's turn comes, the update matrices of its children
    are the topmost ones on the stack, unless they were handed over.
    """
    ancestry = tree.ancestry
    n = len(ancestry.parent)
    for low in lows:
        high = low + 1
        while high < n and ancestry.first_head[high] == ancestry.first_head[low]:
            high += 1
        size = ancestry.first_arc[low + 1] - ancestry.first_arc[low] + 1
        supernode = _Supernode(low, high, size, size - (high - low))
        # The supernode's list is the heads of ``low``, followed by ``low`` itself.
        for row in range(size):
            space.row_at_level[ancestry.head_levels[ancestry.first_head[low] + row]] = row

        stack_bottom = stack_top
        for side in range(space.sides):
            _start_front(tree, graphs[side], supernode, side, space)
            stack_bottom = _take_in_updates(ancestry, supernode, side, stack_top, space, shared)
        _eliminate_pivots(supernode, space)
        _write_arcs(ancestry, supernode, space, shared)

        stack_top = stack_bottom
        waiting = shared.handed
        start = shared.handed_start[high - 1]
        if start == _ON_STACK:
            waiting = space.stack
            start = stack_top
            stack_top += _triangle_size(supernode.head_count)
        for index in range(len(space.front)):  # the rows of the heads are the update matrix
            for row in range(1, supernode.head_count):
                row_start = start + _triangle_size(row)
                _copy_row(space.front[index], size, row, waiting[index], row_start)
    return stack_top


@kernel
def _entry(size: int, row: int, column: int) -> int:
    """Return where an entry is stored in a frontal matrix of ``size`` rows.

    The matrix is cut into *strips* of `WIDTH` columns, and each strip is stored row after row. The
    part of a row that lies in one strip is thus one vector, and the next row's follows it.
    """
    column_in_strip = column & (WIDTH - 1)
    first_column_of_strip = column - column_in_strip
    return first_column_of_strip * size + row * WIDTH + column_in_strip


@kernel
def _triangle_size(rows: int) -> int:
    """Return how many entries lie below the diagonal in the first ``rows`` rows of a matrix."""
    return rows * (rows - 1) // 2


@kernel
def _has_middles(space: _Workspace) -> bool:
    """Tell whether the workspace has matrices for middles."""
    return len(space.front) > space.sides


@kernel
def _start_front(
    tree: EliminationTree,
    graph: WeightedAdjacency,
    supernode: _Supernode,
    side: int,
    space: _Workspace,
) -> None:
    """Fill one side of the frontal matrix with inf, and then with the pivots' original arcs."""
    low, high, size, _ = supernode
    lengths = space.front[side]
    for strip in range(0, size, WIDTH):
        for row in range(strip, size):
            store(lengths, _entry(size, row, strip), np.inf)

    start = graph.start.view(Index)
    head = graph.head.view(Index)
    rank = tree.rank.view(Index)
    for pivot in range(low, high):
        vertex = Index(tree.vertex[pivot])
        row = size - 1 - (pivot - low)
        for arc in range(start[vertex], start[vertex + 1]):
            head_rank = rank[head[arc]]
            if head_rank > pivot:
                entry = _entry(size, row, space.row_at_level[tree.ancestry.level[head_rank]])
                lengths[entry] = graph.length[arc]  # the graph has no parallel arcs
                if _has_middles(space):
                    space.front[space.sides + side, entry] = ~np.int64(arc)


@kernel
def _take_in_updates(
    ancestry: Ancestry,
    supernode: _Supernode,
    side: int,
    stack_top: int,
    space: _Workspace,
    shared: _Shared,
) -> int:
    """Lower one side of the frontal matrix by the children's update matrices.

    Return where those begin on the stack, which is not changed. Every head of a child is in the
    supernode's list, and both lists are sorted alike, so a child's triangle lands within the
    supernode's triangle.
    """
    column_offset = space.column_offset
    child = supernode.low - 1
    while child >= ancestry.subtree_start[supernode.low]:
        child_rows = ancestry.first_arc[child + 1] - ancestry.first_arc[child]
        waiting = shared.handed
        row_start = shared.handed_start[child]
        if row_start == _ON_STACK:
            stack_top -= _triangle_size(child_rows)
            waiting = space.stack
            row_start = stack_top
        for child_row in range(child_rows):
            row = space.row_at_level[ancestry.head_levels[ancestry.first_head[child] + child_row]]
            # `_entry` is a part for the row, which this slice skips, plus the ``column_offset``.
            lengths = space.front[side, row * WIDTH :]
            updates = waiting[side, row_start:]
            if _has_middles(space):
                middles = space.front[space.sides + side, row * WIDTH :]
                update_middles = waiting[space.sides + side, row_start:]
                for column in range(np.uint64(child_row)):
                    if updates[column] < lengths[column_offset[column]]:
                        middles[column_offset[column]] = update_middles[column]
            for column in range(np.uint64(child_row)):
                offset = column_offset[column]
                lengths[offset] = min(lengths[offset], updates[column])
            # This row's vertex is a column of all later rows.
            column_offset[child_row] = _entry(supernode.size, 0, row)
            row_start += child_row
        child = ancestry.subtree_start[child] - 1  # the root of the subtree before this one
    return stack_top


@kernel
def _eliminate_pivots(supernode: _Supernode, space: _Workspace) -> None:
    """Lower each entry of the frontal matrix by the paths through the pivots below its row.

    The path from a row's vertex to a column's vertex first goes down to the pivot, which is an
    entry of the pivot's row on the opposite side. It then goes up, which is an entry of the same
    row on this side. Strips are taken from right to left and rows from the bottom up, so both
    entries are final when they are read. Side 1 does the same in the reversed graph.
    """
    low, _, size, head_count = supernode
    sides = space.sides
    last_strip = (size - 2) // WIDTH * WIDTH
    for strip in range(last_strip, -1, -WIDTH):
        for row in range(size - 2, strip, -1):
            entry = _entry(size, row, strip)
            pivots_below = size - max(row + 1, head_count)
            # These are the two entries for the pivot in the last row. Each further pivot is one row
            # higher, and so one vector earlier.
            down_entry = _entry(size, size - 1, row)
            up_entry = _entry(size, size - 1, strip)
            for side in range(sides):
                front = space.front[side]
                opposite = space.front[sides - 1 - side]
                lengths = load(front, entry)
                if _has_middles(space):
                    middles = load(space.front[sides + side], entry)
                    for pivot_offset in range(pivots_below):
                        down = opposite[np.uint64(down_entry - pivot_offset * WIDTH)]
                        up = load(front, up_entry - pivot_offset * WIDTH)
                        is_shorter = down + up < lengths
                        middles = where(is_shorter, low + pivot_offset, middles)
                        lengths = relax(lengths, down, up)
                    store(space.front[sides + side], entry, middles)
                else:
                    for pivot_offset in range(pivots_below):
                        down = opposite[np.uint64(down_entry - pivot_offset * WIDTH)]
                        lengths = relax(lengths, down, load(front, up_entry - pivot_offset * WIDTH))
                store(front, entry, lengths)


@kernel
def _write_arcs(
    ancestry: Ancestry, supernode: _Supernode, space: _Workspace, shared: _Shared
) -> None:
    """Copy the rows of the pivots to the lengths and middles of their arcs."""
    low, high, size, _ = supernode
    for side in range(space.sides):
        for pivot in range(low, high):
            row = size - 1 - (pivot - low)
            first_arc = ancestry.first_arc[pivot]
            _copy_row(space.front[side], size, row, shared.lengths[side], first_arc)
            if _has_middles(space):
                middles = space.front[space.sides + side]
                _copy_row(middles, size, row, shared.middles[side], first_arc)


@kernel
def _copy_row(front: Floats, size: int, row: int, destination: Array, offset: int) -> None:
    """Copy the entries left of the diagonal in one row to ``destination[offset:]``."""
    for strip in range(0, row, WIDTH):
        source = front[_entry(size, row, strip) :]
        target = destination[offset + strip :]
        for column in range(np.uint64(min(WIDTH, row - strip))):
            target[column] = source[column]
