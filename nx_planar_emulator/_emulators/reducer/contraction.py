"""Removing inner vertices of an undirected emulator where that adds no edge."""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import FAR, Bools, Ints, indices, ints, marks
from ..._graph.weighted import Links, compacted
from ..._runtime.kernels import kernel
from ..._runtime.workers import spans

#: Vertices are tried in passes, each up to a degree; cheap removals go first.
DEGREE_LIMITS = (2, 3, 4, 5, 7, 10)
#: A search for a way round the vertex gives up after this many darts.
WITNESS_DARTS = 200


class _Lists(NamedTuple):
    """Doubly linked lists of darts. Edge ``e`` has darts ``2e`` and ``2e + 1``."""

    first: Ints  # vertex -> a dart that leaves it, or -1
    degree: Ints
    head: Ints
    following: Ints
    previous: Ints
    weight: Ints  # edge -> its weight, or 0 once it is gone


def contract(edges: Links, terminals: Ints, n: int) -> Links:
    """Keep the distances among ``terminals``, in a graph whose distances are all below ``n``."""
    name, edges, terminals = compacted(edges.lightest_edges(), terminals)
    size, darts = len(name), 2 * edges.size
    lists = _Lists(
        np.full(size, -1, np.int32),
        np.zeros(size, np.int32),
        ints(np.column_stack([edges.head, edges.tail]).ravel()),
        np.empty(darts, np.int32),
        np.empty(darts, np.int32),
        edges.weight.copy(),
    )
    _link_all(lists)
    inner, fixed = np.delete(indices(size), terminals), marks(size, terminals)
    reach, tried = np.full(size, FAR, np.int32), np.zeros(size, np.bool_)
    for limit in DEGREE_LIMITS:
        for span in spans(len(inner), 2**13):
            _contract_some(lists, inner[span], limit, n, fixed, tried, reach)
    left = Links(lists.head[1::2], lists.head[::2], lists.weight).select(lists.weight > 0)
    return left.renamed(name).lightest_edges()


@kernel
def _link_all(lists: _Lists) -> None:
    for dart in range(len(lists.head)):
        _link(lists, dart)


@kernel
def _link(lists: _Lists, dart: int) -> None:
    first, degree, head, following, previous, _ = lists
    vertex = head[dart ^ 1]
    following[dart], previous[dart] = first[vertex], -1
    if first[vertex] >= 0:
        previous[first[vertex]] = dart
    first[vertex] = dart
    degree[vertex] += 1


@kernel
def _unlink(lists: _Lists, dart: int) -> None:
    first, degree, head, following, previous, _ = lists
    vertex = head[dart ^ 1]
    if previous[dart] >= 0:
        following[previous[dart]] = following[dart]
    else:
        first[vertex] = following[dart]
    if following[dart] >= 0:
        previous[following[dart]] = previous[dart]
    degree[vertex] -= 1


@kernel
def _contract_some(
    lists: _Lists, vertices: Ints, limit: int, n: int, fixed: Bools, tried: Bools, reach: Ints
) -> None:
    first, degree, head, following, _, weight = lists
    star, shortcuts = np.empty(limit, np.int64), np.empty((limit, 3), np.int32)
    seen = np.empty(WITNESS_DARTS + 1, np.int32)
    for vertex in vertices:
        while 0 < degree[vertex] <= limit and not (fixed[vertex] or tried[vertex]):
            tried[vertex] = True
            size, dart, longest = 0, first[vertex], 0
            while dart >= 0:
                star[size], longest = dart, max(longest, weight[dart >> 1])
                size, dart = size + 1, following[dart]
            needed = 0
            for place in range(size - 1):
                source, to_source = head[star[place]], weight[star[place] >> 1]
                count = _search_round(lists, source, vertex, to_source + longest, reach, seen)
                for dart in star[place + 1 : size]:
                    length = to_source + weight[dart >> 1]
                    if length < min(reach[head[dart]], n):
                        if needed < size:
                            shortcuts[needed, 0], shortcuts[needed, 1] = source, head[dart]
                            shortcuts[needed, 2] = length
                        needed += 1
                for other in seen[:count]:
                    reach[other] = FAR
                if needed > size:
                    break
            if needed > size:
                break
            neighbor = head[star[0]]
            for place, dart in enumerate(star[:size]):  # shortcuts take over the freed edges
                tried[head[dart]], weight[dart >> 1] = False, 0
                _unlink(lists, dart)
                _unlink(lists, dart ^ 1)
                if place < needed:
                    head[dart], head[dart ^ 1] = shortcuts[place, 0], shortcuts[place, 1]
                    weight[dart >> 1] = shortcuts[place, 2]
                    _link(lists, dart)
                    _link(lists, dart ^ 1)
            if size == 1:  # follow a dead end all the way back
                vertex = neighbor


@kernel
def _search_round(
    lists: _Lists, source: int, avoided: int, radius: int, reach: Ints, seen: Ints
) -> int:
    """Set ``reach`` to the lengths of some paths that miss ``avoided``. Count the ``seen``."""
    first, _, head, following, _, weight = lists
    reach[source], seen[0] = 0, source
    done, count, budget = 0, 1, WITNESS_DARTS
    while done < count and budget > 0:
        nearest = done
        for place in range(done + 1, count):
            if reach[seen[place]] < reach[seen[nearest]]:
                nearest = place
        vertex = seen[nearest]
        seen[nearest], seen[done] = seen[done], vertex
        done += 1
        dart = first[vertex]
        while dart >= 0 and budget > 0:
            other, length = head[dart], reach[vertex] + weight[dart >> 1]
            if length <= radius and length < reach[other] and other != avoided:
                if reach[other] == FAR:
                    seen[count] = other
                    count += 1
                reach[other] = length
            dart, budget = following[dart], budget - 1
    return count
