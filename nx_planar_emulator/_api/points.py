"""Making the user's points into nodes of a graph."""

import math
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._graph.arrays import Bools, Floats, indices
from .._inputs.adapter import Needs
from .._inputs.conversion import as_lengths
from .._inputs.edges import Edge
from .._inputs.exceptions import type_name
from .._inputs.graphs import graph_input
from .._inputs.node_table import name_array
from .._inputs.nodes import Node
from .._inputs.places.allowed_edges import in_largest_component, listed_edges
from .._inputs.places.lines import Lines
from .._inputs.places.nearest_places import Places, nearest_places
from .._inputs.places.pieces import plan_connectors, plan_pieces
from .._inputs.places.points import Points, read_points
from .._inputs.places.projection import plane_of, read_crs, seem_to_be_degrees
from .._inputs.places.street_map import USUAL_LENGTHS, Connectors, StreetMap
from .._inputs.threads import make_workers
from .._runtime.memory import collector_paused
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .arguments import checked_flag

_LIKELY_CAUSES = (
    "Latitude and longitude may be swapped, since a point is (x, y), or (longitude, latitude). Or "
    "the points may be in another CRS than G; then pass them as a GeoSeries with that CRS."
)


class _ThreeValues(NamedTuple):
    graph: Any
    nodes: Any
    distances: Any


class AttachedPoints(_ThreeValues):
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

    The edge that is nearest to a point is cut there into *pieces*. Both directions of a two-way
    street are cut at one node, and a one-way street stays one-way. Points at the same place share a
    node, and a point at a junction gets that junction. The distances among the nodes of `G` do not
    change, except for hop counts. This function needs the extra ``geo``.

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
        on the map. ``length``, ``travel_time`` and ``weight`` are always shared, and so is whatever
        an earlier call has shared. The shares are floats that add up exactly. Any other attribute
        is copied to each piece, and this package's functions then refuse to add it up.
    connectors : dict, optional
        If given, each distinct point gets a node at its own coordinates, and a two-way edge joins
        it to its street. The dict says how much of each attribute that edge has for each metre, and
        must name all of `split`. In a NetworkX graph the edge also has ``connector=True``.
    edges : iterable of edges, optional
        The edges that may take a point, such as all but motorways and tunnels. Each is ``(u, v)``
        or ``(u, v, key)``. Some rows of OSMnx's table of edges will do too, or of the table behind
        a `TableGraph`, and so will a mask of those. An edge that an earlier call has cut stands for
        its pieces. By default all edges may take a point, except for connectors. Where a listed
        edge takes a point, the other direction of its street is cut too, listed or not.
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
    nodes : numpy.ndarray or pandas.Series
        The node of each point. For pandas input it is a Series with the index of `points`.
    distances : numpy.ndarray or pandas.Series
        How far each point lies from its street, in the same form.

    Raises
    ------
    ValueError
        If a point is missing, empty, too far from its street, or too far from the largest
        component. The message names such points. Also if a node has no coordinates, if an edge has
        no number for an attribute in `split`, or if the CRS of `G` is needed and not given.
    MemoryError
        At once, if the pieces cannot fit in memory.

    Notes
    -----
    The result also has the attribute ``edges``: the edge of `G` that each point took, in the same
    form as `nodes`. Look at those edges to see whether a point has landed in a tunnel.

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
    required = _checked_split(split)
    rates = _checked_rates(connectors, required)
    limit = None if max_distance is None else _checked_amount("max_distance", max_distance)
    if largest_component is not None:
        largest_component = checked_flag("largest_component", largest_component)
    crs = read_crs(streets.crs, streets.how_to_set_crs)
    read = read_points(points, crs, streets.how_to_set_crs)
    if len(read.xy) == 0:
        return _result(streets.copy(), [], np.empty(0), [], read)

    with make_workers(None, progress) as workers, collector_paused():
        is_listed = listed_edges(streets, edges)
        if not is_listed.any():
            raise ValueError("G has no edge to attach the points to, or edges lists none.")
        values = _values_to_split(streets, required)
        if crs is None:
            _require_flat(streets, values)
        lines = Lines(streets, plane_of(streets.node_xy, crs))

        workers.progress.stage("Nearest edges")
        search = _Search(streets, lines, read, workers)
        search.place(indices(len(read.xy)), is_listed)
        search.require_within(limit)
        if largest_component is not False:
            is_open = np.ones(len(is_listed), np.bool_)
            for by_edge in values.values():
                is_open &= by_edge != math.inf
            is_inside = is_listed & in_largest_component(streets, is_open)
            search.move_to(is_inside, at_any_cost=bool(largest_component))
            search.require_within(math.inf if limit is None else limit)

        workers.progress.stage("Splitting edges")
        workers.progress.add(1)
        places = search.places
        changes, vertices = plan_pieces(streets, lines, places, is_listed, values)
        if rates is not None:
            amounts = {name: rate * search.distances for name, rate in rates.items()}
            by_point = Connectors(indices(0), vertices, places.edge, amounts)
            xy = lines.plane.as_in_graph(read.xy)
            changes, vertices = plan_connectors(streets, changes, xy, by_point)
        all_nodes = [*streets.nodes, *streets.new_nodes(len(changes.new_xy))]
        graph = streets.with_changes(changes, all_nodes)
        workers.progress.advance()
        nodes = [all_nodes[vertex] for vertex in vertices.tolist()]
        return _result(graph, nodes, search.distances, streets.named(places.edge), read)


class _Search:
    """The place of each point so far, and the point's distance from it."""

    def __init__(self, streets: StreetMap, lines: Lines, points: Points, workers: Workers) -> None:
        self._streets = streets
        self._lines = lines
        self._points = points
        self._workers = workers
        self._unit = "m" if lines.plane.is_in_metres else "units"
        self._projected = lines.plane.project(points.xy)
        is_possible = abs(self._projected) < math.sqrt(sys.float_info.max) / 4  # these get squared
        if not is_possible.all():
            raise ValueError(
                f"{points.described(~is_possible.all(axis=1))} have coordinates that are "
                f"impossible in the CRS of G. {_LIKELY_CAUSES}"
            )
        count = len(points.xy)
        self.places = Places(np.empty(count, np.int32), np.empty(count))
        self.distances = np.empty(count)

    def place(self, points: Any, is_allowed: Bools) -> None:
        """Put these points on the nearest of the allowed edges."""
        lines = self._lines
        found = nearest_places(
            self._streets, lines, is_allowed, self._projected[points], self._workers
        )
        self.places.edge[points] = found.edge
        self.places.fraction[points] = found.fraction
        xy = lines.plane.unproject(lines.interpolate(lines.projected, found.edge, found.fraction))
        self.distances[points] = lines.plane.distances(self._points.xy[points], xy)

    def require_within(self, limit: float | None) -> None:
        """Refuse the points beyond ``max_distance``, or by default beyond the graph's width."""
        width = self._lines.width
        is_beyond = self.distances > (width if limit is None else limit)
        if not is_beyond.any():
            return
        described = self._points.described(is_beyond)
        farthest = f"The farthest is {self.distances.max():,.6g} {self._unit} away."
        if limit is None:
            raise ValueError(
                f"{described} lie farther from G than G is wide. {farthest} {_LIKELY_CAUSES} "
                "Otherwise leave them out, or allow them with max_distance=math.inf."
            )
        causes = f"{_LIKELY_CAUSES} " if self.distances.max() > width else ""
        raise ValueError(
            f"{described} lie farther than max_distance={limit:g} from every edge that may take "
            f"them. {farthest} {causes}Leave them out, or raise max_distance."
        )

    def move_to(self, is_inside: Bools, at_any_cost: bool) -> None:
        """Move the points on other edges to those of the largest component, or refuse to."""
        is_outside = ~is_inside[self.places.edge]
        before = self.distances.copy()
        if not is_inside.any():
            raise ValueError(
                f"{self._points.described(is_outside)} cannot be moved to the largest strongly "
                "connected component of G, since no edge that may take them lies inside it. To "
                "leave them on their nearest edges, pass largest_component=False."
            )
        if is_outside.any():
            self.place(is_outside, is_inside)
        added = self.distances - before
        is_too_far = added > np.median(self._lines.length[~self._streets.is_connector])
        if is_too_far.any() and not at_any_cost:
            raise ValueError(
                f"{self._points.described(is_too_far)} are nearest to edges outside the largest "
                f"strongly connected component of G, which is up to {added.max():,.6g} "
                f"{self._unit} farther. To leave them there, where some pairs have no path, pass "
                "largest_component=False. To move them, pass largest_component=True."
            )
        logger.info(
            "%d of %d points were moved to the largest strongly connected component.",
            np.count_nonzero(added > self._lines.noise),
            len(added),
        )


def _checked_split(split: Any) -> list[Hashable]:
    if split is None:
        return []
    is_single = isinstance(split, str | bytes) or not isinstance(split, Iterable)
    names = [split] if is_single else list(split)
    for name in names:
        if callable(name) or name is None or not isinstance(name, Hashable):
            raise TypeError(f"split takes the names of edge attributes, not {type_name(name)}.")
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


def _values_to_split(streets: StreetMap, required: list[Hashable]) -> dict[Hashable, Floats]:
    """Return the values by edge of each attribute to share. NaN stands for none."""
    names = dict.fromkeys([*USUAL_LENGTHS, *streets.split_before, *required])
    values = {name: streets.numbers(name, name in required) for name in names}
    return {name: by_edge for name, by_edge in values.items() if not np.isnan(by_edge).all()}


def _require_flat(streets: StreetMap, values: Mapping[Hashable, Floats]) -> None:
    """Refuse a graph without a CRS if its lengths show that its coordinates are degrees."""
    ends = streets.node_xy[streets.tail], streets.node_xy[streets.head]
    if "length" in values and seem_to_be_degrees(*ends, values["length"]):
        raise ValueError(
            "G has no CRS, but its values of 'length' show that its coordinates are degrees, in "
            f"which nearness cannot be measured. Give the CRS, as in {streets.how_to_set_crs}. If "
            "the coordinates are flat after all, multiply them and the points by 1,000."
        )


def _result(
    graph: Any, nodes: list[Node], distances: Floats, edges: list[Edge], points: Points
) -> AttachedPoints:
    node_array = name_array([int(node) if isinstance(node, np.integer) else node for node in nodes])
    if node_array.dtype.kind == "i":
        node_array = node_array.astype(np.int64)
    arrays = {
        "node": node_array,
        "distance": distances,
        "edge": np.fromiter(edges, object, len(edges)),
    }
    if points.index is not None:
        series = sys.modules["pandas"].Series
        arrays = {
            name: series(each, points.index, each.dtype, name) for name, each in arrays.items()
        }
    attached = AttachedPoints(graph, arrays["node"], arrays["distance"])
    attached.edges = arrays["edge"]
    return attached
