"""All-or-nothing loading: the trips on each arc, if each pair takes the path that its oracle gives.

The paths from one source form a tree, so trips can be passed from the targets back to the source
without building any path. A contraction hierarchy does that for many sources in one sweep. Without
a hierarchy, each source takes one search.

Sources are cut into blocks of a fixed size, and the flows of the blocks are added in a fixed order.
So not even the rounding depends on the number of threads.

Both ways return the trips on each arc of the graph, or raise a `TooFarError`. With
``skips_unreachable``, the trips of a pair without a path are left out, and raise nothing.
"""

from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.queries.distance_blocks import Columns, columns_of, distance_block
from ..._engines.hierarchy.queries.flow_sweep import (
    ArcFlows,
    FlowTotals,
    TripColumns,
    swept_flows,
    trip_columns,
)
from ..._graph.arrays import Array, Floats, Ints, ints, joined_ranges
from ..._graph.dijkstra import Dijkstra, Search
from ..._graph.tolerances import EXACT_LIMIT, Traits
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import kernel
from ..._runtime.lanes import WIDTH
from ..._runtime.workers import Workers, spans
from .paths import TASK_SOURCES, HierarchyPaths


class TripBlock(NamedTuple):
    """The trips from a few vertices. A vertex may occur more than once on either side."""

    sources: Ints
    targets: Ints
    trips: Floats  # a row for each source; a new array, which its receiver may change


class DenseTrips:
    """A number of trips for every source and every target. All its blocks have the same targets."""

    def __init__(self, sources: Ints, targets: Ints, table: Array) -> None:
        self.sources = sources
        self.targets = targets
        self._table = table  # of any real dtype; it may be the user's own array

    def block(self, rows: Array) -> TripBlock:
        """Return the trips from the sources with these indices."""
        trips = np.ascontiguousarray(self._table[rows], np.float64)
        return TripBlock(self.sources[rows], self.targets, trips)


class SparseTrips:
    """A number of trips for each pair in a list. A block has only the targets that it needs.

    >>> trips = SparseTrips(ints([7, 2, 7, 7]), ints([5, 4, 1, 5]), np.array([1.0, 0.0, 2.0, 3.0]))
    >>> [part.tolist() for part in trips.block(np.array([0]))]
    [[7], [1, 5], [[2.0, 4.0]]]
    """

    def __init__(self, sources: Ints, targets: Ints, trips: Floats) -> None:
        pairs = np.flatnonzero(trips > 0)
        pairs = pairs[sources[pairs].argsort(kind="stable")]
        first_pairs = np.flatnonzero(np.diff(sources[pairs], prepend=-1))
        self.sources = sources[pairs[first_pairs]]  # each vertex that has trips, once
        # Source number ``i`` has the pairs ``start[i]:start[i + 1]`` of the other two arrays.
        self._start = np.append(first_pairs, len(pairs))
        self._targets = targets[pairs]
        self._trips = trips[pairs]

    def block(self, rows: Array) -> TripBlock:
        """Return the trips from the sources with these indices. Repeated pairs add up."""
        counts = self._start[rows + 1] - self._start[rows]
        row = np.arange(len(rows)).repeat(counts)
        pairs = joined_ranges(self._start[rows], counts)
        targets, column = np.unique(self._targets[pairs], return_inverse=True)
        trips = np.zeros((len(rows), len(targets)))
        np.add.at(trips, (row, column), self._trips[pairs])
        return TripBlock(self.sources[rows], ints(targets), trips)


Trips = DenseTrips | SparseTrips


class TooFarError(Exception):
    """A pair of vertices has trips, but it has no path, or its distance cannot be exact."""

    def __init__(self, source: int, target: int, distance: float) -> None:
        super().__init__(source, target, distance)
        self.pair = ints([source, target])
        self.distance = distance


def _check_distances(
    block: TripBlock, distances: Floats, traits: Traits, skips_unreachable: bool
) -> None:
    """Raise a `TooFarError` if a pair with trips has no path, or one too long to be exact.

    If pairs without a path are to be skipped, their trips in ``block`` are set to 0 first.
    """
    if skips_unreachable:
        block.trips[distances == np.inf] = 0
    limit = EXACT_LIMIT if traits.may_overflow else np.inf
    rows, columns = np.nonzero((distances >= limit) & (block.trips > 0))
    if len(rows):
        row, column = rows[0], columns[0]
        raise TooFarError(block.sources[row], block.targets[column], distances[row, column])


def flows_by_sweeps(
    paths: HierarchyPaths, traits: Traits, trips: Trips, skips_unreachable: bool, workers: Workers
) -> Floats:
    """Load the trips by sweeps of a hierarchy.

    A sweep loads each pair's walk. Where lengths are 0, the walk may have a cycle that the path
    leaves out. A further sweep then picks out the few pairs for which that is possible, and their
    trips are loaded path by path.
    """
    hierarchy = paths.hierarchy
    rank = hierarchy.tree.rank
    cycle_test = paths.cycle_test.get()

    def prepare(targets: Ints) -> tuple[Columns, TripColumns]:
        columns = columns_of(hierarchy.tree, rank[targets])
        return columns, trip_columns(columns)

    shared_columns = prepare(trips.targets) if isinstance(trips, DenseTrips) else None

    def load_batch(rows: Array) -> list[ArcFlows]:
        block = trips.block(rows)
        ranks = rank[block.sources]
        columns, flow_columns = shared_columns or prepare(block.targets)

        def check() -> None:
            distances = distance_block(hierarchy, ranks, columns, skips_lower_ranks=False)
            _check_distances(block, distances, traits, skips_unreachable)

        if traits.may_overflow:
            check()
        parts = []
        if cycle_test is not None:
            doubtful = cycle_test.doubtful_pairs(ranks, columns)
            if block.trips[doubtful].any():
                parts.append(_load_paths(paths, block, *doubtful))
                block.trips[doubtful] = 0
        swept = swept_flows(hierarchy, paths.shortcuts, ranks, flow_columns, block.trips)
        if swept is None:  # some trips have no path
            check()
            swept = swept_flows(hierarchy, paths.shortcuts, ranks, flow_columns, block.trips)
        assert swept is not None
        return [*parts, swept]

    by_rank = rank[trips.sources].argsort(kind="stable")
    batches = [by_rank[lanes] for lanes in spans(len(by_rank), WIDTH)]
    totals = FlowTotals(paths.shortcuts)
    for parts in workers.map(load_batch, batches):
        for part in parts:
            totals.add(part)
    return totals.unpack()


def _load_paths(paths: HierarchyPaths, block: TripBlock, rows: Ints, columns: Ints) -> ArcFlows:
    """Load these entries of a block, all of which have a path, one path at a time."""
    trips = block.trips[rows, columns]
    sources = block.sources[rows[trips > 0]]
    targets = block.targets[columns[trips > 0]]
    found = paths.paths(sources, targets, Workers())
    flows = np.zeros(len(paths.graph.head))
    for path, path_trips in zip(found, trips[trips > 0].tolist(), strict=True):
        assert path is not None
        flows[path[1, 1:]] += path_trips  # a simple path repeats no arc
    loaded = np.flatnonzero(flows > 0)
    return ArcFlows(ints(loaded), flows[loaded])  # an original arc is its own code


def flows_by_searches(
    graph: WeightedAdjacency,
    traits: Traits,
    trips: Trips,
    skips_unreachable: bool,
    workers: Workers,
) -> Floats:
    """Load the trips without a hierarchy, by one run of Dijkstra's algorithm for each source."""

    def load_batch(rows: slice) -> Floats:
        block = trips.block(np.arange(rows.start, rows.stop))
        dijkstra = Dijkstra(graph)
        loads = np.zeros(len(dijkstra.distance))
        flows = np.zeros(len(graph.head))
        for source, row in zip(block.sources.tolist(), block.trips, strict=True):
            targets = block.targets[row > 0]
            if len(targets) == 0:
                continue
            order = dijkstra.search_tree(source, targets)
            wanted = TripBlock(ints([source]), targets, row[row > 0][None])
            _check_distances(wanted, dijkstra.distance[targets][None], traits, skips_unreachable)
            np.add.at(loads, targets, wanted.trips[0])
            _load_search_tree(dijkstra.state, order, loads, flows)
            loads[source] = 0  # all loads have ended up here, and the next search needs zeros
        return flows

    totals = np.zeros(len(graph.head))
    for flows in workers.map(load_batch, spans(len(trips.sources), TASK_SOURCES)):
        totals += flows
    return totals


@kernel
def _load_search_tree(search: Search, order: Ints, loads: Floats, flows: Floats) -> None:
    """Move ``loads`` from the vertices of the last search to its source, and add to ``flows``.

    Vertices are taken from far to near, and each collects the loads of its children, which are
    complete by then.
    """
    for index in range(len(order) - 1, 0, -1):
        vertex = order[index]
        flows[search.last_arc[vertex]] += loads[vertex]
        loads[search.parent[vertex]] += loads[vertex]
        loads[vertex] = 0.0
