"""Breadth-first search: hop counts and connected components.

A search takes time in proportion to the vertices and darts that it visits. It uses two arrays:

- ``level[v]`` is 0 while ``v`` is unseen, and then its hop count plus 1. So one array tells both
  whether a vertex was seen and how far away it is, and an array of zeros is ready for a search.
- ``queue`` lists the vertices in the order in which they are found. Nothing is ever removed from
  it, so afterwards it tells which levels to reset, and a short search stays cheap in a large graph.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .._runtime.workers import spans
from .arrays import FAR, Adjacency, Bools, Index, Ints, indices, ints

#: The searches of one kernel call scan at most this many darts, which bounds the wait after Ctrl-C.
CALL_DARTS = 2**23


@kernel
def search_levels(graph: Adjacency, targets: Ints, level: Ints, queue: Ints) -> int:
    """Search from the vertex ``queue[0]``, and return how many vertices are then in ``queue``.

    Each vertex that is found gets its hop count plus 1 in ``level``. A vertex whose level is not 0
    beforehand is never entered. The search stops once it has found all ``targets``. If there are
    none, nothing stops it early.
    """
    start = graph.start.view(Index)
    head = graph.head.view(Index)
    queue = queue.view(Index)
    level[queue[0]] = 1
    scanned = 0
    queued = 1
    targets_found = 0  # the search waits for one target at a time, so it needs no mask of them
    while scanned < queued:
        if targets_found < len(targets) and level[targets[targets_found]] != 0:
            targets_found += 1
            if targets_found == len(targets):
                break
            continue
        vertex = queue[scanned]
        scanned += 1
        next_level = level[vertex] + 1
        for dart in range(start[vertex], start[vertex + 1]):
            neighbor = head[dart]
            if level[neighbor] == 0:
                level[neighbor] = next_level
                queue[queued] = neighbor
                queued += 1
    return queued


def _search_arrays(graph: Adjacency) -> tuple[Ints, Ints]:
    """Return a fresh ``level`` and ``queue``."""
    return np.zeros(graph.n, np.int32), np.empty(graph.n, np.int32)


def search_visits(graph: Adjacency, targets: Ints, source: int) -> int:
    """Count the vertices that a search from ``source`` visits until it has found all targets."""
    level, queue = _search_arrays(graph)
    queue[0] = source
    return search_levels(graph, targets, level, queue)


def search_order(graph: Adjacency, source: int) -> tuple[Ints, Ints]:
    """Return the vertices that ``source`` reaches, from near to far, and their hop counts."""
    level, queue = _search_arrays(graph)
    queue[0] = source
    count = search_levels(graph, indices(0), level, queue)
    order = queue[:count]
    return order, level[order] - 1


def search_table(graph: Adjacency, sources: Ints, targets: Ints, is_upper: bool = False) -> Ints:
    """Return the hop count from each source to each target, or `FAR` where there is no path.

    A table that ``is_upper`` has `FAR` below the diagonal, which lets later searches end sooner.
    """
    first_column = indices(len(sources)) if is_upper else np.zeros(len(sources), np.int32)
    table = np.empty((len(sources), len(targets)), np.int32)
    level, queue = _search_arrays(graph)
    rows_per_call = CALL_DARTS // (len(graph.head) + 1)
    for rows in spans(len(sources), rows_per_call):
        _fill_table(graph, sources[rows], targets, first_column[rows], level, queue, table[rows])
    return table


@kernel
def _fill_table(
    graph: Adjacency,
    sources: Ints,
    targets: Ints,
    first_column: Ints,
    level: Ints,
    queue: Ints,
    table: Ints,
) -> None:
    """Fill each row of ``table`` by one search. ``level`` is all zeros before and afterwards."""
    for row in range(len(sources)):
        first = first_column[row]
        queue[0] = sources[row]
        count = search_levels(graph, targets[first:], level, queue)
        for column, target in enumerate(targets):
            is_known = column >= first and level[target] > 0
            table[row, column] = level[target] - 1 if is_known else FAR
        for vertex in queue[:count]:
            level[vertex] = 0


class _Forest(NamedTuple):
    """The trees of successive searches, each of which avoids the vertices of the earlier ones."""

    size: int  # the number of trees
    tree_of: Ints  # vertex -> its tree, or -1 if no search has reached it
    order: Ints  # the vertices reached, tree after tree; any further entries are undefined


def components(graph: Adjacency, without: Ints | None = None) -> tuple[int, Ints]:
    """Return the number of connected components, and the component of each vertex.

    The vertices in ``without`` are treated as deleted, and their component is -1.
    """
    forest = _search_forest(graph, indices(graph.n), without)
    return forest.size, forest.tree_of


def component_order(graph: Adjacency, vertices: Ints) -> Ints:
    """List all vertices in search order, one component after another.

    ``vertices`` holds every vertex. Each component is searched from its first vertex in that list.
    """
    return _search_forest(graph, vertices).order


def reached_from(graph: Adjacency, sources: Ints) -> Bools:
    """Mark the vertices that any of the ``sources`` reaches. The graph may be directed."""
    return _search_forest(graph, sources).tree_of >= 0


def _search_forest(graph: Adjacency, sources: Ints, without: Ints | None = None) -> _Forest:
    """Search from each source that no earlier search has reached, and avoid ``without``."""
    level, order = _search_arrays(graph)
    if without is not None:
        level[without] = 1  # a search does not enter a vertex that looks as if it had been seen
    tree_of = np.full(graph.n, -1, np.int32)
    size = _search_each(graph, ints(sources), level, order, tree_of)
    return _Forest(size, tree_of, order)


@kernel
def _search_each(graph: Adjacency, sources: Ints, level: Ints, order: Ints, tree_of: Ints) -> int:
    """Fill the ``order`` and ``tree_of`` of a `_Forest`, and return its number of trees.

    The levels are never reset, so each vertex is found once. The unused rest of ``order`` is
    therefore long enough to be the queue of the next search.
    """
    no_targets = sources[:0]
    trees = 0
    listed = 0
    for source in sources:
        if level[source] == 0:
            queue = order[listed:]
            queue[0] = source
            count = search_levels(graph, no_targets, level, queue)
            for vertex in queue[:count]:
                tree_of[vertex] = trees
            trees += 1
            listed += count
    return trees
