"""The method "contracted" for very many terminals, in time that is linear in their number.

The steps of ``mark_and_reduce.py`` take time for each pair. So the links are divided into *parts*
with a bounded number of terminals, and each part is reduced on its own. The *border* includes every
vertex that has links in several parts, and counts as terminals in each of them. A shortest path
between terminals falls into pieces, each of which stays in one part and joins two of its terminals.
So the union of the parts' emulators is exact, however the links are divided. It is also small if
the border is short.

Each part has one range of ranks of the elimination tree, and takes the links whose end of lower
rank is in that range. The ranks are a postorder, and each link joins a vertex to an ancestor. So
only the ancestors of the ranks at which a range ends can be on the border, and those are few.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Ints, distinct, group_by, ints, joined, mask_of
from ..._graph.tolerances import Traits
from ..._graph.weighted import Links, union
from ..._runtime.workers import Workers
from ..reducer.polishing import polished
from ..reducer.vertex_removal import remove_vertices

#: Polishing gains only a few percent once vertex removal has left so few links for each terminal.
SPARSE_LINKS_PER_TERMINAL = 3.5


class Division(NamedTuple):
    """A graph's links in parts."""

    parts: list[Links]
    is_border: Bools  # vertex -> whether it may have links in several parts


def divided(links: Links, terminals: Ints, rank: Ints, part_terminals: int) -> Division:
    """Divide the links into parts with equally many terminals. A link goes with its lower end."""
    part_count = math.ceil(len(terminals) / part_terminals)
    terminal_ranks = np.sort(rank[terminals])
    terminals_before_part = np.arange(1, part_count) * len(terminals) // part_count
    first_ranks = terminal_ranks[terminals_before_part]  # of all parts but the first
    part_of_vertex = ints(first_ranks.searchsorted(rank, "right"))
    # A link goes to the part of its lower end, so it can put only its upper end on the border.
    tail_part = part_of_vertex[links.tail]
    head_part = part_of_vertex[links.head]
    upper_end = np.where(tail_part > head_part, links.tail, links.head)
    is_border = mask_of(len(rank), upper_end[tail_part != head_part])
    start, order = group_by(np.minimum(tail_part, head_part), part_count)
    return Division([links.select(part) for part in np.split(order, start[1:-1])], is_border)


def reduced_in_parts(
    division: Division, terminals: Ints, traits: Traits, polish: int | None, workers: Workers
) -> Links:
    """Reduce each part on one thread, and join the results.

    A part gets ``polish`` rounds of polishing, unless vertex removal has left it with few links.
    """
    must_stay = division.is_border.copy()
    must_stay[terminals] = True
    reduce_part = partial(_reduced_part, must_stay, traits, polish)
    reduced_parts = list(workers.map(reduce_part, division.parts))
    # In the union the vertices of the border are inner ones again, and some of them can go.
    return remove_vertices(union(reduced_parts), terminals, traits)


def terminals_of_part(links: Links, must_stay: Bools) -> Ints:
    """Return the ends of a part's links that are terminals or on the border."""
    ends = joined([links.tail, links.head])
    return distinct(ends[must_stay[ends]])


def _reduced_part(must_stay: Bools, traits: Traits, polish: int | None, links: Links) -> Links:
    terminals = terminals_of_part(links, must_stay)
    links = remove_vertices(links, terminals, traits)
    if links.size > SPARSE_LINKS_PER_TERMINAL * len(terminals):
        return polished(links, terminals, traits, polish, Workers())
    return links
