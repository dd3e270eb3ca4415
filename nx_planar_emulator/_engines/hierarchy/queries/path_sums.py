"""Sums of a second value along shortest paths, such as the length of each fastest route.

First each arc of the hierarchy gets the sum of the values on the original arcs that it stands for.
The sweep of ``carrying.py`` then adds those up beside the distances. No path is unpacked.

A sum follows the unpacked walk, with any cycle of length 0 that the path leaves out. The caller
deals with such cycles.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Floats, Ints
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, store, where
from ..customization.hierarchy import Hierarchy, Side
from ..customization.shortcuts import Shortcuts, codes_of_row, halves_of
from .carrying import Carried, begin_carrying, carry_downward, carry_upward, spread_by_code
from .distance_blocks import Columns, swept_block
from .sweep import Descent, Sweep, advance_cursor, begin_sweep


class ArcSums(NamedTuple):
    """The sum along each arc of the hierarchy, for each of its sides."""

    up: Floats
    down: Floats


def arc_sums(shortcuts: Shortcuts, values: Floats) -> ArcSums:
    """Add up ``values``, which has an entry for each arc of the graph, along every shortcut."""
    by_code = spread_by_code(shortcuts, values)
    _add_halves(shortcuts, by_code)
    return ArcSums(up=by_code[shortcuts.up], down=by_code[~shortcuts.down])


@kernel
def _add_halves(shortcuts: Shortcuts, by_code: Floats) -> None:
    """Fill ``by_code`` for each shortcut. Its halves stand later in the table, and come first."""
    for row in range(len(shortcuts.halves) - 1, -1, -1):
        for code in codes_of_row(shortcuts, row):
            first, second = halves_of(shortcuts, code)
            by_code[code] = by_code[first] + by_code[second]


def sum_block(hierarchy: Hierarchy, sums: ArcSums, sources: Ints, columns: Columns) -> Floats:
    """Return the sums from the ranks ``sources`` to the columns, with inf for no path."""
    tree, up, down = hierarchy

    def sweep_from(batch: Ints, by_slot: Floats) -> None:
        sweep = begin_sweep(tree, batch)
        carried = begin_carrying(sweep, at_source=0.0)
        _collect_sums(up, down, sums, sweep, carried, columns.descent, by_slot)

    return swept_block(sources, columns, sweep_from)


@kernel
def _plus_arc(sums: Lanes, sum_of_arc: Floats, arc: int) -> Lanes:
    """Return the sums of the paths in all lanes, once they go on along ``arc``."""
    return sums + sum_of_arc[arc]


@kernel
def _collect_sums(
    up: Side,
    down: Side,
    arcs: ArcSums,
    sweep: Sweep,
    carried: Carried,
    descent: Descent,
    by_slot: Floats,
) -> None:
    """Run both passes of a sweep, and fill ``by_slot`` with the targets' sums.

    Every vertex writes to the next free slot, but only a target moves on from it.
    """
    carry_upward(up, sweep, carried, _plus_arc, arcs.up)
    cursor = 0
    slot = 0
    for index, vertex in enumerate(descent.ranks):
        cursor = advance_cursor(sweep, cursor, vertex)
        distances, sums = carry_downward(down, sweep, carried, _plus_arc, arcs.down, cursor, vertex)
        store(by_slot, slot * WIDTH, where(distances < np.inf, sums, np.inf))
        slot += descent.is_target[index]
