"""Letting NetworkX's search show whether it ends soon, before the graph is read for the kernel.

NetworkX's search gets a weight function that counts its calls. If the search ends within an
*allowance* of calls, its answer is returned, and the call has cost hardly more than without us.
Otherwise the function raises an exception, and the kernel searches instead.

Both give the same answer, so the allowance decides only the speed. It is small if the search is
likely to be *wide*, so that the kernel wins. That is expected if the kernel's last search of this
graph was wide, or at first if the search has no cutoff and no target. Otherwise the allowance is
about what reading the graph costs, which limits the loss if the search then turns out to be wide.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._inputs.networkx_graphs.cache import search_notes
from .._inputs.nodes import Node
from .objections import Arguments
from .search_tree import SearchTree
from .work_estimates import DIJKSTRA_VISIT, current_start_up_cost, note_declined_visits

#: A single search of a graph with fewer nodes than this is as fast in NetworkX.
FEWEST_SEARCHED_NODES = 1000
#: The nanoseconds that we take to read a graph and to search it once, for each unit of its size.
SEARCH_SERVING = 50
#: A search is wide if it settles this share of the nodes. The kernel is then faster.
WIDE_SHARE = 0.1
#: NetworkX may pass this share of a graph in a search that is likely to be wide.
WIDE_ALLOWANCE = 0.005
#: The allowance is handed out in portions of this many calls. The first needs no estimate of costs.
PORTION = 512
#: Pairs are left to NetworkX once those with tied paths outnumber the others by more than this.
MOST_TIE_LEAD = 2
#: Until a graph has been read, its size is taken to be this many times its nodes.
GUESSED_SIZE_PER_NODE = 4


@dataclass
class _Notes:
    """What the kernel's searches have shown of one graph and weight. It holds no length."""

    size: int | None = None  # the graph's nodes and arcs
    was_wide: bool | None = None  # the last search
    is_refused: bool = False  # whether the lengths could not be served
    tie_lead: int = 0  # the pairs whose paths tied, minus those whose paths did not


def _notes(G: nx.Graph, weight: Any) -> _Notes:
    by_weight = search_notes(G)
    return by_weight.get(weight) or by_weight.setdefault(weight, _Notes())


def slow_search(call: Arguments) -> str | None:
    """Object to a single search that the kernel cannot speed up, however wide it is."""
    # Without a weight, only the functions that take a ``method`` switch to breadth-first search.
    if call["weight"] is None and "method" in call:
        return "a single breadth-first search is as fast in NetworkX"
    return _small_or_filtered(call["G"])


def _small_or_filtered(G: nx.Graph) -> str | None:
    if type(G._adj) is not dict:
        return "reading a filtered view costs as much as searching it"
    return "the graph is small" if len(G._adj) < FEWEST_SEARCHED_NODES else None


def with_head_start(
    G: nx.Graph,
    weight: Any,
    by_networkx: Callable[[Any], Any],
    read_answer: Callable[[SearchTree], Any],
    sources: Collection[Node],
    target: Node = None,
    cutoff: Any = None,
    from_both_ends: bool = False,
) -> Any:
    """Return ``by_networkx(weight function)`` if that ends soon, and else the kernel's answer.

    NetworkX checks the arguments before it asks for a length, so it raises all errors of its own.
    """
    # A priority declines such a graph, so the user has passed ``backend=``. It gets no allowance.
    is_by_name = _small_or_filtered(G) is not None
    is_bounded = target is not None or cutoff is not None
    portions = () if is_by_name else _portions(G, weight, is_bounded, from_both_ends)
    try:
        return by_networkx(_counted_weight(G, weight, chain.from_iterable(portions)))
    except StopIteration:
        notes = _notes(G, weight)
    try:
        tree = SearchTree(G, weight, sources, target, cutoff)
    except (OneWayEdgeError, WeightError):
        notes.is_refused = True
        if is_by_name and target is None:  # a single pair is always answered
            raise
        return by_networkx(weight)
    notes.size = tree.size
    notes.was_wide = tree.share >= WIDE_SHARE
    answer = read_answer(tree)
    if from_both_ends:
        notes.tie_lead += 1 if tree.is_tied else -1
    return answer


def _counted_weight(G: nx.Graph, weight: Any, allowance: Iterator[None]) -> Callable[..., Any]:
    """Return NetworkX's weight function, but one that raises StopIteration past the allowance."""

    def of_edge(u: Node, v: Node, data: Any) -> Any:
        next(allowance)
        return data.get(weight, 1)

    def of_parallel_edges(u: Node, v: Node, keyed: Any) -> Any:
        next(allowance)
        return min([data.get(weight, 1) for data in keyed.values()])

    return of_parallel_edges if G.is_multigraph() else of_edge


def _portions(
    G: nx.Graph, weight: Any, is_bounded: bool, from_both_ends: bool
) -> Iterator[Iterator[None]]:
    """Yield the allowance, with one item for each call of the weight function."""
    yield repeat(None, PORTION)
    notes = _notes(G, weight)
    is_likely_tied = from_both_ends and notes.tie_lead > MOST_TIE_LEAD
    if notes.is_refused or is_likely_tied:
        yield repeat(None)  # this never runs out, so NetworkX finishes the search
    size = notes.size or GUESSED_SIZE_PER_NODE * len(G)
    serving_visits = (current_start_up_cost() + SEARCH_SERVING * size) / DIJKSTRA_VISIT
    is_likely_wide = notes.was_wide
    if is_likely_wide is None:
        is_likely_wide = not is_bounded
    allowance = WIDE_ALLOWANCE * size if is_likely_wide else serving_visits
    remaining = allowance - PORTION
    # If serving costs more than NetworkX's search of the whole graph, the allowance has no end.
    while remaining > 0 or serving_visits >= size:
        note_declined_visits(PORTION)
        remaining -= PORTION
        yield repeat(None, PORTION)
