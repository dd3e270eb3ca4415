"""The distance of one pair: climb from both ends, and meet at the best common ancestor.

Most of a climb would be spent near the root, where vertices have many arcs. So those with the
largest subtrees get an *ascent*: the lengths of their upward paths to all ancestors, by level.
A climb stops below the first of them, and goes on from its last heads in a few vector passes.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Floats, Index, Ints, Longs, indices, ints
from ..._runtime.kernels import kernel
from ..._runtime.lanes import load, lowered, repeated, store
from ..._runtime.vectors import WIDTH, aligned
from ..._runtime.workers import Workers, spans
from .fronts import Hierarchy
from .tree import Ancestry

#: The ascents of one side take this many entries for each vertex, but within these limits.
ASCENT_ENTRIES, FEWEST_ENTRIES, MOST_ENTRIES = 48, 2**20, 2**26
#: Ascents that one kernel call computes.
CALL_ASCENTS = 2**9

NO_ASCENT = -1


class Side(NamedTuple):
    """One direction of the hierarchy, with its ascents."""

    lengths: Floats
    ascent_start: Longs  # rank -> where its ascent begins, or `NO_ASCENT`
    ascents: Floats  # each is filled up with inf to a whole number of vectors


def sides_with_ascents(hierarchy: Hierarchy, workers: Workers) -> tuple[Side, Side]:
    """Return the ways up and down; in a symmetric graph they are one."""
    workers.progress.stage("Ascents")
    ancestry = hierarchy.tree.ancestry
    n = len(ancestry.level)
    descendants, size = indices(n) - ancestry.lowest, (ancestry.level // WIDTH + 1) * WIDTH
    needed = np.bincount(descendants, size, n)[::-1].cumsum()[::-1]
    has_ascent = needed[descendants] <= np.clip(ASCENT_ENTRIES * n, FEWEST_ENTRIES, MOST_ENTRIES)
    ends = (size * has_ascent).cumsum(dtype=np.int64)
    start = np.where(has_ascent, ends - size, NO_ASCENT)
    from_the_top = ints(np.flatnonzero(has_ascent)[::-1])

    def with_ascents(lengths: Floats) -> Side:
        side = Side(lengths, start, aligned(ends.max(initial=0)))
        for span in spans(len(from_the_top), CALL_ASCENTS):
            _fill_ascents(ancestry, side, from_the_top[span])
        return side

    _, up, down = hierarchy
    sides = list(workers.map(with_ascents, [up] if up is down else [up, down]))
    return sides[0], sides[-1]


@kernel
def _fill_ascents(ancestry: Ancestry, side: Side, vertices: Ints) -> None:
    level, first_arc, (lengths, start, ascents) = ancestry.level, ancestry.first_arc, side
    for vertex in vertices:
        own = lengths[first_arc[vertex] : first_arc[vertex + 1]]
        heads, first = ancestry.heads.view(Index)[ancestry.first_head[vertex] :], 0
        for strip in range(0, level[vertex] + 1, WIDTH):
            while first < len(own) and level[heads[first]] < strip:
                first += 1
            lanes = repeated(np.inf)
            for arc in range(np.uint64(first), np.uint64(len(own))):
                lanes = lowered(lanes, own[arc], load(ascents, start[heads[arc]] + strip))
            store(ascents, start[vertex] + strip, lanes)
        ascents[start[vertex] + level[vertex]] = 0.0


def scratch(height: int) -> Floats:
    """Return room for `meet`. For each end: distances by level, before and after the ascents."""
    return np.empty((2, 2, height + WIDTH))


@kernel
def meet(
    ancestry: Ancestry, up: Side, down: Side, source: int, target: int, reach: Floats
) -> tuple[float, int]:
    """Return the distance of two ranks, and the level of their path's highest vertex."""
    one, other = Index(source), Index(target)
    while one != other:
        one, other = Index(ancestry.parent[min(one, other)]), max(one, other)
    least, peak = np.inf, -1
    if one < len(ancestry.parent):
        common = ancestry.level[one] + 1
        for end in range(2):
            side, vertex = (down, target) if end else (up, source)
            _climb(ancestry, side, vertex, common, reach[end, 0], reach[end, 1])
        for level in range(common):
            total = reach[0, 1, level] + reach[1, 1, level]
            if total < least:
                least, peak = total, level
    return least, peak


@kernel
def meet_all(
    ancestry: Ancestry,
    up: Side,
    down: Side,
    sources: Ints,
    targets: Ints,
    reach: Floats,
    out: Floats,
) -> None:
    for pair in range(len(out)):
        out[pair] = meet(ancestry, up, down, int(sources[pair]), int(targets[pair]), reach)[0]


@kernel
def _climb(
    ancestry: Ancestry, side: Side, vertex: int, common: int, near: Floats, far: Floats
) -> None:
    """Set ``near`` without the ascents, and the ``common`` levels of ``far`` by all."""
    parent, level, _, first_arc, first_head, heads, head_levels = ancestry
    lengths, ascent_start, ascents = side
    for strip in range(0, level[vertex] + 1, WIDTH):
        store(near, strip, repeated(np.inf))
    near[level[vertex]] = 0.0
    exits = heads[first_head[vertex] + first_arc[vertex + 1] - first_arc[vertex] :][:1]  # itself
    while vertex < len(parent) and ascent_start[vertex] == NO_ASCENT:
        own = lengths[first_arc[vertex] : first_arc[vertex + 1]]
        here, levels = near[level[vertex]], head_levels[first_head[vertex] :]
        for arc in range(np.uint64(len(own))):
            near[levels[arc]] = min(near[levels[arc]], here + own[arc])
        exits, vertex = heads[first_head[vertex] :][: len(own)], parent[vertex]
    for strip in range(0, common, WIDTH):
        store(far, strip, load(near, strip))
    for head in exits.view(Index):
        for strip in range(0, min(common, level[head] + 1), WIDTH):
            ascent = load(ascents, ascent_start[head] + strip)
            store(far, strip, lowered(load(far, strip), near[level[head]], ascent))
