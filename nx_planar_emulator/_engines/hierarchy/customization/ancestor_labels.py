"""Ancestor labels, which shorten the query for a single pair.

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
from ...._runtime.lanes import broadcast, load, relax, store
from ...._runtime.vectors import WIDTH, aligned
from ...._runtime.workers import Workers
from ..preprocessing.elimination_tree import Ancestry
from .hierarchy import Hierarchy, Side
from .subtree_tasks import VERTEX_WORK, SubtreeTask, divide_into_stages, walk_down

#: The labels of one side may take this many entries for each vertex of the graph,
ENTRIES_PER_VERTEX = 48
#: but the budget is always within these limits.
FEWEST_ENTRIES = 2**20
MOST_ENTRIES = 2**26

NO_LABEL = -1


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
    label_size = (ancestry.level // WIDTH + 1) * WIDTH
    has_label = _within_budget(ancestry, label_size)
    label_end = (label_size * has_label).cumsum(dtype=np.int64)
    start = np.where(has_label, label_end - label_size, NO_LABEL)
    labelled = ints(np.flatnonzero(has_label))
    is_symmetric = hierarchy.up is hierarchy.down
    sides = [hierarchy.up] if is_symmetric else [hierarchy.up, hierarchy.down]
    by_side = [AncestorLabels(side, start, aligned(label_end.max(initial=0))) for side in sides]

    def fill_task(task: SubtreeTask) -> None:
        for labels in by_side:
            for vertices in task.calls_down():
                _fill_labels(ancestry.level, labels, vertices)

    work = (
        np.diff(hierarchy.up.first)[labelled] * label_size[labelled].astype(np.int64) + VERTEX_WORK
    )
    walk_down(divide_into_stages(ancestry, labelled, work, workers.count), fill_task, workers)
    return by_side[0], by_side[-1]


def _within_budget(ancestry: Ancestry, label_size: Ints) -> Bools:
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
