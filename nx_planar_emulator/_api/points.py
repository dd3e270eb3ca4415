"""Making the user's points into nodes of a graph."""

import math
from collections import namedtuple
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from .._graph.arrays import Array, Floats
from .._inputs.adapter import Needs
from .._inputs.conversion import as_float
from .._inputs.edges import checked_names
from .._inputs.exceptions import type_name
from .._inputs.graphs import graph_input
from .._inputs.node_table import name_array
from .._inputs.nodes import Node
from .._inputs.places.lines import Lines, seem_to_be_degrees
from .._inputs.places.nearest import in_largest_component, move_to, nearest_places, require_within
from .._inputs.places.pieces import plan_connectors, plan_pieces
from .._inputs.places.points import HOW_TO_SET_CRS, read_crs, read_points
from .._inputs.places.records import USUAL_LENGTHS
from .._inputs.places.street_map import NO_EDGES, StreetMap
from .._inputs.threads import make_workers
from .._runtime.memory import collector_paused
from .arguments import checked_flag


class AttachedPoints(namedtuple("AttachedPoints", ["graph", "nodes", "distances"])):
    """The result of `attach_points`. It unpacks into three values, and also has ``edges``."""

    edges: Any


def attach_points(
    G: Any,
    points: Any,
    *,
    split: Iterable[Hashable] | None = None,
    connectors: Mapping[Hashable, float] | None = None,
    edges: Iterable[Any] | None = None,
    max_distance: float | None = None,
    largest_component: bool | None = None,
    progress: bool = False,
) -> AttachedPoints:
    """Return a copy of `G` in which each point is a node, at the nearest place along an edge.

    The edge that is nearest to a point is cut there into *pieces*. Both directions of a street
    are cut at one node, even if `edges` lists only one. Points at the same place share a node, and
    a point at a junction gets that junction. The distances among the nodes of `G` do not change,
    except for hop counts. This function needs the extra ``geo``.

    Parameters
    ----------
    G : NetworkX graph, or TableGraph of a GeoDataFrame
        Each node of a NetworkX graph has its two coordinates as ``"pos"``, or else as ``"x"`` and
        ``"y"``, or else is a pair of numbers itself. An edge runs along its ``"geometry"``, and is
        straight if it has none. If ``G.graph["crs"]`` or the table gives the CRS, all distances
        here are in metres. Otherwise they are in the unit of the coordinates.
    points : GeoSeries, GeoDataFrame, or sequence of (x, y) or of Shapely points
        A polygon, such as a building, stands for a point inside it. Points with a CRS are converted
        to that of `G`. A plain DataFrame needs the columns ``"x"`` and ``"y"``.
    split : list of str, optional
        Further edge attributes to share among the pieces of an edge, in proportion to their lengths
        on the map. ``length``, ``travel_time``, ``weight`` and whatever an earlier call has shared
        are always shared. The shares are floats that add up exactly. Any other attribute is copied
        to each piece, and this package's functions then refuse to add it up.
    connectors : dict, optional
        If given, each distinct point gets a node at its own coordinates, and a two-way edge joins
        it to its street. The dict says how much of each attribute that edge has for each metre, and
        must name all of `split`. In a NetworkX graph the edge also has ``connector=True``.
    edges : iterable of edges, optional
        The edges that may take a point, such as all but motorways and tunnels. Each is ``(u, v)``
        or ``(u, v, key)``. Some rows of OSMnx's table of edges, or of the table behind a
        `TableGraph`, will do too, and so will a mask of those. An edge that an earlier call has cut
        stands for its pieces. The default is all edges except for connectors, which are those
        whose attribute or column ``connector`` is true.
    max_distance : float, optional
        Raise an error if a point lies farther than this from its street. By default the limit is
        the diagonal of the graph's bounding box.
    largest_component : bool, optional
        What to do with a point whose nearest edge is outside the strongly connected component with
        the most nodes, so that it could not reach the others. True moves it to the nearest edge
        inside, and False leaves it. By default it is moved if that adds no more than the median
        length of an edge on the map, and is otherwise an error. An edge with an infinite length
        counts as absent for this.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    graph : NetworkX graph or TableGraph
        A new graph of the class of `G`. New nodes are integers if all nodes of `G` are, and are
        otherwise strings. Each has its coordinates, and each piece has its part of the geometry. In
        a `TableGraph` a piece is ``(u, v, row)``, with the row that it came from, and a connector
        is ``(u, v, None)``.
    nodes, distances : numpy.ndarray or pandas.Series
        The node of each point, and how far the point lies from its street. For pandas input each
        is a Series with the index of `points`. The result's attribute ``edges`` has the edge of `G`
        that each point took, in the same form. It shows whether a point has landed in a tunnel.

    Raises
    ------
    ValueError
        If a point is missing, empty or too far away, or if `G` lacks coordinates, a CRS that is
        needed, or a number to split. The message names the points, the node or the edge.
    MemoryError
        At once, if the pieces cannot fit in memory.

    Notes
    -----
    Edges between the same two nodes are one street if their lines agree to a thousandth of their
    length. With a CRS, that tolerance is at least 1 cm and at most 25 cm.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_node(1, x=0, y=0)
    >>> G.add_node(2, x=100, y=0)
    >>> G.add_edge(1, 2, travel_time=20, name="High Street")
    >>> attached = nxp.attach_points(G, [(25, 8), (120, 0)])
    >>> graph, nodes, distances = attached
    >>> nodes, distances
    (array([3, 2]), array([ 8., 20.]))
    >>> list(graph.edges(data="travel_time"))
    [(1, 3, 5.0), (2, 3, 15.0)]
    >>> attached.edges.tolist()
    [(1, 2), (1, 2)]
    """
    streets = graph_input(G, Needs()).street_map()
    required = checked_names("split", list(split) if isinstance(split, Mapping) else split)
    rates = None if connectors is None else _checked_rates(connectors, required)
    limit = None if max_distance is None else _checked_amount("max_distance", max_distance)
    if largest_component is not None:
        largest_component = checked_flag("largest_component", largest_component)
    crs = read_crs(streets.crs)
    read = read_points(points, crs)

    with make_workers(None, progress) as workers, collector_paused():
        is_listed = ~streets.is_connector if edges is None else streets.listed(edges)
        if not is_listed.any():
            raise ValueError("G has no edge to attach the points to, or edges lists none.")
        values = _values_to_split(streets, required)
        lines = Lines(streets, crs)

        workers.progress.stage("Nearest edges")
        places = nearest_places(lines, is_listed, read, workers)
        require_within(limit, lines, read, places)
        if largest_component is not False:
            is_inside = is_listed & in_largest_component(streets, values.values())
            move_to(lines, is_inside, read, places, bool(largest_component), workers)
            require_within(math.inf if limit is None else limit, lines, read, places)

        workers.progress.stage("Splitting edges")
        workers.progress.add(1)
        if len(read.xy) == 0:  # then the copy gets no new record
            values = {name: values[name] for name in values if name in streets.split_before}
        cuts, pieces, vertices = plan_pieces(lines, places, is_listed, values)
        links = NO_EDGES
        if rates is not None:
            links, vertices = plan_connectors(lines, cuts, read.xy, places, vertices, rates)
        all_nodes = [*streets.nodes, *streets.new_nodes(len(cuts.edge) + len(links.edge))]
        graph = streets.changed(all_nodes, cuts, pieces, links)
        workers.progress.advance()

        nodes = read.labelled(_node_array([all_nodes[each] for each in vertices.tolist()]), "node")
        attached = AttachedPoints(graph, nodes, read.labelled(places.distance, "distance"))
        attached.edges = read.labelled(np.fromiter(streets.named(places.edge), object), "edge")
        return attached


def _checked_rates(connectors: Any, split: list[Hashable]) -> dict[Hashable, float]:
    if not isinstance(connectors, Mapping):
        raise TypeError(f"connectors must be a dict of numbers, not {type_name(connectors)}.")
    for name in split:
        if name not in connectors:
            raise ValueError(f"connectors lacks {name!r}, which is in split. Its value may be 0.")
    rates = {key: _checked_amount(f"connectors[{key!r}]", rate) for key, rate in connectors.items()}
    if math.inf in rates.values():
        raise ValueError("The values of connectors must be finite.")
    return rates


def _checked_amount(name: str, value: Any) -> float:
    if not as_float(value) >= 0:
        raise ValueError(f"{name} must be a number of at least 0, not {value!r}.")
    return as_float(value)


def _values_to_split(streets: StreetMap, required: list[Hashable]) -> dict[Hashable, Floats]:
    """Return the values by edge of each attribute to share. NaN stands for none."""
    names = dict.fromkeys([*USUAL_LENGTHS, *streets.split_before, *required])
    values = {name: streets.numbers(name, name in required) for name in names}
    ends = streets.node_xy[streets.tail], streets.node_xy[streets.head]
    if streets.crs is None and seem_to_be_degrees(*ends, values["length"]):
        raise ValueError(
            "G has no CRS, but 'length' shows that its coordinates are degrees. "
            f"{HOW_TO_SET_CRS} If they are flat, multiply them and the points by 1,000."
        )
    return {name: by_edge for name, by_edge in values.items() if not np.isnan(by_edge).all()}


def _node_array(nodes: list[Node]) -> Array:
    array = name_array([int(node) if isinstance(node, np.integer) else node for node in nodes])
    return array.astype(np.int64) if array.dtype.kind == "i" else array
