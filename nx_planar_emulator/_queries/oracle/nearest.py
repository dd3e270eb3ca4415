"""The targets near each source, by whichever costs least: short searches, blocks or lists.

Pairs travel as links from the place of a source to that of a target. Costs are as in ``choice.py``.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._engines.costs import DIJKSTRA, SWEPT_ARC
from ..._engines.elimination.nearest import nearest_targets
from ..._graph.arrays import FAR, Array, Floats, Ints, indices, ints, joined
from ..._graph.vicinities import Estimate, Vicinities
from ..._graph.weighted import Links
from ..._runtime.kernels import kernel
from ..._runtime.progress import logger
from ..._runtime.vectors import WIDTH
from ..._runtime.workers import Workers, spans
from ..matrix.blocks import stream_blocks
from .kinds import HierarchyOracle, Oracle

#: An entry of a block that is sifted, a pair that is sorted, and an arc that passes on a list.
SIFTED_ENTRY, SORTED_PAIR, LIST_ARC = 4, 50, 6
#: What each entry of that list adds, and what it costs for each vertex to prepare for searches.
LIST_ENTRY, PREPARED_VERTEX = 2, 5
#: Entries that one kernel call sorts.
CALL_ENTRIES = 2**20


class _Plan(NamedTuple):
    cost: float
    name: str
    pairs: Iterator[Links] | None  # nothing is computed until these are asked for


def nearest(
    oracle: Oracle, sources: Ints, targets: Ints, count: int, cutoff: float, workers: Workers
) -> tuple[Floats, Ints]:
    """Return ``count`` distances for each source, and their places in ``targets``.

    Ties go to the earlier place. Where too few targets are near, it is ``len(targets)``.
    """
    limit = np.full(len(sources), cutoff)
    plan = _by_blocks(oracle, sources, targets, count, limit, workers)
    if isinstance(oracle, HierarchyOracle):
        arcs = oracle.swept_arcs(sources) + oracle.swept_arcs(targets)
        lists = _Plan(arcs * (LIST_ARC + LIST_ENTRY * count), "lists", None)
        plan = min(plan, lists, key=lambda plan: plan.cost)
    plan = _or_searches(plan, oracle, sources, targets, count, cutoff, workers)
    if plan.pairs is None:
        assert isinstance(oracle, HierarchyOracle)
        rank = oracle.hierarchy.tree.rank
        return nearest_targets(oracle.hierarchy, rank[sources], rank[targets], count, cutoff)

    distance = np.full((len(sources), count), np.inf)
    place = np.full(distance.shape, len(targets), np.int32)
    for pairs in plan.pairs:
        _offer(pairs.tail, pairs.head, pairs.weight.astype(float), distance, place, limit)
    for rows in spans(len(sources), CALL_ENTRIES // count):
        _sort_heaps(distance[rows], place[rows])
    return distance, place


@kernel
def _offer(
    sources: Ints, targets: Ints, lengths: Floats, distance: Floats, place: Ints, limit: Floats
) -> None:
    """Each row is a heap of the best so far, with the worst of them first."""
    for pair, row in enumerate(sources):
        if (lengths[pair], targets[pair]) < (distance[row, 0], place[row, 0]):
            _replace_worst(distance[row], place[row], lengths[pair], targets[pair])
            limit[row] = min(limit[row], distance[row, 0])


@kernel
def _sort_heaps(distance: Floats, place: Ints) -> None:
    for row in range(len(distance)):
        for end in range(distance.shape[1] - 1, 0, -1):
            length, target = distance[row, end], place[row, end]
            distance[row, end], place[row, end] = distance[row, 0], place[row, 0]
            _replace_worst(distance[row, :end], place[row], length, target)


@kernel
def _replace_worst(distance: Floats, place: Ints, length: float, target: int) -> None:
    slot = 0
    while 2 * slot + 1 < len(distance):
        child, other = 2 * slot + 1, min(2 * slot + 2, len(distance) - 1)
        child += (distance[other], place[other]) > (distance[child], place[child])
        if (distance[child], place[child]) <= (length, target):
            break
        distance[slot], place[slot], slot = distance[child], place[child], child
    distance[slot], place[slot] = length, target


def _by_blocks(
    oracle: Oracle, sources: Ints, targets: Ints, count: int, limit: Floats, workers: Workers
) -> _Plan:
    """Sift the whole matrix for the pairs within each source's ``limit``, which may fall."""
    both, is_flipped = joined([sources, targets]), len(sources) > len(targets)
    rows, columns = np.split(indices(len(both)), [len(sources)])
    matrix = oracle.matrix(both)
    sides = (matrix.reversed(), columns, rows) if is_flipped else (matrix, rows, columns)

    def sift(places: Ints, span: slice, block: Array) -> Links:
        across = indices(span.stop)[span]
        own_sources, own_targets = (across, places) if is_flipped else (places, across)
        block = block.T if is_flipped else block
        bound = limit[own_sources]  # a stale one only lets more through
        if len(own_targets) > count:
            bound = np.minimum(bound, np.partition(block, count - 1)[:, count - 1])
        row, column = np.nonzero((block <= bound[:, None]) & (block != matrix.far))
        return Links(ints(own_sources[row]), ints(own_targets[column]), block[row, column])

    few, many = sorted((sources, targets), key=len)
    cost = len(few) * DIJKSTRA.of(oracle.network.topology.arcs)
    if isinstance(oracle, HierarchyOracle):
        cost = -(-len(few) // WIDTH) * SWEPT_ARC * oracle.swept_arcs(many)
    cost += SIFTED_ENTRY * len(few) * len(many)
    cost += SORTED_PAIR * len(sources) * count * (1 + 3 * is_flipped) if count < FAR else 0
    return _Plan(cost, "blocks", stream_blocks(*sides, sift, workers))


def _or_searches(
    plan: _Plan,
    oracle: Oracle,
    sources: Ints,
    targets: Ints,
    count: int,
    cutoff: float,
    workers: Workers,
) -> _Plan:
    """Try some searches from the sources, and from the targets if these are fewer."""
    (forward, backward), arcs = oracle.network.directions(), oracle.network.topology.arcs
    per_vertex = DIJKSTRA.of(arcs) / arcs.n

    def tried(starts: Ints, vicinities: Vicinities) -> tuple[float, Estimate] | None:
        if (estimate := vicinities.estimate(starts, plan.cost / len(starts) / per_vertex)) is None:
            return None
        sorting = SORTED_PAIR * estimate.found if count < FAR else 0
        cost = len(starts) * (per_vertex * estimate.settled + sorting)
        return (cost, estimate) if cost < plan.cost else None

    if plan.cost > PREPARED_VERTEX * arcs.n:
        outward = Vicinities(forward, targets, cutoff, count)
        if found := tried(sources, outward):
            plan = _Plan(found[0], "searches", outward.each(sources, found[1], workers))
        if cutoff < np.inf and 2 * len(targets) < len(sources):
            inward = Vicinities(backward, sources, cutoff)
            if found := tried(targets, inward):
                pairs = map(Links.reversed, inward.each(targets, found[1], workers))
                plan = _Plan(found[0], "searches from the targets", pairs)
    logger.info("Near targets by %s, because they cost least.", plan.name)
    return plan
