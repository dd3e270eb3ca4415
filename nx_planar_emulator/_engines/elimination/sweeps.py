"""The sweep: distances from `WIDTH` sources at once, each in a lane of its own.

It climbs the ancestors of its sources, and then descends those of its targets. It needs the
distances of one root path at a time, so it keeps them by level, one vector for each. Each use of a
sweep has its own loop round `arrive`, with what it does at a vertex.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Floats, Index, Ints, indices
from ..._runtime.kernels import kernel
from ..._runtime.lanes import Lanes, Operand, load, lowered, repeated, store, where
from ..._runtime.vectors import WIDTH, aligned
from .hierarchy import Hierarchy, Side
from .tree import Tree, closure


class Descent(NamedTuple):
    """The way down to some targets."""

    ranks: Ints  # the targets and their ancestors, from the top
    is_target: Bools


class Sweep(NamedTuple):
    level: Ints  # rank -> its level
    sources: Floats  # lane -> a rank, or inf
    climbed: Ints  # the sources and their ancestors, from the top
    passed: Floats  # a vector for each of these: the lengths of the upward paths to it
    by_level: Floats


def descent_to(tree: Tree, targets: Ints) -> Descent:
    ranks, ordered = closure(tree.ancestry, targets), np.sort(targets)
    return Descent(ranks, ordered.take(ordered.searchsorted(ranks), mode="clip") == ranks)


def vectors(count: int, value: float) -> Floats:
    array = aligned(count * WIDTH)
    array[:] = value
    return array


def begin_sweep(tree: Tree, sources: Ints) -> Sweep:
    """Put up to `WIDTH` ranks in their lanes. Neighbouring ranks share most of their ancestors."""
    climbed, by_lane = closure(tree.ancestry, sources), vectors(1, np.inf)
    passed, by_lane[: len(sources)] = vectors(len(climbed), np.inf), sources
    passed[(-climbed).searchsorted(-sources) * WIDTH + indices(len(sources))] = 0
    return Sweep(tree.ancestry.level, by_lane, climbed, passed, vectors(tree.height, np.inf))


def climbed_sweep(hierarchy: Hierarchy, sources: Ints) -> Sweep:
    sweep = begin_sweep(hierarchy.tree, sources)
    _climb(hierarchy.up, sweep)
    return sweep


@kernel
def _climb(up: Side, sweep: Sweep) -> None:
    level, _, climbed, passed, by_level = sweep
    # A level gathers offers from below until its vertex comes, and is then emptied.
    for place in range(len(climbed) - 1, -1, -1):
        vertex = climbed[place]
        lanes = lowered(load(passed, place * WIDTH), 0.0, load(by_level, level[vertex] * WIDTH))
        store(passed, place * WIDTH, lanes)
        store(by_level, level[vertex] * WIDTH, np.inf)
        for arc in arcs_of(up, vertex):
            at = up.level[arc] * WIDTH
            store(by_level, at, lowered(load(by_level, at), up.length[arc], lanes))


@kernel
def arcs_of(side: Side, vertex: int) -> range:
    return range(np.uint64(side.first[Index(vertex)]), np.uint64(side.first[Index(vertex + 1)]))


@kernel
def arcs_backward(side: Side, vertex: int) -> range:
    """A descent passes the ranks backward. With the arcs backward too, it reads one stream."""
    return range(side.first[Index(vertex + 1)] - 1, side.first[Index(vertex)] - 1, -1)


@kernel
def masked(mask: int, lanes: Operand) -> Lanes:
    """Return 0 in the lanes outside the mask. Neighbouring sources often leave none."""
    return where(-1, lanes, 0.0) if mask == 2**WIDTH - 1 else where(mask, lanes, 0.0)


@kernel
def catch_up(sweep: Sweep, met: int, vertex: int) -> int:
    """Move a place in ``climbed`` on to where the descent is: at ``vertex``, if it was climbed."""
    while met + 1 < len(sweep.climbed) and sweep.climbed[Index(met)] > vertex:
        met += 1
    return met


@kernel
def passed_to(sweep: Sweep, met: int, vertex: int) -> Lanes:
    """Return the lengths of the upward paths to a vertex that has been caught up with."""
    is_climbed = sweep.climbed[Index(met)] == vertex
    return load(sweep.passed, met * WIDTH) if is_climbed else repeated(np.inf)


@kernel
def arrive(down: Side, sweep: Sweep, met: int, vertex: int) -> Lanes:
    """Return the distances to a vertex, given those to its ancestors, and keep them by level."""
    lanes = passed_to(sweep, met, vertex)
    for arc in arcs_backward(down, vertex):
        upper = load(sweep.by_level, down.level[Index(arc)] * WIDTH)
        lanes = lowered(lanes, down.length[Index(arc)], upper)
    store(sweep.by_level, sweep.level[Index(vertex)] * WIDTH, lanes)
    return lanes
