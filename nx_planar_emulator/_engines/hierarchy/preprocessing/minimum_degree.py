"""An elimination order, by multiple minimum degree.

A vertex of low degree adds few arcs. Each *round* eliminates many of them, the *pivots*, no two of
which are adjacent. It then writes the remaining graph anew. A round takes time in proportion to the
graph that it writes, so a vertex of high degree costs that degree only once a round. A path or a
tube takes O(log n) rounds, and so gets an elimination tree of low height.

Adjacent vertices that have the same other neighbours are *indistinguishable*. They merge into a
*supernode*, which is eliminated as one. In a graph with small separators a supernode has few
neighbouring supernodes, however long its border is, and the remaining graph shrinks. In any other
graph the remaining graph grows, and the ordering gives up at a limit that the caller sets.

Indistinguishable supernodes are recognised by a hash of their neighbourhoods, which is never
verified. A collision is harmless: it only makes two vertices leave together that need not have.
Every order is a valid one, and ``elimination_tree`` derives the arcs from the graph itself.

References
----------
Joseph W. H. Liu. "Modification of the Minimum-Degree Algorithm by Multiple Elimination."
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Adjacency, Array, Index, Ints, Longs, indices, joined
from ...._runtime.kernels import kernel

#: The share of the remaining supernodes, those of lowest degree, that may be pivots in one round.
SHARE = 0.25
#: One kernel call begins no further round once it has written this many neighbours.
CALL_DARTS = 2**23

# The bits of a supernode's state. Between rounds, every remaining supernode has the state 0.
_LISTED = 1  # it is already in the list of neighbours that is being written
_BLOCKED = 2  # it is adjacent to a pivot of this round
_MERGED = 4  # it has become part of another supernode
_PIVOT = 8  # it has been eliminated


class _RemainingGraph(NamedTuple):
    """The graph that is left to eliminate. A supernode is named by its lowest vertex.

    A *signature* describes a set of vertices in one number. Its low 32 bits count the vertices, and
    its high 32 bits are the sum of their hashes. The signatures of disjoint sets therefore add up.
    """

    supernodes: Ints  # first those that remain; then the others, from the last to leave backward
    start: Longs  # supernode -> where its list begins in ``neighbors``
    stop: Longs  # supernode -> where that list ends
    neighbors: Array  # two halves; each round reads one half and writes the other
    signature: Longs  # supernode -> the signature of its vertices
    neighborhood: Longs  # supernode -> the signature of its vertices and all their neighbours
    state: Array  # supernode -> the bits above
    merged_into: Ints  # supernode -> the one that it has become part of, or else itself


class Order(NamedTuple):
    """An elimination order."""

    position: Ints  # vertex -> when it is eliminated; the vertices of a supernode share one
    most_darts: int  # the size of the largest remaining graph


def minimum_degree_order(
    graph: Adjacency, most_darts: int, separators: Sequence[Ints] = ()
) -> Order | None:
    """Return an order, or None if a remaining graph has more than ``most_darts`` darts.

    The ``separators`` are eliminated last, in their given order, and each as one supernode. Until
    then their vertices count as neighbours, but never become pivots.
    """
    remaining = _whole_graph(graph, most_darts, held_back=joined(list(separators)))
    tally = np.empty(graph.n + 2, np.int32)
    scratch = np.empty(graph.n + 2, np.int32)
    count = len(remaining.supernodes)
    rounds = 0
    largest = 0
    while count:
        count, rounds, darts = _run_rounds(
            remaining, count, rounds, most_darts, CALL_DARTS, tally, scratch
        )
        largest = max(largest, darts)
        if largest > most_darts:
            return None

    from_the_end = np.empty(graph.n, np.int32)
    positions = _number_supernodes(remaining.supernodes, remaining.merged_into, from_the_end)
    position = positions - 1 - from_the_end
    for separator_position, separator in enumerate(separators, start=positions):
        position[separator] = separator_position
    return Order(position, largest)


def _whole_graph(graph: Adjacency, most_darts: int, held_back: Ints) -> _RemainingGraph:
    """Return the remaining graph before the first round, in which each vertex is a supernode."""
    n = graph.n
    darts = len(graph.head)
    half_size = max(most_darts, darts) + 2 * n + 1  # the list that passes the limit is written too
    neighbors = np.empty(2 * half_size, Index)
    neighbors[:darts] = graph.head
    start = graph.start[:-1].astype(np.int64)
    stop = graph.start[1:].astype(np.int64)
    signature = _vertex_signatures(n)
    return _RemainingGraph(
        supernodes=np.delete(indices(n), held_back),
        start=start,
        stop=stop,
        neighbors=neighbors,
        signature=signature,
        neighborhood=signature + (stop - start),  # the first round needs only the count
        state=np.zeros(n, np.uint8),
        merged_into=indices(n),
    )


def _vertex_signatures(n: int) -> Longs:
    """Return the signature of each single vertex: a hash of its number, and the count 1."""
    hashes = np.arange(1, n + 1, dtype=np.int64)
    for _ in range(2):
        hashes *= 0x2545F4914F6CDD1D
        hashes ^= hashes >> 32
    return hashes << 32 | 1


@kernel
def _degree(remaining: _RemainingGraph, supernode: int) -> int:
    """Return how many vertices outside a supernode are adjacent to it."""
    outside = remaining.neighborhood[supernode] - remaining.signature[supernode]
    return outside & 0xFFFFFFFF


@kernel
def _run_rounds(
    remaining: _RemainingGraph,
    count: int,
    rounds: int,
    most_darts: int,
    call_darts: int,
    tally: Ints,
    scratch: Ints,
) -> tuple[int, int, int]:
    """Run some rounds on the first ``count`` of ``remaining.supernodes``.

    Return the new count, the number of rounds so far, and the most darts that a round wrote. After
    each round, the supernodes that it removed are moved behind those that remain.
    """
    supernodes = remaining.supernodes
    written = 0
    largest = 0
    while count > 0 and written < call_darts and largest <= most_darts:
        rounds += 1
        _pick_pivots(remaining, supernodes[:count], tally, scratch)
        darts = _eliminate_pivots(remaining, supernodes[:count], rounds % 2, most_darts)
        written += darts + count
        largest = max(largest, darts)

        staying = 0
        leaving = 0
        for supernode in supernodes[:count]:
            if remaining.state[supernode] & (_MERGED | _PIVOT):
                scratch[leaving] = supernode
                leaving += 1
            else:
                supernodes[staying] = supernode
                staying += 1
        for index in range(leaving):
            supernodes[staying + index] = scratch[index]
        count = staying
    return count, rounds, largest


@kernel
def _pick_pivots(
    remaining: _RemainingGraph, supernodes: Ints, tally: Ints, by_degree: Ints
) -> None:
    """Give the state `_PIVOT` to an independent set, greedily from the lowest degree up.

    ``tally`` and ``by_degree`` are scratch arrays for a counting sort by degree.
    """
    _, start, stop, neighbors, _, _, state, _ = remaining
    highest = 0
    for supernode in supernodes:
        highest = max(highest, _degree(remaining, supernode))
    tally[: highest + 2] = 0
    for supernode in supernodes:
        tally[_degree(remaining, supernode) + 1] += 1

    # The candidates are all supernodes up to the lowest degree at which they exceed the share.
    candidates = 0
    for degree in range(highest + 1):
        tally[degree + 1] += tally[degree]
        if candidates <= SHARE * len(supernodes):
            candidates = tally[degree + 1]
    for supernode in supernodes:
        degree = _degree(remaining, supernode)
        by_degree[tally[degree]] = supernode
        tally[degree] += 1

    for supernode in by_degree[:candidates]:
        if state[supernode] == 0:
            state[supernode] = _PIVOT
            for neighbor in neighbors[start[supernode] : stop[supernode]]:
                state[neighbor] |= _BLOCKED
    for supernode in by_degree[:candidates]:
        if state[supernode] == _PIVOT:
            for neighbor in neighbors[start[supernode] : stop[supernode]]:
                state[neighbor] &= ~_BLOCKED


@kernel
def _eliminate_pivots(
    remaining: _RemainingGraph, supernodes: Ints, half: int, most_darts: int
) -> int:
    """Write the lists of all but the pivots into one ``half`` of ``neighbors``. Count their darts.

    In each list, a pivot is replaced by its own neighbours. No pivots are adjacent, so one such
    replacement is enough. A supernode then merges into a lower neighbour with the same
    neighbourhood, if there is one. Writing stops once ``most_darts`` is passed.
    """
    _, start, stop, neighbors, signature, neighborhood, state, merged_into = remaining
    half_start = half * (len(neighbors) // 2)
    end = half_start
    for supernode in supernodes:
        if state[supernode] != 0 or end - half_start > most_darts:
            continue
        list_start = end
        state[supernode] = _LISTED
        for neighbor in neighbors[start[supernode] : stop[supernode]]:
            if state[neighbor] & _PIVOT:
                for beyond in neighbors[start[neighbor] : stop[neighbor]]:
                    end = _append_if_new(neighbors, end, state, beyond)
            else:
                end = _append_if_new(neighbors, end, state, neighbor)

        total = signature[supernode]
        for neighbor in neighbors[list_start:end]:
            total += signature[neighbor]
            state[neighbor] = 0
        start[supernode] = list_start
        stop[supernode] = end
        neighborhood[supernode] = total
        state[supernode] = 0

        for neighbor in neighbors[list_start:end]:
            if neighborhood[neighbor] == total and neighbor < supernode:
                signature[neighbor] += signature[supernode]
                merged_into[supernode] = neighbor
                state[supernode] = _MERGED
                end = list_start  # its list is not needed after all
                break
    return end - half_start


@kernel
def _append_if_new(neighbors: Array, end: int, state: Array, supernode: int) -> int:
    """Append a supernode to the list, unless it is listed or merged. Return the list's new end.

    The entry is always written, and is kept only by moving the end. That avoids a branch which the
    processor cannot predict.
    """
    neighbors[Index(end)] = supernode
    is_new = state[Index(supernode)] == 0
    state[Index(supernode)] |= _LISTED
    return end + is_new


@kernel
def _number_supernodes(last_to_first: Ints, merged_into: Ints, number: Ints) -> int:
    """Fill ``number`` for each vertex, counting supernodes from the last one eliminated.

    Return how many there are. A supernode merges only into a lower one, so one pass by rising
    vertex gives each vertex the number of the supernode in which it ended up.
    """
    count = 0
    for vertex in last_to_first:
        if merged_into[vertex] == vertex:
            number[vertex] = count
            count += 1
    for vertex in range(len(merged_into)):
        number[vertex] = number[merged_into[vertex]]
    return count
