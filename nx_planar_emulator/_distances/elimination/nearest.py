"""The few nearest targets of many sources, in one pass up the hierarchy and one down.

Each vertex keeps a short list, sorted by distance and then by the target's place. A target that is
not on the list of a vertex is on no list by way of that vertex, since as many others come first.
"""

import numpy as np

from ..._graph.arrays import Floats, Index, Ints, indices
from ..._runtime.kernels import kernel
from ..._runtime.workers import spans
from .fronts import Hierarchy
from .sweeps import closure
from .tree import Ancestry

#: Vertices that one kernel call passes.
CALL_VERTICES = 2**11


def nearest_targets(
    hierarchy: Hierarchy, sources: Ints, targets: Ints, count: int, cutoff: float
) -> tuple[Floats, Ints]:
    """Both are ranks. Where too few targets are near, the place is ``len(targets)``."""
    ancestry, shape = hierarchy.tree.ancestry, (len(hierarchy.tree.rank), count)
    order = targets.argsort(kind="stable")
    ranks = targets[order]
    climbed, descended = closure(ancestry, ranks), closure(ancestry, np.sort(sources))[::-1].copy()
    distance, place = np.empty(shape), np.empty(shape, np.int32)
    for passed in (climbed, descended):
        distance[passed], place[passed] = np.inf, len(targets)
    repeat = indices(len(ranks)) - ranks.searchsorted(ranks)
    own = ranks[repeat < count], repeat[repeat < count]
    distance[own], place[own] = 0, order[repeat < count]
    for lengths, passed in ((hierarchy.down, climbed), (hierarchy.up, descended)):
        for span in spans(len(passed), CALL_VERTICES):
            _pass_on(ancestry, lengths, passed[span], passed is climbed, cutoff, distance, place)
    return distance[sources], place[sources]


@kernel
def _pass_on(
    ancestry: Ancestry,
    lengths: Floats,
    vertices: Ints,
    is_upward: bool,
    cutoff: float,
    distance: Floats,
    place: Ints,
) -> None:
    first_arc, last = ancestry.first_arc, distance.shape[1] - 1
    for vertex in vertices.view(Index):
        heads = ancestry.heads.view(Index)[ancestry.first_head[vertex] :]
        for arc in range(first_arc[vertex + 1] - first_arc[vertex] - 1, -1, -1):
            giver, taker = (vertex, heads[arc]) if is_upward else (heads[arc], vertex)
            for entry in range(last + 1):
                total = lengths[first_arc[vertex] + arc] + distance[giver, entry]
                if total > min(cutoff, distance[taker, last]) or total == np.inf:
                    break
                _offer(distance[taker], place[taker], total, place[giver, entry])


@kernel
def _offer(distances: Floats, places: Ints, distance: float, place: int) -> None:
    """The offer displaces the same target's entry, or else the last, if it comes before that."""
    slot = 0
    while slot < len(places) - 1 and places[slot] != place:
        slot += 1
    if (distance, place) < (distances[slot], places[slot]):
        while slot > 0 and (distance, place) < (distances[slot - 1], places[slot - 1]):
            distances[slot], places[slot], slot = distances[slot - 1], places[slot - 1], slot - 1
        distances[slot], places[slot] = distance, place
