"""Drawing an emulator over its graph."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.slices.arcs import ARC_TYPES
from .._graph.arrays import Array, Ints, distinct, pair_ends, pair_keys
from .._graph.layout import complete_layout
from .._inputs.adapter import GraphInput, Needs
from .._inputs.edges import Edge
from .._inputs.graphs import emulator_input, graph_input
from .._inputs.nodes import Node, as_hashable, node_list
from .._inputs.positions import read_curve, read_positions
from .._runtime.extras import optional_module
from .._runtime.workers import spans

GRAPH_COLOR = "#c8ccd0"
EMULATOR_COLOR = "#1f6fb4"
TERMINAL_COLOR = "#d62728"
#: The colour of each of the `ARC_TYPES`.
TYPE_COLORS = (EMULATOR_COLOR, "#ff7f0e", "#2ca02c", "#8c564b", "#e377c2", "#17becf", "#9467bd")
#: The edges in one stroke. Matplotlib is slow with many strokes, and fails on a very long one.
STROKE_EDGES = 5000


def draw_emulator(
    G: Any,
    H: nx.Graph,
    pos: Mapping[Node, Any] | str | None = None,
    *,
    types: Iterable[str] | None = None,
    ax: Any = None,
) -> Any:
    """Draw an emulator in blue over its graph in grey, with the terminals in red.

    If `G` is given and `H` was built with ``edge_paths=True``, each arc is drawn along the edges
    for which it stands. Otherwise it is a straight line. An edge of `G` follows its ``geometry``,
    as in OSMnx, if that line joins the points of its two nodes. No arrows or weights are drawn.
    This function needs Matplotlib.

    Parameters
    ----------
    G : NetworkX graph, TableGraph, SciPy sparse array or None
        The graph. With None the emulator is drawn alone, from the attributes of its own nodes,
        which it has if it was built with ``data=True``.
    H : NetworkX graph
        An emulator of `G`.
    pos : dict or str, optional
        The point of each node, or the name of the node attribute that holds it. By default a point
        is the attribute ``"pos"``, or else ``"x"`` and ``"y"`` as in OSMnx, or else the node itself
        if that is a pair of numbers. A node without a point is put among its neighbours. If no node
        has one, a layout is computed from the distances.
    types : list of str, optional
        For an emulator by ``method="slices"``, the types of the arcs to draw, such as
        ``["1", "2A(ii)"]``. Each type has a colour of its own, and lies over those before it.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is the current axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. What is drawn has labels, so ``ax.legend()`` works.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> G = nx.grid_2d_graph(40, 40)
    >>> H = nxp.planar_distance_emulator(G, [(0, 0), (5, 30), (39, 20)], edge_paths=True)
    >>> along_the_grid = nxp.draw_emulator(G, H, ax=Figure().subplots())
    >>> alone = nxp.draw_emulator(None, H, ax=Figure().subplots())
    """
    graph = None if G is None else graph_input(G, Needs())
    _, terminals = emulator_input(H, None)
    if graph is not None:
        graph.listed(terminals)  # raises if H is the emulator of another graph
    if types is not None:
        types = _checked_types(H, types)
    if ax is None:
        ax = optional_module("matplotlib.pyplot", "plot").gca()
    emulator = graph_input(H, Needs(lambda *_: 1))  # a file may have made the lengths text
    links = emulator.topology.graph.edges()

    if graph is None:
        points = complete_layout(read_positions(H._node, emulator.nodes, pos, name="H"), *links)
    else:
        edges = graph.topology.graph.edges()
        graph_points = complete_layout(
            read_positions(graph.node_attributes or {}, graph.nodes, pos, name="G"), *edges
        )
        points = np.full((len(H), 2), np.nan)
        shared = [node for node in H if node in graph.members]
        points[emulator.vertices(shared)] = graph_points[graph.vertices(shared)]
        points = complete_layout(points, *links)

        if graph.geometries():
            _draw_edges(ax, graph, graph_points, list(G.edges), GRAPH_COLOR, "graph")
        else:
            _draw(ax, graph_points, edges, [], GRAPH_COLOR, "graph")

    # A file may have turned the lists of edges into strings.
    has_edge_paths = all(isinstance(path, list) for *_, path in H.edges(data="edge_path"))
    if types is not None:
        for arc_type in types:
            chosen = [(u, v) for u, v, each in H.edges(data="type") if each == arc_type]
            color = TYPE_COLORS[ARC_TYPES.index(arc_type)]
            _draw_edges(ax, emulator, points, chosen, color, f"type {arc_type}")
    elif graph is not None and has_edge_paths:
        _draw_edges(ax, graph, graph_points, _edges_under(H, graph), EMULATOR_COLOR, "emulator")
    else:
        _draw(ax, points, links, [], EMULATOR_COLOR, "emulator")

    x, y = points[emulator.vertices(terminals)].T
    size = np.clip(2000 / max(len(terminals), 1), 1, 25)
    ax.scatter(x, y, size, TERMINAL_COLOR, linewidths=0, zorder=3, label="terminals")
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _checked_types(H: nx.Graph, types: Any) -> list[str]:
    """List the chosen types once each. Refuse an unknown one, and an emulator without types."""
    listed = list(types) if isinstance(types, Iterable) else [types]
    if not all(arc_type in ARC_TYPES for arc_type in listed):
        raise ValueError(f"types must be a list of strings among {ARC_TYPES}, not {types!r:.60}.")
    if any(arc_type is None for *_, arc_type in H.edges(data="type")):
        raise nx.NetworkXError(
            "The arcs of H have no type. Build it with method='slices', or leave out types."
        )
    return list(dict.fromkeys(listed))


def _edges_under(H: nx.Graph, graph: GraphInput) -> list[Edge]:
    """List the edges that are on some ``edge_path``, each once. JSON turns tuples into lists."""
    paths = (path for *_, path in H.edges(data="edge_path"))
    edges = list(dict.fromkeys(as_hashable(edge) for path in paths for edge in path))
    node_list(graph.members, [node for edge in edges for node in edge[:2]], "edge_path node")
    return edges


def _draw_edges(
    ax: Any, graph: GraphInput, points: Array, edges: list[Edge], color: str, label: str
) -> None:
    """Draw a curve for each of these edges that has one, and a straight line for the others."""
    tails = graph.vertices([edge[0] for edge in edges])
    heads = graph.vertices([edge[1] for edge in edges])
    geometries = graph.geometries()
    curves = []
    is_straight = np.ones(len(edges), np.bool_)
    for index, (u, v, *key) in enumerate(edges):
        geometry = geometries.get((u, v, *key))
        if geometry is None and not graph.is_directed:
            geometry = geometries.get((v, u, *key))
        curve = read_curve(geometry, points[tails[index]], points[heads[index]])
        if curve is not None:
            curves.append(curve)
            is_straight[index] = False

    # The two directions of a straight street need only one line.
    low = np.minimum(tails, heads)[is_straight]
    high = np.maximum(tails, heads)[is_straight]
    _draw(ax, points, pair_ends(distinct(pair_keys(low, high))), curves, color, label)


def _draw(
    ax: Any, points: Array, ends: Sequence[Ints], curves: list[Array], color: str, label: str
) -> None:
    """Draw straight edges by their ``ends``, and curves. The more there are, the thinner."""
    tails, heads = ends
    pen_lifts = np.full((len(tails), 2), np.nan)  # a NaN separates the edges within a stroke
    segments = np.stack([points[tails], points[heads], pen_lifts], axis=1)
    strokes = [segments[span].reshape(-1, 2) for span in spans(len(segments), STROKE_EDGES)]
    edge_count = len(segments) + len(curves)
    lines = optional_module("matplotlib.collections", "plot").LineCollection(
        strokes + curves,
        colors=color,
        linewidths=np.clip(30 / max(edge_count, 1) ** 0.5, 0.3, 1.2),
        label=label,
        rasterized=edge_count > 4 * STROKE_EDGES,  # keeps a PDF or an SVG small
    )
    ax.add_collection(lines)
    ax.autoscale_view()
