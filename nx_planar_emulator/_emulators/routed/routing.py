"""Routing demands through a recursion on planar separators.

A *demand* is an edge ``(a, b, d)``. It says that the emulator needs a path of length ``d`` between
``a`` and ``b``, which is their true distance. A demand can always be served by an edge of its own.

The recursion cuts a piece of the graph along a separator. A demand that has a shortest path
through the separator is replaced by edges on the separator, and by a demand from each of its ends
to the separator (``hubs.py``). Many of those new demands coincide, and so there are fewer than
before. Each demand that is left lies within one component of the rest, with the separator vertices
that it ends at, and the recursion goes on there.

It stops where the demands are few for their ends. A piece keeps its demands as edges if routing
them gave no fewer. Each piece costs a table from its separator to its ends, and a pass over its
demands.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..._engines.planar_labels.cuts import Separator, choose_separator, most_table_entries
from ..._engines.planar_labels.tables import Portals, find_portals, separator_tables
from ..._graph.arrays import Ints, distinct, group_by, indices, ints, joined, mask_of
from ..._graph.breadth_first import components
from ..._graph.weighted import Links, compacted, union
from ..._planar.pieces import Copies, Piece, copy_components, copy_pieces, darts_into
from ..._planar.plane import PlaneGraph
from ..._planar.tour import Tour, euler_tour
from ..._runtime.workers import Task, Workers
from .hubs import route_across

#: Demands are *sparse*, and become edges as they are, if there are at most this many for each end,
SPARSE_DEMANDS_PER_END = 1.3
#: plus this many.
SPARE_DEMANDS = 6
#: If the first so many demands are dense, then the others are not looked at.
DENSITY_SAMPLE = 2**12
#: Hubs become ends, so no measure is sure to fall. This stops a recursion that makes no progress.
MAX_DEPTH = 48


@dataclass
class _Subproblem:
    """A piece's demands, and what may replace them. The vertices are those of the whole graph."""

    demands: Links
    depth: int = 0
    # With the children, these edges serve the demands. There is no entry until they are routed.
    edges: list[Links] = field(default_factory=list)
    children: list["_Subproblem"] = field(default_factory=list)

    def best_edges(self) -> Links:
        """Return the routed edges of this piece and all below it, or the demands if no more."""
        if not self.edges:
            return self.demands
        routed = union([*self.edges, *(child.best_edges() for child in self.children)])
        return routed if routed.size < self.demands.size else self.demands


def route_demands(plane: PlaneGraph, demands: Links, workers: Workers) -> Links:
    """Return edges that serve all demands. There are no more of them than there are demands."""
    workers.progress.stage("Routing")
    root = _Subproblem(demands)
    copies = copy_components(plane)
    component = ints(copies.first_slot.searchsorted(copies.slot, "right") - 1)
    original_vertex = indices(plane.graph.n)
    groups = _dense_groups(root, demands, component, original_vertex)
    workers.explore(
        [_child_task(root, copies, number, group, original_vertex) for number, group in groups]
    )
    return root.best_edges().lightest_edges()


def _dense_groups(
    problem: _Subproblem, demands: Links, component: Ints, original_vertex: Ints
) -> Iterator[tuple[int, Links]]:
    """Group demands by the component of their tail, and yield each dense group with its component.

    After the last of them, the sparse groups are added to the edges of ``problem``.
    """
    demand_component = component[demands.tail]
    component_count = int(demand_component.max(initial=0)) + 1
    start, order = group_by(demand_component, component_count)
    is_sparse = np.ones(component_count, np.bool_)
    for number in np.flatnonzero(np.diff(start) > SPARE_DEMANDS).tolist():
        group = demands.select(order[start[number] : start[number + 1]])
        if _is_dense(group) and problem.depth < MAX_DEPTH:
            is_sparse[number] = False
            yield number, group
    problem.edges.append(demands.select(is_sparse[demand_component]).renamed(original_vertex))


def _is_dense(demands: Links) -> bool:
    for some in (demands.select(slice(DENSITY_SAMPLE)), demands):
        end_count = len(distinct(joined([some.tail, some.head])))
        if some.size > SPARSE_DEMANDS_PER_END * end_count + SPARE_DEMANDS:
            return True
    return False


def _child_task(
    parent: _Subproblem, copies: Copies, number: int, demands: Links, original_vertex: Ints
) -> Task:
    """Add a child to ``parent`` for the piece ``number`` of ``copies``, and return its task.

    ``demands`` and ``original_vertex`` use the vertex numbers of the parent's piece.
    """
    first_slot = copies.first_slot[number]
    child_demands = Links(
        copies.slot[demands.tail] - first_slot,
        copies.slot[demands.head] - first_slot,
        demands.weight,
    )
    child_original_vertex = original_vertex[copies.originals(number)]
    child = _Subproblem(child_demands.renamed(child_original_vertex), parent.depth + 1)
    parent.children.append(child)
    piece = copies.piece(number)
    route = partial(_route_piece, child, piece, child_demands, child_original_vertex)
    return Task(route, len(piece.head) + child_demands.size)


def _route_piece(
    problem: _Subproblem, piece: Piece, demands: Links, original_vertex: Ints
) -> Iterator[Task]:
    """Route the demands that cross a separator of the piece, and yield tasks for the others."""
    ends, demands_by_column, _ = compacted(demands, indices(0))
    tour = euler_tour(piece)
    separator = choose_separator(piece, tour, ends)
    hub_table = _hub_table(piece, tour, separator, ends)
    if hub_table is None:
        return  # the demands stay as they are
    rows, table, portals = hub_table
    row_vertex = separator.vertices[rows]
    row_path = ints((~separator.continues).cumsum())[rows]
    is_crossing, approaches, edges = route_across(table, portals, row_path, demands_by_column)
    problem.edges.append(edges.renamed(original_vertex[row_vertex]))

    column, row, distance = approaches
    approaches = Links(ends[column], row_vertex[row], distance)
    remaining = union([demands.select(~is_crossing), approaches])
    _, component = components(piece.graph, without=separator.vertices)
    darts_to_separator = darts_into(piece.plane, separator.vertices)
    dart_tail = piece.head[piece.twin[darts_to_separator]]
    dart_head = piece.head[darts_to_separator]
    for number, group in _dense_groups(problem, remaining, component, original_vertex):
        # The child is the component, with the separator vertices at which its demands end.
        is_inside = (component == number) | mask_of(len(component), group.head)
        if is_inside.all():  # the child would be the same piece again
            problem.edges.append(group.renamed(original_vertex))
            continue
        # The best root is a dart to a deleted vertex, because its corner is on the outer face.
        is_usable = is_inside[dart_tail]
        is_outer = is_usable & ~is_inside[dart_head]
        root = darts_to_separator[is_outer if is_outer.any() else is_usable][:1]
        copies = copy_pieces(piece.plane, root, ~is_inside)
        yield _child_task(problem, copies, 0, group, original_vertex)


def _hub_table(
    piece: Piece, tour: Tour, separator: Separator, ends: Ints
) -> tuple[Ints, Ints, Portals] | None:
    """Measure from the separator vertices that may be hubs, or return None if they are too many.

    Return their indices in the separator, and their table and portals for `route_across`.
    The table has an entry for each pair of these vertices. On a short separator all its vertices
    may be hubs. On a long one only the portals of the ends may. Those suffice, because a demand
    that crosses the separator can do so at a portal.
    """
    most_entries = most_table_entries(piece)
    if len(separator.vertices) ** 2 <= most_entries:
        slabs = separator_tables(piece, tour, separator, joined([ends, separator.vertices]))
        table = np.hstack([slab for _, slab in slabs])
        rows = indices(len(separator.vertices))
        return rows, table, find_portals(table, separator.continues)

    slabs = separator_tables(piece, tour, separator, ends)
    by_slab = [find_portals(slab, separator.continues) for _, slab in slabs]
    rows, portal_row = np.unique(joined([found.row for found in by_slab]), return_inverse=True)
    if len(rows) ** 2 > most_entries:
        return None
    counts = joined([np.diff(found.start) for found in by_slab])
    start = ints(np.append(0, counts.cumsum()))
    portals = Portals(start, ints(portal_row), joined([found.distance for found in by_slab]))
    slabs = separator_tables(piece, tour, separator, joined([ends, separator.vertices[rows]]))
    return rows, np.hstack([slab[rows] for _, slab in slabs]), portals
