"""Betweenness by Brandes's algorithm: one search from each source, and a pass back over it.

For a source ``s``, ``sigma[v]`` is the number of shortest paths from ``s`` to ``v``. The
*dependency* ``delta[v]`` is the weight that the pairs ``(s, t)`` send through ``v``, where each
pair spreads its weight equally over its shortest paths. A pair's weight is its demand, and not a
length. An arc is *tight* if it is the last arc of a shortest path. Over the tight arcs ``(v, w)``::

    sigma[w] = sum of sigma[v]
    delta[v] = sum of sigma[v] / sigma[w] * (weight of the pair (s, w) + delta[w])

The first recurrence runs from near to far, and the second from far to near. The betweenness of a
vertex is the sum of its ``delta`` over all sources, and that of an arc is the sum of its term in
the second recurrence. Each source costs one search and two passes over what that search reached.

Where a length is 0, tight arcs form cycles, and the values depend on the order of the operations.
That order is NetworkX's here, so the values are NetworkX's too.

Source: U. Brandes, "A faster algorithm for betweenness centrality", 2001.
"""

import math
from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .arrays import Floats, Index, Ints
from .dijkstra import Dijkstra, Limits, Search, run_dijkstra
from .weighted import WeightedAdjacency

#: A kernel call begins no further search once it has passed this many vertices and arcs.
CALL_SIZE = 2**21

#: The end of a list, or the absence of a parent.
NONE = -1
#: The columns of `BrandesState.numbers`, which share an array so that they share a cache line. A
#: grid can have more paths than a float holds, so sigma is ``SIGMA * 2**EXPONENT``. The number of
#: tight arcs into a vertex is kept for `Demand.shares_evenly`.
SIGMA, EXPONENT, DELTA, TIGHT_ARC_COUNT = range(4)
#: The columns of `BrandesState.entries`.
ARC, TAIL, NEXT_ENTRY = range(3)
#: Once the column `SIGMA` passes two to this power, that factor moves to the column `EXPONENT`.
_RESCALING_BITS = 500


class Demand(NamedTuple):
    """Which pairs count. The pair ``(s, t)`` weighs ``source_weight[s] * target_weight[t]``."""

    source_weight: Floats  # vertex -> its weight as a source, which is 0 if it is no source
    target_weight: Floats  # vertex -> its weight as a target, which is 0 if it is no target
    cutoff: float = math.inf  # the largest distance of a pair, with any tolerance included
    needs_directions: bool = True  # if not, only the sum of two opposite arcs has to be right
    # If a positive length stands for 0, ``cutoff`` has room for the most such arcs on any path.
    zero: float = 0.0  # that length, where only ``true_cutoff`` can tell which pairs count
    true_cutoff: float = math.inf  # the largest distance of a pair, with those arcs taken as 0
    shares_evenly: bool = False  # whether to count by the variant in `_accumulate`

    def has_finite_total(self) -> bool:
        """Tell whether no value can overflow. None exceeds the weight of all pairs together."""
        with np.errstate(over="ignore"):
            total = float(self.source_weight.sum()) * float(self.target_weight.sum())
        return math.isfinite(4 * total)  # with room to add up a few values


class Betweenness(NamedTuple):
    """Sums over ordered pairs of distinct vertices, before any scaling."""

    arcs: Floats  # arc -> the weight that passes along it
    vertices: Floats  # vertex -> the weight that passes through it, and neither starts nor ends
    endpoints: Floats  # vertex -> the weight that starts or ends at it

    def add(self, other: "Betweenness") -> None:
        """Add the values of other pairs to these, in place."""
        for total, part in zip(self, other, strict=True):
            total += part


def zero_betweenness(graph: WeightedAdjacency) -> Betweenness:
    n = graph.graph.n
    return Betweenness(np.zeros(len(graph.head)), np.zeros(n), np.zeros(n))


class BrandesState(NamedTuple):
    """The scratch arrays for one source. Only the rows of the vertices that it reaches are used.

    The tight arcs into each vertex form a linked list of entries, in the order of their discovery.
    """

    search: Search
    limits: Limits
    stretch: float  # two lengths tie if the longer is at most this many times the shorter
    numbers: Floats  # vertex -> SIGMA, EXPONENT, DELTA, TIGHT_ARC_COUNT
    first_entry: Ints  # vertex -> the start of its list, or NONE
    last_entry: Ints  # vertex -> the end of its list
    entries: Ints  # entry -> ARC, TAIL, NEXT_ENTRY


def searched_betweenness(
    graph: WeightedAdjacency, tolerance: float, demand: Demand, sources: Ints
) -> Betweenness:
    """Return the betweenness from these sources. The graph may have loops.

    Two lengths tie if they differ by at most the share ``tolerance``.
    """
    n = graph.graph.n
    state = BrandesState(
        search=Dijkstra(graph).state,
        limits=Limits(cutoff=demand.cutoff),
        stretch=1.0 + tolerance,
        numbers=np.empty((n, 4)),
        first_entry=np.empty(n, np.int32),
        last_entry=np.empty(n, np.int32),
        entries=np.empty((len(graph.head), 3), np.int32),
    )
    totals = zero_betweenness(graph)
    done = 0
    while done < len(sources):
        done += _add_sources(state, sources[done:], demand, totals, CALL_SIZE)
    return totals


@kernel
def _add_sources(
    state: BrandesState, sources: Ints, demand: Demand, totals: Betweenness, budget: int
) -> int:
    """Add the pairs of the first few sources to ``totals``, and return how many sources that was.

    No further search begins once ``budget`` vertices and arcs have been passed.
    """
    done = 0
    while done < len(sources) and budget > 0:
        reached = run_dijkstra(state.search, sources[done], state.limits)
        state.search.parent[sources[done]] = NONE
        order = state.search.order[:reached]
        budget -= _count_paths(state, order)
        if demand.zero > 0:
            order = order[: _keep_within_true_cutoff(state, order, demand)]
        _accumulate(state, order, demand, totals)
        done += 1
    return done


@kernel
def _keep_within_true_cutoff(state: BrandesState, order: Ints, demand: Demand) -> int:
    """Move the vertices within ``demand.true_cutoff`` to the front of ``order``, and count them.

    This overwrites the distances with the true ones, which it adds up along the first tight arcs.
    """
    distance = state.search.distance
    kept = 1
    for vertex in order[1:]:
        entry = state.first_entry[vertex]
        length = state.search.graph.length[state.entries[entry, ARC]]
        true_length = 0.0 if length == demand.zero else length
        distance[vertex] = distance[state.entries[entry, TAIL]] + true_length
        if distance[vertex] <= demand.true_cutoff:
            order[kept] = vertex
            kept += 1
    return kept


@kernel
def _count_paths(state: BrandesState, order: Ints) -> int:
    """Fill sigma and the lists of tight arcs, and set delta to 0, for the vertices in ``order``.

    Return the number of vertices and arcs passed.

    Vertices are taken from near to far, so a count is complete before it is passed on. Each tight
    arc adds its tail's count to its head once. Most do so when the tail is taken, but the arc from
    a vertex's parent in Dijkstra's search does so when the head is taken. That is NetworkX's order,
    which makes a difference only where a length is 0.
    """
    graph = state.search.graph
    start = graph.start.view(Index)
    heads = graph.head.view(Index)
    distance = state.search.distance
    parent = state.search.parent
    numbers = state.numbers

    for vertex in order.view(Index):
        numbers[vertex, SIGMA] = 0
        numbers[vertex, EXPONENT] = 0
        numbers[vertex, DELTA] = 0
        numbers[vertex, TIGHT_ARC_COUNT] = 0
        state.first_entry[vertex] = NONE
    numbers[order[0], SIGMA] = 1

    entry_count = 0
    work = 0
    for vertex in order.view(Index):
        if parent[vertex] != NONE:
            _add_sigma(numbers, vertex, parent[vertex])
        if numbers[vertex, SIGMA] > 2.0**_RESCALING_BITS:
            numbers[vertex, SIGMA] *= 2.0**-_RESCALING_BITS
            numbers[vertex, EXPONENT] += _RESCALING_BITS
        work += 1 + graph.start[vertex + 1] - graph.start[vertex]
        for arc in range(start[vertex], start[vertex + 1]):
            head = heads[arc]
            # The tolerance applies only to arcs that lead farther out, so it closes no cycle.
            stretch = state.stretch if distance[head] > distance[vertex] else 1.0
            is_tight = distance[vertex] + graph.length[arc] <= distance[head] * stretch
            if is_tight and distance[head] < np.inf:  # a head beyond the cutoff was not reached
                _append_tight_arc(state, entry_count, arc, vertex, head)
                entry_count += 1
                if parent[head] != vertex:
                    _add_sigma(numbers, head, vertex)
    return work


@kernel
def _append_tight_arc(state: BrandesState, entry: int, arc: int, tail: int, head: int) -> None:
    """Write an arc into the unused ``entry``, and link that to the end of the head's list."""
    state.entries[Index(entry), ARC] = arc
    state.entries[Index(entry), TAIL] = tail
    state.entries[Index(entry), NEXT_ENTRY] = NONE
    if state.first_entry[Index(head)] == NONE:
        state.first_entry[Index(head)] = entry
    else:
        state.entries[Index(state.last_entry[Index(head)]), NEXT_ENTRY] = entry
    state.last_entry[Index(head)] = entry
    state.numbers[Index(head), TIGHT_ARC_COUNT] += 1


@kernel
def _add_sigma(numbers: Floats, vertex: int, other: int) -> None:
    """Add the sigma of ``other`` to that of ``vertex``, at the larger of their exponents."""
    exponent = max(numbers[Index(vertex), EXPONENT], numbers[Index(other), EXPONENT])
    total = _sigma_at(numbers, vertex, exponent) + _sigma_at(numbers, other, exponent)
    numbers[Index(vertex), SIGMA] = total
    numbers[Index(vertex), EXPONENT] = exponent


@kernel
def _sigma_at(numbers: Floats, vertex: int, exponent: float) -> float:
    """Return the sigma of a vertex, divided by ``2**exponent``."""
    sigma = numbers[Index(vertex), SIGMA]
    shift = numbers[Index(vertex), EXPONENT] - exponent
    return math.ldexp(sigma, int(shift)) if shift else sigma


@kernel
def _accumulate(state: BrandesState, order: Ints, demand: Demand, totals: Betweenness) -> None:
    """Fill delta from the results of `_count_paths`, and add the source's pairs to ``totals``.

    Vertices are taken from far to near, so a delta is complete before it is passed back.

    ``demand.shares_evenly`` gives the variant in NetworkX's ``edge_betweenness_centrality_subset``.
    There only a target divides its dependency among its tight arcs in proportion to their numbers
    of paths. Any other vertex gives each of its tight arcs the same share.
    """
    numbers = state.numbers
    entries = state.entries.view(Index)
    source = Index(order[0])
    source_weight = demand.source_weight[source]
    for index in range(len(order) - 1, -1, -1):
        vertex = Index(order[index])
        pair_weight = source_weight * demand.target_weight[vertex]
        arriving = pair_weight + numbers[vertex, DELTA]
        entry = state.first_entry[vertex]
        while entry != NONE:
            tail = entries[Index(entry), TAIL]
            # The counts are divided first. A tiny weight divided by a huge count would round to 0.
            share = _sigma_at(numbers, tail, numbers[vertex, EXPONENT]) / numbers[vertex, SIGMA]
            if demand.shares_evenly:
                # NetworkX reads delta anew for each arc, and a loop of length 0 adds to it.
                arriving = pair_weight + numbers[vertex, DELTA]
                if pair_weight == 0:
                    share = 1 / numbers[vertex, TIGHT_ARC_COUNT]
            flow = arriving * share
            totals.arcs[entries[Index(entry), ARC]] += flow
            numbers[tail, DELTA] += flow
            entry = state.entries[Index(entry), NEXT_ENTRY]
        if index > 0:
            totals.vertices[vertex] += numbers[vertex, DELTA]
            totals.endpoints[vertex] += pair_weight
            totals.endpoints[source] += pair_weight
