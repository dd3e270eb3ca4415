"""Betweenness of nodes and of edges, within a cutoff and with a weight for each end of a pair."""

import math
from collections.abc import Iterable
from typing import Any

import networkx as nx

from .._graph.brandes import Betweenness, Demand
from .._inputs.adapter import GraphInput, Needs
from .._inputs.exceptions import WeightError
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.quantities import read_node_weights
from .._inputs.threads import make_workers
from .._runtime.memory import collector_paused
from .._runtime.workers import Workers
from .._solvers.betweenness.counting import count_with_short_zeros
from .._solvers.betweenness.lengths import LengthError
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
    G, weight, n_jobs, progress
        As in `terminal_apsp`.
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
    graph = graph_input(G, Needs(weight), reproducibly=True, directed=directed)
    with make_workers(n_jobs, progress) as workers:
        sums = _count(graph, cutoff, sources, source_weight, target_weight, workers)
    nodes = graph.listed(None)
    return dict(zip(nodes, sums.vertices[graph.vertices(nodes)].tolist(), strict=True))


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
    G, weight, cutoff, source_weight, target_weight, sources, directed, n_jobs, progress
        As in `betweenness`.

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
    graph = graph_input(G, Needs(weight, edges=True), reproducibly=True, directed=directed)
    with make_workers(n_jobs, progress) as workers:
        sums = _count(graph, cutoff, sources, source_weight, target_weight, workers)
    with collector_paused():
        return graph.values_by_edge(sums.arcs)


def _count(
    graph: GraphInput,
    cutoff: Any,
    sources: Any,
    source_weight: Any,
    target_weight: Any,
    workers: Workers,
) -> Betweenness:
    """Check the user's arguments and return the sums, halved if the graph is undirected."""
    if graph.inner_nodes is not None:
        raise nx.NetworkXError(
            "G is an emulator, which lacks some shortest paths. Pass the original graph, with "
            "sources=terminals and target_weight=collections.Counter(terminals)."
        )
    radius = math.inf if cutoff is None else checked_cutoff(cutoff)
    from_vertex = read_node_weights(graph, source_weight, sources, "source_weight")
    to_vertex = read_node_weights(graph, target_weight, None, "target_weight")
    network = graph.network()
    needs_directions = graph.needs.edges and graph.is_directed
    demand = Demand(from_vertex, to_vertex, network.traits.widened_cutoff(radius), needs_directions)
    if not demand.has_finite_total():
        raise WeightError("The weights of the pairs overflow when added up. Scale them down.")
    try:
        values = count_with_short_zeros(network, demand, workers)
    except LengthError as error:
        raise WeightError(error.message(graph.nodes)) from None
    return values if graph.is_directed else Betweenness._make(sums / 2 for sums in values)
