"""Many paths in two flat arrays, and short searches that fill them."""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .arrays import Array, Floats, Ints, Longs, joined, joined_ranges
from .dijkstra import Dijkstra, Limits, Search, run_dijkstra

_LARGEST_FLOAT = float(np.finfo(np.float64).max)


class PathList(NamedTuple):
    """Path ``i`` takes the arcs ``arcs[start[i]:start[i + 1]]``, in that order.

    >>> paths = path_list(sizes=np.array([2, 1]), arcs=np.array([4, 0, 3], np.int32))
    >>> paths.start.tolist(), paths.sums(np.array([10.0, 20, 30, 40, 50])).tolist()
    ([0, 2, 3], [60.0, 40.0])
    """

    start: Longs
    arcs: Ints

    def sizes(self) -> Longs:
        """Return the number of arcs in each path."""
        return np.diff(self.start)

    def sums(self, values: Floats) -> Floats:
        """Add up the values of each path's arcs. No path may be empty."""
        return np.add.reduceat(values[self.arcs], self.start[:-1])

    def select(self, which: Array) -> "PathList":
        """Return the paths with these indices."""
        sizes = self.sizes()[which]
        return path_list(sizes, self.arcs[joined_ranges(self.start[which], sizes)])

    def ways_back(self, opposite: Ints) -> "PathList":
        """Return each path from its end to its start, given the opposite of each arc."""
        last_to_first = path_list(self.sizes()[::-1], opposite[self.arcs[::-1]])
        return last_to_first.select(np.arange(len(self.start) - 1)[::-1])


def path_list(sizes: Array, arcs: Ints) -> PathList:
    """Cut ``arcs`` into consecutive paths, of which path ``i`` has ``sizes[i]`` arcs."""
    return PathList(np.append(0, sizes.cumsum(dtype=np.int64)), arcs)


def concatenated(lists: list[PathList]) -> PathList:
    """Return the paths of all the lists, of which there may be none."""
    sizes = np.concatenate([np.zeros(0, np.int64), *(paths.sizes() for paths in lists)])
    return path_list(sizes, joined([paths.arcs for paths in lists]))


def short_paths(dijkstra: Dijkstra, sources: Ints, targets: Ints, share: int) -> PathList:
    """Return a shortest path from each source to the target with the same index, if it is near.

    Each target must differ from its source. Pairs in a row with the same source share one search,
    which may settle ``share`` vertices for each of them. A path that it does not find is empty.
    """
    sizes = np.zeros(len(sources), np.int64)
    arcs = np.empty(len(sources) * share, np.int32)
    used = _search_pairs(dijkstra.state, share, sources, targets, sizes, arcs)
    return path_list(sizes, arcs[:used].copy())


@kernel
def _search_pairs(
    search: Search, share: int, sources: Ints, targets: Ints, sizes: Longs, arcs: Ints
) -> int:
    """Fill ``sizes`` and ``arcs`` for the paths that are found and fit. Count the arcs."""
    used = 0
    stop = 0
    while stop < len(sources):
        start = stop
        source = sources[start]
        while stop < len(sources) and sources[stop] == source:
            stop += 1
        most_settled = share * (stop - start)
        no_counts = targets[:0]
        limits = Limits(targets[start:stop], np.inf, no_counts, 0, most_settled, 0.0)
        settled = run_dijkstra(search, source, limits)
        final_distance = _LARGEST_FLOAT
        if settled >= most_settled:  # the search gave up
            final_distance = search.distance[search.order[settled - 1]] if settled else -1.0
        for pair in range(start, stop):
            if search.distance[targets[pair]] <= final_distance:
                sizes[pair] = _write_path(search, source, targets[pair], arcs[used:])
                used += sizes[pair]
    return used


@kernel
def _write_path(search: Search, source: int, target: int, arcs: Ints) -> int:
    """Write the last search's path to a target into ``arcs``. Return its size, or 0 if too long."""
    # The parents give the path from its end, so its size must be known before it is written.
    size = 0
    vertex = target
    while vertex != source:
        size += 1
        vertex = search.parent[vertex]
    if size > len(arcs):
        return 0
    vertex = target
    for index in range(size - 1, -1, -1):
        arcs[index] = search.last_arc[vertex]
        vertex = search.parent[vertex]
    return size
