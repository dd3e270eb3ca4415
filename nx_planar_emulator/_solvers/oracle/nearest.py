"""The nearest targets of each source.

Either the contraction hierarchy finds them directly, by lists, or another method lists candidate
pairs in batches. In that case each source keeps its best targets so far in a binary max-heap, so
that memory follows the size of the answer, and not the number of candidates.

Targets compare by their distance, and then by their index in the list of targets.
"""

from typing import NamedTuple

import numpy as np

from ..._costs.near_pairs import Lists, NearQuestion, PairMethod, method_for_nearest
from ..._engines.hierarchy.queries.nearest_lists import nearest_targets
from ..._graph.arrays import Array, Floats, Ints
from ..._graph.weighted import Links
from ..._runtime.kernels import kernel
from ..._runtime.memory import require_memory
from ..._runtime.workers import Workers, spans
from .candidates import candidate_pairs
from .oracles import Oracle

#: The entries that one kernel call sorts.
CALL_ENTRIES = 2**20
#: The bytes of one entry of the answer, and of one entry of the heaps or lists that it comes from.
ANSWER_ENTRY_BYTES = 16
WORKING_ENTRY_BYTES = 12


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
    method = method_for_nearest(oracle.network, oracle.hierarchy, question)
    if isinstance(method, Lists):
        rank = method.hierarchy.tree.rank
        found = nearest_targets(method.hierarchy, rank[sources], rank[targets], findable, cutoff)
    else:
        found = _nearest_candidates(oracle, question, method, workers)
    distances[:, :findable], indices[:, :findable] = found
    return distances, indices


def _nearest_candidates(
    oracle: Oracle, question: NearQuestion, method: PairMethod, workers: Workers
) -> tuple[Floats, Ints]:
    shape = len(question.sources), question.most_targets
    heaps = _Heaps(np.full(shape, np.inf), np.full(shape, len(question.targets), np.int32))
    bounds = np.full(len(question.sources), question.cutoff)
    for pairs in candidate_pairs(oracle, question, method, bounds, workers):
        _insert_pairs(pairs._replace(weight=pairs.weight.astype(float)), heaps, bounds)
    for rows in spans(len(question.sources), CALL_ENTRIES // question.most_targets):
        _sort_heaps(heaps.distance[rows], heaps.target[rows])
    return heaps.distance, heaps.target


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
