"""Nested dissection: separators that are eliminated last, each after the parts that it cuts apart.

No shortcut can cross a separator before the separator itself is eliminated. So the graph is cut in
two, each part is cut again, and so on, until the parts are small. Minimum degree then orders the
small parts. Dissection takes longer than minimum degree alone, since it bisects the whole graph at
each depth. On grids and meshes it pays for that with a lower tree that has fewer arcs.

Each separator comes from multilevel minimum cuts. The graph is coarsened, by merging neighbours
into clusters, until it has O(sqrt(n)) vertices. The *weight* of a cluster is the number of original
vertices in it. In the coarsest graph, distances from far-apart vertices stand in for coordinates.
The vertices are lined up along such an axis, and a minimum cut between the first 30% of the weight
and the last 30% finds the narrowest place between them. The best cut over four axes is carried back
through the finer graphs. In each of those, another minimum cut moves it within a narrow band.

Coarsening takes linear time. The flows run only on the coarsest graph and on the bands.

Throughout, an array ``side`` says of each vertex whether it is `_LEFT`, `_RIGHT` or in the `_CUT`.
No edge joins the left side to the right side.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Adjacency, Array, Index, Ints, group_by, indices, ints, joined
from ...._graph.breadth_first import components, search_order
from ...._graph.minimum_cut import minimum_cut
from ...._graph.quotients import quotient
from ...._runtime.kernels import kernel
from ...._runtime.workers import Task, Workers

#: A part is left to minimum degree if it has no more than this many vertices,
LEAF_VERTICES = 1500
#: or no more than this share of all vertices.
LEAF_SHARE = 1 / 48

#: Coarsening ends once there are at most this many times sqrt(n) clusters.
CLUSTERS = 6
#: The share of the weight that each side is given before the first cut is sought.
LEAST_SHARE = 0.3

_LEFT = 0
_RIGHT = 1
_CUT = 2


class _Part(NamedTuple):
    """A subgraph, whose vertices are numbered from 0."""

    graph: Adjacency
    original: Ints  # its vertex -> that vertex in the whole graph
    depth: int  # how many times the whole graph was split to get it


def dissect(graph: Adjacency, workers: Workers) -> list[Ints]:
    """Return the separators in their order of elimination, which is the deepest first."""
    workers.progress.stage("Dissection")
    leaf_size = max(LEAF_VERTICES, LEAF_SHARE * graph.n)
    # Threads find the separators in any order. The keys give them one order on every run.
    separators: dict[tuple[int, int], Ints] = {}

    def split(part: _Part, removed: Ints) -> Iterator[Task]:
        for component in _large_components(part, removed, leaf_size):
            yield Task(partial(bisect, component), len(component.graph.head))

    def bisect(part: _Part) -> Iterator[Task]:
        separator = _find_separator(part.graph)
        if separator is not None:
            separators[-part.depth, part.original.item(0)] = part.original[separator]
            yield from split(part, separator)

    whole = _Part(graph, indices(graph.n), depth=0)
    workers.explore(split(whole, removed=indices(0)))
    return [separators[key] for key in sorted(separators)]


def _large_components(part: _Part, removed: Ints, leaf_size: float) -> Iterator[_Part]:
    """Yield the components of more than ``leaf_size`` vertices that ``removed`` leaves."""
    count, component = components(part.graph, without=removed)
    # The removed vertices have the component -1, so they form group 0.
    start, by_component = group_by(component + 1, count + 1)
    new_name = np.full(part.graph.n, -1, np.int32)
    for group in np.flatnonzero(np.diff(start)[1:] > leaf_size) + 1:
        members = by_component[start[group] : start[group + 1]]
        new_name[members] = indices(len(members))
        subgraph = quotient(part.graph, indices(len(members) + 1), members, new_name)
        yield _Part(subgraph, part.original[members], part.depth + 1)


def _find_separator(graph: Adjacency) -> Ints | None:
    """Return the vertices of a separator.

    Return None if the graph does not fall into two parts of some size, as round a vertex that is
    adjacent to most others.
    """
    finer_graphs = []
    weight = np.ones(graph.n, np.int32)
    most_clusters = CLUSTERS * math.sqrt(graph.n)
    while graph.n > most_clusters:
        cluster = np.full(graph.n, -1, np.int32)  # vertex -> its vertex in the coarser graph
        cluster_weight = np.zeros(graph.n, np.int32)
        count = _form_clusters(graph, weight, cluster, cluster_weight)
        finer_graphs.append((graph, weight, cluster))
        start, members = group_by(cluster, count)
        graph = quotient(graph, start, members, cluster)
        weight = cluster_weight[:count]

    candidates = [_cut_across(graph, weight, axis) for axis in _axes(graph)]
    side = min(candidates, key=lambda candidate: _sparsity(candidate, weight))
    while finer_graphs and _sparsity(side, weight) < math.inf:
        # The band is the cut with all its neighbours.
        leaves_cut = (side == _CUT).repeat(np.diff(graph.start))
        side[graph.head[leaves_cut]] = _CUT
        graph, weight, cluster = finer_graphs.pop()
        side = _narrow_cut(graph, weight, side[cluster])
    if _sparsity(side, weight) == math.inf:
        return None
    return ints(np.flatnonzero(side == _CUT))


def _sparsity(side: Array, weight: Ints) -> float:
    """Rate a cut, where less is better. A cut that leaves one side almost empty gets infinity."""
    left, right, cut = np.bincount(side, weight, minlength=3)
    if min(left, right) <= cut / 8:
        return math.inf
    return cut / (left * right)


@kernel
def _form_clusters(graph: Adjacency, weight: Ints, cluster: Ints, cluster_weight: Ints) -> int:
    """Fill ``cluster``, which begins as -1, and ``cluster_weight``. Count the clusters.

    A free vertex founds a cluster with all its free neighbours. If it has none, it joins the
    lightest cluster beside it. In a connected graph every cluster thus has two vertices or more.
    """
    count = 0
    head = graph.head.view(Index)
    for vertex in range(len(cluster)):
        if cluster[vertex] >= 0:
            continue
        lightest = -1
        for neighbor in head[graph.start[vertex] : graph.start[vertex + 1]]:
            if cluster[neighbor] < 0:
                cluster[neighbor] = count
                cluster_weight[count] += weight[neighbor]
            elif lightest < 0 or cluster_weight[cluster[neighbor]] < cluster_weight[lightest]:
                lightest = cluster[neighbor]
        if cluster_weight[count] > 0 or lightest < 0:
            cluster[vertex] = count
            count += 1
        else:
            cluster[vertex] = lightest
        cluster_weight[cluster[vertex]] += weight[vertex]
    return count


def _axes(graph: Adjacency) -> list[Ints]:
    """Return four coordinates for each vertex, from its distances to four far-apart vertices."""

    def distances_from_largest(values: Ints) -> Ints:
        order, depth = search_order(graph, int(values.argmax()))
        return depth[order.argsort()]

    from_vertex_0 = distances_from_largest(np.zeros(1, np.int32))
    west = distances_from_largest(from_vertex_0)
    east = distances_from_largest(west)
    north = distances_from_largest(np.minimum(west, east))
    south = distances_from_largest(north + np.minimum(west, east))
    x = west - east
    y = north - south
    return [x, y, x + y, x - y]


def _cut_across(graph: Adjacency, weight: Ints, axis: Ints) -> Array:
    """Return the sides of the lightest cut between the two ends of an axis."""
    order = axis.argsort(kind="stable")
    share = weight[order].cumsum() / weight.sum()
    side = np.full(graph.n, _CUT, np.int8)
    side[order[share < LEAST_SHARE]] = _LEFT
    side[order[share > 1 - LEAST_SHARE]] = _RIGHT
    tail = graph.tails()
    crosses = (side[tail] == _LEFT) & (side[graph.head] == _RIGHT)
    side[tail[crosses]] = _CUT
    return _narrow_cut(graph, weight, side)


def _narrow_cut(graph: Adjacency, weight: Ints, side: Array) -> Array:
    """Shrink a wide cut, the *band*, to its lightest part that still separates the two sides.

    This is a minimum vertex cut. Each vertex of the band becomes an *entrance* and an *exit*, with
    an arc between them whose capacity is its weight. The left side is the source of the flow, and
    the right side is its sink. The array ``side`` is changed, and returned.
    """
    band = ints(np.flatnonzero(side == _CUT))
    size = len(band)
    entrances = indices(size)
    source = size + _LEFT
    sink = size + _RIGHT
    exits = entrances + (size + 2)

    name = ints(side) + size  # which is the source or the sink, outside the band
    name[band] = entrances
    from_band = quotient(graph, indices(size + 1), band, name)
    tail = from_band.tails()
    # An edge to the left side becomes an arc from the source. Any other leaves by the exit.
    is_from_source = from_band.head == source
    tails = joined([entrances, np.where(is_from_source, from_band.head, exits[tail])])
    heads = joined([exits, np.where(is_from_source, tail, from_band.head)])

    is_left = minimum_cut(2 * size + 2, tails, heads, weight[band], source, sink)
    side[band] = np.where(is_left[exits], _LEFT, np.where(is_left[entrances], _CUT, _RIGHT))
    return side
