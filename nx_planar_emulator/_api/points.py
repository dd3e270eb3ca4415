"""Making the user's points into nodes of a graph."""

import logging
import math
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Bools, Floats
from .._inputs.conversion import Lengths, as_lengths
from .._inputs.emulators import is_emulator
from .._inputs.exceptions import type_name, warn
from .._inputs.node_table import name_array
from .._inputs.nodes import Node
from .._inputs.places.allowed_edges import in_largest_component, listed_edges
from .._inputs.places.edge_lines import EdgeLines
from .._inputs.places.nearest_places import nearest_edges, places_on
from .._inputs.places.points import Points, read_points
from .._inputs.places.projection import read_crs
from .._inputs.sparse import is_sparse
from .._inputs.tables.table_graph import TableGraph
from .._results.split_edges import EdgeSplitter
from .._runtime.extras import optional_module
from .._runtime.memory import collector_paused
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .arguments import checked_flag

_LIKELY_CAUSES = (
    "Latitude and longitude may be swapped, since a point is (x, y), or (longitude, latitude). Or "
    "the points may be in another CRS than G; then pass them as a GeoSeries with that CRS."
)


class AttachedPoints(NamedTuple):
    """The result of `attach_points`."""

    graph: Any
    nodes: Any
    distances: Any


def attach_points(
    G: nx.Graph,
    points: Any,
    *,
    split: Iterable[Hashable],
    connectors: Mapping[Hashable, float] | None = None,
    edges: Iterable[Any] | None = None,
    max_distance: float | None = None,
    largest_component: bool = True,
    progress: bool = False,
) -> AttachedPoints:
    """Return a copy of `G` in which each point is a node, at the nearest place along an edge.

    The edge that is nearest to a point is split there. Both directions of a two-way street are
    split at one node, and a one-way street stays one-way. Points at the same place share a node,
    and a point at a junction gets that junction. By each attribute in `split`, the distances among
    the nodes of `G` do not change. This function needs the extra ``geo``.

    Parameters
    ----------
    G : NetworkX graph
        Each node has its coordinates as ``"pos"``, or else as ``"x"`` and ``"y"``, or else is a
        pair of numbers itself. An edge runs along its ``"geometry"``, and is straight if it has
        none. If ``G.graph["crs"]`` is in degrees, all distances here are in metres. Otherwise they
        are in the unit of the coordinates.
    points : GeoSeries, GeoDataFrame, or sequence of (x, y) or of Shapely points
        A polygon, such as a building, stands for a point inside it. Points with a CRS are converted
        to ``G.graph["crs"]``. A plain DataFrame needs the columns ``"x"`` and ``"y"``.
    split : list of str
        The edge attributes to share among the pieces of an edge, in proportion to their lengths on
        the map. Name every attribute that you will add up along routes, because all others are
        copied to each piece, and would count twice. Integers stay integers, and add up exactly.
    connectors : dict, optional
        If given, each point gets a node of its own, at its own coordinates, and a two-way edge
        joins it to its street. The dict says how much of each attribute that edge has for each unit
        of its length, and must name all of `split`. An attribute of `split` whose values in `G` are
        integers is rounded. The edge also has ``connector=True``.
    edges : iterable of edges, optional
        The edges that may take a point, such as all but motorways and tunnels. Each is ``(u, v)``
        or ``(u, v, key)``. Some rows of OSMnx's table of edges will do too. By default all edges
        may, except for those with ``connector=True``. Where a listed edge takes a point, the other
        direction of its street is split too, listed or not.
    max_distance : float, optional
        Raise an error if a point lies farther than this from its street.
    largest_component : bool
        Use only the edges inside the strongly connected component with the most nodes, so that
        every point can reach every other. An edge with an infinite value in `split` counts as
        absent for this. The logger ``"nx_planar_emulator"`` reports how many points had a nearer
        edge elsewhere.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    graph : NetworkX graph
        A new graph of the class of `G`. New nodes are integers if all nodes of `G` are, and are
        otherwise strings. Each has its coordinates, and each piece has its part of the geometry.
    nodes : numpy.ndarray or pandas.Series
        The node of each point. For pandas input it is a Series with the index of `points`.
    distances : numpy.ndarray or pandas.Series
        How far each point lies from its street, in the same form.

    Raises
    ------
    ValueError
        If a point is missing, empty or beyond `max_distance`; if a node has no coordinates; if an
        edge has no number for an attribute in `split`; or if the points have a CRS and `G` has
        none.

    Warns
    -----
    UserWarning
        If all points lie far outside the graph.

    Notes
    -----
    Hop counts do change, since an edge becomes several. The pieces of a geometry have no third
    coordinate.

    Two opposite edges are one two-way street if their lines agree to a millionth of their length.
    Otherwise they are two one-way streets, and a point gets only the nearer one.

    Of parallel edges along the very same line, only one in each direction takes the points. It is
    one of `edges` if possible. Among those it has the least values in `split`, compared in the
    order of that list, and of equal ones it is the first.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_node(1, x=0, y=0)
    >>> G.add_node(2, x=100, y=0)
    >>> G.add_edge(1, 2, seconds=20, name="High Street")
    >>> graph, nodes, distances = nxp.attach_points(G, [(25, 8), (120, 0)], split=["seconds"])
    >>> nodes, distances
    (array([3, 2]), array([ 8., 20.]))
    >>> list(graph.edges(data="seconds"))
    [(1, 3, 5), (2, 3, 15)]
    """
    _check_graph(G)
    names = _checked_split(split)
    rates = _checked_rates(connectors, names)
    limit = math.inf if max_distance is None else _checked_amount("max_distance", max_distance)
    largest_component = checked_flag("largest_component", largest_component)
    crs = read_crs(G.graph.get("crs"))
    read = read_points(points, crs)
    if len(read.xy) == 0:
        return _result(G.copy(), [], np.empty(0), read)
    if len(G) == 0:
        raise ValueError("G has no edge to attach the points to.")

    with Workers(1, progress) as workers, collector_paused():
        lines = EdgeLines(G, crs)
        values = {name: lines.numbers(name) for name in names}
        is_listed = listed_edges(lines, edges)
        is_allowed = _allowed_edges(lines, is_listed, values, largest_component)

        workers.progress.stage("Nearest edges")
        in_plane = _projected(read, lines)
        nearest, plane_distances = nearest_edges(lines, is_allowed, in_plane, workers)
        if largest_component and logger.isEnabledFor(logging.INFO):
            _log_moved_points(lines, is_listed & ~is_allowed, in_plane, plane_distances)
        places = places_on(lines, nearest, in_plane)
        distances = lines.plane.distances(read.xy, places.xy)
        _check_distances(read, distances, limit, lines)

        workers.progress.stage("Splitting edges")
        graph = G.copy()
        splitter = EdgeSplitter(graph, lines, values)
        nodes = splitter.split_at(places, is_allowed, workers.progress)
        if rates is not None:
            nodes = splitter.connect(read.xy, nodes, distances, rates)
    return _result(graph, nodes, distances, read)


def _check_graph(G: Any) -> None:
    if isinstance(G, nx.PlanarEmbedding):
        raise TypeError("New nodes would spoil a PlanarEmbedding. Pass nx.Graph(G).")
    if is_emulator(G):
        raise nx.NetworkXError(
            "G is an emulator, whose arcs are no streets. Attach the points to the original graph, "
            "and build the emulator with their nodes among the terminals."
        )
    if isinstance(G, nx.Graph):
        return
    advice = ""
    if isinstance(G, TableGraph):
        advice = (
            " Build one from the table, as in G = nx.from_pandas_edgelist(table, edge_attr=True, "
            "create_using=nx.MultiDiGraph)."
        )
    elif is_sparse(G):
        advice = " Build one, as in G = nx.from_scipy_sparse_array(A, create_using=nx.DiGraph)."
    if advice:
        advice += " Then pass a dict from nodes to (x, y) to nx.set_node_attributes(G, xy, 'pos')."
    raise TypeError(
        f"G must be a NetworkX graph whose nodes have coordinates, not {type_name(G)}.{advice}"
    )


def _checked_split(split: Any) -> list[Hashable]:
    is_single = isinstance(split, str | bytes) or not isinstance(split, Iterable)
    names = [split] if is_single else list(split)
    if isinstance(split, set | frozenset):  # its order would change with the hash seed
        names.sort(key=repr)
    for name in names:
        if callable(name) or name is None or not isinstance(name, Hashable):
            raise TypeError(
                f"split takes the names of edge attributes, not {type_name(name)}. If no attribute "
                "is to be shared, pass split=[]."
            )
    return names


def _checked_rates(connectors: Any, split: list[Hashable]) -> dict[Hashable, float] | None:
    if connectors is None:
        return None
    if not isinstance(connectors, Mapping):
        raise TypeError(
            f"connectors must be a dict such as {{'length': 1}}, not {type_name(connectors)}."
        )
    for name in split:
        if name not in connectors:
            raise ValueError(
                f"connectors lacks {name!r}, which is in split. Say how much of it a connector has "
                "for each unit of its length. That may be 0."
            )
    rates = {
        name: _checked_amount(f"connectors[{name!r}]", rate) for name, rate in connectors.items()
    }
    if math.inf in rates.values():
        raise ValueError("The values of connectors must be finite.")
    return rates


def _checked_amount(name: str, value: Any) -> float:
    number = as_lengths([value])
    if number is None or not number.values[0] >= 0:
        raise ValueError(f"{name} must be a number of at least 0, not {value!r}.")
    return number.values.item()


def _allowed_edges(
    lines: EdgeLines, is_listed: Bools, values: Mapping[Hashable, Lengths], largest_component: bool
) -> Bools:
    if not is_listed.any():
        raise ValueError("G has no edge to attach the points to, or edges lists none.")
    if not largest_component:
        return is_listed
    is_open = np.ones(len(is_listed), np.bool_)
    for numbers in values.values():
        is_open &= numbers.values < math.inf
    is_allowed = is_listed & in_largest_component(lines, is_open)
    if not is_allowed.any():
        raise ValueError(
            "No edge that may take a point lies inside the largest strongly connected component of "
            "G. To use the other edges, pass largest_component=False."
        )
    return is_allowed


def _projected(points: Points, lines: EdgeLines) -> Array:
    """Return the points in the plane, as Shapely's points."""
    xy = lines.plane.project(points.xy)
    is_nowhere = ~(abs(xy) < math.sqrt(sys.float_info.max) / 4).all(axis=1)  # distances are squared
    if is_nowhere.any():
        raise ValueError(
            f"{points.described(is_nowhere)} have coordinates that are impossible in the CRS of G. "
            + _LIKELY_CAUSES
        )
    return optional_module("shapely", "geo").points(xy)


def _log_moved_points(
    lines: EdgeLines, is_outside: Bools, points: Array, distances: Floats
) -> None:
    moved = 0
    if is_outside.any():
        _, outside_distances = nearest_edges(lines, is_outside, points, Workers())
        moved = int(np.count_nonzero(outside_distances + lines.plane.noise < distances))
    logger.info(
        "%d of %d points were moved to the largest strongly connected component.",
        moved,
        len(points),
    )


def _check_distances(points: Points, distances: Floats, limit: float, lines: EdgeLines) -> None:
    """Raise for points beyond the limit. Warn if all are farther away than the graph is wide."""
    graph_size = np.hypot(*np.ptp(lines.projected_nodes, axis=0))
    all_are_far = distances.min() > graph_size > 0
    unit = lines.plane.unit
    is_beyond = distances > limit
    if is_beyond.any():
        raise ValueError(
            f"{points.described(is_beyond)} lie farther than max_distance={limit:g} from every "
            f"edge that may take them. The farthest is {distances.max():,.6g} {unit} away. "
            + (_LIKELY_CAUSES if all_are_far else "Leave them out, or raise max_distance.")
        )
    if all_are_far:
        warn(
            f"All points lie far outside G. The nearest is {distances.min():,.0f} {unit} away. "
            + _LIKELY_CAUSES
        )


def _result(
    graph: nx.Graph, nodes: list[Node], distances: Floats, points: Points
) -> AttachedPoints:
    node_array = name_array([int(node) if isinstance(node, np.integer) else node for node in nodes])
    if node_array.dtype.kind == "i":
        node_array = node_array.astype(np.int64)
    if points.index is None:
        return AttachedPoints(graph, node_array, distances)
    pandas = sys.modules["pandas"]
    return AttachedPoints(
        graph,
        pandas.Series(node_array, points.index, dtype=node_array.dtype, name="node"),
        pandas.Series(distances, points.index, name="distance"),
    )
