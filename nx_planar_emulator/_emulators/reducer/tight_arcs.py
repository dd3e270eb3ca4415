"""All shortest paths from a batch of terminals, as a mask for each arc of an emulator.

Polishing treats up to `WIDTH` terminals at once, as the sources of one *batch*. Each source has a
*lane*. A *mask* is an integer with one bit for each lane, so ``0b101`` stands for the first and the
third source. One operation on masks does the work of a step in every lane.

A search on masks needs no order by distance, which would differ from lane to lane. A vertex is
simply queued again whenever its mask grows. Where a hierarchy orders the sources, those of a batch
lie near each other. Most of their lanes then travel together, and most vertices are taken once.

An arc is *tight* for a source if the distance to its tail plus its length is the distance to its
head. Floats need agree only up to the tolerance for ties. The paths of tight arcs from the source
are its shortest paths. In each lane, the masks keep two promises:

- Every vertex that the source reaches, apart from the source, has an arc into it with the bit.
- The arcs with the bit are tight, and form no cycle. Where lengths are 0 or negligible, some tight
  arcs are left out for that.

So a walk backward along any arcs with the bit ends at the source.

A sweep of the emulator's own contraction hierarchy finds the masks of a whole batch. An emulator
that is small, or has no small separators, takes one of Dijkstra's searches for each source instead.
"""

from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.tight_lanes import TightLaneSweeps
from ..._graph.arrays import Bools, Floats, Index, Ints, Masks, distinct, group_by, indices
from ..._graph.dijkstra import Dijkstra
from ..._graph.tolerances import Traits
from ..._graph.weighted import Links, WeightedAdjacency
from ..._runtime.kernels import kernel


class ArcLists(NamedTuple):
    """The arcs of an emulator, which are numbered in the order of their heads."""

    first_in: Ints  # the arcs into ``v`` are the numbers ``first_in[v]:first_in[v + 1]``
    tail: Ints  # arc -> the vertex that it leaves
    head: Ints  # arc -> the vertex that it enters
    first_out: Ints  # the arcs out of ``v`` are ``outgoing[first_out[v]:first_out[v + 1]]``
    outgoing: Ints

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.first_in) - 1


def sorted_by_head(arcs: Links, n: int) -> tuple[ArcLists, Ints]:
    """Return the lists for ``n`` vertices, and for each new arc number its index in ``arcs``."""
    first_in, order = group_by(arcs.head, n)
    tail = arcs.tail[order]
    first_out, outgoing = group_by(tail, n)
    return ArcLists(first_in, tail, arcs.head[order], first_out, outgoing), order


def own_lanes(source_count: int) -> Masks:
    """Return the mask of each source of a batch: 1, 2, 4, and so on."""
    return np.uint32(1) << np.arange(source_count, dtype=np.uint32)


@kernel
def arcs_into(arcs: ArcLists, vertex: int) -> range:
    """Return the numbers of the arcs that enter a vertex."""
    first_in = arcs.first_in.view(Index)
    return range(first_in[Index(vertex)], first_in[Index(vertex + 1)])


@kernel
def next_in_ring(queue: Ints, index: int) -> int:
    """Return the index after this one, in a queue that starts again at the array's beginning."""
    return index + 1 if index + 1 < len(queue) else 0


def spread_lanes(arcs: ArcLists, allowed: Masks, starts: Ints, arrived: Masks) -> Masks:
    """Pass lanes on from the distinct vertices ``starts``, as far as they can go.

    ``arrived`` has a mask for each vertex, which grows. ``allowed`` has the lanes that may take
    each arc. Return for each arc the lanes that it was the first to bring to its head. In each lane
    those arcs form no cycle.
    """
    n = len(arrived)
    brought = np.zeros(len(allowed), np.uint32)
    queue = np.empty(n + 1, np.int32)
    queue[: len(starts)] = starts
    is_queued = np.zeros(n, np.bool_)
    is_queued[starts] = True
    _empty_queue(arcs, allowed, queue, len(starts), is_queued, arrived, brought)
    return brought


@kernel
def _empty_queue(
    arcs: ArcLists,
    allowed: Masks,
    queue: Ints,
    end: int,
    is_queued: Bools,
    arrived: Masks,
    brought: Masks,
) -> None:
    """Do the work of `spread_lanes`, for the vertices in ``queue[:end]``.

    No vertex is in the queue twice at a time, so its ``n + 1`` entries are enough.
    """
    first_out = arcs.first_out.view(Index)
    front = 0
    while front != end:
        vertex = Index(queue[Index(front)])
        front = next_in_ring(queue, front)
        is_queued[vertex] = False
        lanes = arrived[vertex]
        for arc in arcs.outgoing.view(Index)[first_out[vertex] : first_out[vertex + 1]]:
            if lanes & allowed[arc] == 0:
                continue
            head = Index(arcs.head[arc])
            new_lanes = lanes & allowed[arc] & ~arrived[head]
            if new_lanes:
                brought[arc] |= new_lanes
                arrived[head] |= new_lanes
                if not is_queued[head]:
                    is_queued[head] = True
                    queue[Index(end)] = head
                    end = next_in_ring(queue, end)


class TightArcs:
    """Finds the masks for one emulator. Any number of threads may share it.

    ``lengths`` has the length of each arc. With a ``hierarchy``, the vertices must be its ranks.
    """

    def __init__(
        self, arcs: ArcLists, lengths: Floats, traits: Traits, hierarchy: Hierarchy | None
    ) -> None:
        self._arcs = arcs
        self._lengths = lengths
        self._tie_factor = 1 + traits.tie_tolerance
        by_tail = arcs.outgoing
        self._graph = WeightedAdjacency(arcs.first_out, arcs.head[by_tail], lengths[by_tail])
        self._sweeps = None
        if hierarchy is not None:
            self._sweeps = TightLaneSweeps(hierarchy, Links(arcs.tail, arcs.head, lengths), traits)

    def of_batch(self, sources: Ints) -> Masks:
        """Return the lanes in which each arc is tight. ``sources[i]`` has lane ``i``."""
        tight = None if self._sweeps is None else self._by_sweep(self._sweeps, sources)
        return self._by_searches(sources) if tight is None else tight

    def _by_sweep(self, sweeps: TightLaneSweeps, sources: Ints) -> Masks | None:
        """Return the masks, or None if rounding has left some vertex without a tight arc.

        That is possible, though rare, because a sweep adds up lengths in another order than a path.
        ``tight_lanes.py`` explains rising and flat arcs, and why only flat ones can form a cycle.
        """
        rising, flat, reached, entered = sweeps.sweep(sources)
        entered[sources] |= own_lanes(len(sources))
        if np.array_equal(entered, reached):
            return rising
        # The vertices that lack a rising arc get one flat arc each, so that no cycle forms.
        starts = distinct(self._arcs.tail[flat != 0])
        chosen_flat = spread_lanes(self._arcs, flat, starts, entered)  # this adds to ``entered``
        return rising | chosen_flat if np.array_equal(entered, reached) else None

    def _by_searches(self, sources: Ints) -> Masks:
        dijkstra = Dijkstra(self._graph)
        tight = np.zeros(len(self._lengths), np.uint32)
        position = np.empty(len(dijkstra.distance), np.int32)
        for lane, source in enumerate(sources.tolist()):
            order = dijkstra.search(source)
            position[order] = indices(len(order))
            search = dijkstra.distance, position
            _set_tight_lane(self._arcs, self._lengths, search, self._tie_factor, lane, tight)
        return tight


@kernel
def _set_tight_lane(
    arcs: ArcLists,
    lengths: Floats,
    search: tuple[Floats, Ints],
    tie_factor: float,
    lane: int,
    tight: Masks,
) -> None:
    """Set one lane of ``tight``, given each vertex's distance and its place in a search's order.

    An arc counts only if its head was settled after its tail, which rules out cycles.
    """
    distance, position = search
    for arc in range(len(lengths)):
        tail = Index(arcs.tail[arc])
        head = Index(arcs.head[arc])
        over_arc = distance[tail] + lengths[arc]
        is_tight = (over_arc <= distance[head] * tie_factor) & (over_arc < np.inf)
        is_later = position[head] > position[tail]
        tight[arc] |= (is_tight & is_later) << lane
