"""The nearest targets of each source.

Either the contraction hierarchy finds them directly, by lists, or another method lists candidate
pairs in batches. In that case each source keeps its best targets so far in a binary max-heap, so
that memory follows the size of the answer, and not the number of candidates.

Targets compare by their distance, and then by their index in the list of targets.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.preprocessing.elimination_tree import with_ancestors
from ..._engines.hierarchy.queries.nearest_lists import nearest_targets
from ..._graph.arrays import Array, Floats, Ints
from ..._graph.weighted import Links
from ..._runtime.kernels import kernel
from ..._runtime.memory import memory_limit, require_memory
from ..._runtime.workers import Workers, spans
from .candidates import (
    SMALL_BYTES,
    NearQuestion,
    blocks_cost,
    hierarchy_for,
    log_method,
    pairs_by_searches,
    pairs_in_blocks,
    swept_arcs,
)
from .oracles import Oracle

#: The entries that one kernel call sorts.
CALL_ENTRIES = 2**20
#: The bytes of one entry of the answer, and of one entry of the heaps or lists that it comes from.
ANSWER_ENTRY_BYTES = 16
WORKING_ENTRY_BYTES = 12
#: The nanoseconds to pass a list along one arc of the hierarchy, and what each of its entries adds.
LIST_ARC = 6
LIST_ENTRY = 2


class _Heaps(NamedTuple):
    """A row for each source. It is a max-heap, so column 0 has the worst of the best targets."""

    distance: Floats  # inf in a slot that no target has taken yet
    target: Ints  # an index into the targets


def nearest(
    oracle: Oracle,
    sources: Ints,
    targets: Ints,
    count: int,
    cutoff: float,
    workers: Workers,
    *,
    reverse: bool = False,
) -> tuple[Floats, Array]:
    """Return a row of ``count`` rising distances for each source, and their indices in ``targets``.

    Where too few targets are near, the distance is inf and the index is ``len(targets)``. With
    ``reverse``, the distances are those from the targets to the source.
    """
    findable = min(count, len(targets))
    require_memory(
        len(sources) * (ANSWER_ENTRY_BYTES * count + WORKING_ENTRY_BYTES * findable),
        f"The {count:,} nearest targets of {len(sources):,} sources",
        "Pass a smaller count, or fewer sources at a time. For all the targets inside a cutoff, "
        "call within.",
    )
    distances = np.full((len(sources), count), np.inf)
    indices = np.full(distances.shape, len(targets), np.intp)
    if len(sources) == 0 or len(targets) == 0:
        return distances, indices

    cutoff = oracle.network.traits.widened_cutoff(cutoff)
    question = NearQuestion(sources, targets, cutoff, findable, is_reversed=reverse)
    distances[:, :findable], indices[:, :findable] = _find_nearest(oracle, question, workers)
    return distances, indices


def _find_nearest(oracle: Oracle, question: NearQuestion, workers: Workers) -> tuple[Floats, Ints]:
    """Take the cheapest of lists, searches and blocks."""
    sources, targets, cutoff, count, _ = question
    hierarchy = hierarchy_for(oracle, question)
    by_blocks = blocks_cost(oracle, question)
    by_lists = math.inf if hierarchy is None else _lists_cost(hierarchy, question)
    candidates = pairs_by_searches(oracle, question, min(by_blocks, by_lists), workers)
    if candidates is None and by_lists < by_blocks:
        assert hierarchy is not None
        log_method("lists")
        rank = hierarchy.tree.rank
        return nearest_targets(hierarchy, rank[sources], rank[targets], count, cutoff)

    bounds = np.full(len(sources), cutoff)
    if candidates is None:
        candidates = pairs_in_blocks(oracle, question, bounds, workers)
    shape = len(sources), count
    heaps = _Heaps(np.full(shape, np.inf), np.full(shape, len(targets), np.int32))
    for pairs in candidates:
        _insert_pairs(pairs._replace(weight=pairs.weight.astype(float)), heaps, bounds)
    for rows in spans(len(sources), CALL_ENTRIES // count):
        _sort_heaps(heaps.distance[rows], heaps.target[rows])
    return heaps.distance, heaps.target


def _lists_cost(hierarchy: Hierarchy, question: NearQuestion) -> float:
    """Return the cost of lists, or inf if they cannot fit.

    Each ancestor of a target keeps a list, which can take far more memory than the answer.
    """
    tree = hierarchy.tree
    list_bytes = WORKING_ENTRY_BYTES * question.most_targets
    if list_bytes * len(tree.rank) > SMALL_BYTES:
        ancestors = with_ancestors(tree.ancestry, tree.rank[question.targets])
        if list_bytes * len(ancestors) > memory_limit() / 2:
            return math.inf
    arcs = swept_arcs(hierarchy, question.sources) + swept_arcs(hierarchy, question.targets)
    return arcs * (LIST_ARC + LIST_ENTRY * question.most_targets)


@kernel
def _insert_pairs(pairs: Links, heaps: _Heaps, bounds: Floats) -> None:
    """Put each pair in the heap of its source, if it is better than the worst one there.

    A target farther than the worst in a heap can never enter it, so ``bounds`` falls to that.
    """
    for pair, source in enumerate(pairs.tail):
        distance = pairs.weight[pair]
        target = pairs.head[pair]
        if (distance, target) < (heaps.distance[source, 0], heaps.target[source, 0]):
            _replace_worst(heaps.distance[source], heaps.target[source], distance, target)
            bounds[source] = min(bounds[source], heaps.distance[source, 0])


@kernel
def _sort_heaps(distances: Floats, targets: Ints) -> None:
    """Sort each row from near to far, by heapsort: the worst entry moves behind the heap."""
    for row in range(len(distances)):
        for last in range(distances.shape[1] - 1, 0, -1):
            distance = distances[row, last]
            target = targets[row, last]
            distances[row, last] = distances[row, 0]
            targets[row, last] = targets[row, 0]
            _replace_worst(distances[row, :last], targets[row], distance, target)


@kernel
def _replace_worst(distances: Floats, targets: Ints, distance: float, target: int) -> None:
    """Drop the top of one heap of ``len(distances)`` entries, and sift a new entry down from it."""
    slot = 0
    while 2 * slot + 1 < len(distances):
        left = 2 * slot + 1
        right = min(left + 1, len(distances) - 1)
        is_right_worse = (distances[right], targets[right]) > (distances[left], targets[left])
        worse = right if is_right_worse else left
        if (distances[worse], targets[worse]) <= (distance, target):
            break
        distances[slot] = distances[worse]
        targets[slot] = targets[worse]
        slot = worse
    distances[slot] = distance
    targets[slot] = target
