"""All pairs of a source and a target within a cutoff, at a cost that follows their number."""

import numpy as np

from ..._graph.arrays import Ints
from ..._graph.bounded_searches import BoundedSearches
from ..._graph.weighted import Links, union
from ..._runtime.memory import memory_limit, require_memory
from ..._runtime.workers import Workers
from .candidates import SMALL_BYTES, NearQuestion, blocks_cost, pairs_by_searches, pairs_in_blocks
from .oracles import Oracle

#: The bytes that a pair takes at the peak, on its way into a sparse array.
PAIR_BYTES = 36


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
