"""Drawing an emulator over its graph."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Ints
from .._graph.layout import complete_layout
from .._inputs.emulators import emulator_terminals
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._runtime.extras import optional_module
from .._runtime.workers import spans

GRAPH_COLOR, EMULATOR_COLOR, TERMINAL_COLOR = "#c8ccd0", "#1f6fb4", "#d62728"
#: Edges in one stroke. Matplotlib is slow with many strokes, and fails on a very long one.
STROKE_EDGES = 5000


def draw_emulator(
    G: Any, H: nx.DiGraph, pos: Mapping[Node, Any] | str | None = None, *, ax: Any = None
) -> Any:
    """Draw an emulator in blue over its graph in grey, with the terminals in red.

    This needs Matplotlib. Arcs are straight lines, without arrows or weights.

    Parameters
    ----------
    G : NetworkX graph or SciPy sparse array
        The graph.
    H : networkx.DiGraph
        An emulator of `G`.
    pos : dict or str, optional
        Points by node, or the name of the node attribute that holds them. The default is the
        attribute ``"pos"``, else ``"x"`` and ``"y"`` as in OSMnx, else a node that is a pair of
        numbers. A node without a point is put among its neighbours. If no node has one, a layout
        is computed from the distances.
    ax : matplotlib.axes.Axes, optional
        The current axes by default.

    Returns
    -------
    matplotlib.axes.Axes
        Its artists are labelled, so ``ax.legend()`` works.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> G = nx.grid_2d_graph(40, 40)
    >>> H = nxp.planar_distance_emulator(G, list(G)[::97])
    >>> ax = nxp.draw_emulator(G, H, ax=Figure().subplots())
    """
    graph = graph_input(G, None)
    terminals = graph.listed(emulator_terminals(H, None))
    if ax is None:
        ax = optional_module("matplotlib.pyplot", "plot").gca()
    emulator = graph_input(H, None)
    edges, links = graph.topology.graph.edges(), emulator.topology.graph.edges()
    in_graph = complete_layout(_given_points(G, graph.nodes, pos), *edges)

    in_emulator = np.full((len(H), 2), np.nan)
    shared = [node for node in H if node in graph.members]
    in_emulator[emulator.vertices(shared)] = in_graph[graph.vertices(shared)]
    in_emulator = complete_layout(in_emulator, *links)

    _draw_edges(ax, in_graph, *edges, GRAPH_COLOR, "graph")
    _draw_edges(ax, in_emulator, *links, EMULATOR_COLOR, "emulator")
    marked = in_emulator[emulator.vertices(terminals)]
    size = np.clip(2000 / max(len(marked), 1), 1, 25)
    ax.scatter(*marked.T, size, TERMINAL_COLOR, linewidths=0, zorder=3, label="terminals")
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def _given_points(G: Any, nodes: Sequence[Node], pos: Any) -> Array:
    attributes = G._node if isinstance(G, nx.Graph) else {}
    if pos is None:
        found = (_default_point(node, attributes.get(node, {})) for node in nodes)
    elif isinstance(pos, str):
        found = (attributes.get(node, {}).get(pos) for node in nodes)
    elif isinstance(pos, Mapping):
        found = (pos.get(node) for node in nodes)
    else:
        raise TypeError(f"pos must be a dict or an attribute name, not {type(pos).__name__}.")
    points = np.full((len(nodes), 2), np.nan)
    for vertex, point in enumerate(found):
        if point is not None:
            try:
                points[vertex] = _coordinates(point)
            except (TypeError, ValueError, LookupError):
                message = f"The position of {nodes[vertex]!r} is {point!r}, not a pair of numbers."
                raise nx.NetworkXError(message) from None
    if pos is not None and len(nodes) and np.isnan(points).all():
        raise nx.NetworkXError("pos gives a position to no node of G.")
    return points


def _coordinates(point: Any) -> tuple[Any, Any]:
    if isinstance(point, bytes):
        point = point.decode()
    if isinstance(point, str):  # Graphviz writes "3,4" or "3,4!", and a file may hold "(3, 4)"
        point = point.strip("\"'()[]! ").replace(",", " ").split()
    return point[0], point[1]


def _default_point(node: Node, attributes: Mapping[str, Any]) -> Any:
    if "pos" in attributes:
        return attributes["pos"]
    if "x" in attributes and "y" in attributes:
        return attributes["x"], attributes["y"]
    match node:
        case tuple((numbers.Real(), numbers.Real())):
            return node
    return None


def _draw_edges(ax: Any, points: Array, u: Ints, v: Ints, color: str, label: str) -> None:
    strokes = np.stack([points[u], points[v], np.full((len(u), 2), np.nan)], axis=1)
    lines = optional_module("matplotlib.collections", "plot").LineCollection(
        [strokes[span].reshape(-1, 2) for span in spans(len(u), STROKE_EDGES)],
        colors=color,
        linewidths=np.clip(30 / max(len(u), 1) ** 0.5, 0.3, 1.2),
        label=label,
        rasterized=len(u) > 4 * STROKE_EDGES,  # keeps a PDF or an SVG small
    )
    ax.add_collection(lines)
    ax.autoscale_view()
