"""The shortest path of a single pair: its arcs in the hierarchy, unpacked into arcs of the graph.

The query works like a sweep from one source to one target. It breaks ties by ``tie_breaking.py``:

1. It relaxes the upward arcs of the source's ancestors, and notes the arc that reaches each level.
2. It relaxes the downward arcs of the target's ancestors, from the root down.
3. It walks back from the target to the source, and pushes the code of each arc on a stack.
4. It *unpacks* the stack. A shortcut on top is replaced by its two halves, and an original arc on
   top is the next arc of the path. ``customization/shortcuts.py`` explains codes and halves.

The first two steps read the arcs of two paths to the root. Unpacking takes time in proportion to
the path, since a path of ``p`` arcs comes from fewer than ``p`` shortcuts.

Where lengths are 0, a shortest walk can visit a vertex twice. Unpacking then cuts out each cycle as
soon as it closes, so that the result is a simple path.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Floats, Index, Ints
from ...._runtime.kernels import kernel
from ..customization.hierarchy import Side, arcs_backward, arcs_of
from ..customization.shortcuts import (
    Shortcuts,
    halves_of,
    is_shortcut,
    original_arc,
    reverse_code,
)

#: In place of a path's size: the pair has no path.
NO_PATH = -1
#: In place of a path's size: cycles of length 0 made the walk more than twice as long as the graph
#: has vertices. Such a walk can be exponentially long, so the caller must search the graph instead.
TOO_LONG = -2

#: The buffers hold one path of the greatest possible size, and this many vertices for each pair.
_VERTICES_PER_PAIR = 2**8

# Every array among a kernel's arguments adds to the time of a call from Python, which matters for
# a single path. So the values by level share two arrays. These are the rows of ``distances``:
_UPWARD = 0  # from the source up to its ancestor on that level
_TOTAL = 1  # from the source, up and then down, to the target's ancestor on that level
# and these are the rows of ``by_level``:
_UPWARD_ARC = 0  # the arc by which the source's ancestor is reached
_UPWARD_FROM = 1  # the level from which that arc comes
_TARGET_ANCESTOR = 2  # the rank of the target's ancestor
_IS_REACHED_DOWNWARD = 3  # whether the target's ancestor is reached by a downward arc


class PathIndex(NamedTuple):
    """All that a path query reads."""

    rank: Ints  # vertex -> rank
    parent: Ints  # rank -> the rank of its parent
    level: Ints  # rank -> its level
    up: Side
    down: Side
    shortcuts: Shortcuts
    head: Ints  # arc of the graph -> its head
    may_have_zero_cycles: bool  # whether a length is 0, or so small that adding it changes no float


class PathBuffers(NamedTuple):
    """The input, the output and the scratch arrays of `find_paths`, for one thread at a time."""

    ends: Ints  # input: pair -> its source and its target, as vertices
    path_size: Ints  # output: pair -> the number of vertices on its path, `NO_PATH` or `TOO_LONG`
    # Output: the paths side by side. Row 0 has the vertices, and row 1 the arc into each vertex but
    # the first of its path.
    walk: Ints
    distances: Floats  # see `_UPWARD`
    by_level: Ints  # see `_UPWARD_ARC`
    stack: Ints  # the codes of the arcs that are still to be unpacked, with the next one on top
    index_in_path: Ints  # vertex -> where it stands in the current path; any number if it does not


def new_path_buffers(n: int, height: int, pairs: int) -> PathBuffers:
    """Return buffers for so many pairs, in a graph of ``n`` vertices with a tree of this height."""
    return PathBuffers(
        ends=np.empty((pairs, 2), np.int32),
        path_size=np.empty(pairs, np.int32),
        walk=np.empty((2, n + _VERTICES_PER_PAIR * pairs), np.int32),
        distances=np.empty((2, height)),
        by_level=np.empty((4, height), np.int32),
        # The arcs up, the arcs down, and one waiting half for each level that unpacking descends.
        stack=np.empty(3 * height + 1, np.int32),
        index_in_path=np.empty(n, np.int32),
    )


@kernel
def find_paths(index: PathIndex, buffers: PathBuffers, pairs: int) -> int:
    """Fill ``buffers.path_size`` and ``buffers.walk`` for the first ``pairs`` of ``buffers.ends``.

    Return how many pairs were done. That is at least one, and is fewer than were asked for if
    ``walk`` might not hold another path.
    """
    n = len(index.rank)
    done = 0
    used = 0
    while done < pairs and used + n <= buffers.walk.shape[1]:
        source = buffers.ends[done, 0]
        source_rank = index.rank[source]
        target_rank = index.rank[buffers.ends[done, 1]]
        target_level = index.level[target_rank]
        _list_target_ancestors(index, target_rank, buffers)
        _relax_upward(index, source_rank, target_level, buffers)
        _relax_downward(index, target_level, buffers)

        size = NO_PATH
        if buffers.distances[_TOTAL, target_level] < np.inf:
            stacked = _stack_arcs(index, index.level[source_rank], target_level, buffers)
            size = _unpack(index, source, stacked, buffers, used)
        buffers.path_size[done] = size
        done += 1
        if size > 0:
            used += size
    return done


@kernel
def _list_target_ancestors(index: PathIndex, target_rank: int, buffers: PathBuffers) -> None:
    """Fill `_TARGET_ANCESTOR`, and set the `_TOTAL` distance of each to inf."""
    vertex = target_rank
    for level in range(index.level[target_rank], -1, -1):
        buffers.by_level[_TARGET_ANCESTOR, level] = vertex
        buffers.distances[_TOTAL, level] = np.inf
        vertex = index.parent[vertex]


@kernel
def _relax_upward(
    index: PathIndex, source_rank: int, target_level: int, buffers: PathBuffers
) -> None:
    """Fill the `_UPWARD` distances, with `_UPWARD_ARC` and `_UPWARD_FROM`.

    A common ancestor of both ends gets its upward distance as its first `_TOTAL` offer.
    """
    up = index.up
    upward = buffers.distances[_UPWARD]
    by_level = buffers.by_level
    source_level = index.level[source_rank]
    upward[:source_level] = np.inf
    upward[source_level] = 0.0

    vertex = source_rank
    for level in range(source_level, -1, -1):
        distance = upward[level]
        if level <= target_level and by_level[_TARGET_ANCESTOR, level] == vertex:
            buffers.distances[_TOTAL, level] = distance
        if distance < np.inf:
            for arc in arcs_of(up, vertex):
                head_level = up.level[arc]
                offer = distance + up.length[arc]
                if offer < upward[head_level]:
                    upward[head_level] = offer
                    by_level[_UPWARD_ARC, head_level] = arc
                    by_level[_UPWARD_FROM, head_level] = level
        vertex = index.parent[vertex]


@kernel
def _relax_downward(index: PathIndex, target_level: int, buffers: PathBuffers) -> None:
    """Complete the `_TOTAL` distances from the root down, and fill `_IS_REACHED_DOWNWARD`.

    The best arc is not noted, since that would slow the loop. `_stack_arcs` finds it again, for
    the few vertices that turn out to be on the path.
    """
    down = index.down
    total = buffers.distances[_TOTAL]
    for level in range(target_level + 1):
        best = total[level]
        for arc in arcs_backward(down, buffers.by_level[_TARGET_ANCESTOR, level]):
            best = min(best, total[down.level[Index(arc)]] + down.length[Index(arc)])
        buffers.by_level[_IS_REACHED_DOWNWARD, level] = best < total[level]
        total[level] = best


@kernel
def _stack_arcs(
    index: PathIndex, source_level: int, target_level: int, buffers: PathBuffers
) -> int:
    """Push the codes of the path's arcs on ``buffers.stack``, from the last one. Count them."""
    down = index.down
    total = buffers.distances[_TOTAL]
    by_level = buffers.by_level
    stacked = 0
    level = target_level
    while by_level[_IS_REACHED_DOWNWARD, level]:
        # Apply the rule for ties: find the first offer, in the order of `arcs_backward`, that
        # equals the distance. The same two floats give the same sum, so rounding cannot break this
        # equality.
        arc = down.first[by_level[_TARGET_ANCESTOR, level] + 1] - 1
        while total[down.level[arc]] + down.length[arc] != total[level]:
            arc -= 1
        buffers.stack[stacked] = reverse_code(index.shortcuts.down[arc])
        stacked += 1
        level = down.level[arc]
    while level != source_level:
        buffers.stack[stacked] = index.shortcuts.up[by_level[_UPWARD_ARC, level]]
        stacked += 1
        level = by_level[_UPWARD_FROM, level]
    return stacked


@kernel
def _unpack(index: PathIndex, source: int, stacked: int, buffers: PathBuffers, offset: int) -> int:
    """Empty the stack, and write the path into ``buffers.walk`` from column ``offset``.

    Return the number of its vertices, or `TOO_LONG`.
    """
    shortcuts = index.shortcuts
    stack = buffers.stack
    vertices = buffers.walk[0, offset:]
    arcs = buffers.walk[1, offset:]
    index_in_path = buffers.index_in_path.view(Index)
    vertices[0] = source
    index_in_path[source] = 0
    size = 1
    arcs_allowed = 2 * len(index.rank)
    while stacked:
        stacked -= 1
        code = stack[Index(stacked)]
        while is_shortcut(shortcuts, code):
            code, second_half = halves_of(shortcuts, code)
            stack[Index(stacked)] = second_half
            stacked += 1
        arc = original_arc(shortcuts, code)
        vertex = Index(index.head[Index(arc)])
        if index.may_have_zero_cycles:
            arcs_allowed -= 1
            if arcs_allowed < 0:
                return TOO_LONG
            # The array is never cleared, so an entry counts only if the path confirms it.
            earlier = index_in_path[vertex]
            if earlier < size and vertices[earlier] == vertex:
                size = earlier + 1
                continue
            index_in_path[vertex] = size
        vertices[Index(size)] = vertex
        arcs[Index(size)] = arc
        size += 1
    return size
