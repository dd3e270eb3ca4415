"""The choice of a method for near pairs, in ``within``, ``nearest`` and ``accessibility``.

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
from typing import NamedTuple

from .._engines.hierarchy.customization.hierarchy import Hierarchy
from .._engines.hierarchy.preprocessing.elimination_tree import with_ancestors
from .._engines.network import Network
from .._graph.arrays import FAR, Ints
from .._graph.bounded_searches import BoundedSearches, Estimate
from .._runtime.memory import memory_limit
from .._runtime.progress import logger
from .._runtime.vectors import WIDTH
from .rates import DIJKSTRA, SWEPT_ARC

#: To compare one entry of a block with the cutoff.
FILTERED_ENTRY = 4
#: To insert one pair among the nearest targets of its source.
SORTED_PAIR = 50
#: Blocks that are computed from the targets show each source only a few targets at a time. So about
#: this many times as many pairs are inserted, most of them to be displaced later.
DISPLACED_PAIRS = 4
#: To prepare one vertex of the graph for any search at all.
PREPARED_VERTEX = 5
#: To start one sweep, and to prepare one target for all sweeps.
SWEEP_START = 30_000
PREPARED_TARGET = 60
#: To pass a list along one arc of the hierarchy, and what each entry of that list adds.
LIST_ARC = 6
LIST_ENTRY = 2
#: The bytes of one entry of a list, and a size up to which the lists surely fit in memory.
LIST_ENTRY_BYTES = 12
SMALL_BYTES = 2**26

#: A `NearQuestion.most_targets` that sets no limit.
ALL_TARGETS = FAR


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


class Blocks(NamedTuple):
    cost: float


class Lists(NamedTuple):
    cost: float
    hierarchy: Hierarchy  # reversed, if the question is


class Sweeps(NamedTuple):
    cost: float
    hierarchy: Hierarchy  # reversed, if the question is


class SourceSearches(NamedTuple):
    cost: float
    searches: BoundedSearches  # already prepared for the sample
    estimate: Estimate


class TargetSearches(NamedTuple):
    cost: float
    searches: BoundedSearches  # in the reversed graph, and so for the sources
    estimate: Estimate


#: The methods that list pairs, without choosing the nearest among them.
PairMethod = Blocks | SourceSearches | TargetSearches

_LOGGED_NAMES = {
    Blocks: "blocks",
    Lists: "lists",
    Sweeps: "sweeps",
    SourceSearches: "searches from the sources",
    TargetSearches: "searches from the targets",
}


def method_for_within(
    network: Network, hierarchy: Hierarchy | None, question: NearQuestion
) -> PairMethod:
    """Return the cheapest way to list all pairs within the cutoff."""
    blocks = Blocks(_blocks_cost(network, hierarchy, question))
    method = _cheaper_searches(network, question, blocks.cost) or blocks
    _log(method)
    return method


def method_for_nearest(
    network: Network, hierarchy: Hierarchy | None, question: NearQuestion
) -> PairMethod | Lists:
    """Return the cheapest way to find the nearest targets of each source."""
    if hierarchy is not None and question.is_reversed:
        hierarchy = hierarchy.reversed()
    method: PairMethod | Lists = Blocks(_blocks_cost(network, hierarchy, question))
    if hierarchy is not None:
        lists = Lists(_lists_cost(hierarchy, question), hierarchy)
        if lists.cost < method.cost and _lists_fit(hierarchy, question):
            method = lists
    method = _cheaper_searches(network, question, method.cost) or method
    _log(method)
    return method


def method_for_sums(
    network: Network, hierarchy: Hierarchy | None, question: NearQuestion, can_sweep: bool
) -> PairMethod | Sweeps:
    """Return the cheapest way to add up a term for each pair within the cutoff."""
    if hierarchy is None or not can_sweep:
        return method_for_within(network, hierarchy, question)
    if question.is_reversed:
        hierarchy = hierarchy.reversed()
    method: PairMethod | Sweeps = Sweeps(_sweeps_cost(question), hierarchy)
    if question.has_fewer_targets:  # otherwise blocks are the same sweeps, and skip nothing
        blocks = Blocks(_blocks_cost(network, hierarchy, question))
        if blocks.cost < method.cost:
            method = blocks
    method = _cheaper_searches(network, question, method.cost) or method
    _log(method)
    return method


def _log(method: PairMethod | Lists | Sweeps) -> None:
    logger.info("Near targets by %s, because they cost least.", _LOGGED_NAMES[type(method)])


def _blocks_cost(network: Network, hierarchy: Hierarchy | None, question: NearQuestion) -> float:
    """The searches or sweeps start from the shorter of the two lists."""
    starts, ends = sorted((question.sources, question.targets), key=len)
    if hierarchy is None:
        cost = len(starts) * DIJKSTRA.of(network.topology.arcs)
    else:
        cost = math.ceil(len(starts) / WIDTH) * SWEPT_ARC * _swept_arcs(hierarchy, ends)
    cost += FILTERED_ENTRY * len(starts) * len(ends)
    if question.most_targets != ALL_TARGETS:
        inserted = len(question.sources) * question.most_targets
        if question.has_fewer_targets:
            inserted *= DISPLACED_PAIRS
        cost += SORTED_PAIR * inserted
    return cost


def _sweeps_cost(question: NearQuestion) -> float:
    """Only the fixed part is counted, since a sweep passes a vertex far faster than a search."""
    sweep_count = math.ceil(len(question.sources) / WIDTH)
    return SWEEP_START * sweep_count + PREPARED_TARGET * len(question.targets)


def _lists_cost(hierarchy: Hierarchy, question: NearQuestion) -> float:
    arcs = _swept_arcs(hierarchy, question.sources) + _swept_arcs(hierarchy, question.targets)
    return arcs * (LIST_ARC + LIST_ENTRY * question.most_targets)


def _lists_fit(hierarchy: Hierarchy, question: NearQuestion) -> bool:
    """Each ancestor of a target keeps a list, which can take far more memory than the answer."""
    tree = hierarchy.tree
    list_bytes = LIST_ENTRY_BYTES * question.most_targets
    if list_bytes * len(tree.rank) <= SMALL_BYTES:
        return True
    ancestors = with_ancestors(tree.ancestry, tree.rank[question.targets])
    return list_bytes * len(ancestors) <= memory_limit() / 2


def _swept_arcs(hierarchy: Hierarchy, vertices: Ints) -> int:
    """Count the arcs of some vertices and all their ancestors, and one more for each vertex."""
    tree = hierarchy.tree
    ranks = with_ancestors(tree.ancestry, tree.rank[vertices])
    first_arc = hierarchy.down.first
    return len(ranks) + int((first_arc[ranks + 1] - first_arc[ranks]).sum())


def _cheaper_searches(
    network: Network, question: NearQuestion, rival_cost: float
) -> SourceSearches | TargetSearches | None:
    """Return the cheaper direction to search in, if it costs less than the best other method."""
    arcs = network.topology.arcs
    if rival_cost <= PREPARED_VERTEX * arcs.n:
        return None
    sources, targets, cutoff, count, is_reversed = question
    forward, backward = network.directions()
    if is_reversed:
        forward, backward = backward, forward
    vertex_cost = DIJKSTRA.of(arcs) / arcs.n
    pair_cost = 0 if count == ALL_TARGETS else SORTED_PAIR

    def cost_of(starts: Ints, estimate: Estimate) -> float:
        return len(starts) * (vertex_cost * estimate.settled + pair_cost * estimate.found)

    best: SourceSearches | TargetSearches | None = None
    searches = BoundedSearches(forward, targets, cutoff, count)
    estimate = searches.estimate(sources, rival_cost / len(sources) / vertex_cost)
    if estimate is not None and cost_of(sources, estimate) < rival_cost:
        best = SourceSearches(cost_of(sources, estimate), searches, estimate)
        rival_cost = best.cost

    # A search from a target cannot tell when a source has enough targets, so it needs a cutoff.
    if cutoff < math.inf and 2 * len(targets) < len(sources):
        searches = BoundedSearches(backward, sources, cutoff)
        estimate = searches.estimate(targets, rival_cost / len(targets) / vertex_cost)
        if estimate is not None and cost_of(targets, estimate) < rival_cost:
            best = TargetSearches(cost_of(targets, estimate), searches, estimate)
    return best
