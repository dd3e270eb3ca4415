"""For each source, the sum over the targets within a cutoff of an amount times a decay.

There are three ways. The sweeps from the sources can add up their own rows, as they do for
closeness. That needs a contraction hierarchy, and a decay that is a `Formula`. Or the distances
within the cutoff come in batches, from blocks of the matrix or from short searches, and each batch
is added and then dropped. A decay of the user's own runs on the calling thread, so it need not be
safe for threads. `_costs.near_pairs` takes the cheapest way that applies. In each, the order of a
source's terms does not depend on the threads.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._costs.near_pairs import Blocks, NearQuestion, PairMethod, Sweeps, method_for_sums
from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.row_totals import Formula, terms_of
from ..._engines.hierarchy.queries.sweep import descent_to
from ..._graph.arrays import Array, Floats, Ints, Longs, ints
from ..._runtime.kernels import kernel
from ..._runtime.workers import Workers
from ..matrix.totals import totals_by_sweeps
from .candidates import candidate_pairs, question_blocks
from .oracles import Oracle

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
    can_sweep = isinstance(decay, Formula)
    method = method_for_sums(oracle.network, oracle.hierarchy, question, can_sweep)
    if isinstance(method, Blocks):
        return _sums_of_blocks(oracle, question, amounts, decay, workers)
    if not isinstance(method, Sweeps):
        return _sums_of_pairs(oracle, question, method, amounts, decay, workers)
    assert isinstance(decay, Formula)
    return _sums_in_sweeps(method.hierarchy, question, amounts, decay, workers)


def _sums_in_sweeps(
    hierarchy: Hierarchy, question: NearQuestion, amounts: Floats, decay: Formula, workers: Workers
) -> Floats:
    """Sweep once from each distinct source. For a reversed question, pass a reversed hierarchy."""
    rank = hierarchy.tree.rank
    source_ranks, row_of_source = np.unique(rank[question.sources], return_inverse=True)
    target_ranks = rank[question.targets]
    descent = descent_to(hierarchy.tree, target_ranks)
    amount_by_rank = np.bincount(target_ranks, amounts, minlength=len(rank))
    weights = amount_by_rank[descent.ranks].astype(np.float64, copy=False)
    totals = totals_by_sweeps(
        hierarchy, ints(source_ranks), descent, decay, weights, question.cutoff, workers
    )
    return totals.values[row_of_source]


def _sums_of_pairs(
    oracle: Oracle,
    question: NearQuestion,
    method: PairMethod,
    amounts: Floats,
    decay: Decay,
    workers: Workers,
) -> Floats:
    """Add up the batches of pairs that searches find."""
    sums = np.zeros(len(question.sources))
    # With these cutoffs and no limit on the targets, the candidates are just the pairs that count.
    cutoff_by_source = np.full(len(question.sources), question.cutoff)
    for pairs in candidate_pairs(oracle, question, method, cutoff_by_source, workers):
        if pairs.size == 0:
            continue
        source_indices = pairs.tail
        target_indices = pairs.head
        distances = pairs.weight.astype(np.float64, copy=False)
        np.add.at(sums, source_indices, _factors(decay, distances) * amounts.take(target_indices))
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

    def near_entries(sources: Ints, targets: Ints, block: Array, far: float) -> _NearEntries:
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
