"""What the engines work on: a `Topology`, and a `Network` that gives its arcs their lengths.

The two are apart because they last differently long. A topology, with its embedding and its
elimination trees, can be cached with the user's graph. Lengths are read anew for each call.
"""

import numpy as np

from .._graph.arrays import Adjacency, Floats, Ints
from .._graph.directions import ONE_WAY, Reversal, reverse, underlying_graph
from .._graph.tolerances import EXACT_LIMIT, Traits
from .._graph.weighted import Links, WeightedAdjacency
from .._planar.planarity import embed
from .._planar.plane import PlaneGraph
from .._runtime.workers import Workers
from .hierarchy.preprocessing.elimination_tree import EliminationTree, elimination_tree
from .hierarchy.preprocessing.minimum_degree import minimum_degree_order
from .hierarchy.preprocessing.nested_dissection import dissect


class Topology:
    """A graph's arcs, and what is computed from them on first need.

    ``arcs`` has no loops and no parallel arcs. Unless the graph is directed, each arc has an
    opposite. Threads may share a topology without a lock: two of them may compute the same value,
    but they get equal results, and each value is stored only once it is complete.
    """

    def __init__(
        self, arcs: Adjacency, is_directed: bool = False, plane: PlaneGraph | None = None
    ) -> None:
        self.arcs = arcs
        self.is_directed = is_directed
        self._is_tested = plane is not None  # whether `plane` is known, even if it is None
        self._plane = plane
        self._reversal: Reversal | None = None
        self._graph = None if is_directed else arcs
        # The minimum degree tree, with the most darts that a graph had during its ordering.
        self._ordered: tuple[EliminationTree, int] | None = None
        self._failed_limit = -1  # a limit on those darts under which the ordering gave up
        self._dissected_tree: EliminationTree | None = None

    @property
    def reversal(self) -> Reversal:
        """The arcs seen from their heads."""
        if self._reversal is None:
            self._reversal = reverse(self.arcs)
        return self._reversal

    @property
    def graph(self) -> Adjacency:
        """The graph without its directions."""
        if self._graph is None:
            self._graph = underlying_graph(self.arcs, self.reversal)
        return self._graph

    @property
    def plane(self) -> PlaneGraph | None:
        """An embedding of `graph`, or None if it is not planar."""
        if not self._is_tested:
            self._plane = embed(self.graph)
            self._is_tested = True
        return self._plane

    def tree(self, most_darts: int) -> EliminationTree | None:
        """Return the elimination tree of a minimum degree order.

        Return None if elimination makes the graph grow past ``most_darts``. That holds even if an
        earlier call with a higher limit found the tree, so that no result depends on earlier calls.
        """
        if self._ordered is None:
            if most_darts <= self._failed_limit:
                return None
            order = minimum_degree_order(self.graph, most_darts)
            if order is None:
                self._failed_limit = most_darts
                return None
            self._ordered = elimination_tree(self.graph, order.position), order.most_darts
        tree, needed_darts = self._ordered
        return tree if needed_darts <= most_darts else None

    def dissected_tree(self, workers: Workers) -> EliminationTree | None:
        """Return the elimination tree of a nested dissection, or None if that order is far worse.

        The topology must have its `tree` already, against which the new order is measured.
        """
        if self._dissected_tree is None:
            assert self._ordered is not None
            _, needed_darts = self._ordered
            most_darts = 2 * (needed_darts + len(self.graph.head))
            order = minimum_degree_order(self.graph, most_darts, dissect(self.graph, workers))
            if order is not None:
                self._dissected_tree = elimination_tree(self.graph, order.position)
        return self._dissected_tree


class Network:
    """A topology with a length for each of its arcs. An infinite length hides an arc.

    ``lengths`` is None if all lengths are 1. ``is_integral`` says whether the user's lengths are
    integers. A caller who knows that opposite arcs are equally long may pass ``is_symmetric``,
    which saves the test. ``precision`` is as in `Traits`. Whole numbers are taken to be exact.
    """

    def __init__(
        self,
        topology: Topology,
        lengths: Floats | None = None,
        is_integral: bool = True,
        is_symmetric: bool = False,
        precision: float = 0.0,
    ) -> None:
        n = topology.arcs.n
        bound: float = n - 1
        rounds = False
        if lengths is not None:
            longest = float(lengths.max(initial=1))
            if longest == 1 and lengths.min(initial=1) == 1:
                lengths = None
            else:
                if longest == np.inf:
                    longest = float(lengths.max(initial=1, where=lengths < np.inf))
                bound = n * longest
                rounds = not (is_integral or (bound < EXACT_LIMIT and _are_whole(lengths)))
        self.topology = topology
        self.lengths = lengths
        is_symmetric = is_symmetric or _has_equal_opposites(topology, lengths)
        precision = precision if rounds else 0.0
        self.traits = Traits(is_integral, is_symmetric, rounds, bound, precision=precision)

    @property
    def counts_hops(self) -> bool:
        """Whether the graph has neither lengths nor directions, as the paper requires."""
        return self.lengths is None and self.traits.is_symmetric

    def forward(self) -> WeightedAdjacency:
        """Return the arcs, sorted by tail, with their lengths."""
        arcs = self.topology.arcs
        lengths = np.ones(len(arcs.head)) if self.lengths is None else self.lengths
        return WeightedAdjacency(arcs.start, arcs.head, lengths)

    def directions(self) -> tuple[WeightedAdjacency, WeightedAdjacency]:
        """Return the graph and the reversed graph. If it is symmetric, they are one object."""
        forward = self.forward()
        if self.traits.is_symmetric:
            return forward, forward
        reversal = self.topology.reversal
        lengths = forward.length[reversal.original]
        return forward, WeightedAdjacency(reversal.graph.start, reversal.graph.head, lengths)

    def inward_arcs(self) -> Ints:
        """Return, for each arc of the reversed graph of `directions`, the arc that it reverses."""
        reversal = self.topology.reversal
        return reversal.opposite if self.traits.is_symmetric else reversal.original

    def links(self) -> Links:
        """List the arcs that are not hidden. A symmetric network lists each edge once."""
        forward = self.forward()
        links = Links(forward.graph.tails(), forward.head, forward.length)
        is_listed = links.weight < np.inf
        if self.traits.is_symmetric:
            is_listed &= links.tail < links.head
        return links.select(is_listed)


def network_of_arcs(arcs: Links, n: int, traits: Traits) -> Network:
    """Return a network of some arcs on ``n`` vertices, with the traits of the one they came from.

    There may be no loops or parallel arcs. If the traits are symmetric, each arc has its opposite.
    """
    graph, _ = arcs.adjacency(n)
    topology = Topology(graph.graph, is_directed=not traits.is_symmetric)
    return Network(topology, graph.length, traits.is_integral, traits.is_symmetric)


def _are_whole(lengths: Floats) -> bool:
    """Tell whether floats are all whole numbers. If they are not, the first few mostly show it."""
    return all(np.array_equal(part, np.floor(part)) for part in (lengths[:100], lengths))


def _has_equal_opposites(topology: Topology, lengths: Floats | None) -> bool:
    """Tell whether every arc has an opposite arc of the same length."""
    if lengths is None and not topology.is_directed:
        return True
    opposite = topology.reversal.opposite
    if ONE_WAY in opposite:
        return False
    return lengths is None or np.array_equal(lengths, lengths[opposite])
