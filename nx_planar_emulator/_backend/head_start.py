"""Letting NetworkX's search show whether it ends soon, before the graph is read for the kernel.

Reading the graph costs a fraction of a search of all of it, but far more than a search that stays
near its source. So NetworkX's search begins, and answers if it ends within an *allowance* of
visits. Otherwise the kernel searches instead.

Both give the same answer, so the allowance decides only the speed. It is small if the search is
likely to be *wide*, so that the kernel wins. That is expected if the kernel's last search of this
graph was wide, or at first if the search has no cutoff and no target. Otherwise the allowance is
about what reading the graph costs, which limits the loss if the search then turns out to be wide.
"""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._inputs.networkx_graphs.cache import weight_store
from .._inputs.nodes import Node
from .._solvers.oracle.oracles import Oracle
from .networkx_internals import caching_period
from .objections import Arguments
from .search_tree import SearchTree
from .served_graph import ServedGraph
from .work_estimates import (
    DIJKSTRA_VISIT,
    AllowanceSpentError,
    counted_weight,
    current_start_up_cost,
    note_declined_visits,
)

#: On fewer nodes than these, NetworkX is as fast as a single search, and as an oracle.
FEWEST_SEARCHED_NODES = 1000
FEWEST_ORACLE_NODES = 100
#: The nanoseconds that we take to read a graph and to search it once, for each unit of its size.
SEARCH_SERVING = 50
#: A search is wide if it settles this share of the nodes. The kernel is then faster.
WIDE_SHARE = 0.1
#: In a search that is likely to be wide, NetworkX may pass this share of a graph, or so many arcs.
WIDE_ALLOWANCE = 0.005
LEAST_ALLOWANCE = 512
#: Until a graph has been read, its size is taken to be this many times its nodes.
GUESSED_SIZE_PER_NODE = 4


@dataclass
class Notes:
    """What is kept in a graph's cache for one weight. Only the oracle holds lengths."""

    may_keep_oracle: bool
    oracle: tuple[ServedGraph, Oracle] | None = None  # with the graph as it was read
    size: int | None = None  # the graph's nodes and arcs, once they have been counted
    was_wide: bool | None = None  # the kernel's last search
    is_refused: bool = False  # whether the lengths could not be served
    tie_lead: int = 0  # the pairs whose paths tied, minus those whose paths did not
    spent: float = 0  # the nanoseconds that searches for a target are estimated to have taken


def notes_of(G: nx.Graph, weight: Any) -> Notes:
    period = caching_period()
    store = weight_store(G, period)
    if store is None:
        return Notes(may_keep_oracle=False)
    may_keep_oracle = period is not None and len(G._adj) >= FEWEST_ORACLE_NODES
    return store.get(weight) or store.setdefault(weight, Notes(may_keep_oracle))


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


@dataclass
class Search:
    """One search. In its methods, ``theirs`` is NetworkX's call, which lacks only the weight."""

    G: nx.Graph
    weight: Any
    sources: Collection[Node]
    target: Node = None
    cutoff: Any = None

    def __post_init__(self) -> None:
        self.notes = notes_of(self.G, self.weight)

    def answer(self, theirs: Callable[[Any], Any], ours: Callable[[SearchTree], Any]) -> Any:
        """Return NetworkX's answer if that comes soon, and else read ours from the kernel's tree.

        NetworkX checks the arguments before it asks for a length, so it raises its own errors.
        """
        notes = self.notes
        # A priority declines such a graph, so the user has passed ``backend=``.
        is_by_name = _small_or_filtered(self.G) and not notes.may_keep_oracle
        with suppress(AllowanceSpentError):
            return self.ask_networkx(theirs, 0 if is_by_name else self._allowance())
        try:
            tree = SearchTree(self.G, self.weight, self.sources, self.target, self.cutoff)
        except (OneWayEdgeError, WeightError):
            notes.is_refused = True
            if is_by_name and self.target is None:  # a single pair is always answered
                raise
            return theirs(self.weight)
        notes.size = tree.size
        notes.was_wide = tree.share >= WIDE_SHARE
        self._note_work(SEARCH_SERVING * tree.size)
        return ours(tree)

    def ask_networkx(self, theirs: Callable[[Any], Any], allowance: float = math.inf) -> Any:
        """Return NetworkX's answer, and count its work."""
        weight, visits = counted_weight(self.G, self.weight, allowance)
        try:
            return theirs(weight)
        finally:
            note_declined_visits(visits())
            # In a multigraph, finding the lightest parallel edge takes as long as all the rest.
            self._note_work(visits() * DIJKSTRA_VISIT * (2 if self.G.is_multigraph() else 1))

    def _note_work(self, nanoseconds: float) -> None:
        if self.target is not None:
            self.notes.spent += nanoseconds

    def _allowance(self) -> float:
        size = self.notes.size or GUESSED_SIZE_PER_NODE * len(self.G)
        serving_visits = (current_start_up_cost() + SEARCH_SERVING * size) / DIJKSTRA_VISIT
        if self.notes.is_refused or serving_visits >= size:
            return math.inf
        is_likely_wide = self.notes.was_wide
        if is_likely_wide is None:
            is_likely_wide = self.target is None and self.cutoff is None
        return max(WIDE_ALLOWANCE * size, LEAST_ALLOWANCE) if is_likely_wide else serving_visits
