"""Dijkstra's search from one source or from several, by NetworkX or by the kernel.

Reading the graph costs a fraction of a search of all of it, but far more than a search that stays
near its source. So NetworkX's search begins, and answers if it ends within an *allowance* of
visits. Otherwise the kernel finds a `SearchTree`, with the same order of nodes and the same paths.

Both give the same answer, so the allowance decides only the speed. It is small if the search is
likely to be *wide*, so that the kernel wins. That is expected if the kernel's last search of this
graph was wide, or at first if the search has no cutoff and no target. Otherwise the allowance is
about what reading the graph costs, which limits the loss if the search then turns out to be wide.
"""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Ints, group_by, indices, ints, joined
from .._graph.dijkstra import Dijkstra
from .._graph.weighted import WeightedAdjacency
from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._inputs.networkx_graphs.cache import weight_store
from .._inputs.nodes import Node
from .._runtime.memory import collector_paused
from .._solvers.oracle.oracles import Oracle
from .cutoffs import dijkstra_radius
from .dispatch import Arguments, iterator, networkx_own, serves
from .served_graph import Row, ServedGraph
from .work_estimates import (
    DIJKSTRA_VISIT,
    AllowanceSpentError,
    counted_weight,
    current_start_up_cost,
    note_declined_visits,
)

#: Two sums of floats tie if they differ by less than this share of the distance to the target.
_ROUNDING = 1e-9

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
#: Even an allowance costs a short search a quarter of its time. So after one that a cutoff has kept
#: within `LEAST_ALLOWANCE`, this many with up to twice that cutoff are declined at once.
DECLINED_SHORT_SEARCHES = 50
#: Until a graph has been read, its size is taken to be this many times its nodes.
GUESSED_SIZE_PER_NODE = 4


class SearchTree:
    """The nodes that a search settles, each with the node before it on its path.

    The search begins at an added vertex, which has an arc of length 0 to each source. So the
    sources are settled first and in their given order, as in NetworkX.
    """

    def __init__(
        self, G: nx.Graph, weight: Any, sources: Collection[Node], target: Node, cutoff: Any
    ) -> None:
        served = ServedGraph(G, weight)
        self._served = served
        # NetworkX's answers hold the caller's own objects for sources and targets: 1.0, say, for 1.
        self._first_paths = {source: [source] for source in sources}
        self._sources = list(self._first_paths)
        self._target = target
        self._target_vertex = served.graph.vertices([target]).item() if target in G._adj else None
        self._graph = served.network.forward()
        start, head, length = self._graph
        with_added_vertex = WeightedAdjacency(
            start=ints(np.append(start, np.int32(len(head) + len(self._sources)))),
            head=joined([head, served.graph.vertices(self._sources)]),
            length=np.append(length, np.zeros(len(self._sources))),
        )
        radius = dijkstra_radius(cutoff, served)
        if radius < 0:  # NetworkX keeps the sources under any cutoff
            with_added_vertex.length[: len(head)] = np.inf
        targets = None if self._target_vertex is None else ints([self._target_vertex])
        self._dijkstra = Dijkstra(with_added_vertex)
        self._settled = self._dijkstra.search(len(G), targets, max(radius, 0))[1:]
        #: The share of the graph's nodes that the search has settled.
        self.share = len(self._settled) / len(G)
        #: The graph's nodes and arcs.
        self.size = len(G) + len(head)

    def lengths(self) -> Row:
        """Return the distance of each node, from near to far."""
        return self._served.row(self._dijkstra, self._settled, self._sources)

    def paths(self) -> dict[Node, list[Node]]:
        """Return the path to each node, from near to far."""
        source_count = len(self._sources)
        nodes = self._served.many_nodes(self._settled[source_count:])
        with collector_paused():
            paths = list(self._first_paths.values())
            parents = self._parent_places()[source_count:].tolist()
            for parent, node in zip(parents, nodes, strict=True):
                paths.append(paths[parent] + [node])
            return dict(zip(self._sources + nodes, paths, strict=True))

    def cells(self) -> dict[Any, set[Node]]:
        """Return the nodes whose paths begin at each source, as ``nx.voronoi_cells`` does."""
        root = self._parent_places()
        while root.max() >= len(self._sources):
            root = root.take(root)  # each round doubles how far up the tree an entry points
        start, by_cell = group_by(root, len(self._sources))
        nodes = self._served.many_nodes(self._settled[by_cell])
        cells: dict[Any, set[Node]] = {}
        for source, (low, high) in zip(self._sources, pairwise(start.tolist()), strict=True):
            nodes[low] = source
            cells[self._first_paths[source][0]] = set(nodes[low:high])
        unreachable = np.flatnonzero(self._dijkstra.distance == np.inf)
        if len(unreachable):
            cells["unreachable"] = set(self._served.many_nodes(unreachable))
        return cells

    def route(self, no_path: str) -> tuple[Any, list[Node]]:
        """Return the distance and the path to the target, or raise NetworkXNoPath."""
        vertices = self._path_vertices()
        if not len(vertices):
            raise nx.NetworkXNoPath(no_path)
        source, *between, _ = self._served.graph.nodes_of(vertices)
        path = [*self._first_paths[source], *between, self._target]
        return self._served.length_along(vertices), path

    def has_tie(self) -> bool:
        """Tell whether another path to the target may be equally short, even by rounding.

        Of any other path, take the last arc that is not on ours. That arc enters a vertex of ours,
        so it is enough to test such arcs. One that only leads back along our path is left out.
        """
        path = self._path_vertices()
        distance = self._dijkstra.distance
        total = distance[path[-1]]
        step = np.zeros(len(distance), np.int32)  # vertex -> its place on the path, from 1; else 0
        step[path] = indices(len(path)) + 1
        arcs = np.flatnonzero(step.take(self._graph.head) > 1)
        tail = self._graph.start.searchsorted(ints(arcs), "right") - 1
        head = self._graph.head[arcs]
        is_other = (step[tail] == 0) | (step[tail] < step[head] - 1)
        # A vertex that the search has not settled is at least as far away as the target.
        over_arc = np.minimum(distance[tail], total) + self._graph.length[arcs]
        slack = _ROUNDING * total if self._served.network.traits.rounds else 0
        return bool((is_other & (over_arc <= distance[head] + slack)).any())

    def _path_vertices(self) -> Ints:
        """Return the path to the target without the added vertex. It is empty if there is none."""
        target = self._target_vertex
        vertices = None if target is None else self._dijkstra.path_to(target)
        return indices(0) if vertices is None else vertices[1:]

    def _parent_places(self) -> Ints:
        """Return the place of each settled vertex's parent among them. A source is its own."""
        place = np.zeros(len(self._dijkstra.parent), np.int32)
        place[self._settled] = indices(len(self._settled))
        parents = place.take(self._dijkstra.parent.take(self._settled))
        parents[: len(self._sources)] = indices(len(self._sources))
        return parents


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
    short_cutoff: float = 0  # that of the last search which was short
    short_declines: int = 0  # how many searches may still be declined for such a cutoff


def notes_of(G: nx.Graph, weight: Any) -> Notes:
    store, may_hold_weights = weight_store(G)
    may_keep_oracle = may_hold_weights and len(G._adj) >= FEWEST_ORACLE_NODES
    return store.get(weight) or store.setdefault(weight, Notes(may_keep_oracle))


def slow_search(call: Arguments) -> str | None:
    """Object to a single search that the kernel cannot speed up, however wide it is."""
    # Without a weight, only the functions that take a ``method`` switch to breadth-first search.
    if call["weight"] is None and "method" in call:
        return "a single breadth-first search is as fast in NetworkX"
    return _small_or_filtered(call["G"]) or _likely_short(call)


def _likely_short(call: Arguments) -> str | None:
    """Object if a recent search with a similar cutoff was short, and count that objection."""
    cutoff = call.get("cutoff")
    if not (isinstance(cutoff, int | float) and isinstance(call["weight"], str)):
        return None
    notes = notes_of(call["G"], call["weight"])
    if notes.short_declines <= 0 or not cutoff <= 2 * notes.short_cutoff:
        return None
    notes.short_declines -= 1
    return "a recent search with such a cutoff was short"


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
        # Under a priority, `slow_search` declines a small graph or a view unless an oracle may pay.
        # So for such a graph the user has named this backend, and NetworkX gets no allowance.
        is_by_name = _small_or_filtered(self.G) is not None and not notes.may_keep_oracle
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
            if visits() < min(allowance, LEAST_ALLOWANCE) and isinstance(self.cutoff, int | float):
                self.notes.short_cutoff = self.cutoff
                self.notes.short_declines = DECLINED_SHORT_SEARCHES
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


@serves(iterator("sources"), should_not=[slow_search])
def multi_source_dijkstra(
    G: nx.Graph,
    sources: Collection[Node],
    target: Node = None,
    cutoff: Any = None,
    weight: Any = "weight",
) -> Any:
    theirs = partial(networkx_own("multi_source_dijkstra"), G, sources, target, cutoff)
    search = Search(G, weight, sources, target, cutoff)
    if target is None:
        return search.answer(theirs, lambda tree: (tree.lengths(), tree.paths()))
    return search.answer(theirs, lambda tree: tree.route(f"No path to {target}."))


@serves(iterator("sources"), should_not=[slow_search])
def multi_source_dijkstra_path(
    G: nx.Graph, sources: Collection[Node], cutoff: Any = None, weight: Any = "weight"
) -> dict[Node, list[Node]]:
    theirs = partial(networkx_own("multi_source_dijkstra_path"), G, sources, cutoff)
    return Search(G, weight, sources, cutoff=cutoff).answer(theirs, SearchTree.paths)


@serves(iterator("sources"), should_not=[slow_search])
def multi_source_dijkstra_path_length(
    G: nx.Graph, sources: Collection[Node], cutoff: Any = None, weight: Any = "weight"
) -> Row:
    theirs = partial(networkx_own("multi_source_dijkstra_path_length"), G, sources, cutoff)
    return Search(G, weight, sources, cutoff=cutoff).answer(theirs, SearchTree.lengths)


@serves(should_not=[slow_search])
def single_source_dijkstra(
    G: nx.Graph, source: Node, target: Node = None, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


@serves(should_not=[slow_search])
def single_source_dijkstra_path(
    G: nx.Graph, source: Node, cutoff: Any = None, weight: Any = "weight"
) -> dict[Node, list[Node]]:
    return multi_source_dijkstra_path(G, {source}, cutoff, weight)


@serves(should_not=[slow_search])
def single_source_dijkstra_path_length(
    G: nx.Graph, source: Node, cutoff: Any = None, weight: Any = "weight"
) -> Row:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


@serves(iterator("center_nodes"), should_not=[slow_search])
def voronoi_cells(
    G: nx.Graph, center_nodes: Collection[Node], weight: Any = "weight"
) -> dict[Any, set[Node]]:
    theirs = partial(networkx_own("voronoi_cells"), G, center_nodes)
    return Search(G, weight, center_nodes).answer(theirs, SearchTree.cells)
