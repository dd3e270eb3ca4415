"""Planning the new nodes and edges, so that no distance among the old nodes changes.

A *street* is all the edges that run along one line between the same two nodes: usually the two
directions of a road. A street goes by the first of its edges that has taken a point.

Take a street from vertex 0 to vertex 1, whose edge 1 leads back, with the cuts 2 and 3. Edge 0 gets
the pieces 0 -> 2, 2 -> 3 and 3 -> 1, and edge 1 gets the same ones backward. Both take their shares
by the fractions along edge 0, so a street that is equally long both ways stays so.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from functools import partial

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, distinct, ints, joined_ranges, pair_keys
from ..._runtime.extras import optional_module
from ..._runtime.memory import require_memory
from .lines import Lines
from .nearest import Places
from .street_map import Cuts, NewEdges, StreetMap

#: The least that a piece takes, with its line or its dicts.
_PIECE_BYTES = 300
#: The shares of a value are rounded to steps of at most this fraction of the value.
_COARSEST_SHARE = 2.0**-30
#: Two lines are the same if they are nowhere farther apart than this share of their length.
_SAME_LINE = 1e-3
#: Where the unit is known, that tolerance is kept between these metres.
_SAME_LINE_METRES = 0.01, 0.25
_NO_STREET = -1


def plan_pieces(
    lines: Lines, places: Places, is_listed: Bools, split: Mapping[Hashable, Floats]
) -> tuple[Cuts, NewEdges, Ints]:
    """Return the cuts at the places, the pieces between them, and the vertex at each place.

    ``split`` has the values by edge of each attribute that is to be shared among the pieces.
    """
    streets = lines.streets
    is_inside = (places.fraction > 0) & (places.fraction < 1)
    taken = places.edge[is_inside]
    street, is_backward = _find_streets(lines, taken)
    fraction = places.fraction[is_inside]
    fraction = np.where(is_backward[taken], 1 - fraction, fraction)
    cuts, cut_of_point = _make_cuts(lines, street[taken], fraction)
    vertices = np.where(places.fraction == 0, streets.tail[places.edge], streets.head[places.edge])
    vertices[is_inside] = len(streets.nodes) + cut_of_point

    edges = _edges_to_cut(streets, street, is_backward, is_listed)
    edge, ends, fractions = _divide(streets, cuts, edges, street, is_backward)
    values = {
        name: _shares(by_edge, edge, np.sort(fractions, 0)) for name, by_edge in split.items()
    }
    own_fractions = np.where(is_backward[edge], 1 - fractions, fractions)
    parts = lines.parts(edge, own_fractions, np.concatenate([streets.node_xy, cuts.xy])[ends])
    return cuts, NewEdges(edge, ends[0], ends[1], values, parts), vertices


def _find_streets(lines: Lines, taken: Ints) -> tuple[Ints, Bools]:
    """Return each edge's street if that has ``taken`` a point, and whether it runs against it."""
    tail = lines.streets.tail
    head = lines.streets.head
    pair = pair_keys(np.minimum(tail, head), np.maximum(tail, head))
    street = np.full(len(pair), _NO_STREET, np.int32)
    is_backward = np.zeros(len(pair), np.bool_)
    waiting = distinct(taken)
    others = np.flatnonzero(np.isin(pair, pair[waiting]))
    # Each round finds one more street between each two nodes.
    while len(waiting):
        pairs, first = np.unique(pair[waiting], return_index=True)
        others = others[np.isin(pair[others], pairs) & (street[others] == _NO_STREET)]
        model = waiting[first][pairs.searchsorted(pair[others])]
        # A loop passes both tests of its ends, so only its line tells its direction.
        runs_along = (tail[others] == tail[model]) & _are_same(lines, model, others, False)
        runs_against = (tail[others] == head[model]) & _are_same(lines, model, others, True)
        is_same = runs_along | runs_against
        street[others[is_same]] = model[is_same]
        is_backward[others] = runs_against & ~runs_along
        waiting = waiting[street[waiting] == _NO_STREET]

    # Some libraries give both directions of a street the same geometry. So two one-way loops along
    # one line, in one direction, are the two ways round it.
    is_loop = (tail == head) & ~lines.streets.is_two_way & (street != _NO_STREET)
    loops = np.flatnonzero(is_loop & ~np.isin(street, street[is_backward]))
    followers = loops[street[loops] != loops]
    _, first = np.unique(street[followers], return_index=True)
    is_backward[followers[first]] = True
    return street, is_backward


def _are_same(lines: Lines, one: Array, other: Array, is_reversed: bool) -> Bools:
    """Tell whether each corner of either line is near the place at that fraction of the other."""
    tolerance = _SAME_LINE * lines.length[one]
    if lines.plane.is_in_metres:
        tolerance = np.clip(tolerance, *_SAME_LINE_METRES)
    is_same = abs(lines.length[one] - lines.length[other]) <= 10 * tolerance
    for edges, to in (one, other), (other, one):
        pairs = np.flatnonzero(is_same & (one != other))
        sizes = lines.last[edges[pairs]] + 1 - lines.first[edges[pairs]]
        corners = joined_ranges(lines.first[edges[pairs]], sizes)
        pairs = pairs.repeat(sizes)
        fractions = 1 - lines.fractions_of(corners) if is_reversed else lines.fractions_of(corners)
        gaps = lines.projected[corners] - lines.interpolate(lines.projected, to[pairs], fractions)
        is_same[pairs[np.hypot(*gaps.T) > tolerance[pairs]]] = False
    return is_same


def _edges_to_cut(streets: StreetMap, street: Ints, is_backward: Bools, is_listed: Bools) -> Array:
    """Return each listed edge of a street, and the way back even if that is not listed.

    Of several ways back that are not listed, some may be tunnels. Only one whose key is that of a
    listed edge is cut then.
    """

    def keys(edges: Array) -> list[tuple[object, ...]]:
        names = zip(street[edges].tolist(), streets.named(edges), strict=True)
        return [(each, *name[2:]) for each, name in names]

    edges = np.flatnonzero(street != _NO_STREET)
    listed = edges[is_listed[edges]]
    direction = 2 * street.astype(np.int64) + is_backward
    is_served = np.isin(direction[edges], direction[listed])
    is_served |= np.isin(street[edges], street[listed[streets.is_two_way[listed]]])
    back = edges[~is_served]
    is_alone = np.bincount(street[back])[street[back]] == 1
    listed_keys = set(keys(listed[np.isin(street[listed], street[back])]))
    has_twin = np.array([key in listed_keys for key in keys(back)], np.bool_)
    return np.sort(np.append(listed, back[is_alone | has_twin]))


def _make_cuts(lines: Lines, street: Ints, fraction: Floats) -> tuple[Cuts, Array]:
    """Merge the places that differ only by rounding. Also return the cut of each place."""
    order = np.lexsort((fraction, street))
    gaps = np.diff(fraction[order], prepend=0) * lines.length[street[order]]
    is_new = (np.diff(street[order], prepend=-1) != 0) | (gaps > lines.noise)
    cut_of_place = np.empty(len(order), np.int64)
    cut_of_place[order] = is_new.cumsum() - 1
    street = street[order[is_new]]
    fraction = fraction[order[is_new]]

    # One cut would turn a two-way loop into two edges with the same ends and the same key.
    is_two_way_loop = (lines.streets.tail == lines.streets.head) & lines.streets.is_two_way
    lonely = np.flatnonzero(is_two_way_loop[street] & (np.bincount(street)[street] == 1))
    street = np.insert(street, lonely + 1, street[lonely])
    fraction = np.insert(fraction, lonely + 1, (fraction[lonely] + 1) / 2)
    cut_of_place += lonely.searchsorted(cut_of_place)
    return Cuts(street, fraction, lines.xy_at(street, fraction)), cut_of_place


def _divide(
    streets: StreetMap, cuts: Cuts, edges: Array, street: Ints, is_backward: Bools
) -> tuple[Ints, Ints, Floats]:
    """Return each piece's edge, and for both its ends the vertex and the fraction of its street."""
    first_cut = cuts.edge.searchsorted(street[edges])
    sizes = cuts.edge.searchsorted(street[edges], "right") - first_cut + 1
    advice = "Attach fewer points, or leave out parallel edges with edges=."
    require_memory(int(sizes.sum()) * _PIECE_BYTES, f"The {sizes.sum():,} pieces of edges", advice)
    edge = ints(edges.repeat(sizes))

    # Along a street, its tail is stop 0, its cuts are the next stops, and its head is the last.
    last_stop = sizes.repeat(sizes)
    stop = joined_ranges(np.zeros_like(sizes), sizes) + np.array([[0], [1]])
    stop = np.where(is_backward[edge], last_stop - stop, stop)
    cut = first_cut.repeat(sizes) + stop - 1
    is_end = [stop == 0, stop == last_stop]
    street_ends = [streets.tail[street[edge]], streets.head[street[edge]]]
    vertices = np.select(is_end, street_ends, len(streets.nodes) + cut)
    return edge, ints(vertices), np.select(is_end, [0, 1], cuts.fraction.take(cut, mode="clip"))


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
    lines: Lines, cuts: Cuts, xy: Floats, places: Places, at: Ints, rates: Mapping[Hashable, float]
) -> tuple[NewEdges, Ints]:
    """Return a connector for each distinct point, and the vertex of each point.

    ``at`` has the vertex at each place. A point that would get the same connector as an earlier
    one, of this call or of another, shares its vertex.
    """
    shapely = optional_module("shapely", "geo")
    streets = lines.streets
    xy = lines.plane.as_in_graph(xy)
    known = defaultdict(list)  # (x, y, the vertex at the place) -> (the point's vertex, values)
    old_values = [streets.numbers(name, is_required=False) for name in rates]
    for edge in np.flatnonzero(streets.is_connector).tolist():
        ends = streets.tail.item(edge), streets.head.item(edge)
        for outer, inner in ends, ends[::-1]:
            known[*streets.node_xy[outer], inner].append((outer, [old[edge] for old in old_values]))

    is_close = partial(math.isclose, rel_tol=1e-6, abs_tol=1e-6)
    vertices = np.empty(len(xy), np.int32)
    added: list[int] = []
    by_point = np.outer(places.distance, list(rates.values()))
    for point, (x, y, place, values) in enumerate(zip(*xy.T, at, by_point, strict=True)):
        alike = [vertex for vertex, old in known[x, y, place] if all(map(is_close, old, values))]
        vertices[point] = alike[0] if alike else len(streets.nodes) + len(cuts.edge) + len(added)
        if not alike:
            known[x, y, place].append((vertices[point], values))
            added.append(point)

    place_xy = np.concatenate([streets.node_xy, cuts.xy])[at[added]]
    links = shapely.linestrings(np.stack([xy[added], place_xy], axis=1))
    by_name = dict(zip(rates, by_point[added].T, strict=True))
    return NewEdges(places.edge[added], vertices[added], at[added], by_name, links), vertices
