"""Section 3.1 of the paper: the arcs that a slice and each of its regions add to the emulator.

The arcs have the paper's types. The *boundaries* of a slice are its outer cycle and its heavy hole,
and ``regions.py`` explains intervals.

========  ===================  ===========================================================  =======
type      added for            joins                                                        by
========  ===================  ===========================================================  =======
1         a slice              each boundary to itself and to the other                     gadgets
2A(i)     a cut                each terminal of the region to the separator                 edges
2A(ii)    each side of a cut   the separator to the intervals of the boundaries             gadgets
2A(iii)A  a disposable hole    the hole to itself and to the intervals of the boundaries    gadgets
2A(iii)B  each side of a cut   the separator to the intervals of the disposable hole        gadgets
2B        a last light hole    the hole to itself and to the intervals of the other cycles  gadgets
2C        a last terminal      the terminal to the intervals                                edges
========  ===================  ===========================================================  =======

Every distance that these arcs carry is measured in a subgraph, so none is too short. Each gadget
has its rows on one face of that subgraph and its columns along a walk, which is what makes it small
(Lemma 4, in ``face_matrices.py``). The published text omits the gadget from a hole to itself. It is
needed for a shortest path that leaves the hole and comes back.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import FAR, Array, Ints, indices, ints, joined
from ..._graph.breadth_first import reached_from, search_table
from ..._graph.weighted import Links, compacted, union
from ..._planar.plane import PlaneGraph
from .face_matrices import FaceDistances, measure_from_face, walk_vertices
from .gadgets import CompactMatrix, smallest_gadget
from .regions import Cut, Region

#: The types, by their places in the paper's nested list.
ARC_TYPES = ("1", "2A(i)", "2A(ii)", "2A(iii)A", "2A(iii)B", "2B", "2C")


class Batch(NamedTuple):
    """Arcs of one type, between vertices of the whole input and the inner nodes of one gadget.

    Each batch numbers its inner nodes -1, -2, and so on. So threads need no shared counter, and
    `assemble` gives the final numbers.
    """

    arc_type: str  # one of `ARC_TYPES`
    arcs: Links


def face_arcs(plane: PlaneGraph, face: Ints) -> Batch:
    """Return the gadget from a face to itself. The darts ``face`` may visit a vertex repeatedly."""
    walk = face[:-1]  # the last dart only returns to the first vertex
    distances = measure_from_face(
        plane, int(face[0]), sources=plane.head[face], targets=indices(0), walks=[walk]
    )
    arcs = _gadget_between(distances.matrices[0], distances.sources, walk_vertices(plane, walk))
    return Batch("1", arcs)


def cycle_arcs(arc_type: str, region: Region, cycle: int, other_cycles: list[int]) -> list[Batch]:
    """Return the gadgets from a cycle to itself and to the intervals of ``other_cycles``.

    These are the types 1, 2A(iii)A and 2B. The whole cycle must be a face of the region.
    """
    darts = region.darts_along(cycle)
    walks = [darts[:-1], *_intervals(region, other_cycles)]
    sources = region.plane.head[darts]
    distances = measure_from_face(
        region.plane, int(darts[0]), sources, targets=indices(0), walks=walks
    )
    to_itself, *to_intervals = _gadgets_to_walks(region, distances, walks)
    batches = [Batch(arc_type, to_itself)]  # this gadget already serves both directions
    for arcs in to_intervals:
        batches += _both_directions(arc_type, arcs)
    return batches


def leaf_arcs(region: Region, cycles: list[int]) -> list[Batch]:
    """Return type 2C: edges from the last one or two terminals to each other and the intervals."""
    on_intervals = [walk_vertices(region.plane, walk) for walk in _intervals(region, cycles)]
    targets = joined([region.terminals, *on_intervals])
    table = search_table(region.plane.graph, region.terminals, targets)
    edges = _all_pairs(region.original[region.terminals], region.original[targets], table)
    return [Batch("2C", edges.both_ways())]


def separator_arcs(
    region: Region, cut: Cut, boundaries: list[int], emptied_holes: list[int]
) -> list[Batch]:
    """Return the types 2A(i), 2A(ii) and 2A(iii)B for one cut of a region.

    The separator is on one face of each side, though on none of the region. So each side takes one
    slide, and the terminals' distances within their sides are then extended to the whole region.
    """
    size = len(cut.separator)
    batches = []
    between = np.full((size, size), FAR, np.int32)  # among its vertices, within the better side

    # The terminals come in three groups: those on the separator, and those of each side. One on
    # the separator starts out with only the distance 0 to itself.
    on_separator = np.flatnonzero(np.isin(cut.separator, region.terminals))
    terminal_groups = [region.original[cut.separator[on_separator]]]
    tables = [ints(np.where(on_separator[:, None] == indices(size), 0, FAR))]

    for side in cut.sides:
        boundary_walks = _intervals(side.region, boundaries)
        walks = boundary_walks + _intervals(side.region, emptied_holes)
        targets = joined([side.separator, side.region.terminals])
        distances = measure_from_face(
            side.region.plane, side.corner, side.separator, targets, walks
        )
        gadgets = _gadgets_to_walks(side.region, distances, walks)
        for arcs in gadgets[: len(boundary_walks)]:
            batches += _both_directions("2A(ii)", arcs)
        for arcs in gadgets[len(boundary_walks) :]:
            batches += _both_directions("2A(iii)B", arcs)

        # The slide's rows are in the order of the curve, and the separator is sorted by vertex.
        table = distances.table[distances.sources.argsort()]
        along_curve = ints(side.separator.searchsorted(distances.sources))  # either side's will do
        np.minimum(between, table[:, :size], out=between)
        terminal_groups.append(side.region.original[side.region.terminals])
        tables.append(table[:, size:].T)

    from_terminals = ints(np.vstack(tables))
    _extend_across_separator(from_terminals, between)
    separator = region.original[cut.separator]
    edges = _terminal_edges(
        joined(terminal_groups), separator, from_terminals, between, along_curve
    )
    batches.append(Batch("2A(i)", edges.both_ways()))
    return batches


def _extend_across_separator(from_terminals: Ints, between: Ints) -> None:
    """Lower each row of ``from_terminals`` from distances within one side to those in the region.

    A path changes sides only at the separator. So after its first vertex there, it consists of
    parts whose lengths are in ``between``. Each row takes one run of Dijkstra's algorithm on that
    dense matrix, without a heap. This costs O(width^2), and replaces the paper's FR-Dijkstra.
    """
    terminals = indices(len(from_terminals))
    is_settled = np.zeros(from_terminals.shape, np.bool_)
    for _ in range(len(between)):
        nearest = np.where(is_settled, FAR + 1, from_terminals).argmin(axis=1)
        is_settled[terminals, nearest] = True
        through_nearest = from_terminals[terminals, nearest, None] + between[nearest]
        np.minimum(from_terminals, through_nearest, out=from_terminals)


def _terminal_edges(
    terminals: Ints, separator: Ints, table: Ints, between: Ints, along_curve: Ints
) -> Links:
    """Return edges that give each terminal its distances to the separator, a row of ``table``.

    A terminal needs no edge to a vertex if a shortest path there passes the vertex's neighbour on
    the curve, provided that the two neighbours are joined. They are joined where that one edge
    saves more than one. A dropped edge relies on a strictly shorter one, so no two rely on each
    other.
    """
    earlier = along_curve[:-1]
    later = along_curve[1:]
    neighbours = Links(separator[earlier], separator[later], between[earlier, later])

    # These have a row for each terminal, and a column for each pair of neighbours.
    difference = table[:, later] - table[:, earlier]
    later_via_earlier = difference == neighbours.weight
    earlier_via_later = -difference == neighbours.weight
    is_joined = np.count_nonzero(later_via_earlier | earlier_via_later, axis=0) > 1

    is_redundant = np.zeros(table.shape, np.bool_)
    is_redundant[:, later] = later_via_earlier & is_joined
    is_redundant[:, earlier] |= earlier_via_later & is_joined
    direct = _all_pairs(terminals, separator, table)
    return union([direct.select(~is_redundant.ravel()), neighbours.select(is_joined)])


def _intervals(region: Region, cycles: list[int]) -> list[Ints]:
    """Return the intervals of all the given cycles, each as a walk."""
    return [walk for cycle in cycles for walk in region.intervals(cycle)]


def _all_pairs(rows: Ints, columns: Ints, table: Ints) -> Links:
    """Return an arc from each vertex of ``rows`` to each of ``columns``, weighted by ``table``."""
    return Links(rows.repeat(len(columns)), np.tile(columns, len(rows)), table.ravel())


def _gadget_between(matrix: CompactMatrix, rows: Ints, columns: Ints) -> Links:
    """Return a gadget from the vertices ``rows`` to ``columns``, with negative inner nodes."""
    arcs = smallest_gadget(matrix)
    inner_count = max(int(arcs.head.max()) + 1 - len(rows) - len(columns), 0)
    return arcs.renamed(joined([rows, columns, -1 - indices(inner_count)]))


def _gadgets_to_walks(region: Region, distances: FaceDistances, walks: list[Ints]) -> list[Links]:
    """Return the gadget from the measured sources to each walk, between the input's vertices."""
    rows = region.original[distances.sources]
    return [
        _gadget_between(matrix, rows, region.original[walk_vertices(region.plane, walk)])
        for matrix, walk in zip(distances.matrices, walks, strict=True)
    ]


def _both_directions(arc_type: str, arcs: Links) -> list[Batch]:
    """Return a gadget and its reverse as two batches, so that they share no inner node.

    With shared nodes, a path could turn round inside the gadget and come out too short.
    """
    return [Batch(arc_type, arcs), Batch(arc_type, arcs.reversed())]


def assemble(batches: list[Batch], n: int, terminals: Ints) -> tuple[Links, Array]:
    """Join the batches into one emulator. Return its arcs, and the type of each.

    The inner nodes get numbers from ``n`` on. Loops are dropped, and so are all but the lightest of
    parallel arcs, and the arcs that are on no path between terminals.
    """
    parts = []
    first_inner = n
    for batch in batches:
        tail, head, weight = batch.arcs
        new_tail = np.where(tail < 0, first_inner - 1 - tail, tail)
        new_head = np.where(head < 0, first_inner - 1 - head, head)
        parts.append(Links(new_tail, new_head, weight))
        inner_count = -int(head.min(initial=0))
        first_inner += inner_count
    arcs = union(parts)
    type_of_batch = np.array([batch.arc_type for batch in batches], object)
    type_of_arc = type_of_batch.repeat([batch.arcs.size for batch in batches])

    kept = arcs.lightest_arcs()
    used_nodes, compact_arcs, compact_terminals = compacted(arcs.select(kept), terminals)
    is_between_terminals = np.ones(len(used_nodes), np.bool_)
    for direction in (compact_arcs, compact_arcs.reversed()):
        adjacency, _ = direction.adjacency(len(used_nodes))
        is_between_terminals &= reached_from(adjacency.graph, compact_terminals)
    kept = kept[is_between_terminals[compact_arcs.tail] & is_between_terminals[compact_arcs.head]]
    return arcs.select(kept), type_of_arc[kept]
