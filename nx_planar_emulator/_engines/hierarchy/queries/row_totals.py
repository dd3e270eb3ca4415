"""The total of each row of a distance matrix, added up in the lanes of a sweep.

Closeness, eccentricity, the Wiener index and accessibility each need one number for a source. The
sweep adds each target's *term*, times its weight, as it passes. So no block of the matrix is ever
written. A term is a function of the target's distance. With a cutoff, the sweep skips the subtrees
that lie beyond it, as ``sweep.py`` explains.

A result is an array of shape (2, sources). It has the total of each source, and how many targets
that source reaches within the cutoff.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints
from ...._runtime.exponential import exponential
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, broadcast, store, where
from ..customization.hierarchy import Hierarchy, Side
from ..preprocessing.elimination_tree import Ancestry, list_with_ancestors
from .sweep import (
    Descent,
    Sweep,
    advance_cursor,
    after_subtree,
    empty_sweep,
    masked,
    place_sources,
    reaches_subtree,
    relax_downward,
    relax_upward,
)


class Total(IntEnum):
    """What to compute from the distances ``d`` in a row. Unreachable targets are left out.

    Each term is multiplied by its target's weight first. The maximum of no terms is 0.
    """

    SUM = 0
    MAX = 1
    RECIPROCALS = 2  # the sum of 1 / d, over the positive distances
    PRONIC = 3  # the sum of d * (d + 1), for the hyper-Wiener index
    COUNT = 4  # the sum of 1
    LINEAR = 5  # the sum of 1 - d / parameter, where that is positive
    EXPONENTIAL = 6  # the sum of exp(-parameter * d)


class Formula(NamedTuple):
    """A `Total`, with its parameter if it has one."""

    total: Total
    parameter: float = 0.0


class _Summation(NamedTuple):
    """What the sweeps of one task add up, and their scratch memory."""

    total: int
    parameter: float
    weights: Floats  # index in the descent -> the weight of that target
    too_far: float  # the least distance at which a target does not count
    is_reached: Bools  # level -> whether any lane reaches the current vertex's ancestor there


def terms_of(formula: Formula, distances: Floats) -> Floats:
    """Return what each finite distance adds to a total, before its weight, for use outside a sweep.

    The result may be ``distances`` itself.
    """
    total, parameter = formula
    if total == Total.RECIPROCALS:
        return np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)
    if total == Total.PRONIC:
        return distances * (distances + 1)
    if total == Total.COUNT:
        return np.ones_like(distances)
    if total == Total.LINEAR:
        return np.maximum(1 - distances / parameter, 0)
    if total == Total.EXPONENTIAL:
        with np.errstate(over="ignore", under="ignore"):  # the exponent is then far below 0
            return np.exp(-parameter * distances)
    return distances


def swept_totals(
    hierarchy: Hierarchy,
    sources: Ints,
    descent: Descent,
    formula: Formula,
    weights: Floats,
    cutoff: float = math.inf,
) -> Floats:
    """Return the totals of the ranks ``sources`` over the descent's targets within the ``cutoff``.

    The sources must be sorted. ``weights`` has an entry for each of ``descent.ranks``.
    """
    tree = hierarchy.tree
    summation = _Summation(
        total=int(formula.total),
        parameter=float(formula.parameter),
        weights=weights,
        too_far=math.nextafter(cutoff, math.inf),
        is_reached=np.empty(tree.height, np.bool_),
    )
    most_climbed = min(WIDTH * tree.height, len(tree.rank))
    room = empty_sweep(tree, np.empty(most_climbed, np.int32))
    by_source = np.empty((2, len(sources) + WIDTH))  # the last sweep writes a whole vector too
    sides = hierarchy.up, hierarchy.down
    _run_sweeps(tree.ancestry, sides, sources, descent, summation, room, by_source)
    return by_source[:, : len(sources)]


@kernel
def _terms(total: int, parameter: float, distances: Lanes) -> Lanes:
    """Return `terms_of` a vector. The lanes of infinite distances are arbitrary."""
    if total == Total.RECIPROCALS:
        return where(distances > 0.0, 1.0 / distances, 0.0)
    if total == Total.PRONIC:
        return distances * (distances + 1.0)
    if total == Total.COUNT:
        return broadcast(1.0)
    if total == Total.LINEAR:
        return where(distances < parameter, 1.0 - distances / parameter, 0.0)
    if total == Total.EXPONENTIAL:
        return exponential(distances * -parameter)
    return distances


@kernel
def _run_sweeps(
    ancestry: Ancestry,
    sides: tuple[Side, Side],
    sources: Ints,
    descent: Descent,
    summation: _Summation,
    room: Sweep,
    by_source: Floats,
) -> None:
    """Fill ``by_source``, with one sweep after another in the memory of ``room``.

    This loop is compiled, because with a small cutoff a sweep takes less time than Python would
    need to start it.
    """
    up, down = sides
    for offset in range(0, len(sources), WIDTH):
        batch = sources[offset : offset + WIDTH]
        count = list_with_ancestors(ancestry.parent, batch, room.climbed)
        climbed = room.climbed[len(room.climbed) - count :]  # the list is written from the end
        sweep = Sweep(room.level, room.sources, climbed, room.upward, room.by_level)
        place_sources(sweep, batch)
        relax_upward(up, sweep, summation.too_far)
        totals, reached = _add_up_rows(ancestry, down, sweep, descent, summation)
        store(by_source[0], offset, totals)
        store(by_source[1], offset, reached)


@kernel
def _add_up_rows(
    ancestry: Ancestry, down: Side, sweep: Sweep, descent: Descent, summation: _Summation
) -> tuple[Lanes, Lanes]:
    """Run the descent. Return each lane's total, and how many targets it reaches."""
    total, parameter, weights, too_far, is_reached = summation
    has_cutoff = too_far < np.inf
    totals = broadcast(0.0)
    reached = broadcast(0.0)
    cursor = 0
    index = 0
    while index < len(descent.ranks):
        vertex = descent.ranks[Index(index)]
        cursor = advance_cursor(sweep, cursor, vertex)
        if has_cutoff and not reaches_subtree(ancestry, sweep, cursor, is_reached, vertex):
            index = after_subtree(ancestry, descent.ranks, index)
            continue
        distances = relax_downward(down, sweep, cursor, vertex)
        counted = distances < too_far
        is_reached[Index(sweep.level[Index(vertex)])] = counted != 0
        if counted and descent.is_target[Index(index)]:
            terms = _terms(total, parameter, distances)
            terms = masked(counted, terms * weights[Index(index)])
            totals = where(totals > terms, totals, terms) if total == Total.MAX else totals + terms
            reached = reached + masked(counted, 1.0)
        index += 1
    return totals, reached
