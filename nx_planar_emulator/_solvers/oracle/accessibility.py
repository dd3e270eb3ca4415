"""For each source, the sum over the targets within a cutoff of an amount times a decay.

``candidates.py`` compares the methods. Sweeps need a decay that is a `Formula`. Blocks and searches
give distances in batches, each of which is added and then dropped. A decay of the user's own runs
on the calling thread. The order of a source's terms does not depend on the threads.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.queries.row_totals import Formula, terms_of
from ..._graph.arrays import Array, Floats, Ints, Longs, ints
from ..._graph.weighted import Links
from ..._runtime.kernels import kernel
from ..._runtime.lanes import WIDTH
from ..._runtime.workers import Workers
from ..matrix.totals import totals_by_sweeps
from .candidates import (
    NearQuestion,
    blocks_cost,
    hierarchy_for,
    log_method,
    pairs_by_searches,
    question_blocks,
)
from .oracles import Oracle

#: The nanoseconds to start one sweep, and to prepare one target for all sweeps. Only these fixed
#: costs are counted, since a sweep passes a vertex far faster than a search does.
SWEEP_START = 30_000
PREPARED_TARGET = 60

#: Sweeps can evaluate a formula, but not a function from distances to their factors.
Decay = Formula | Callable[[Floats], Floats]


def accessibility(
    oracle: Oracle,
    sources: Ints,
    targets: Ints,
    amounts: Floats,
    cutoff: float,
    decay: Decay,
    workers: Workers,
    *,
    reverse: bool = False,
) -> Floats:
    """Return the sum for each source. ``amounts`` has a number for each target.

    Both lists may repeat a vertex. With ``reverse``, distances run from the targets to the source.
    """
    if len(sources) == 0 or len(targets) == 0:
        return np.zeros(len(sources))
    cutoff = oracle.network.traits.widened_cutoff(cutoff)  # this allows for rounding
    question = NearQuestion(sources, targets, cutoff, is_reversed=reverse)
    hierarchy = hierarchy_for(oracle, question)
    by_sweeps = math.inf
    if hierarchy is not None and isinstance(decay, Formula):
        by_sweeps = SWEEP_START * math.ceil(len(sources) / WIDTH) + PREPARED_TARGET * len(targets)
    by_blocks = math.inf
    # Blocks from the sources are the same sweeps, except that they skip nothing.
    if by_sweeps == math.inf or question.has_fewer_targets:
        by_blocks = blocks_cost(oracle, question)

    batches = pairs_by_searches(oracle, question, min(by_sweeps, by_blocks), workers)
    if batches is not None:
        return _sums_of_pairs(batches, len(sources), amounts, decay)
    if by_blocks < by_sweeps:
        return _sums_of_blocks(oracle, question, amounts, decay, workers)
    assert hierarchy is not None
    assert isinstance(decay, Formula)
    log_method("sweeps")
    rank = hierarchy.tree.rank
    source_ranks, row_of_source = np.unique(rank[sources], return_inverse=True)
    totals = totals_by_sweeps(
        hierarchy, ints(source_ranks), rank[targets], amounts, decay, workers, cutoff
    )
    return totals.values[row_of_source]


def _sums_of_pairs(
    batches: Iterator[Links], source_count: int, amounts: Floats, decay: Decay
) -> Floats:
    """Add up the batches of pairs that searches find."""
    sums = np.zeros(source_count)
    for source_indices, target_indices, distances in batches:
        if len(distances) > 0:
            factors = _factors(decay, distances.astype(np.float64, copy=False))
            np.add.at(sums, source_indices, factors * amounts.take(target_indices))
    return sums


def _factors(decay: Decay, distances: Floats) -> Floats:
    return terms_of(decay, distances) if isinstance(decay, Formula) else decay(distances)


class _NearEntries(NamedTuple):
    """The entries of a block that are within the cutoff, row after row."""

    sources: Ints  # row -> the index of its source
    row_end: Longs  # row -> where its entries end
    distances: Floats
    targets: Ints  # entry -> the index of its target


def _sums_of_blocks(
    oracle: Oracle, question: NearQuestion, amounts: Floats, decay: Decay, workers: Workers
) -> Floats:
    """Add up the near entries of each block of the whole matrix."""

    def near_entries(far: float, sources: Ints, targets: Ints, block: Array) -> _NearEntries:
        row_end = np.empty(len(sources), np.int64)
        near = _NearEntries(sources, row_end, np.empty(block.size), np.empty(block.size, np.int32))
        entries = block.astype(np.float64, copy=False).ravel("K")
        steps = (len(targets), 1) if block.flags.c_contiguous else (1, len(sources))
        cutoff = min(question.cutoff, np.nextafter(float(far), 0))
        _list_near_entries(entries, steps, targets, float(cutoff), near)
        return near

    sums = np.zeros(len(question.sources))
    amounts = np.array(amounts, np.float64)
    for near in question_blocks(oracle, question, near_entries, workers):
        if near.row_end[-1] > 0:
            factors = _factors(decay, near.distances[: near.row_end[-1]])
            _add_rows(near, np.require(factors, requirements=["C", "A", "W", "E"]), amounts, sums)
    return sums


@kernel
def _list_near_entries(
    entries: Floats, steps: tuple[int, int], targets: Ints, cutoff: float, near: _NearEntries
) -> None:
    """Fill ``near`` from a flat block, in which ``steps`` lead to the next row and column."""
    end = 0
    for row in range(len(near.sources)):
        for column in range(len(targets)):
            distance = entries[np.uint64(row * steps[0] + column * steps[1])]
            near.distances[np.uint64(end)] = distance
            near.targets[np.uint64(end)] = targets[column]
            end += distance <= cutoff  # this keeps the entry or not, without a branch
        near.row_end[row] = end


@kernel
def _add_rows(near: _NearEntries, factors: Floats, amounts: Floats, sums: Floats) -> None:
    """Add each entry's factor, times the amount at its target, to the sum of its source."""
    start = 0
    for row, source in enumerate(near.sources):
        total = 0.0
        for entry in range(np.uint64(start), np.uint64(near.row_end[row])):
            total += factors[entry] * amounts[np.uint32(near.targets[entry])]
        sums[source] += total
        start = near.row_end[row]
