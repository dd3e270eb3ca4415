"""Finding the edges that a point's node must lie on.

A *street* is all the edges that run along one line between the same two nodes: usually the two
directions of a road. Two roads between the same nodes are two streets if their lines differ. A
street goes by the first of its edges that has taken a point.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Ints, distinct, ints, joined_ranges, mask_of, pair_keys
from .lines import Lines
from .street_map import StreetMap

#: Two lines are the same if they are nowhere farther apart than this share of their length.
_SAME_LINE = 1e-3
#: Where the unit is known, that tolerance is kept between these metres.
_SAME_LINE_METRES = 0.01, 0.25
_NO_STREET = -1


class Streets(NamedTuple):
    """Each array has an entry for each edge of the graph."""

    street: Ints  # its street, or a negative number if that has taken no point
    is_backward: Bools  # whether it runs against its street
    is_cut: Bools  # whether it gets the new nodes of its street


def find_streets(streets: StreetMap, lines: Lines, taken: Ints, is_listed: Bools) -> Streets:
    """Return the streets of the edges that have ``taken`` a point between their ends."""
    pair = pair_keys(np.minimum(streets.tail, streets.head), np.maximum(streets.tail, streets.head))
    street = np.full(len(pair), _NO_STREET, np.int32)
    is_backward = np.zeros(len(pair), np.bool_)
    waiting = distinct(taken)
    others = np.flatnonzero(np.isin(pair, pair[waiting]))
    # Each round finds one more street between each two nodes.
    while len(waiting):
        pairs, first = np.unique(pair[waiting], return_index=True)
        others = others[np.isin(pair[others], pairs) & (street[others] == _NO_STREET)]
        model = waiting[first][pairs.searchsorted(pair[others])]
        runs_along = streets.tail[others] == streets.tail[model]
        runs_against = streets.tail[others] == streets.head[model]  # both hold for a loop, so far
        runs_along[runs_along] = _are_same(lines, model[runs_along], others[runs_along], False)
        runs_against &= ~runs_along
        runs_against[runs_against] = _are_same(
            lines, model[runs_against], others[runs_against], True
        )
        is_same = runs_along | runs_against | (others == model)
        street[others[is_same]] = model[is_same]
        is_backward[others] = runs_against
        waiting = waiting[street[waiting] == _NO_STREET]
    _turn_second_loops(streets, street, is_backward)
    return Streets(street, is_backward, _edges_to_cut(streets, street, is_backward, is_listed))


def _are_same(lines: Lines, one: Array, other: Array, is_reversed: bool) -> Bools:
    """Tell whether each corner of either line is near the place at that fraction of the other."""
    tolerance = _SAME_LINE * lines.length[one]
    if lines.plane.is_in_metres:
        tolerance = np.clip(tolerance, *_SAME_LINE_METRES)
    is_same = abs(lines.length[one] - lines.length[other]) <= 10 * tolerance
    for edges, compared in (one, other), (other, one):
        pairs = np.flatnonzero(is_same & (one != other))
        sizes = lines.last[edges[pairs]] + 1 - lines.first[edges[pairs]]
        corners = joined_ranges(lines.first[edges[pairs]], sizes)
        pairs = pairs.repeat(sizes)
        fractions = lines.fractions_of(corners)
        if is_reversed:
            fractions = 1 - fractions
        gaps = lines.projected[corners] - lines.interpolate(
            lines.projected, compared[pairs], fractions
        )
        is_same[pairs[np.hypot(*gaps.T) > tolerance[pairs]]] = False
    return is_same


def _turn_second_loops(streets: StreetMap, street: Ints, is_backward: Bools) -> None:
    """Read two one-way loops along one line, in one direction, as the two ways round it.

    Some libraries give both directions of a street the same geometry. For any other edge, its ends
    tell the direction.
    """
    is_loop = (streets.tail == streets.head) & ~streets.is_two_way & (street != _NO_STREET)
    loops = np.flatnonzero(is_loop & ~np.isin(street, street[is_backward]))
    followers = loops[street[loops] != loops]
    _, first = np.unique(street[followers], return_index=True)
    is_backward[followers[first]] = True


def _edges_to_cut(streets: StreetMap, street: Ints, is_backward: Bools, is_listed: Bools) -> Bools:
    """Cut each listed edge of a street, and the way back even if that is not listed.

    Of several ways back that are not listed, some may be tunnels. Only one whose key is that of a
    listed edge is cut then.
    """
    edges = np.flatnonzero(street != _NO_STREET)
    direction = 2 * street[edges].astype(np.int64) + is_backward[edges]
    listed = edges[is_listed[edges]]
    is_served = np.isin(direction, direction[is_listed[edges]])
    is_served |= np.isin(street[edges], street[listed[streets.is_two_way[listed]]])
    unlisted = edges[~is_served]
    is_cut = mask_of(len(street), listed)
    if len(unlisted):
        is_alone = np.bincount(street[unlisted])[street[unlisted]] == 1
        listed_keys = set(_keys_in_streets(streets, street, listed))
        has_twin = [key in listed_keys for key in _keys_in_streets(streets, street, unlisted)]
        is_cut[unlisted] = is_alone | has_twin
    return is_cut


def _keys_in_streets(streets: StreetMap, street: Ints, edges: Array) -> list[tuple[object, ...]]:
    names = streets.named(ints(edges))
    return [(each, *name[2:]) for each, name in zip(street[edges].tolist(), names, strict=True)]
