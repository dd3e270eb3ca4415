"""Serving the demands that cross one separator through a few of its vertices, the *hubs*.

A demand *crosses* if one of its shortest paths meets the separator. A separator vertex on such a
path *covers* the demand. The crossing demands are served in three stages.

1. A greedy set cover picks hubs until each demand is covered. Each end of a demand then needs a
   shortest path to its hub.
2. That path may meet the separator before the hub. So it is split at its *entry*, the first
   separator vertex on it. The *approach* from the end to the entry lies within one component, and
   becomes a demand of the recursion.
3. Edges on the separator join the entries to the hubs.

Everything is read from one table of distances. Its rows are separator vertices. Its columns are
the ends of the demands, followed by the rows' vertices. With two ends ``a`` and ``b``, on the path
``a - s - t - b`` with the separator ``s, t``::

        a  b  s  t
    s   1  2  0  1
    t   2  1  1  0

Here a demand is given by two columns, and a hub is a row.
"""

from typing import NamedTuple

import numpy as np

from ..._engines.planar_labels.tables import Portals
from ..._graph.arrays import Bools, Ints, indices, ints
from ..._graph.weighted import Links, union
from ..._runtime.kernels import kernel

#: The greedy cover picks its next hubs from a sample of this many demands.
SAMPLE_SIZE = 256
#: A hub that covers fewer demands of a sample than this may owe them to luck.
LEAST_COVERED_IN_SAMPLE = 4

_GOLDEN_SECTION = (5**0.5 - 1) / 2


class _Entries(NamedTuple):
    """Where the ends enter the separator, and where they go from there."""

    is_entry: Bools  # end, row -> whether the end enters at the row
    end_count: Ints  # row -> the number of ends that enter at it
    is_joined: Bools  # lower row, higher row -> whether one is an entry on the way to the other


def route_across(
    table: Ints, portals: Portals, row_path: Ints, demands: Links
) -> tuple[Bools, Links, Links]:
    """Return which demands cross, their approaches from columns to rows, and edges between rows.

    ``row_path`` tells which path of the separator a row is on.
    """
    row_count = len(table)
    end_count = table.shape[1] - row_count
    is_crossing = np.zeros(demands.size, np.bool_)
    _find_crossing(table, portals, demands, is_crossing)
    needs_hub = _choose_hubs(table, demands.select(is_crossing))

    entries = _Entries(
        is_entry=np.zeros((end_count, row_count), np.bool_),
        end_count=np.zeros(row_count, np.int32),
        is_joined=np.zeros((row_count, row_count), np.bool_),
    )
    _choose_entries(table, portals, needs_hub, entries)
    end, row = np.nonzero(entries.is_entry)
    approaches = Links(ints(end), ints(row), table[row, end])
    approaches = approaches.select(approaches.weight > 0)  # an end on the separator needs none
    edges = _separator_edges(table[:, end_count:], row_path, entries.is_joined)
    return is_crossing, approaches, edges


@kernel
def _find_crossing(table: Ints, portals: Portals, demands: Links, is_crossing: Bools) -> None:
    """Set ``is_crossing`` for each demand that some row covers.

    If any row does, then a portal of the demand's tail does, so only those are tried.
    """
    start, row, distance = portals
    tail, head, length = demands
    last_row = 0  # consecutive demands tend to cross at the same vertex
    for demand, end in enumerate(tail):
        other_end = head[demand]
        if table[last_row, end] + table[last_row, other_end] == length[demand]:
            is_crossing[demand] = True
            continue
        for portal in range(start[end], start[end + 1]):
            if distance[portal] + table[row[portal], other_end] == length[demand]:
                is_crossing[demand] = True
                last_row = row[portal]
                break


def _choose_hubs(table: Ints, uncovered: Links) -> Bools:
    """Cover demands that all cross, and return for each end and row whether it needs that hub.

    The arrays of ``uncovered`` are overwritten.
    """
    row_count = len(table)
    needs_hub = np.zeros((table.shape[1] - row_count, row_count), np.bool_)
    hubs = np.empty(row_count, np.int32)
    while uncovered.size:
        sample = uncovered.select(_sample_of(uncovered.size))
        least_covered = LEAST_COVERED_IN_SAMPLE if sample.size < uncovered.size else 1
        through_row = table[:, sample.tail] + table[:, sample.head]
        covers = np.ascontiguousarray((through_row == sample.weight).T)
        cover_count = covers.sum(axis=0, dtype=np.int32)
        is_uncovered = np.ones(sample.size, np.bool_)
        hub_count = _greedy_cover(covers, least_covered, cover_count, is_uncovered, hubs)
        uncovered_count = _assign_hubs(table, hubs[:hub_count], uncovered, needs_hub)
        uncovered = uncovered.select(slice(uncovered_count))
    return needs_hub


def _sample_of(count: int) -> Ints:
    """Return a sample of ``range(count)``.

    Multiples of the golden section are spread evenly, but follow no period of the list of demands.
    """
    if count <= SAMPLE_SIZE:
        return indices(count)
    return ints(np.arange(SAMPLE_SIZE) * _GOLDEN_SECTION % 1 * count)


@kernel
def _greedy_cover(
    covers: Bools, least_covered: int, cover_count: Ints, is_uncovered: Bools, hubs: Ints
) -> int:
    """Fill ``hubs`` with rows, each covering the most demands that are left, and count them.

    ``covers[demand, row]`` tells whether a row covers a demand, and ``cover_count`` has for each
    row the number of uncovered demands that it covers. The picking stops when no row covers
    ``least_covered`` of them. The first hub is picked in any case, so that the caller progresses.
    """
    demand_count, row_count = covers.shape
    hub_count = 0
    while True:
        best = 0
        for row in range(row_count):
            if cover_count[row] > cover_count[best]:
                best = row
        if hub_count > 0 and cover_count[best] < least_covered:
            return hub_count
        hubs[hub_count] = best
        hub_count += 1
        for demand in range(demand_count):
            if is_uncovered[demand] and covers[demand, best]:
                is_uncovered[demand] = False
                for row in range(row_count):
                    cover_count[row] -= 1 if covers[demand, row] else 0


@kernel
def _assign_hubs(table: Ints, hubs: Ints, demands: Links, needs_hub: Bools) -> int:
    """Give each demand the first hub that covers it, by setting ``needs_hub`` for both its ends.

    Move the demands that no hub covers to the front of ``demands``, and count them.
    """
    tail, head, length = demands
    uncovered_count = 0
    for demand in range(len(tail)):
        end, other_end = tail[demand], head[demand]
        distance = length[demand]
        for hub in hubs:
            if table[hub, end] + table[hub, other_end] == distance:
                needs_hub[end, hub] = True
                needs_hub[other_end, hub] = True
                break
        else:
            tail[uncovered_count], head[uncovered_count] = end, other_end
            length[uncovered_count] = distance
            uncovered_count += 1
    return uncovered_count


@kernel
def _choose_entries(table: Ints, portals: Portals, needs_hub: Bools, entries: _Entries) -> None:
    """Fill ``entries`` with an entry for each end and each hub that it needs.

    The entry is a portal of the end that lies on a shortest path to the hub, and that no other
    portal precedes. A portal at which this end enters already is best, since it adds no approach.
    Otherwise the best is the one at which most ends enter.
    """
    start, row, distance = portals
    end_count, row_count = needs_hub.shape
    for end in range(end_count):
        for hub in range(row_count):
            if not needs_hub[end, hub]:
                continue
            best = hub
            best_score = -1
            for portal in range(start[end], start[end + 1]):
                entry = row[portal]
                score = entries.end_count[entry]
                if entries.is_entry[end, entry]:
                    score += end_count
                if score <= best_score:
                    continue
                is_on_the_way = distance[portal] + table[hub, end_count + entry] == table[hub, end]
                if is_on_the_way and not _is_preceded(table, portals, end, portal):
                    best = entry
                    best_score = score
            if not entries.is_entry[end, best]:
                entries.is_entry[end, best] = True
                entries.end_count[best] += 1
            entries.is_joined[min(best, hub), max(best, hub)] = True


@kernel
def _is_preceded(table: Ints, portals: Portals, end: int, portal: int) -> bool:
    """Tell whether a shortest path from an end to one of its portals passes another of them."""
    start, row, distance = portals
    end_count = table.shape[1] - len(table)
    for other in range(start[end], start[end + 1]):
        through_other = distance[other] + table[row[portal], end_count + row[other]]
        if through_other == distance[portal] and other != portal:
            return True
    return False


def _separator_edges(distance: Ints, row_path: Ints, is_joined: Bools) -> Links:
    """Return edges that give each joined pair of rows its distance, from a table among the rows.

    A pair on two different paths of the separator gets an edge of its own. The pairs on one path
    share a chain of edges along it, which is exact because that path is a shortest path.
    """
    row_count = len(distance)
    np.fill_diagonal(is_joined, False)
    low, high = np.nonzero(is_joined)
    pairs = Links(ints(low), ints(high), distance[low, high])
    is_on_one_path = row_path[low] == row_path[high]

    # Each pair on one path is an interval of rows. The chain stops wherever one begins or ends,
    # and has an edge between two stops if some interval is open there.
    beginning = np.bincount(low[is_on_one_path], minlength=row_count)
    ending = np.bincount(high[is_on_one_path], minlength=row_count)
    open_intervals = (beginning - ending).cumsum()
    stops = ints(np.flatnonzero(beginning + ending))
    chain = Links(stops[:-1], stops[1:], distance[stops[:-1], stops[1:]])
    return union([chain.select(open_intervals[chain.tail] > 0), pairs.select(~is_on_one_path)])
