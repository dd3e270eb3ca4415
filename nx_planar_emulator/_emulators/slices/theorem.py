"""Theorem 1: an emulator with O(sqrt(kn) log^3 n) arcs, from slices and their regions.

The arcs of a component serve the distances within it among its terminals and its boundary. They
are made only for components that a parent relies on: its heavy hole, and the holes that it empties.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Ints, indices, ints, marks
from ..._graph.weighted import Links
from ..._planar.faces import trace_faces
from ..._planar.pieces import copy_components
from ..._planar.plane import PlaneGraph
from ..._runtime.agenda import Task
from ..._runtime.workers import Workers
from .arcs import Batch, assemble, cycle_arcs, leaf_arcs, separator_arcs
from .components import ComponentTree, component_tree
from .regions import NONE, Region, cut, disposable_hole, good_separator, uncut_links, whole_slice

#: The default width is this many times sqrt(n / k), which measured smallest.
WIDTH_FACTOR = 12


@dataclass
class Step:
    """A slice or a region in the recursion, with the arcs that it adds."""

    depth: int = 0  # of a region within its slice
    separator: Ints | None = None
    batches: list[Batch] = field(default_factory=list)
    children: list["Step"] = field(default_factory=list)

    def child(self, depth: int) -> "Step":
        self.children.append(Step(depth))
        return self.children[-1]


class Slices(NamedTuple):
    arcs: Links  # inner nodes of gadgets are numbered after the graph's vertices
    width: int
    counts: dict[str, int]  # arcs by type
    steps: list[Step]


class _Graph(NamedTuple):
    """One connected graph, cut into slices."""

    plane: PlaneGraph
    name: Ints
    is_terminal: Bools
    tree: ComponentTree
    terminals_before: Ints  # slice -> how many terminals the earlier slices have

    def has_terminals(self, component: int) -> bool:
        return self.terminals_before[self.tree.end[component]] > self.terminals_before[component]


class _Slice(NamedTuple):
    graph: _Graph
    boundaries: list[int]  # its own cycle and the heavy hole, where it has them
    end: Ints  # of the subtrees of its edge tree


def build_slices(plane: PlaneGraph, terminals: Ints, width: int | None, workers: Workers) -> Slices:
    n = plane.graph.n
    if width is None:
        width = max(round(WIDTH_FACTOR * math.sqrt(n / max(len(terminals), 1))), 1)
    workers.progress.stage("Slices")
    root, copies = Step(), copy_components(plane)
    workers.explore(
        _outermost_slice(root, copies.piece(number).plane, copies.originals(number), own, width)
        for number, _, own in copies.holding(terminals)
    )
    steps, stack = [], [root]
    while stack:
        steps.append(stack.pop())
        stack.extend(steps[-1].children)
    arcs, counts = assemble([batch for step in steps for batch in step.batches], n, terminals)
    return Slices(arcs, width, counts, steps)


def _outermost_slice(
    root: Step, plane: PlaneGraph, name: Ints, terminals: Ints, width: int
) -> Task:
    tree = component_tree(plane, trace_faces(plane), width)
    before = ints(np.sort(tree.of_vertex[terminals]).searchsorted(indices(len(tree.end) + 1)))
    graph = _Graph(plane, name, marks(len(name), terminals), tree, before)
    return _slice_task(root, graph, 0)


def _slice_task(parent: Step, graph: _Graph, own: int) -> Task:
    return Task(partial(_visit_slice, parent.child(0), graph, own), graph.tree.size(own))


def _region_task(step: Step, slice_: _Slice, region: Region, eliminated: list[int]) -> Task:
    return Task(partial(_visit_region, step, slice_, region, eliminated), len(region.node))


def _visit_slice(step: Step, graph: _Graph, own: int) -> Iterator[Task]:
    tree = graph.tree
    # Leaving out the heavy hole saves time. A hole without terminals has no recursion to save on.
    heavy = max(filter(graph.has_terminals, tree.holes(own)), key=tree.size, default=NONE)
    region, end = whole_slice(graph.plane, graph.name, graph.is_terminal, tree, own, heavy)
    boundaries = [cycle for cycle in (own, heavy) if cycle > 0]  # slice 0 has no boundary
    for number, cycle in enumerate(boundaries):
        step.batches += cycle_arcs("1", region, cycle, boundaries[number + 1 :])
    if heavy != NONE:
        yield _slice_task(step, graph, heavy)
    yield _region_task(step.child(0), _Slice(graph, boundaries, end), region, [])


def _visit_region(
    step: Step, slice_: _Slice, region: Region, eliminated: list[int]
) -> Iterator[Task]:
    """``eliminated`` holds the disposable hole whose elimination is under way, if there is one."""
    graph, boundaries, end = slice_
    if len(region.terminals) == 0:
        return
    links = uncut_links(region)
    across = links[np.isin(region.cycle[links], eliminated) & (region.place[links] != NONE)]
    if eliminated and len(across) == 0:  # one edge of the hole is left, between two separators
        done = region.cycle == eliminated[0]
        region.cycle[done] = region.place[done] = NONE
        eliminated = []
    cycles = boundaries + eliminated

    def empty(hole: int, kind: str) -> tuple[Region, Task]:
        emptied = region.without_inside(hole)
        step.batches += cycle_arcs(kind, emptied, hole, cycles)
        return emptied, _slice_task(step, graph, hole)

    homes = region.cycle[region.plane.start[region.terminals]]
    if len(homes) == 1:
        step.batches += leaf_arcs(region, cycles)
        return
    if (homes == homes[0]).all() and homes[0] not in (NONE, *cycles):
        yield empty(int(homes[0]), "2B")[1]
        return
    if eliminated:
        corner = int(across[region.place[across].argsort()[len(across) // 2]])
    elif (good := good_separator(region, end, boundaries)) is not None:
        corner = good
    elif (hole := disposable_hole(region, end, boundaries)) is not None:
        emptied, inside = empty(hole, "2A_iii_A")
        yield inside
        yield _region_task(step.child(step.depth + 1), slice_, emptied, [hole])
        return
    else:
        step.batches += leaf_arcs(region, cycles)
        return

    separator, sides = cut(region, corner, end)
    step.separator = region.name[separator]
    step.batches += separator_arcs(region, separator, sides, boundaries, eliminated)
    for side, _, _ in sides:
        yield _region_task(step.child(step.depth + 1), slice_, side, eliminated)
