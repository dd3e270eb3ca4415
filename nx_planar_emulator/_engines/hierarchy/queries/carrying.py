"""A sweep that carries a second value beside each distance, such as a sum along the path.

Whenever an offer replaces a vertex's distance, the offer's value replaces the vertex's value. The
offers are those of ``tie_breaking.py``, so each value belongs to the very walk that
``pair_path.py`` unpacks.

The caller says what the value is, by a kernel ``extended(values, arcs, arc)``. Given the values of
some walks, it returns their values once they have gone on along ``arc``. In ``arcs`` it gets
whatever it needs to know of that side of the hierarchy. Only a kernel can pass such a kernel on, so
each use has kernels of its own that call these.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from ...._graph.arrays import Array, Floats, Index
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, load, relax, store, where
from ..customization.hierarchy import Side, arcs_backward, arcs_of
from ..customization.shortcuts import Shortcuts
from .sweep import Sweep, upward_distances, vectors

Arcs = TypeVar("Arcs")
Extension = Callable[[Lanes, Arcs, int], Lanes]


class Carried(NamedTuple):
    """The values that go with the distances in the fields of a `Sweep` that have the same names."""

    upward: Floats
    by_level: Floats
    at_source: float  # the value of a walk without arcs


def begin_carrying(sweep: Sweep, at_source: float) -> Carried:
    """Allocate the values for a sweep."""
    height = len(sweep.by_level) // WIDTH
    return Carried(vectors(len(sweep.climbed), at_source), vectors(height, at_source), at_source)


def spread_by_code(shortcuts: Shortcuts, values: Array) -> Array:
    """Turn a value for each arc of the graph into one for each code. Shortcuts are left unset."""
    # A negative code is a negative index, so the backward arcs fill the array's end.
    by_code = np.empty(2 * (len(values) + len(shortcuts.halves)), values.dtype)
    by_code[: len(values)] = values
    by_code[::-1][: len(values)] = values[shortcuts.inward]
    return by_code


@kernel
def carry_upward(
    up: Side, sweep: Sweep, carried: Carried, extended: Extension[Arcs], arcs: Arcs
) -> None:
    """Run the pass of `relax_upward`, and fill ``carried.upward`` beside ``sweep.upward``."""
    for index in range(len(sweep.climbed) - 1, -1, -1):
        vertex = sweep.climbed[index]
        here = sweep.level[vertex] * WIDTH
        initial = load(sweep.upward, index * WIDTH)  # 0 in the lanes whose source this vertex is
        distances = relax(initial, 0.0, load(sweep.by_level, here))
        lanes_with_arc = distances < initial
        values = where(lanes_with_arc, load(carried.by_level, here), carried.at_source)
        store(sweep.upward, index * WIDTH, distances)
        store(carried.upward, index * WIDTH, values)
        store(sweep.by_level, here, np.inf)
        for arc in arcs_of(up, vertex):
            ancestor = up.level[arc] * WIDTH
            best = load(sweep.by_level, ancestor)
            replaced = distances + up.length[arc] < best
            if replaced:
                store(sweep.by_level, ancestor, relax(best, up.length[arc], distances))
                offered = extended(values, arcs, arc)
                kept = load(carried.by_level, ancestor)
                store(carried.by_level, ancestor, where(replaced, offered, kept))


@kernel
def carry_downward(
    down: Side,
    sweep: Sweep,
    carried: Carried,
    extended: Extension[Arcs],
    arcs: Arcs,
    cursor: int,
    vertex: int,
) -> tuple[Lanes, Lanes]:
    """Take the step of `relax_downward`. Return the vertex's distances and its values.

    The value means nothing in a lane that does not reach the vertex.
    """
    distances = upward_distances(sweep, cursor, vertex)
    # If the vertex was not climbed, these are another's values, but any offer replaces them.
    values = load(carried.upward, cursor * WIDTH)
    for arc in arcs_backward(down, vertex):
        ancestor = down.level[Index(arc)] * WIDTH
        length = down.length[Index(arc)]
        to_ancestor = load(sweep.by_level, ancestor)
        replaced = to_ancestor + length < distances
        if replaced:
            distances = relax(distances, length, to_ancestor)
            offered = extended(load(carried.by_level, ancestor), arcs, arc)
            values = where(replaced, offered, values)
    here = sweep.level[Index(vertex)] * WIDTH
    store(sweep.by_level, here, distances)
    store(carried.by_level, here, values)
    return distances, values
