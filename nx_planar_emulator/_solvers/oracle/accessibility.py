"""For each source, the sum over the targets within a cutoff of an amount times a decay.

There are two ways. The sweeps from the sources can add up their own rows, as they do for closeness.
That needs a contraction hierarchy, and a decay that is a `Formula`. Or the pairs within the cutoff
are listed in batches, as in ``within.py``, and each batch is added and then dropped.
`_costs.near_pairs` takes the cheaper way that applies. In both, the order of a source's terms does
not depend on the threads.
"""

from collections.abc import Callable

import numpy as np

from ..._costs.near_pairs import NearQuestion, PairMethod, Sweeps, method_for_sums
from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.row_totals import Formula, terms_of
from ..._engines.hierarchy.queries.sweep import descent_to
from ..._graph.arrays import Floats, Ints, ints
from ..._runtime.workers import Workers
from ..matrix.totals import totals_by_sweeps
from .candidates import candidate_pairs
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
    """Add up the batches of pairs.

    A ``decay`` of the user's own runs on the calling thread, so it need not be safe for threads.
    """
    sums = np.zeros(len(question.sources))
    # With these cutoffs and no limit on the targets, the candidates are just the pairs that count.
    cutoff_by_source = np.full(len(question.sources), question.cutoff)
    for pairs in candidate_pairs(oracle, question, method, cutoff_by_source, workers):
        if pairs.size == 0:
            continue
        source_indices = pairs.tail
        target_indices = pairs.head
        distances = pairs.weight.astype(np.float64, copy=False)
        factors = terms_of(decay, distances) if isinstance(decay, Formula) else decay(distances)
        np.add.at(sums, source_indices, factors * amounts.take(target_indices))
    return sums
