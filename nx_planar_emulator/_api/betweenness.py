"""Betweenness of nodes and of edges, within a cutoff and with a weight for each end of a pair."""

import math
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._graph.brandes import Betweenness, Demand
from .._inputs.adapter import Needs
from .._inputs.emulators import is_emulator
from .._inputs.exceptions import WeightError
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.quantities import read_node_weights
from .._inputs.threads import make_workers
from .._runtime.memory import collector_paused
from .._runtime.workers import Workers
from .._solvers.betweenness.counting import count_with_short_zeros
from .._solvers.betweenness.refusals import LengthError
from .arguments import checked_cutoff


def betweenness(
    G: Any,
    *,
    weight: Any = None,
    cutoff: float | None = None,
    source_weight: Any = None,
    target_weight: Any = None,
    sources: Iterable[Node] | None = None,
    directed: bool = True,
    n_jobs: int | None = None,
    progress: bool = False,
) -> dict[Node, float]:
    """Return the exact betweenness of each node, within a radius and weighted by the ends of trips.

    Each ordered pair of distinct nodes spreads its weight equally over its shortest paths. The
    betweenness of a node is the weight that passes through it, and neither starts nor ends there.

    Parameters
    ----------
    G : NetworkX graph, TableGraph or SciPy sparse array
        Any graph, as in `terminal_apsp`.
    weight : str or function, optional
        The lengths of the edges, as in `terminal_apsp`. By default distances count edges.
    cutoff : number, optional
        Count only the pairs whose distance is at most this. As in `DistanceOracle.within`, a float
        distance that equals the cutoff up to rounding is within it.
    source_weight, target_weight : str or mapping, optional
        The name of a node attribute, or a mapping from nodes to numbers, such as a dict or a pandas
        Series. A list or an array is in the order of the nodes of `G`. A pair weighs the
        `source_weight` of its first node times the `target_weight` of its second. Both are 1 by
        default.
    sources : iterable of nodes, optional
        Count only the pairs that start at these nodes. A node that is listed twice counts once.
        The results for a split of the sources add up to the result for all of them.
    directed : bool
        If False, a sparse array is an undirected graph, whose entries can be travelled both ways.
        By default it is a directed graph, even if it is symmetric.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores. It does not change the result.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    dict
        A float for each node, in the order of `G`, ready for
        `~networkx.classes.function.set_node_attributes`. The values are not normalized. On an
        undirected graph each ordered pair counts one half, as in NetworkX.

    Raises
    ------
    ValueError
        If the weight of a node is missing, negative or no finite number. The message names the
        node. Also if the cutoff is negative, or the length of an edge is not valid.
        Also if the lengths keep paths from being compared, as the notes explain.
    networkx.NodeNotFound
        If a source is not in `G`.
    networkx.NetworkXError
        If `G` is an emulator, which keeps distances but not all shortest paths.

    See Also
    --------
    edge_betweenness : The same for edges.

    Notes
    -----
    With positive lengths and no other argument, the values are those of
    ``nx.betweenness_centrality(G, normalized=False, weight=weight)``, except where rounding hides
    a tie from NetworkX. Integers and short decimals are compared exactly here, so 0.1 + 0.2 ties
    with 0.3. With other floats, two paths tie if they differ by at most 1e-12 of their length.
    The manual has :ref:`the rules <ties>` for float32, and for noise from coordinates.

    An edge of length 0 counts as very short: among equally long paths, those with the fewest such
    edges are the shortest. NetworkX's values for such edges depend on their order, and so differ.
    Among floats that are no short decimals, very short means about 1e-11 of the longest distance,
    and a positive length below that may count as 0.

    A huge length is refused if a shortest path that counts takes it, and the error names the edge.
    Among such floats, huge means a million times an ordinary length. Integers are refused once the
    longest distance, times the number of nodes at edges of length 0 if there are any, nears 2**53.

    Examples
    --------
    >>> G = nx.path_graph("abcde")
    >>> nx.set_edge_attributes(G, 400, "length")
    >>> nxp.betweenness(G, weight="length")
    {'a': 0.0, 'b': 3.0, 'c': 4.0, 'd': 3.0, 'e': 0.0}
    >>> nxp.betweenness(G, weight="length", cutoff=800)
    {'a': 0.0, 'b': 1.0, 'c': 1.0, 'd': 1.0, 'e': 0.0}

    Ten homes at one end and three jobs at ``d`` make a pair of weight 30. It counts one half,
    because the graph is undirected.

    >>> nx.set_node_attributes(G, 0, "homes")
    >>> G.nodes["a"]["homes"] = 10
    >>> jobs = {"a": 0, "b": 0, "c": 0, "d": 3, "e": 0}
    >>> nxp.betweenness(G, weight="length", source_weight="homes", target_weight=jobs)
    {'a': 0.0, 'b': 15.0, 'c': 15.0, 'd': 0.0, 'e': 0.0}
    """
    pairs = _Pairs(
        G,
        Needs(weight),
        directed,
        cutoff=cutoff,
        sources=sources,
        source_weight=source_weight,
        target_weight=target_weight,
    )
    with make_workers(n_jobs, progress) as workers:
        sums = pairs.count(workers, needs_directions=False)
    return dict(zip(pairs.nodes, sums.vertices[pairs.vertices].tolist(), strict=True))


def edge_betweenness(
    G: Any,
    *,
    weight: Any = None,
    cutoff: float | None = None,
    source_weight: Any = None,
    target_weight: Any = None,
    sources: Iterable[Node] | None = None,
    directed: bool = True,
    n_jobs: int | None = None,
    progress: bool = False,
) -> dict[Any, float]:
    """Return the exact betweenness of each edge, within a radius and weighted by the ends of trips.

    Each ordered pair of distinct nodes spreads its weight equally over its shortest paths. The
    betweenness of an edge is the weight that passes along it.

    Parameters
    ----------
    G : NetworkX graph, TableGraph or SciPy sparse array
        Any graph, as in `terminal_apsp`.
    weight : str or function, optional
        The lengths of the edges, as in `terminal_apsp`. By default distances count edges.
    cutoff : number, optional
        Count only the pairs whose distance is at most this, as in `betweenness`.
    source_weight, target_weight : str or mapping, optional
        The weights of the two ends of a pair, as in `betweenness`. The pair weighs their product.
    sources : iterable of nodes, optional
        Count only the pairs that start at these nodes. A node that is listed twice counts once.
    directed : bool
        If False, a sparse array is an undirected graph, as in `betweenness`.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores. It does not change the result.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    dict
        A float for each edge, ready for `~networkx.classes.function.set_edge_attributes`. The keys
        are those of ``G.edges``, so ``(u, v, key)`` in a multigraph, and ``(u, v, row)`` in the
        order of the rows for a `TableGraph`. For a sparse array they are the ``(row, column)`` of
        each edge off the diagonal, with ``row < column`` if `directed` is False. The values are not
        normalized. On an undirected graph each ordered pair counts one half, as in NetworkX.

    See Also
    --------
    betweenness : The same for nodes. It gives the rules for ties and zeros, and the exceptions.

    Notes
    -----
    With positive lengths and no other argument, the values are those of
    ``nx.edge_betweenness_centrality(G, normalized=False, weight=weight)``, except where rounding
    hides a tie from NetworkX. As there, parallel edges do not multiply the paths. The lightest of
    them share one value equally, and the others get 0.

    Examples
    --------
    >>> G = nx.MultiDiGraph()
    >>> G.add_weighted_edges_from([(0, 1, 300), (1, 2, 400), (1, 2, 400), (2, 3, 500)], "length")
    >>> nxp.edge_betweenness(G, weight="length")
    {(0, 1, 0): 3.0, (1, 2, 0): 2.0, (1, 2, 1): 2.0, (2, 3, 0): 3.0}
    >>> values = nxp.edge_betweenness(G, weight="length", cutoff=800, sources=[0])
    >>> values
    {(0, 1, 0): 2.0, (1, 2, 0): 0.5, (1, 2, 1): 0.5, (2, 3, 0): 0.0}
    >>> nx.set_edge_attributes(G, values, "betweenness")
    """
    pairs = _Pairs(
        G,
        Needs(weight, edges=True),
        directed,
        cutoff=cutoff,
        sources=sources,
        source_weight=source_weight,
        target_weight=target_weight,
    )
    with make_workers(n_jobs, progress) as workers:
        sums = pairs.count(workers, needs_directions=pairs.graph.is_directed)
    with collector_paused():
        return pairs.graph.values_by_edge(sums.arcs)


class _Pairs:
    """The checked arguments that say which pairs count, and how much."""

    def __init__(
        self,
        G: Any,
        needs: Needs,
        directed: bool,
        *,
        cutoff: Any,
        sources: Any,
        source_weight: Any,
        target_weight: Any,
    ) -> None:
        if is_emulator(G):
            raise nx.NetworkXError(
                "G is an emulator. It keeps the distances between its terminals, but not all their "
                "shortest paths, so it has no meaningful betweenness. Pass the original graph. For "
                "the paths between terminals alone, add sources=terminals and "
                "target_weight=collections.Counter(terminals)."
            )
        self.graph = graph_input(G, needs, reproducibly=True, directed=directed)
        self._cutoff = math.inf if cutoff is None else checked_cutoff(cutoff)
        self.nodes = self.graph.listed(None)
        starts = self.graph.listed(sources, "source")
        start_weights = read_node_weights(self.graph, source_weight, starts, "source_weight")
        end_weights = read_node_weights(self.graph, target_weight, self.nodes, "target_weight")
        if not Demand(start_weights, end_weights).has_finite_total():
            raise WeightError(
                "The products of source_weight and target_weight add up to more than a float can "
                "hold. Scale them down."
            )

        self.vertices = self.graph.vertices(self.nodes)
        start_vertices = self.vertices if sources is None else self.graph.vertices(starts)
        self._source_weight = np.zeros(len(self.nodes))
        self._source_weight[start_vertices] = start_weights
        self._target_weight = np.zeros(len(self.nodes))
        self._target_weight[self.vertices] = end_weights

    def count(self, workers: Workers, needs_directions: bool) -> Betweenness:
        """Read the lengths and return the sums, which are halved if the graph is undirected."""
        network = self.graph.network()
        cutoff = network.traits.widened_cutoff(self._cutoff)
        demand = Demand(self._source_weight, self._target_weight, cutoff, needs_directions)
        try:
            values = count_with_short_zeros(network, demand, workers)
        except LengthError as error:
            raise WeightError(error.message(self.graph.nodes)) from None
        if self.graph.is_directed:
            return values
        return Betweenness._make(sums / 2 for sums in values)
