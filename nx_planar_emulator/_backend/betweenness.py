"""NetworkX's four betweenness functions: of nodes or of edges, for all pairs or for a subset."""

from collections.abc import Collection, Iterable
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Floats, indices, ints
from .._graph.brandes import Betweenness, Demand
from .._graph.tolerances import EXACT_LIMIT
from .._graph.weighted import WeightedAdjacency
from .._inputs.exceptions import WeightError
from .._inputs.networkx_graphs.plain_reader import edge_data
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._runtime.memory import collector_paused
from .._solvers.betweenness.counting import LoopedNetwork, count_betweenness, require_comparable
from .._solvers.betweenness.lengths import LengthError
from .dispatch import Arguments, iterator, networkx_own, serves
from .served_graph import ServedGraph
from .work_estimates import (
    BFS_VISIT,
    DIJKSTRA_VISIT,
    graph_size,
    too_little_work,
    too_little_work_for_now,
)

#: What NetworkX's betweenness takes for each source and visit, if it counts hops.
BRANDES_VISIT = 4 * BFS_VISIT


def _rescale(values: dict[Any, float], G: nx.Graph, **options: Any) -> dict[Any, float]:
    """Scale sums over ordered pairs by NetworkX's own rule, which has changed between releases."""
    return nx.centrality.betweenness._rescale(values, len(G), directed=G.is_directed(), **options)


def _unknown_scaling(call: Arguments) -> str | None:
    """Object if NetworkX's private helpers are gone, or refuse our arguments."""
    try:
        _rescale({}, call["G"], normalized=True, endpoints=True, sampled_nodes=None)
        nx.centrality.betweenness._add_edge_keys(nx.MultiGraph(), {}, weight=None)
    except (AttributeError, TypeError):
        return "this NetworkX scales betweenness in a way that is not known"
    return None


def _too_little_work(call: Arguments) -> str | None:
    """Object to a call that NetworkX answers as soon.

    Float lengths tie here where they do not in NetworkX. So for those the choice must not depend on
    what the process has done before, and it always allows for loading the kernels.
    """
    G = call["G"]
    weight = call["weight"]
    visit = BRANDES_VISIT if weight is None else BRANDES_VISIT + DIJKSTRA_VISIT
    saved = _source_count(call) * graph_size(G) * visit
    in_any_process = too_little_work(G, saved)
    for_now = too_little_work_for_now(G, saved)
    verdicts_agree = for_now == in_any_process  # then the lengths need not be read
    if verdicts_agree or _has_integer_lengths(G, weight):
        return for_now
    return in_any_process


def _source_count(call: Arguments) -> int:
    if isinstance(call.get("k"), Integral):
        return int(call["k"])
    if isinstance(call.get("sources"), Collection):
        return len(call["sources"])
    return len(call["G"])


def _has_integer_lengths(G: nx.Graph, weight: Any) -> bool:
    """Tell whether all lengths are whole numbers whose sums NetworkX, too, compares exactly."""
    if weight is None:
        return True
    try:
        lengths = {data.get(weight, 1) for data in edge_data(G)}
        are_whole = all(float(length).is_integer() for length in lengths)
        return are_whole and float(max(lengths, default=1)) * len(G) < EXACT_LIMIT
    except (TypeError, ValueError, OverflowError):  # the weight is no name, or a length no number
        return False


@serves(_unknown_scaling, should_not=[_too_little_work])
def betweenness_centrality(
    G: nx.Graph,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Node, float]:
    graph = _Graph(G, weight)
    sample = None if k is None or k == len(G) else graph.sample(k, seed)
    sums = graph.count(sample, None)
    values = graph.by_node(sums.vertices + sums.endpoints if endpoints else sums.vertices)
    return _rescale(values, G, normalized=normalized, endpoints=endpoints, sampled_nodes=sample)


@serves(_unknown_scaling, should_not=[_too_little_work])
def edge_betweenness_centrality(
    G: nx.Graph, k: int | None = None, normalized: bool = True, weight: Any = None, seed: Any = None
) -> dict[Any, float]:
    graph = _Graph(G, weight)
    sample = None if k is None else graph.sample(k, seed)
    sums = graph.count(sample, None)
    return graph.by_edge(sums.arcs, normalized, sample)


@serves(_unknown_scaling, iterator("targets"), should_not=[_too_little_work])
def betweenness_centrality_subset(
    G: nx.Graph, sources: Any, targets: Any, normalized: bool = False, weight: Any = None
) -> dict[Node, float]:
    graph = _Graph(G, weight)
    sources = graph.checked_sources(sources)
    sums = graph.count(sources, set(targets) if sources else ())
    return _rescale(graph.by_node(sums.vertices), G, normalized=normalized, endpoints=False)


@serves(_unknown_scaling, iterator("targets"), should_not=[_too_little_work])
def edge_betweenness_centrality_subset(
    G: nx.Graph, sources: Any, targets: Any, normalized: bool = False, weight: Any = None
) -> dict[Any, float]:
    graph = _Graph(G, weight)
    sources = graph.checked_sources(sources)
    sums = graph.count(sources, set(targets) if sources else (), shares_evenly=True)
    return graph.by_edge(sums.arcs, normalized, None)


class _Graph(ServedGraph):
    """A graph that has been read for betweenness, in which NetworkX also follows self-loops."""

    def __init__(self, G: nx.Graph, weight: Any) -> None:
        super().__init__(G, weight)
        # The first of the passages to a neighbour stands for all that are parallel to it.
        first = self.graph.first_parallel_passages()
        tail = self.graph.table.tail[first]
        head = self.graph.table.head[first]
        is_loop = tail == head
        length = np.ones(len(first))
        length[~is_loop] = self.network.forward().length
        if weight is not None:
            length[is_loop] = [self._edge_weight(v, v) for v in self.graph.nodes_of(head[is_loop])]
        graph = WeightedAdjacency(ints(tail.searchsorted(indices(len(G) + 1))), head, length)
        network_arcs = np.flatnonzero(~is_loop) if is_loop.any() else slice(None)
        self._looped = LoopedNetwork(self.network, graph, network_arcs)
        try:
            require_comparable(self._looped)
        except LengthError as error:
            raise WeightError(error.message(self.graph.nodes)) from None

    def sample(self, k: int, seed: Any) -> list[Node]:
        """Draw NetworkX's sample. A ``RandomState`` returns an array, and may convert the nodes."""
        return self.checked_sources(seed.sample(list(self._G.nodes()), k))

    def checked_sources(self, sources: Iterable[Node]) -> list[Node]:
        """List the sources. For one that is not in the graph, let NetworkX raise its own error."""
        sources = list(sources)
        for source in sources:
            if source not in self._G:
                subset = networkx_own("betweenness_centrality_subset")
                subset(self._G, [source], [], weight=self._weight)
        return sources

    def count(
        self,
        sources: list[Node] | None,
        targets: Collection[Node] | None,
        shares_evenly: bool = False,
    ) -> Betweenness:
        """None means all nodes. As in NetworkX, a target that is not in the graph is ignored."""
        if targets is not None:
            targets = [node for node in targets if node in self._G]
        demand = Demand(self._multiplicities(sources), self._multiplicities(targets))
        demand = demand._replace(shares_evenly=shares_evenly)
        with make_workers(None) as workers:
            return count_betweenness(self._looped, demand, workers)

    def by_node(self, values: Floats) -> dict[Node, float]:
        nodes = list(self._G)
        return dict(zip(nodes, values[self.graph.vertices(nodes)].tolist(), strict=True))

    def by_edge(self, sums: Floats, normalized: bool, sample: Any) -> dict[Any, float]:
        """An undirected edge gets the sum of its two arcs, and is listed at its earlier end."""
        G = self._G
        if not G.is_directed():
            _, graph, arcs = self._looped
            sums[arcs] += sums[arcs][self.network.topology.reversal.opposite]
            sums = sums[graph.graph.tails() <= graph.head]
        with collector_paused():
            values = dict(zip(dict.fromkeys(G.edges()), sums.tolist(), strict=True))
            values = _rescale(values, G, normalized=normalized, sampled_nodes=sample)
            if G.is_multigraph():
                return nx.centrality.betweenness._add_edge_keys(G, values, weight=self._weight)
            return values

    def _multiplicities(self, nodes: list[Node] | None) -> Floats:
        """Return how often each vertex is listed. A source that is listed twice counts twice."""
        n = self._looped.graph.graph.n
        if nodes is None:
            return np.ones(n)
        return np.bincount(self.graph.vertices(nodes), minlength=n).astype(np.float64)
