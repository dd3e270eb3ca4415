"""Theorem 1 of the paper: an emulator with O(sqrt(kn) log^3 n) arcs for k terminals.

The graph is cut into nested components, each a slice with holes (``components.py``). Each slice is
cut recursively into regions (``regions.py``), and every slice and region adds arcs (``arcs.py``).
The invariant is:

    the arcs of a component preserve the distances within it among its terminals and its boundary.

The outermost component is the whole graph, so its arcs are the emulator.

A slice
-------
Of the holes that have terminals, the largest is *heavy*. It is left empty, and gets arcs as a
component of its own. Its cycle and the slice's outer cycle are the slice's *boundaries*, which
gadgets join to each other. The other holes are *light*, and stay filled in. A light hole with
terminals has at most half of the component's darts, so each vertex is copied for only O(log n)
slices.

A region
--------
A region has to join its terminals to each other, and to its intervals of the boundaries.

- A last terminal gets an edge to each vertex of those intervals.
- If all terminals are in one light hole, that hole is *emptied*: gadgets join its cycle to itself
  and to the intervals, and its inside gets arcs as a component.
- Otherwise the region is cut at a good separator (``regions.py``). A shortest path that touches
  the separator is covered by edges from the terminals to the separator, and by gadgets from there
  to the intervals. Any other path stays within one side, and is covered by the recursion.
- If no separator is good, a disposable hole is emptied and then *eliminated*: the next cuts halve
  its cycle until a region has a single edge of it. Meanwhile that cycle counts as a boundary.

A light hole that is never emptied needs no arcs of its own, and is not visited.

Cost
----
A terminal is in O(log^2 n) regions, whose separators have O(width) vertices. All boundaries
together have O(n / width) edges, and a gadget takes O(log n) arcs for each. So there are
O((k width + n / width) log^3 n) arcs, which is least for a width near sqrt(n / k). The paper bounds
the time by O(n log^4 n).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Ints, indices, ints, mask_of
from ..._graph.weighted import Links
from ..._planar.pieces import copy_components
from ..._planar.plane import PlaneGraph, trace_faces
from ..._runtime.workers import Task, Workers
from .arcs import Batch, assemble, cycle_arcs, leaf_arcs, separator_arcs
from .components import component_tree
from .regions import (
    NONE,
    Region,
    SlicedGraph,
    cut_region,
    disposable_hole,
    good_corner,
    middle_corner_of_hole,
    whole_slice,
)

#: The default width is this many times sqrt(n / k). This factor gave the fewest arcs when measured.
WIDTH_FACTOR = 12


@dataclass
class Visit:
    """The record of one slice or region in the recursion.

    Threads finish their tasks in any order. Each task writes only to its own record, and the tree
    of records is read at the end, so the emulator does not depend on that order.
    """

    depth: int = 0  # of a region within its slice
    separator: Ints | None = None  # the input's vertices at which the region was cut, if it was
    batches: list[Batch] = field(default_factory=list)  # the arcs that it added
    children: list["Visit"] = field(default_factory=list)

    def add_child(self, depth: int) -> "Visit":
        child = Visit(depth)
        self.children.append(child)
        return child


class Slices(NamedTuple):
    """The emulator, and how it came about."""

    arcs: Links  # the inner nodes of gadgets are numbered after the graph's vertices
    width: int  # the number of levels in a slice
    types: Array  # arc -> its type, as a string
    of_vertex: Ints  # vertex -> the outermost slice that it is in
    visits: list[Visit]  # all slices and regions, each before its children


class _Slice(NamedTuple):
    """What all regions of one slice share."""

    graph: SlicedGraph
    boundaries: list[int]  # its outer cycle and its heavy hole, as far as it has them


def build_slices(plane: PlaneGraph, terminals: Ints, width: int | None, workers: Workers) -> Slices:
    """Build the emulator of a plane graph, which need not be connected."""
    n = plane.graph.n
    if width is None:
        width = max(round(WIDTH_FACTOR * math.sqrt(n / max(len(terminals), 1))), 1)
    workers.progress.stage("Slices")
    root = Visit()
    slice_of_vertex = np.zeros(n, np.int32)
    workers.explore(_outermost_slice_tasks(root, plane, terminals, width, slice_of_vertex))

    visits = []
    stack = [root]
    while stack:
        visit = stack.pop()
        visits.append(visit)
        stack.extend(visit.children)
    batches = [batch for visit in visits for batch in visit.batches]
    arcs, types = assemble(batches, n, terminals)
    return Slices(arcs, width, types, slice_of_vertex, visits)


def _outermost_slice_tasks(
    root: Visit, plane: PlaneGraph, terminals: Ints, width: int, slice_of_vertex: Ints
) -> Iterator[Task]:
    """Yield a task for each connected component of the input that has two or more terminals.

    Fill ``slice_of_vertex``, which is 0 on entry. All connected components share the outer face,
    and so the slice 0. The other slices are numbered on from one component to the next.
    """
    copies = copy_components(plane)
    last_slice = 0
    for number, _, piece_terminals in copies.holding(terminals):
        piece = copies.piece(number).plane
        tree = component_tree(piece, trace_faces(piece), width)
        inner = np.flatnonzero(tree.of_vertex)
        slice_of_vertex[copies.originals(number)[inner]] = last_slice + tree.of_vertex[inner]
        last_slice += len(tree.end) - 1
        terminal_slices = np.sort(tree.of_vertex[piece_terminals])
        graph = SlicedGraph(
            piece,
            original=copies.originals(number),
            is_terminal=mask_of(piece.graph.n, piece_terminals),
            tree=tree,
            terminals_before=ints(terminal_slices.searchsorted(indices(len(tree.end) + 1))),
        )
        yield _slice_task(root, graph, component=0)


def _slice_task(parent: Visit, graph: SlicedGraph, component: int) -> Task:
    """Return the task that adds the arcs of a component."""
    visit = parent.add_child(depth=0)
    return Task(partial(_visit_slice, visit, graph, component), graph.tree.size(component))


def _region_task(visit: Visit, slice_: _Slice, region: Region, eliminating: int) -> Task:
    """Return the task that adds the arcs of a region, and records them in ``visit``."""
    return Task(partial(_visit_region, visit, slice_, region, eliminating), len(region.plane.head))


def _visit_slice(visit: Visit, graph: SlicedGraph, component: int) -> Iterator[Task]:
    """Join the boundaries of a slice, and yield the tasks for its heavy hole and its regions."""
    # Leaving out the heavy hole saves time. A hole without terminals has no recursion to save on.
    holes_with_terminals = filter(graph.has_terminals, graph.tree.holes(component))
    heavy_hole = max(holes_with_terminals, key=graph.tree.size, default=NONE)
    region = whole_slice(graph, component, heavy_hole)

    boundaries = []
    if component != 0:  # the outermost slice includes the outer face, and has no outer cycle
        boundaries.append(component)
    if heavy_hole != NONE:
        boundaries.append(heavy_hole)
    for index, cycle in enumerate(boundaries):
        visit.batches += cycle_arcs("1", region, cycle, other_cycles=boundaries[index + 1 :])

    if heavy_hole != NONE:
        yield _slice_task(visit, graph, heavy_hole)
    yield _region_task(visit.add_child(depth=0), _Slice(graph, boundaries), region, NONE)


def _visit_region(visit: Visit, slice_: _Slice, region: Region, eliminating: int) -> Iterator[Task]:
    """Add the arcs of a region, and yield the tasks for its parts.

    ``eliminating`` is the disposable hole whose elimination is under way, or `NONE`.
    """
    graph, boundaries = slice_
    if len(region.terminals) == 0:
        return

    corner = None
    if eliminating != NONE:
        corner = middle_corner_of_hole(region, eliminating)
        if corner is None:
            # One edge of the hole is left. Its ends are on separators, whose arcs serve them.
            region.forget_cycle(eliminating)
            eliminating = NONE
    emptied_holes = [] if eliminating == NONE else [eliminating]
    cycles = boundaries + emptied_holes

    if len(region.terminals) == 1:
        visit.batches += leaf_arcs(region, cycles)
        return

    hole = _light_hole_with_all_terminals(region, cycles)
    if hole is not None:
        visit.batches += cycle_arcs("2B", region.without_inside(hole), hole, cycles)
        yield _slice_task(visit, graph, hole)
        return

    if corner is None:
        corner = good_corner(region, boundaries)
    if corner is not None:
        cut = cut_region(region, corner)
        visit.separator = region.original[cut.separator]
        visit.batches += separator_arcs(region, cut, boundaries, emptied_holes)
        for side in cut.sides:
            yield _region_task(visit.add_child(visit.depth + 1), slice_, side.region, eliminating)
        return

    hole = disposable_hole(region, boundaries)
    if hole is not None:
        emptied = region.without_inside(hole)
        visit.batches += cycle_arcs("2A(iii)A", emptied, hole, cycles)
        yield _slice_task(visit, graph, hole)
        yield _region_task(visit.add_child(visit.depth + 1), slice_, emptied, eliminating=hole)
        return

    # The last two terminals are the ends of one edge, so no cut separates them.
    visit.batches += leaf_arcs(region, cycles)


def _light_hole_with_all_terminals(region: Region, empty_cycles: list[int]) -> int | None:
    """Return the filled hole that has all of the region's terminals in it or on it, if one has."""
    cycle_of_terminal = region.cycle[region.terminal_darts()]
    cycle = int(cycle_of_terminal[0])
    if cycle == NONE or cycle in empty_cycles or (cycle_of_terminal != cycle).any():
        return None
    return cycle
