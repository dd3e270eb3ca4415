"""The distance of a single pair, by the elimination tree query with ancestor labels.

Some shortest path goes up from the source to a common ancestor of both ends, and then down to the
target. So the query climbs the tree from both ends, and takes the least sum::

    distance(s, t) = min over the common ancestors a of upward(s, a) + downward(a, t)

A climb relaxes the arcs of each ancestor in turn, and needs no heap. It stops at the first vertex
that has an ancestor label, as defined below. All upward paths leave the
unlabelled part through the heads of its last vertex, and the labels of those heads give the rest.

The time is that of the arcs below the labels, plus one pass over the common levels for each head.

The *ancestor label* of a vertex lists, by level, the length of the shortest upward path from the
vertex to each of its ancestors. It follows from the labels of the vertex's heads::

    label(v)[level] = min over the arcs (v, h) of length(v, h) + label(h)[level]

Labels for all vertices would take ``n`` times the height of the tree. But a query spends most of
its time near the root, where vertices have many arcs. So only the vertices with the largest
subtrees get a label, as many as a budget of memory allows. Every ancestor of a labelled vertex has
a larger subtree, and so is labelled too.

The downward side has labels of its own, which hold the paths from the ancestors to the vertex.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, Longs, indices, ints
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, aligned, broadcast, load, padded, relax, store
from ...._runtime.workers import Workers
from ..customization.hierarchy import Hierarchy, Side, arcs_of
from ..customization.subtree_tasks import VERTEX_WORK, divide_into_stages, walk_down
from ..preprocessing.elimination_tree import Ancestry

#: The labels of one side may take this many entries for each vertex of the graph,
ENTRIES_PER_VERTEX = 48
#: but the budget is always within these limits.
FEWEST_ENTRIES = 2**20
MOST_ENTRIES = 2**26

NO_LABEL = -1

# The rows of the scratch array, each of which holds distances by level. They share one array
# because every array among a kernel's arguments adds to the time of a call from Python.
_WITHOUT_LABELS = 0  # for the climb under way: the distances by the arcs of unlabelled vertices
_FROM_SOURCE = 1
_TO_TARGET = 2


class AncestorLabels(NamedTuple):
    """One side of the hierarchy, with its labels."""

    side: Side
    start: Longs  # rank -> where its label begins in ``distance``, or `NO_LABEL`
    distance: Floats  # the labels, each filled up with inf to a whole number of vectors


def ancestor_labels_of(
    hierarchy: Hierarchy, workers: Workers
) -> tuple[AncestorLabels, AncestorLabels]:
    """Return the labels of the upward and of the downward side. They are one if the sides are."""
    workers.progress.stage("Ancestor labels")
    ancestry = hierarchy.tree.ancestry
    label_size = (ancestry.level.astype(np.int64) // WIDTH + 1) * WIDTH
    has_label = _within_budget(ancestry, label_size)
    label_end = (label_size * has_label).cumsum()
    start = np.where(has_label, label_end - label_size, NO_LABEL)
    labelled = ints(np.flatnonzero(has_label))
    is_symmetric = hierarchy.up is hierarchy.down
    sides = [hierarchy.up] if is_symmetric else [hierarchy.up, hierarchy.down]
    by_side = [AncestorLabels(side, start, aligned(label_end.max(initial=0))) for side in sides]

    def fill(vertices: Ints) -> None:
        for labels in by_side:
            _fill_labels(ancestry.level, labels, vertices)

    work = np.diff(hierarchy.up.first)[labelled] * label_size[labelled] + VERTEX_WORK
    walk_down(divide_into_stages(ancestry, labelled, work, workers.count), fill, workers)
    return by_side[0], by_side[-1]


def _within_budget(ancestry: Ancestry, label_size: Longs) -> Bools:
    """Mark the ranks with the most descendants, as far as their labels fit in the budget."""
    n = len(ancestry.level)
    budget = np.clip(ENTRIES_PER_VERTEX * n, FEWEST_ENTRIES, MOST_ENTRIES)
    descendants = indices(n) - ancestry.subtree_start
    entries_for_exactly = np.bincount(descendants, label_size, minlength=n)
    entries_for_at_least = entries_for_exactly[::-1].cumsum()[::-1]
    return entries_for_at_least[descendants] <= budget


@kernel
def _fill_labels(level: Ints, labels: AncestorLabels, vertices: Ints) -> None:
    """Fill the labels of ``vertices``, one vector of levels at a time.

    Each vertex comes after its ancestors, so the labels of its heads are complete.
    """
    side, start, distance = labels
    for vertex in vertices:
        first_arc = side.first[vertex]
        end_arc = side.first[vertex + 1]
        for strip in range(0, level[vertex] + 1, WIDTH):
            # The label of a head ends at that head's level, so the higher heads drop out.
            while first_arc < end_arc and side.level[first_arc] < strip:
                first_arc += 1
            shortest = broadcast(np.inf)
            for arc in range(np.uint64(first_arc), np.uint64(end_arc)):
                onward = load(distance, start[Index(side.upper[arc])] + strip)
                shortest = relax(shortest, side.length[arc], onward)
            store(distance, start[vertex] + strip, shortest)
        distance[start[vertex] + level[vertex]] = 0.0


def new_distance_scratch(height: int) -> Floats:
    """Return the scratch array of `pair_distances`, for a tree of this height."""
    row_size = padded(height)
    return aligned(3 * row_size).reshape(3, row_size)


@kernel
def pair_distances(
    ancestry: Ancestry,
    up: AncestorLabels,
    down: AncestorLabels,
    ends: Ints,
    scratch: Floats,
    distances: Floats,
) -> None:
    """Fill ``distances`` for the pairs of ranks in the rows of ``ends``, with inf for no path."""
    for pair in range(len(distances)):
        shortest = np.inf
        common_levels = _count_common_ancestors(ancestry, ends[pair, 0], ends[pair, 1])
        if common_levels > 0:
            for end in range(2):  # a loop, so that the climb is compiled once and not twice
                labels = up if end == 0 else down
                result = scratch[_FROM_SOURCE + end]
                vertex = ends[pair, end]
                _climb(ancestry, labels, vertex, common_levels, scratch[_WITHOUT_LABELS], result)
            for level in range(np.uint64(common_levels)):
                shortest = min(shortest, scratch[_FROM_SOURCE, level] + scratch[_TO_TARGET, level])
        distances[pair] = shortest


@kernel
def _count_common_ancestors(ancestry: Ancestry, source: int, target: int) -> int:
    """Count the common ancestors of two ranks, which have the levels from 0 up to that count.

    Of two different ranks, the lower cannot be an ancestor of the other, so it moves to its parent.
    In different components both end at ``n``, which stands for the parent of every root.
    """
    one = Index(source)
    other = Index(target)
    while one != other:
        lower = min(one, other)
        other = max(one, other)
        one = Index(ancestry.parent[lower])
    return ancestry.level[one] + 1 if one < len(ancestry.parent) else 0


@kernel
def _climb(
    ancestry: Ancestry,
    labels: AncestorLabels,
    vertex: int,
    common_levels: int,
    without_labels: Floats,
    result: Floats,
) -> None:
    """Fill the first ``common_levels`` of ``result`` with the distances along one side's arcs.

    These are the distances between ``vertex`` and its ancestors. ``without_labels`` is scratch.
    """
    parent, level, _, first_arc, first_head, heads, _ = ancestry
    side, label_start, label_distance = labels
    for strip in range(0, level[vertex] + 1, WIDTH):
        store(without_labels, strip, np.inf)
        store(result, strip, np.inf)
    without_labels[level[vertex]] = 0.0

    # ``heads[exits_start:exits_end]`` are the labelled vertices from which the climb goes on. If
    # the first vertex has a label, it is the only one. It stands in ``heads`` after its last head.
    exits_start = first_head[vertex] + first_arc[vertex + 1] - first_arc[vertex]
    exits_end = exits_start + 1
    while vertex < len(parent) and label_start[vertex] == NO_LABEL:
        distance = without_labels[level[vertex]]
        result[level[vertex]] = distance
        for arc in arcs_of(side, vertex):
            head_level = side.level[arc]
            without_labels[head_level] = min(
                without_labels[head_level], distance + side.length[arc]
            )
        exits_start = first_head[vertex]
        exits_end = exits_start + first_arc[vertex + 1] - first_arc[vertex]
        vertex = parent[vertex]

    for index in range(exits_end - 1, exits_start - 1, -1):
        head = Index(heads[index])
        distance = without_labels[level[head]]
        # If the label of a lower head reaches this one as soon, it has covered all beyond it.
        if distance < result[level[head]]:
            for strip in range(0, min(common_levels, level[head] + 1), WIDTH):
                onward = load(label_distance, label_start[head] + strip)
                store(result, strip, relax(load(result, strip), distance, onward))
