"""The targets near each of many sources, by Dijkstra's searches that stop early.

A search costs only as much as the vertices that it settles, however large the graph is. A short
one takes less time than a call from Python does, so one kernel call runs many searches.

Results are `Links`. The tail of a link is an index into the sources, its head is an index into the
targets, and its weight is the distance. Links come sorted by source.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .._runtime.memory import Spares
from .._runtime.workers import Workers, spans
from .arrays import FAR, Index, Ints, group_by
from .dijkstra import Dijkstra, Limits, Search, run_dijkstra
from .weighted import Links, WeightedAdjacency, union

#: A kernel call begins no further search once its searches have settled this many vertices.
CALL_VERTICES = 2**18
#: The number of searches that are run to estimate all.
PROBES = 16
#: To begin a search takes about as long as to settle this many vertices.
START_VERTICES = 8


class Estimate(NamedTuple):
    """What an average search does."""

    settled: float  # the number of vertices that it settles
    found: float  # the number of targets that it finds


class _TargetsByVertex(NamedTuple):
    """The targets at vertex ``v`` are ``indices[start[v]:start[v + 1]]``."""

    start: Ints
    indices: Ints  # into the list of targets, in which a vertex may occur more than once


class BoundedSearches:
    """Searches for one list of targets, which threads may share.

    A search ends at the ``cutoff``, or once it has found ``count`` targets. In the second case it
    still finds all that tie with the last one, so that the caller can choose among them.
    """

    def __init__(
        self, graph: WeightedAdjacency, targets: Ints, cutoff: float, count: int = FAR
    ) -> None:
        start, indices = group_by(targets, graph.graph.n)
        self._targets = _TargetsByVertex(start, indices)
        self._limits = Limits(
            cutoff=cutoff,
            target_count=np.diff(start),
            targets_wanted=count,
            shortest=float(graph.length.min(initial=np.inf)),
        )
        self._scratch = Spares(lambda: (Dijkstra(graph), _new_buffer(len(targets))))

    def estimate(self, sources: Ints, most_settled: float) -> Estimate | None:
        """Search from an evenly spaced sample of the sources, of which there must be some.

        Give up, and return None, if a search settles ``most_settled`` vertices on average.
        """
        stride = -(-len(sources) // PROBES)
        sample = sources[::stride].copy()
        budget = int(min(most_settled * len(sample), FAR))
        settled = 0
        found = 0
        for links, newly_settled in self._calls(sample, max(budget, 1)):
            settled += newly_settled
            found += links.size
            if settled >= budget:
                return None
        return Estimate(settled / len(sample), found / len(sample))

    def each(self, sources: Ints, estimate: Estimate, workers: Workers) -> Iterator[Links]:
        """Search from every source, and yield the links in batches. The estimate sizes these."""

        def search(batch: slice) -> Links:
            found = union(list(self.batches(sources[batch])))
            return found._replace(tail=found.tail + np.int32(batch.start))

        batch_size = int(CALL_VERTICES / (estimate.settled + START_VERTICES))
        return workers.map(search, spans(len(sources), batch_size))

    def batches(self, sources: Ints) -> Iterator[Links]:
        """Search from every source on this thread, and yield the links of each kernel call."""
        return (found for found, _ in self._calls(sources, FAR))

    def _calls(self, sources: Ints, most_settled: int) -> Iterator[tuple[Links, int]]:
        """Yield the links of each kernel call, and the number of vertices that it has settled."""
        dijkstra, buffer = self._scratch.take()
        limits = self._limits._replace(most_settled=most_settled)
        done = 0
        while done < len(sources):
            done, size, settled = _search_until_full(
                dijkstra.state, sources, done, limits, self._targets, buffer
            )
            yield union([buffer.select(slice(size))]), settled  # a copy, as the buffer is reused
        self._scratch.give_back((dijkstra, buffer))


def _new_buffer(target_count: int) -> Links:
    """The last search of a kernel call may find every target, so there is space for them all."""
    size = CALL_VERTICES + target_count
    return Links(np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size))


@kernel
def _search_until_full(
    search: Search,
    sources: Ints,
    done: int,
    limits: Limits,
    targets: _TargetsByVertex,
    buffer: Links,
) -> tuple[int, int, int]:
    """Search from ``sources[done:]``, and write a link to ``buffer`` for each target found.

    A search begins only while the buffer has space for every target, so none can overflow it.
    Return the new value of ``done``, the number of links, and the number of vertices settled.
    """
    capacity = len(buffer.tail) - len(targets.indices)
    most_settled = min(capacity, limits.most_settled)
    size = 0
    settled = 0
    while done < len(sources) and size <= capacity and settled < most_settled:
        count = run_dijkstra(search, sources[done], limits)
        for vertex in search.order.view(Index)[:count]:
            for target in targets.indices[targets.start[vertex] : targets.start[vertex + 1]]:
                buffer.tail[size] = done
                buffer.head[size] = target
                buffer.weight[size] = search.distance[vertex]
                size += 1
        done += 1
        settled += count
    return done, size, settled
