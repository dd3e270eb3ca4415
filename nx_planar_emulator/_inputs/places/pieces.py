"""Planning the new nodes and edges, so that no distance among the old nodes changes.

Take a two-way street from vertex 0 to vertex 1, whose edge 1 leads back, and points at the
fractions 0.25 and 0.5 of it. Its *stops* are its two ends and its cuts, in the street's own
direction::

    stop        0     1     2     3
    vertex      0     2     3     1
    fraction    0     0.25  0.5   1

A piece lies between two neighbouring stops. Edge 0 gets the pieces 0 -> 2, 2 -> 3 and 3 -> 1, and
edge 1 gets the same ones backward. Both take their shares by the stops' fractions, so a street that
is equally long both ways stays so.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, distinct, indices, ints, joined_ranges
from ..._runtime.memory import require_memory
from .lines import Lines
from .nearest_places import Places
from .street_map import Changes, Connectors, Pieces, StreetMap
from .streets import Streets, find_streets

#: The least that a piece takes, with its line or its dicts.
_PIECE_BYTES = 300
#: The shares of a value are rounded to steps of at most this fraction of the value.
_COARSEST_SHARE = 2.0**-30


class _Cuts(NamedTuple):
    """The cuts, by street and then by fraction. Cut ``i`` is the ``i``-th new vertex."""

    street: Ints
    fraction: Floats
    xy: Floats


def plan_pieces(
    streets: StreetMap,
    lines: Lines,
    places: Places,
    is_listed: Bools,
    split: Mapping[Hashable, Floats],
) -> tuple[Changes, Ints]:
    """Return the changes that cut the edges at the places, and the vertex at each place.

    ``split`` has the values by edge of each attribute that is to be shared among the pieces.
    """
    is_inside = (places.fraction > 0) & (places.fraction < 1)
    edge = places.edge[is_inside]
    found = find_streets(streets, lines, edge, is_listed)
    fraction = np.where(
        found.is_backward[edge], 1 - places.fraction[is_inside], places.fraction[is_inside]
    )
    cuts, cut_of_point = _make_cuts(streets, lines, found.street[edge], fraction)
    vertices = np.where(places.fraction == 0, streets.tail[places.edge], streets.head[places.edge])
    vertices[is_inside] = len(streets.nodes) + cut_of_point
    pieces = _make_pieces(streets, lines, found, cuts, split)
    no_connectors = Connectors(indices(0), indices(0), indices(0), {})
    return Changes(cuts.xy, cuts.street, cuts.fraction, pieces, no_connectors), vertices


def _make_cuts(
    streets: StreetMap, lines: Lines, street: Ints, fraction: Floats
) -> tuple[_Cuts, Array]:
    """Merge the places that differ only by rounding. Also return the cut of each place."""
    order = np.lexsort((fraction, street))
    gaps = np.diff(fraction[order], prepend=0) * lines.length[street[order]]
    is_new = (np.diff(street[order], prepend=-1) != 0) | (gaps > lines.noise)
    cut_of_place = np.empty(len(order), np.int64)
    cut_of_place[order] = is_new.cumsum() - 1
    street = street[order[is_new]]
    fraction = fraction[order[is_new]]

    # One cut would turn a two-way loop into two edges with the same ends and the same key.
    is_two_way_loop = (streets.tail == streets.head) & streets.is_two_way
    lonely = np.flatnonzero(is_two_way_loop[street] & (np.bincount(street)[street] == 1))
    street = np.insert(street, lonely + 1, street[lonely])
    fraction = np.insert(fraction, lonely + 1, (fraction[lonely] + 1) / 2)
    cut_of_place += lonely.searchsorted(cut_of_place)
    xy = lines.plane.unproject(lines.interpolate(lines.projected, street, fraction))
    return _Cuts(street, fraction, xy), cut_of_place


def _make_pieces(
    streets: StreetMap, lines: Lines, found: Streets, cuts: _Cuts, split: Mapping[Hashable, Floats]
) -> Pieces:
    # The stops of all streets, one street after the other.
    cut_streets = distinct(cuts.street)
    first_cut = cuts.street.searchsorted(cut_streets)
    cut_count = np.diff(first_cut, append=len(cuts.street))
    first_stop = first_cut + 2 * indices(len(cut_streets))
    last_stop = first_stop + cut_count + 1
    stop_vertex = np.empty(len(cuts.street) + 2 * len(cut_streets), np.int32)
    stop_fraction = np.zeros(len(stop_vertex))
    stop_vertex[first_stop] = streets.tail[cut_streets]
    stop_vertex[last_stop] = streets.head[cut_streets]
    stop_fraction[last_stop] = 1
    stops_of_cuts = joined_ranges(first_stop + 1, cut_count)
    stop_vertex[stops_of_cuts] = len(streets.nodes) + indices(len(cuts.street))
    stop_fraction[stops_of_cuts] = cuts.fraction

    # The stop at which each piece starts, and the one at which it ends.
    edges = np.flatnonzero(found.is_cut)
    street = cut_streets.searchsorted(found.street[edges])
    sizes = cut_count[street] + 1
    require_memory(
        int(sizes.sum()) * _PIECE_BYTES,
        f"The {sizes.sum():,} pieces of edges",
        "Attach fewer points, or leave out parallel edges with edges=.",
    )
    edge = ints(edges.repeat(sizes))
    street = street.repeat(sizes)
    step = joined_ranges(np.zeros_like(sizes), sizes)
    is_backward = found.is_backward[edge]
    start = np.where(is_backward, last_stop[street] - step, first_stop[street] + step)
    stops = np.array([start, np.where(is_backward, start - 1, start + 1)])

    fractions = stop_fraction[stops]
    values = {
        name: _shares(by_edge, edge, np.sort(fractions, axis=0)) for name, by_edge in split.items()
    }
    vertices = stop_vertex[stops]
    drawn = np.flatnonzero(lines.has_curve[edge] | streets.needs_all_lines)
    own_fractions = np.where(is_backward, 1 - fractions, fractions)[:, drawn]
    end_xy = np.concatenate([streets.node_xy, cuts.xy])[vertices[:, drawn]]
    piece_lines = np.full(len(edge), None)
    piece_lines[drawn] = lines.parts(edge[drawn], own_fractions, end_xy)
    return Pieces(edge, vertices[0], vertices[1], values, piece_lines, lines.is_turned[edge])


def _shares(by_edge: Floats, edge: Ints, fractions: Floats) -> Floats:
    """Return the share of its edge's value that lies between each piece's two rising fractions.

    The running totals are rounded, and not the shares, so those add up to exactly the value. They
    are rounded to the last bit of the sum of all values, unless that is too coarse. The shares of
    whole values then add up exactly along any route too.

    >>> _shares(np.array([10.0]), ints([0, 0]), np.array([[0, 0.25], [0.25, 1]])).tolist()
    [2.5, 7.5]
    """
    is_finite = np.isfinite(by_edge)
    value = np.where(is_finite, by_edge, 0)[edge]
    size = abs(value)
    with np.errstate(over="ignore", under="ignore"):
        total = abs(by_edge[is_finite]).sum()
        unit = np.spacing(np.clip(total, size, size * (_COARSEST_SHARE / np.finfo(float).eps)))
    unit = np.fmax(unit, np.spacing(size))  # the spacing of infinity is NaN
    running = np.minimum((fractions * size / unit).round() * unit, size)
    running = np.where(fractions == 1, size, running)
    return np.where(is_finite[edge], np.copysign(running[1] - running[0], value), by_edge[edge])


def plan_connectors(
    streets: StreetMap, changes: Changes, xy: Floats, places: Connectors
) -> tuple[Changes, Ints]:
    """Add a connector for each distinct point. Return the changes, and the vertex of each point.

    ``places`` has a connector for every point, whose ``point`` is still to be filled in. A point
    keeps its vertex from an earlier call if it would get the same connector again.
    """
    _, first, same = np.unique(xy.view(np.complex128)[:, 0], return_index=True, return_inverse=True)
    vertex = np.empty(len(xy), np.int32)
    vertex[first] = _earlier_vertices(streets, xy, places, first)
    added = np.sort(first[vertex[first] < 0])
    vertex[added] = len(streets.nodes) + len(changes.new_xy) + indices(len(added))

    values = {name: by_point[added] for name, by_point in places.values.items()}
    connectors = Connectors(vertex[added], places.place[added], places.edge[added], values)
    new_xy = np.concatenate([changes.new_xy, xy[added]])
    return changes._replace(new_xy=new_xy, connectors=connectors), vertex[first[same]]


def _earlier_vertices(streets: StreetMap, xy: Floats, places: Connectors, points: Array) -> Ints:
    """Return, for each of the ``points``, the outer end of a connector like its own, or -1."""
    found = np.full(len(points), -1, np.int32)
    earlier = np.flatnonzero(streets.is_connector)
    if len(earlier) == 0:
        return found
    amounts = {name: streets.numbers(name, is_required=False) for name in places.values}
    by_ends = defaultdict(list)  # (x, y, the vertex on the street) -> (connector, its outer end)
    for edge in earlier.tolist():
        ends = streets.tail.item(edge), streets.head.item(edge)
        for outer, inner in ends, ends[::-1]:
            by_ends[*streets.node_xy[outer].tolist(), inner].append((edge, outer))
    for index, point in enumerate(points.tolist()):
        for edge, outer in by_ends.get((*xy[point].tolist(), places.place.item(point)), []):
            pairs = ((amounts[name][edge], places.values[name][point]) for name in amounts)
            if all(math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-6) for old, new in pairs):
                found[index] = outer
    return found
