"""Listing the pairs of a source and a target that may be near, by the method that was chosen.

Pairs travel as `Links`. The tail of a link is an index into the sources, its head is an index into
the targets, and its weight is the distance. `_costs.near_pairs` describes the methods.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..._costs.near_pairs import NearQuestion, PairMethod, SourceSearches, TargetSearches
from ..._graph.arrays import Array, Floats, Ints, indices, ints, joined
from ..._graph.weighted import Links
from ..._runtime.workers import Result, Workers
from ..matrix.streaming import stream_blocks
from .oracles import Oracle


def candidate_pairs(
    oracle: Oracle, question: NearQuestion, method: PairMethod, bounds: Floats, workers: Workers
) -> Iterator[Links]:
    """Yield batches of pairs within the cutoff, which include the nearest ones of each source.

    ``bounds`` has the cutoff for each source. The caller may lower a bound between batches, once it
    needs no farther target for that source. Another thread may still see the old bound, which only
    lets more pairs through.
    """
    if isinstance(method, SourceSearches):
        return method.searches.each(question.sources, method.estimate, workers)
    if isinstance(method, TargetSearches):
        backward_pairs = method.searches.each(question.targets, method.estimate, workers)
        return map(Links.reversed, backward_pairs)
    return _pairs_in_blocks(oracle, question, bounds, workers)


def question_blocks(
    oracle: Oracle,
    question: NearQuestion,
    consume: Callable[[Ints, Ints, Array, float], Result],
    workers: Workers,
) -> Iterator[Result]:
    """Compute the whole matrix from its shorter side, and hand each block to ``consume``.

    That function gets the indices of some sources and of some targets, the block with a row for
    each of those sources, and the entry that stands for no path. It runs on several threads.
    """
    terminals = joined([question.sources, question.targets])
    source_terminals, target_terminals = np.split(indices(len(terminals)), [len(question.sources)])
    matrix = oracle.matrix(terminals)
    if question.is_reversed:
        matrix = matrix.reversed()

    def consume_forward(sources: Ints, targets: slice, block: Array) -> Result:
        return consume(sources, indices(targets.stop)[targets], block, matrix.far)

    def consume_backward(targets: Ints, sources: slice, block: Array) -> Result:
        return consume(indices(sources.stop)[sources], targets, block.T, matrix.far)

    if question.has_fewer_targets:
        return stream_blocks(
            matrix.reversed(), target_terminals, source_terminals, consume_backward, workers
        )
    return stream_blocks(matrix, source_terminals, target_terminals, consume_forward, workers)


def _pairs_in_blocks(
    oracle: Oracle, question: NearQuestion, bounds: Floats, workers: Workers
) -> Iterator[Links]:
    """Keep the near entries of each block of the whole matrix."""
    count = question.most_targets

    def near_entries(sources: Ints, targets: Ints, block: Array, far: float) -> Links:
        bound = bounds[sources]
        if len(targets) > count:
            last_needed = np.partition(block, count - 1)[:, count - 1]
            bound = np.minimum(bound, last_needed)
        row, column = np.nonzero((block <= bound[:, None]) & (block != far))
        return Links(ints(sources[row]), ints(targets[column]), block[row, column])

    return question_blocks(oracle, question, near_entries, workers)
