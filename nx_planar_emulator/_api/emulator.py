"""The two small graphs that keep the distances among terminals: the emulator and the preserver."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.methods import NEEDS_PLANE, Settings, build_emulator
from .._emulators.preserver import preserver_arcs
from .._emulators.unpacking import require_memory_for_paths, unpack_arcs
from .._engines.network import Network
from .._graph.arrays import Ints, distinct, ints, pair_keys
from .._graph.directions import ONE_WAY
from .._inputs.adapter import GraphInput, Needs
from .._inputs.edges import Edges, checked_names
from .._inputs.exceptions import MethodError
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.emulator_graph import (
    carried_sums,
    copy_attributes,
    edge_lists,
    emulator_graph,
    typed_weights,
    with_exact_weights,
)
from .._runtime.memory import require_memory
from .._solvers.matrix.streaming import connected_pairs
from .arguments import check_method, checked_count, checked_flag, require_applicable

#: The least that NetworkX needs for a weighted arc of a DiGraph.
BYTES_PER_ARC = 256
#: The least that one edge of one arc's path needs while the paths are found, and while they are
#: turned into the lists of ``edge_path``.
BYTES_PER_STEP = 16
BYTES_PER_LISTED_STEP = 32


@nx._dispatchable(
    name="planar_emulator_planar_distance_emulator", preserve_edge_attrs=True, returns_graph=True
)
def planar_distance_emulator(
    G: Any,
    terminals: Iterable[Node] | None,
    *,
    weight: Any = None,
    directed: bool = True,
    carry: Iterable[Hashable] | None = None,
    edge_paths: bool = False,
    data: bool = False,
    create_using: Any = None,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    width: int | None = None,
    polish: int | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> nx.Graph:
    """Return a small weighted graph with the same distances among the terminals as `G`.

    The result is called an *emulator*. Each of its arcs has its length as ``weight``, and also
    under the name that the argument `weight` gives. An algorithm whose answer depends only on the
    distances among the terminals can therefore run on the emulator in place of `G`. The notes say
    what an emulator does not keep.

    Parameters
    ----------
    G, weight, directed, embedding, n_jobs, progress
        As in `terminal_apsp`.
    terminals : iterable of nodes, or None
        The nodes whose distances are kept; None means all nodes. Their order makes no difference,
        and neither do repeats.
    carry : list of str, optional
        Edge attributes of `G` to add up along each arc's edges, such as the length of the fastest
        route. Each arc gets the sum under the attribute's name. Every edge needs a finite number,
        which may be negative.
    edge_paths : bool
        Whether to give each arc an ``edge_path``: the list of the edges of `G` for which it stands,
        from its tail to its head, as `DistanceOracle.edge_path` writes them. A shortest path
        between two terminals of the emulator then expands to a shortest path of `G`.
    data : bool
        Whether to copy the graph attributes of `G`, and the attributes of the nodes that the
        emulator keeps, such as their coordinates. Where a name is one of the emulator's own, the
        value of `G` is left out.
    create_using : NetworkX graph class, optional
        The class of the emulator: `~networkx.DiGraph` by default, or `~networkx.Graph`,
        `~networkx.MultiDiGraph` or `~networkx.MultiGraph`. OSMnx takes the multigraphs. An
        undirected class needs lengths and carried values that are the same both ways. Its
        ``edge_path`` may start at either end of its edge, so read it with `expand_edges`.
    method : {"auto", "routed", "contracted", "slices", "clique"}
        The construction.

        - "contracted" takes any graph. It keeps one shortest path for each pair of terminals, and
          then replaces other nodes by shortcuts wherever that adds no arc.
        - "routed" sends the pairs of terminals through shared nodes on separators. It counts edges,
          and needs an undirected planar graph.
        - "slices" is Theorem 1 of [1]_, and takes the same graphs as "routed". It has
          ``O(sqrt(kn) log(n)**3)`` arcs for ``k`` terminals and ``n`` nodes, but is larger than `G`
          at everyday sizes. It adds nodes that `G` lacks, so it takes neither `carry` nor
          `edge_paths`. Its result is always directed.
        - "clique" takes any graph, and joins every connected pair of terminals.
        - "auto" chooses among these. Its result never has more arcs than the clique or the graph,
          and it keeps the bound of "slices" wherever that method would take the same arguments.
    width : int, optional
        The number of levels in a slice, which is ``12 * sqrt(n / k)`` by default. It applies only
        to "slices".
    polish : int, optional
        The number of rounds in which "routed" and "contracted" drop the arcs that no pair needs.
        A round finds the emulator's shortest paths from every terminal. By default the rounds go
        on until one drops less than a tenth of the arcs.

    Returns
    -------
    NetworkX graph
        Each arc has a ``weight``: an int if all weights of `G` are, or else a float. Terminals have
        ``terminal=True``. Nodes of `G` keep their names, and added nodes have strings that are not
        in `G`. The graph attributes are ``method``, ``planar``, ``n`` and ``k``, and an
        undirected class adds ``two_way``. "slices" gives each arc a ``type``, as in Section 3.1 of
        [1]_. Its graph attributes also hold the ``width``, and the number of arcs of each type.

    See Also
    --------
    expand_edges : The edges of `G` for which some edges of the emulator stand.
    distance_preserver : A larger graph with the same distances, which is a subgraph of `G`.
    terminal_apsp : The distances themselves. Its page lists the exceptions of both functions.

    Notes
    -----
    An emulator keeps the distance from each terminal to each terminal, and nothing else.

    - A distance that involves any other node may be longer than in `G`.
    - An arc has no edge attribute of `G` but the weight and those in `carry`. If NetworkX is asked
      for any other as its ``weight``, it takes each arc to have the length 1.
    - A carried attribute is no ``weight`` either, since the routes that are shortest by it are
      gone. This package's functions refuse it as one.
    - Of several equally short paths only one may remain, and no second-best path need remain. So
      path counts, betweenness and flows differ from those of `G`.
    - The best Steiner tree may be longer than in `G`, because the emulator does not keep the
      junctions at which paths could branch.

    `carry`, `edge_paths` and `data` add no arc and remove none. A few arcs may be longer than the
    distance between their ends, and no shortest path between terminals takes those. With `carry`
    or `edge_paths`, such an arc is shortened to the path that it gets.

    References
    ----------
    .. [1] Hsien-Chih Chang, Paweł Gawrychowski, Shay Mozes and Oren Weimann. "Near-Optimal
       Distance Emulator for Planar Graphs." ESA 2018.

    Examples
    --------
    >>> G = nx.grid_2d_graph(30, 30)
    >>> H = nxp.planar_distance_emulator(G, [(0, 0), (10, 20), (29, 29)])
    >>> nx.dijkstra_path_length(H, (0, 0), (29, 29))
    58
    >>> H.number_of_edges()
    4

    An emulator that leads back to its streets:

    >>> G = nx.DiGraph()
    >>> G.add_edge("depot", "bridge", minutes=4, metres=900)
    >>> G.add_edge("bridge", "shop", minutes=3, metres=1100)
    >>> H = nxp.planar_distance_emulator(
    ...     G, ["depot", "shop"], weight="minutes", carry=["metres"], edge_paths=True
    ... )
    >>> arc = H.edges["depot", "shop"]
    >>> arc["minutes"], arc["metres"], arc["edge_path"]
    (7, 2000, [('depot', 'bridge'), ('bridge', 'shop')])
    """
    check_method(method, ("auto", *NEEDS_PLANE))
    if polish is not None:
        polish = checked_count("polish", polish, 0)
    if width is not None:
        width = checked_count("width", width, 1)
        if method != "slices":
            raise ValueError(f"width applies to method='slices' only, not to {method!r}.")
    edge_paths = checked_flag("edge_paths", edge_paths)
    data = checked_flag("data", data)
    carried_names = checked_names("carry", carry)
    needs_paths = edge_paths or bool(carried_names)
    needs = Needs(weight, carried_names, edges=needs_paths)
    graph = graph_input(G, needs, embedding, reproducibly=True, directed=directed)
    _check_attribute_names(graph.weight, carried_names, edge_paths)
    is_undirected = _is_undirected(create_using)
    may_slice = not (needs_paths or is_undirected)
    if method == "slices" and not may_slice:
        raise MethodError(
            "method='slices' adds nodes and one-way arcs that G lacks. For edge_paths, carry or an "
            "undirected result, use method='auto'."
        )
    nodes = graph.listed(terminals)

    with make_workers(n_jobs, progress) as workers:
        require_applicable(method, graph)
        vertices = distinct(graph.vertices(nodes))
        network = graph.network()
        edges = graph.edges() if needs_paths else None
        if is_undirected:
            _require_symmetry(graph, network, edges)
        if method == "clique":
            _require_memory_for_clique(network, vertices)
        settings = Settings(width, polish)
        emulator = build_emulator(network, vertices, method, settings, workers, may_slice=may_slice)
        arcs = emulator.arcs
        if network.traits.is_integral:
            arcs = with_exact_weights(arcs, vertices)
        if is_undirected:
            arcs = arcs.select(arcs.tail < arcs.head)
        if needs_paths:
            if emulator.facts["method"] == "clique":
                step_bytes = BYTES_PER_LISTED_STEP if edge_paths else BYTES_PER_STEP
                require_memory_for_paths(network, arcs, step_bytes)
            arcs, paths = unpack_arcs(network, arcs, workers)

    weights = typed_weights(arcs, network.traits.is_integral)
    attributes: dict[Hashable, list[Any]] = {"weight": weights}
    if emulator.types is not None:
        attributes["type"] = emulator.types
    if graph.weight is not None and not callable(graph.weight):
        attributes[graph.weight] = weights
    if edges is not None:
        for name in carried_names:
            if name not in attributes:  # the weight itself may be carried
                attributes[name] = carried_sums(paths, edges.arc_values(name), name)
        if edge_paths:
            keys = edges.arc_keys()
            attributes["edge_path"] = edge_lists(paths, network.topology.arcs, graph.nodes, keys)
            if is_undirected and graph.is_directed and keys is not None:  # keys differ by direction
                back = paths.ways_back(network.topology.reversal.opposite)
                attributes["edge_path_back"] = edge_lists(
                    back, network.topology.arcs, graph.nodes, keys
                )
    H = emulator_graph(
        emulator._replace(arcs=arcs), vertices, graph.nodes, attributes, create_using
    )
    if data:
        copy_attributes(graph, H)
    return H


def _is_undirected(create_using: Any) -> bool:
    """Check the argument ``create_using``: one of NetworkX's four classes, or an empty instance."""
    if create_using is None:
        return False
    is_empty_graph = isinstance(create_using, nx.Graph) and len(create_using) == 0
    kind = type(create_using) if is_empty_graph else create_using
    if not any(kind is each for each in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)):
        raise TypeError(
            "create_using must be nx.Graph, nx.DiGraph, nx.MultiGraph or nx.MultiDiGraph, or an "
            f"empty graph of such a class, not {create_using!r:.60}."
        )
    return not issubclass(kind, nx.DiGraph)


def _require_symmetry(graph: GraphInput, network: Network, edges: Edges | None) -> None:
    """Name an edge whose length or carried value is not the same on its way back, if one is not."""
    arcs = network.forward()
    opposite = network.topology.reversal.opposite
    by_name = {"length": arcs.length}
    if edges is not None:
        by_name |= {repr(name): edges.arc_values(name).values for name in edges.carried}
    for name, values in by_name.items():
        differs = (opposite == ONE_WAY) | (values != values[opposite])
        if differs.any():
            arc = differs.argmax()
            edge = tuple(graph.nodes_of(ints([arcs.graph.tails()[arc], arcs.head[arc]])))
            raise nx.NetworkXError(
                f"An undirected emulator needs edges that are the same both ways, but {edge!r} "
                f"has no way back with the {name} {values[arc]:.16g}. Pass create_using=nx.DiGraph."
            )


def _check_attribute_names(weight: Any, carried_names: list[Hashable], edge_paths: bool) -> None:
    """Refuse a name under which an arc would have to hold two different values."""
    reserved = ["edge_path"] if weight == "weight" else ["edge_path", "weight"]
    for name in reserved:
        if name in carried_names or (edge_paths and weight == name):
            raise ValueError(
                f"The emulator uses the name {name!r} for a value of its own. Copy that attribute "
                "of G to another name, and pass that one."
            )


def _require_memory_for_clique(network: Network, terminals: Ints) -> None:
    """Refuse at once a clique whose arcs cannot fit in memory as a `networkx.DiGraph`."""
    pairs = connected_pairs(network.topology.graph, terminals)
    require_memory(
        pairs * BYTES_PER_ARC,
        f"The clique for {pairs:,} pairs",
        "Use method='auto', which never has more arcs than G, or choose fewer terminals.",
    )


@nx._dispatchable(
    name="planar_emulator_distance_preserver", preserve_all_attrs=True, returns_graph=True
)
def distance_preserver(
    G: Any,
    terminals: Iterable[Node] | None,
    *,
    weight: Any = None,
    directed: bool = True,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Return a subgraph of `G` with the same distances among the terminals.

    The subgraph holds every terminal, and one shortest path for each pair of them. Where shortest
    paths tie, it prefers edges that other pairs take too. It is larger than an emulator, but its
    edges are those of `G`, so any function of NetworkX or OSMnx works on it unchanged.

    Only the distance from one terminal to another is kept. A distance that involves any other node
    may be longer than in `G`.

    Parameters
    ----------
    G, terminals, weight, directed, n_jobs, progress
        As in `planar_distance_emulator`.

    Returns
    -------
    NetworkX graph, TableGraph or SciPy sparse array
        A new graph of the class of `G`, in which parallel edges keep their keys. The attributes of
        the graph, its nodes and its edges are copied as ``G.copy()`` copies them: the dicts are
        new, and their values are shared. For a sparse array the result is an array of the same
        shape, with fewer entries. It is in CSR format, unless `G` is in CSC or COO format.
        For a `TableGraph` it is a `TableGraph`, whose edges keep their row numbers.
        If `G` is an emulator, only the nodes in `terminals` keep their mark ``terminal``.

    See Also
    --------
    planar_distance_emulator : A smaller graph, whose arcs stand for whole paths.
    terminal_apsp : The distances themselves. Its page lists the exceptions of both functions.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_edge("depot", "bridge", minutes=4, name="Quay Road")
    >>> G.add_edge("bridge", "shop", minutes=3, name="High Street")
    >>> G.add_edge("depot", "shop", minutes=9, name="Ring Road")
    >>> P = nxp.distance_preserver(G, ["depot", "shop"], weight="minutes")
    >>> list(P.edges(data="name"))
    [('depot', 'bridge', 'Quay Road'), ('bridge', 'shop', 'High Street')]
    """
    graph = graph_input(G, Needs(weight, edges=True), reproducibly=True, directed=directed)
    vertices = distinct(graph.vertices(graph.listed(terminals)))
    with make_workers(n_jobs, progress) as workers:
        network = graph.network()
        arcs = preserver_arcs(network, vertices, workers)
    if network.traits.is_integral:
        arcs = with_exact_weights(arcs, vertices)
    all_arcs = network.topology.arcs
    is_kept = np.isin(pair_keys(all_arcs.tails(), all_arcs.head), pair_keys(arcs.tail, arcs.head))
    return graph.subgraph(ints(np.flatnonzero(is_kept)), vertices)
