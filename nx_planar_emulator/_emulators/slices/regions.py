"""Appendix A.2 and Lemma 5 of the paper: the regions into which a slice is cut.

Search the radial graph of a slice (see ``components.py``) from its outside, with each hole as a
single face. That search tree runs through some of the corners. At each of the other corners, join
the two edges that meet there. This gives a tree whose nodes are the slice's *edges*. It is a
spanning tree of the medial graph, and is called the *medial tree* here.

A *region* is a connected part of the medial tree, so it is a connected subgraph. To cut it in two,
remove one corner from the medial tree. That corner closes a cycle in the radial tree, which is a
curve through vertices and faces that crosses no edge. The vertices on the curve are the
*separator*. The radial tree is only ``width`` levels deep, so there are at most ``2 * width + 2``
of them. The curve passes through a hole only if the removed corner is one of that hole's.

The paper triangulates the slice to get such curves. The medial tree needs no triangulation.

One hole of a slice is *heavy* (see ``theorem.py``) and the others are *light*. Shortest paths can
run through a light hole, so a region includes all that is inside its light holes. The heavy hole
stays empty. A *cycle* here is the slice's boundary or that of one of its holes, and has the number
of the component that it encloses. An *interval* is a maximal path of a cycle's edges in a region.

Lemma 5 says that a region has a good separator or a disposable hole.
A cut removes one corner from the region's medial tree (see ``regions.py``). Its separator is *good*
if it leaves at least a sixth of the terminals on each side, and passes through no light hole.

Weigh each edge by the terminals that count as being there, and take the centroid of the medial
tree. An edge has at most four corners, so beside an ordinary centroid there is a balanced cut. If
no cut is good, the centroid is therefore on a light hole. That hole is *disposable*: once it is
emptied, cutting at its corners leaves parts with at most half of the terminals each.

Each function here is a few passes over the region's darts, and a sort of its terminals.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Ints, distinct, indices, ints, joined, mask_of
from ..._planar.plane import PlaneGraph, rotated, subgraph, trace_faces
from .components import ComponentTree, preorder_ranges, radial_search

#: No edge, no cycle, no hole or no position.
NONE = -1


class SlicedGraph(NamedTuple):
    """One connected component of the input, with its component tree."""

    plane: PlaneGraph
    original: Ints  # vertex -> its number in the whole input
    is_terminal: Bools  # vertex -> whether it is a terminal
    tree: ComponentTree
    terminals_before: Ints  # slice -> how many terminals the slices with lower numbers have

    def has_terminals(self, component: int) -> bool:
        """Tell whether a terminal lies strictly inside the boundary of a component."""
        return self.terminals_before[self.tree.end[component]] > self.terminals_before[component]


class Region(NamedTuple):
    """A region with its light holes filled in, as a plane graph with numbers of its own.

    The slice's edges are numbered in the preorder of the medial tree, and keep those numbers in all
    its regions. A terminal *retires* once it lies on a separator or on a cycle that has gadgets,
    because the arcs of that separator or cycle then serve it.
    """

    plane: PlaneGraph
    original: Ints  # vertex -> its number in the whole input
    terminals: Ints  # the vertices that are terminals and have not retired
    # The medial tree. All darts inside a hole take the number of one edge of that hole's cycle, so
    # that a cut leaves them together.
    edge: Ints  # dart -> the number of its edge
    child_edge: Ints  # dart -> the lower of the two edges that its corner joins, or NONE
    subtree_end: Ints  # the subtree of edge ``e`` is ``e:subtree_end[e]``; one array for the slice
    # The cycles. Of the two darts of a cycle's edge, only the one whose face is outside the slice
    # has a position.
    cycle: Ints  # dart -> the cycle that its edge is on, or the hole that it is in, or NONE
    position: Ints  # dart -> a number that grows along its cycle, or NONE

    def part(self, is_kept: Bools, retired: Ints) -> "Region":
        """Return the region of the kept darts, in which the vertices ``retired`` have retired."""
        darts = ints(np.flatnonzero(is_kept))
        plane, old_vertex = subgraph(self.plane, darts)
        is_terminal = mask_of(len(self.original), self.terminals)
        is_terminal[retired] = False
        return Region(
            plane,
            original=self.original[old_vertex],
            terminals=ints(np.flatnonzero(is_terminal[old_vertex])),
            edge=self.edge[darts],
            child_edge=self.child_edge[darts],
            subtree_end=self.subtree_end,
            cycle=self.cycle[darts],
            position=self.position[darts],
        )

    def tree_corners(self) -> Ints:
        """Return the darts whose corners are in the medial tree: those where a cut can be made."""
        return ints(np.flatnonzero(self.child_edge != NONE))

    def terminal_darts(self) -> Ints:
        """Return the first dart of each terminal. A terminal counts as being where that dart is."""
        return self.plane.start[self.terminals]

    def darts_along(self, cycle: int) -> Ints:
        """Return one dart for each edge of a cycle that this region has, in the cycle's order."""
        darts = np.flatnonzero((self.cycle == cycle) & (self.position != NONE))
        return ints(darts[self.position[darts].argsort()])

    def intervals(self, cycle: int) -> list[Ints]:
        """Return the intervals of a cycle, each as a walk. A complete cycle is one interval."""
        darts = self.darts_along(cycle)
        if len(darts) == 0:
            return []
        tail = self.plane.head[self.plane.twin[darts]]
        previous_head = np.roll(self.plane.head[darts], 1)
        starts = np.flatnonzero(tail != previous_head)
        if len(starts) == 0:
            return [darts]
        # An interval may wrap round the end of the list, so the list is turned to begin with one.
        return np.split(np.roll(darts, -starts[0]), starts[1:] - starts[0])

    def without_inside(self, hole: int) -> "Region":
        """Empty a light hole, so that it becomes a face. The terminals in it and on it retire."""
        cycle_darts = self.darts_along(hole)
        is_kept = self.cycle != hole
        is_kept[cycle_darts] = True
        is_kept[self.plane.twin[cycle_darts]] = True
        return self.part(is_kept, retired=self.plane.head[cycle_darts])

    def forget_cycle(self, cycle: int) -> None:
        """From now on, treat the edges of a cycle as ordinary edges of this region."""
        is_on_cycle = self.cycle == cycle
        self.cycle[is_on_cycle] = NONE
        self.position[is_on_cycle] = NONE


def whole_slice(graph: SlicedGraph, component: int, heavy_hole: int) -> Region:
    """Return the slice of a component as one region. ``heavy_hole`` may be `NONE`.

    The terminals on the slice's boundary and on the heavy hole's have retired.
    """
    tree = graph.tree
    darts = _darts_outside_heavy_hole(graph, component, heavy_hole)
    filled, vertices = subgraph(graph.plane, darts)

    # Each dart's face is in the slice itself, outside the component, or in one of the holes. In
    # preorder, the hole that holds a deeper slice is the last one that does not come after it.
    face_slice = tree.of_dart[darts]
    is_in_slice = face_slice == component
    is_outside = (face_slice < component) | (face_slice >= tree.end[component])
    holes = ints([NONE, *tree.holes(component)])
    face_hole = holes[holes.searchsorted(face_slice, "right") - 1]
    face_cycle = np.where(is_outside, component, face_hole)

    # The medial tree is that of the bare slice, in which the outside and each hole are one face.
    bare_darts = ints(np.flatnonzero(is_in_slice | is_in_slice[filled.twin]))
    bare, _ = subgraph(filled, bare_darts)
    bare_faces = trace_faces(bare)
    root = int(is_outside[bare_darts].argmax())  # slice 0 has no outside, and gets dart 0
    radial_tree = radial_search(bare, bare_faces, root)
    bare_edge, bare_child_edge, subtree_end = _medial_tree(bare, radial_tree.uses_corner)
    edge = np.full(len(darts), NONE, np.int32)
    edge[bare_darts] = bare_edge
    child_edge = np.full(len(darts), NONE, np.int32)
    child_edge[bare_darts] = bare_child_edge

    # A cycle is a face of the bare slice, so the list of all faces has its darts in order.
    position = np.full(len(darts), NONE, np.int32)
    position[bare_darts[bare_faces.darts]] = indices(len(bare_darts))
    position[face_cycle == NONE] = NONE

    # The darts inside a hole take the number of any one edge of its cycle.
    is_on_hole = (position != NONE) & ~is_outside
    edge_of_hole = np.zeros(len(holes), np.int32)
    edge_of_hole[holes.searchsorted(face_cycle[is_on_hole])] = edge[is_on_hole]
    is_inside_hole = edge == NONE
    edge[is_inside_hole] = edge_of_hole[holes.searchsorted(face_cycle[is_inside_hole])]

    # A cycle's edge has NONE on the slice's side, which is less than the number of any cycle.
    cycle = ints(np.maximum(face_cycle, face_cycle[filled.twin]))

    is_terminal = graph.is_terminal[vertices]
    is_terminal[filled.head[cycle == component]] = False
    if heavy_hole != NONE:
        is_terminal[filled.head[cycle == heavy_hole]] = False
    return Region(
        filled,
        original=graph.original[vertices],
        terminals=ints(np.flatnonzero(is_terminal)),
        edge=edge,
        child_edge=child_edge,
        subtree_end=subtree_end,
        cycle=cycle,
        position=position,
    )


def _darts_outside_heavy_hole(graph: SlicedGraph, component: int, heavy_hole: int) -> Ints:
    """Return, sorted, both darts of each edge of a component that is not inside the heavy hole.

    The heavy hole's darts are not even read, since the time bound rests on skipping them.
    """
    tree = graph.tree
    first, end = tree.dart_range(component)
    if heavy_hole == NONE:
        face_darts = tree.darts[first:end]
    else:
        heavy_first, heavy_end = tree.dart_range(heavy_hole)
        face_darts = joined([tree.darts[first:heavy_first], tree.darts[heavy_end:end]])
    return distinct(joined([face_darts, graph.plane.twin[face_darts]]))


def _medial_tree(bare: PlaneGraph, uses_corner: Bools) -> tuple[Ints, Ints, Ints]:
    """Return the ``edge``, ``child_edge`` and ``subtree_end`` of `Region` for a bare slice.

    ``uses_corner`` marks the corners of the radial tree. The other corners form the medial tree.
    """
    darts = indices(len(bare.head))
    # Until the preorder is known, the edges are numbered in the order of their lower darts.
    is_lower_dart = darts < bare.twin
    edge = ints(is_lower_dart.cumsum() - 1)[np.minimum(darts, bare.twin)]

    corners = darts[~uses_corner]
    edge_after = edge[corners]
    edge_before = edge[rotated(bare, -1)[corners]]
    preorder, subtree_end = preorder_ranges(edge_after, edge_before, root=0)
    child_edge = np.full_like(darts, NONE)
    child_edge[corners] = np.maximum(preorder[edge_after], preorder[edge_before])
    return preorder[edge], child_edge, subtree_end


class Side(NamedTuple):
    """One of the two regions that a cut leaves. The separator lies on a single face of it."""

    region: Region
    corner: int  # a dart of that face which leaves a vertex of the separator
    separator: Ints  # the separator's vertices in this region's numbers, in rising order


class Cut(NamedTuple):
    """The result of cutting a region in two."""

    separator: Ints  # the vertices that both sides have, in the numbers of the region that was cut
    sides: list[Side]  # the subtree below the removed corner, and then the rest


def good_corner(region: Region, boundaries: list[int]) -> int | None:
    """Return the corner of the most balanced good separator, or None if no separator is good.

    A good separator may cross the cycles ``boundaries``, which have nothing inside this region.
    """
    corners = region.tree_corners()
    is_on_cycle = region.position[corners] != NONE
    is_in_light_hole = is_on_cycle & ~np.isin(region.cycle[corners], boundaries)
    corners = corners[~is_in_light_hole]

    terminal_count = len(region.terminals)
    below = _count_terminals_below(region, region.child_edge[corners])
    smaller_side = np.minimum(below, terminal_count - below)
    if 6 * int(smaller_side.max(initial=0)) < terminal_count:
        return None
    return int(corners[smaller_side.argmax()])


def disposable_hole(region: Region, boundaries: list[int]) -> int | None:
    """Return the light hole at the centroid of the terminals, for a region without a good corner.

    Return None if the centroid is on no light hole. That happens only if the region's last two
    terminals count as being on the same edge, so that no cut can separate them.
    """
    below = _count_terminals_below(region, region.edge)
    has_majority_below = 2 * below > len(region.terminals)
    # Those edges form a path down from the root, and the centroid is its last in preorder.
    centroid = region.edge[has_majority_below].max()
    centroid_dart = (region.edge == centroid).argmax()
    cycle = int(region.cycle[centroid_dart])
    if cycle == NONE or cycle in boundaries:
        return None
    return cycle


def middle_corner_of_hole(region: Region, hole: int) -> int | None:
    """Return the corner that halves the region's part of a hole, or None if it has no corner left.

    Cutting there again and again is the paper's hole elimination, which ends after O(log n) cuts.
    """
    corners = region.tree_corners()
    corners = corners[(region.cycle[corners] == hole) & (region.position[corners] != NONE)]
    if len(corners) == 0:
        return None
    along_hole = region.position[corners].argsort()
    return int(corners[along_hole[len(corners) // 2]])


def _count_terminals_below(region: Region, edges: Ints) -> Ints:
    """Count the terminals in the medial tree's subtree of each of ``edges``."""
    terminal_edges = np.sort(region.edge[region.terminal_darts()])
    before_end = terminal_edges.searchsorted(region.subtree_end[edges])
    before_start = terminal_edges.searchsorted(edges)
    return ints(before_end - before_start)


def cut_region(region: Region, corner: int) -> Cut:
    """Remove ``corner`` from the medial tree of ``region``, in place, and return the two sides.

    The terminals on the separator have retired in both sides.
    """
    plane = region.plane
    child = region.child_edge[corner]
    region.child_edge[corner] = NONE
    dart_is_below = (region.edge >= child) & (region.edge < region.subtree_end[child])
    dart_is_above = ~dart_is_below
    vertex_is_below = mask_of(plane.graph.n, plane.head[dart_is_below])
    vertex_is_above = mask_of(plane.graph.n, plane.head[dart_is_above])
    separator = ints(np.flatnonzero(vertex_is_below & vertex_is_above))

    vertex = plane.head[plane.twin[corner]]
    rotation = np.arange(plane.start[vertex], plane.start[vertex + 1])
    rotation_from_corner = np.roll(rotation, plane.start[vertex] - corner)

    def side(has_dart: Bools, has_vertex: Bools) -> Side:
        # Without the other side's darts, the corner widens up to the next dart that is kept.
        next_kept = rotation_from_corner[has_dart[rotation_from_corner].argmax()]
        # A part keeps the order of darts and vertices, so counting gives their new numbers.
        new_corner = int(np.count_nonzero(has_dart[:next_kept]))
        new_vertex = ints(has_vertex.cumsum() - 1)
        return Side(region.part(has_dart, retired=separator), new_corner, new_vertex[separator])

    below = side(dart_is_below, vertex_is_below)
    above = side(dart_is_above, vertex_is_above)
    return Cut(separator, [below, above])
