"""Polishing: dropping the links of an emulator that no pair of terminals needs.

One round has three stages.

1. ``chosen_paths.py`` chooses one shortest path for each pair of terminals. Where paths tie, it
   prefers the links that other paths take too.
2. The links that no chosen path takes are dropped.
3. Straightening (``turns.py``) and vertex removal shrink what is left. The *turns* of the chosen
   paths are the pairs of arcs that they take one after the other. Straightening replaces an inner
   vertex that has few turns by a shortcut for each.

The last stage makes shortcuts that the next round can choose from, so a further round may drop more
links. With small separators, a round costs a few passes over the emulator for every 32 terminals.
Polishing is greedy: it keeps the distances, but the result need not be the smallest.
"""

from itertools import count

import numpy as np

from ..._graph.arrays import Ints, distinct, ints, joined, pair_ends, pair_keys
from ..._graph.tolerances import Traits
from ..._graph.weighted import Links, compacted
from ..._runtime.workers import Workers
from .chosen_paths import choose_paths
from .turns import Turns, straighten
from .vertex_removal import remove_vertices

#: By default, a round of polishing that drops more than this share of the links gets another.
GAINFUL_SHARE = 0.1
#: With more links than this for each vertex it does not, because the hierarchy then costs too much.
DENSE_LINKS_PER_VERTEX = 32


def polished(
    links: Links, terminals: Ints, traits: Traits, rounds: int | None, workers: Workers
) -> Links:
    """Polish an emulator for some rounds, or until a round leaves as many links as it found.

    If ``rounds`` is None, go on for as long as a round gains much.
    """
    for number in count() if rounds is None else range(rounds):
        size_before = links.size
        # Early sources have few paths to share links with, so odd rounds take the sources backward.
        arcs = _polish_once(links, terminals, traits, workers, is_reversed=number % 2 == 1)
        links = remove_vertices(arcs, terminals, traits)  # edges again, if the graph is symmetric
        if links.size == size_before:
            break
        vertex_count = len(distinct(joined([links.tail, links.head])))
        has_gained_much = links.size < (1 - GAINFUL_SHARE) * size_before
        is_dense = links.size > DENSE_LINKS_PER_VERTEX * vertex_count
        if rounds is None and (is_dense or not has_gained_much):
            break
    return links


def links_on_chosen_paths(links: Links, terminals: Ints, traits: Traits, workers: Workers) -> Links:
    """Return the links that the chosen paths take. This is a round without its last stage."""
    original_vertex, renumbered, terminals = compacted(links, terminals)
    n = len(original_vertex)
    is_kept, _, _ = choose_paths(renumbered, n, terminals, traits, workers, is_reversed=False)
    return links.select(is_kept)


def _polish_once(
    links: Links, terminals: Ints, traits: Traits, workers: Workers, is_reversed: bool
) -> Links:
    """Keep the links of the chosen paths, and straighten them. Return arcs, even for edges."""
    original_vertex, links, terminals = compacted(links, terminals)
    n = len(original_vertex)
    is_kept, is_fixed, turns = choose_paths(links, n, terminals, traits, workers, is_reversed)
    arcs = links
    if traits.is_symmetric:
        turns = _with_ways_back(turns, links.size)
        arcs = links.both_ways()
        is_kept = np.tile(is_kept, 2)
    # Turns take only kept arcs, so each of their arcs has an index in ``arcs.select(is_kept)``.
    turns = turns.renumbered(ints(is_kept.cumsum() - 1))
    return straighten(arcs.select(is_kept), turns, is_fixed).renamed(original_vertex)


def _with_ways_back(turns: Turns, edge_count: int) -> Turns:
    """Add the reverse of each turn, since in a symmetric graph a path also serves the way back.

    `Links.both_ways` turns edge ``e`` into the arcs ``e`` and ``e + edge_count``. So adding
    ``edge_count``, modulo the number of arcs, reverses an arc.
    """

    def opposite(arcs: Ints) -> Ints:
        return (arcs + edge_count) % (2 * edge_count)

    there = pair_keys(turns.before, turns.after)
    back = pair_keys(opposite(turns.after), opposite(turns.before))
    before, after = pair_ends(distinct(np.append(there, back)))
    return Turns(before, after)
