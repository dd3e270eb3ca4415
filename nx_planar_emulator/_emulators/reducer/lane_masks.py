"""An emulator in the form that polishing reads, and the spreading of lanes along its arcs.

Polishing treats up to `WIDTH` terminals at once, as the sources of one *batch*. Each source has a
*lane*. A *mask* is an integer with one bit for each lane, so ``0b101`` stands for the first and the
third source. One operation on masks does the work of a step in every lane.

A search on masks needs no order by distance, which would differ from lane to lane. A vertex is
simply queued again whenever its mask grows. Where a hierarchy orders the sources, those of a batch
lie near each other. Most of their lanes then travel together, and most vertices are taken once.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Index, Ints, Masks, group_by
from ..._graph.weighted import Links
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
