"""Finding the near pairs of a source and a target, for `within`, `nearest` and `accessibility`.

Pairs travel as `Links`. The tail of a link is an index into the sources, its head is an index into
the targets, and its weight is the distance. Each call takes the cheapest of the methods that serve
it. Blocks and searches serve all three, and are in this module.

Blocks
    Compute the whole matrix, block by block, and keep the near entries. This suits a few sources
    or a few targets, and cutoffs that leave out little.
Lists
    Pass lists of the nearest targets up and down the contraction hierarchy. The cost grows with
    the length of a list, but hardly with the number of sources.
Sweeps
    Add up a source's terms inside its sweep, which skips what lies beyond the cutoff. This lists no
    pairs, so it serves only sums. It suits many sources, because near ones share a sweep.
Searches
    Run a Dijkstra search from each source, which stops early. With a cutoff, the searches may run
    backward from the targets instead. This suits small cutoffs, and targets that lie densely.

The first three costs follow from the sizes. The cost of a search depends on the lengths, so it is
measured on a sample, which is abandoned as soon as it shows that searches lose. All costs are
rough nanoseconds on one thread.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.preprocessing.elimination_tree import with_ancestors
from ..._graph.arrays import FAR, Array, Floats, Ints, indices, ints, joined
from ..._graph.bounded_searches import BoundedSearches, Estimate
from ..._graph.weighted import Links, union
from ..._runtime.lanes import WIDTH
from ..._runtime.memory import memory_limit, require_memory
from ..._runtime.progress import logger
from ..._runtime.workers import Result, Workers
from ..costs import DIJKSTRA, SWEPT_ARC
from ..matrix.streaming import stream_from_shorter_side
from .oracles import Oracle

#: To compare one entry of a block with the cutoff.
FILTERED_ENTRY = 4
#: To insert one pair among the nearest targets of its source.
SORTED_PAIR = 50
#: Blocks that are computed from the targets show each source only a few targets at a time. So about
#: this many times as many pairs are inserted, most of them to be displaced later.
DISPLACED_PAIRS = 4
#: To prepare one vertex of the graph for any search at all.
PREPARED_VERTEX = 5
#: A result or a table of up to so many bytes surely fits in memory.
SMALL_BYTES = 2**26

#: A `NearQuestion.most_targets` that sets no limit.
ALL_TARGETS = FAR

#: The bytes that a pair takes at the peak, on its way into a sparse array.
PAIR_BYTES = 36


class NearQuestion(NamedTuple):
    """For each source, find the nearest targets that are within the ``cutoff``."""

    sources: Ints  # vertices, at least one
    targets: Ints  # likewise
    cutoff: float  # the largest computed distance that counts, with any tolerance included
    most_targets: int = ALL_TARGETS  # for one source
    is_reversed: bool = False  # whether the distances run from the targets to the sources

    @property
    def has_fewer_targets(self) -> bool:
        """Whether blocks are cheaper to compute from the targets, backward."""
        return len(self.targets) < len(self.sources)


def log_method(name: str) -> None:
    logger.info("Near targets by %s, because they cost least.", name)


def hierarchy_for(oracle: Oracle, question: NearQuestion) -> Hierarchy | None:
    """Return the oracle's hierarchy, if it has one, in the direction of the question."""
    if oracle.hierarchy is not None and question.is_reversed:
        return oracle.hierarchy.reversed()
    return oracle.hierarchy


def swept_arcs(hierarchy: Hierarchy, vertices: Ints) -> int:
    """Count the arcs of some vertices and all their ancestors, and one more for each vertex."""
    tree = hierarchy.tree
    ranks = with_ancestors(tree.ancestry, tree.rank[vertices])
    first_arc = hierarchy.down.first
    return len(ranks) + int((first_arc[ranks + 1] - first_arc[ranks]).sum())


def pairs_by_searches(
    oracle: Oracle, question: NearQuestion, rival_cost: float, workers: Workers
) -> Iterator[Links] | None:
    """Search in the cheaper direction, or return None if neither costs less than ``rival_cost``.

    The batches have pairs within the cutoff, which include the nearest ones of each source.
    """
    arcs = oracle.network.topology.arcs
    if rival_cost <= PREPARED_VERTEX * arcs.n:
        return None
    sources, targets, cutoff, count, is_reversed = question
    forward, backward = oracle.network.directions()
    if is_reversed:
        forward, backward = backward, forward
    vertex_cost = DIJKSTRA.of(arcs) / arcs.n
    pair_cost = 0 if count == ALL_TARGETS else SORTED_PAIR

    def cost_of(starts: Ints, estimate: Estimate) -> float:
        return len(starts) * (vertex_cost * estimate.settled + pair_cost * estimate.found)

    from_sources = BoundedSearches(forward, targets, cutoff, count)
    source_estimate = from_sources.estimate(sources, rival_cost / len(sources) / vertex_cost)
    sources_cost = math.inf if source_estimate is None else cost_of(sources, source_estimate)

    # A search from a target cannot tell when a source has enough targets, so it needs a cutoff.
    if cutoff < math.inf and 2 * len(targets) < len(sources):
        least_cost = min(rival_cost, sources_cost)
        from_targets = BoundedSearches(backward, sources, cutoff)
        target_estimate = from_targets.estimate(targets, least_cost / len(targets) / vertex_cost)
        if target_estimate is not None and cost_of(targets, target_estimate) < least_cost:
            log_method("searches from the targets")
            return map(Links.reversed, from_targets.each(targets, target_estimate, workers))
    if source_estimate is None or sources_cost >= rival_cost:
        return None
    log_method("searches from the sources")
    return from_sources.each(sources, source_estimate, workers)


def blocks_cost(oracle: Oracle, question: NearQuestion) -> float:
    """Return the cost of blocks, whose searches or sweeps start from the shorter list."""
    starts, ends = sorted((question.sources, question.targets), key=len)
    hierarchy = hierarchy_for(oracle, question)
    if hierarchy is None:
        cost = len(starts) * DIJKSTRA.of(oracle.network.topology.arcs)
    else:
        cost = math.ceil(len(starts) / WIDTH) * SWEPT_ARC * swept_arcs(hierarchy, ends)
    cost += FILTERED_ENTRY * len(starts) * len(ends)
    if question.most_targets != ALL_TARGETS:
        inserted = len(question.sources) * question.most_targets
        if question.has_fewer_targets:
            inserted *= DISPLACED_PAIRS
        cost += SORTED_PAIR * inserted
    return cost


def question_blocks(
    oracle: Oracle,
    question: NearQuestion,
    consume: Callable[[float, Ints, Ints, Array], Result],
    workers: Workers,
) -> Iterator[Result]:
    """Compute the whole matrix from its shorter side, and hand each block to ``consume``.

    That function gets the entry that stands for no path, the indices of some sources and of some
    targets, and their block. It runs on several threads.
    """
    log_method("blocks")
    terminals = joined([question.sources, question.targets])
    source_terminals, target_terminals = np.split(indices(len(terminals)), [len(question.sources)])
    matrix = oracle.matrix(terminals)
    if question.is_reversed:
        matrix = matrix.reversed()

    with_far = partial(consume, matrix.far)
    return stream_from_shorter_side(matrix, source_terminals, target_terminals, with_far, workers)


def pairs_in_blocks(
    oracle: Oracle, question: NearQuestion, bounds: Floats, workers: Workers
) -> Iterator[Links]:
    """Keep the near entries of each block of the whole matrix.

    ``bounds`` has the cutoff for each source. The caller may lower a bound between batches, once it
    needs no farther target for that source. Another thread may still see the old bound, which only
    lets more pairs through.
    """
    count = question.most_targets

    def near_entries(far: float, sources: Ints, targets: Ints, block: Array) -> Links:
        bound = bounds[sources]
        if len(targets) > count:
            last_needed = np.partition(block, count - 1)[:, count - 1]
            bound = np.minimum(bound, last_needed)
        row, column = np.nonzero((block <= bound[:, None]) & (block != far))
        return Links(ints(sources[row]), ints(targets[column]), block[row, column])

    return question_blocks(oracle, question, near_entries, workers)


def pairs_within(
    oracle: Oracle, sources: Ints, targets: Ints, cutoff: float, workers: Workers
) -> Links:
    """Return a link from an index of ``sources`` to an index of ``targets`` for each near pair."""
    if len(sources) == 0 or len(targets) == 0:
        return union([])
    question = NearQuestion(sources, targets, oracle.network.traits.widened_cutoff(cutoff))
    _refuse_if_sample_is_too_large(oracle, question)

    found = pairs_by_searches(oracle, question, blocks_cost(oracle, question), workers)
    if found is None:
        found = pairs_in_blocks(oracle, question, np.full(len(sources), question.cutoff), workers)
    batches = []
    pair_count = 0
    for batch in found:
        batches.append(batch)
        pair_count += batch.size
        _require_memory_for(pair_count)  # the sample may have missed the busiest sources
    return union(batches)


def _refuse_if_sample_is_too_large(oracle: Oracle, question: NearQuestion) -> None:
    """Raise at once, and not when memory is full, if a few searches show too many pairs."""
    most_bytes = PAIR_BYTES * len(question.sources) * len(question.targets)
    if most_bytes <= SMALL_BYTES or most_bytes <= memory_limit():
        return
    searches = BoundedSearches(oracle.graph, question.targets, question.cutoff)
    estimate = searches.estimate(question.sources, most_settled=np.inf)
    if estimate is not None:
        _require_memory_for(estimate.found * len(question.sources))


def _require_memory_for(pair_count: float) -> None:
    require_memory(
        PAIR_BYTES * pair_count,
        f"About {pair_count:,.0f} pairs within the cutoff",
        "Pass a smaller cutoff, or fewer sources at a time.",
    )
