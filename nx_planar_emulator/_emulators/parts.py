"""Dividing a graph with very many terminals, so that the time is linear in their number.

Marking and polishing take time for each pair of terminals. So the links are divided into *parts*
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

import numpy as np

from .._graph.arrays import Ints, distinct, group_by, ints, joined, mask_of
from .._graph.weighted import Links

#: Some links, and those of their ends that are terminals or on the border.
Part = tuple[Links, Ints]


def divided(
    links: Links, terminals: Ints, rank: Ints, part_terminals: int, longest_border: float
) -> list[Part] | None:
    """Divide the links into parts with equally many terminals, at most ``part_terminals`` each.

    Return None if the border has more vertices than the share ``longest_border`` of the terminals.
    """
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
    if is_border.sum() > longest_border * len(terminals):
        return None
    must_stay = is_border | mask_of(len(rank), terminals)

    def with_terminals(part: Links) -> Part:
        ends = joined([part.tail, part.head])
        return part, distinct(ends[must_stay[ends]])

    start, order = group_by(np.minimum(tail_part, head_part), part_count)
    return [with_terminals(links.select(part)) for part in np.split(order, start[1:-1])]
