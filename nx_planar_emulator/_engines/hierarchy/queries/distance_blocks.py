"""Blocks of the distance matrix, by one sweep for every `WIDTH` rows.

A sweep yields one vector for each target, with a lane for each source. The vectors are collected in
the order of the descent, and are then transposed into rows of the block.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Floats, Index, Ints, ints
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, aligned, load, store, where
from ...._runtime.workers import spans
from ..customization.hierarchy import Hierarchy, Side
from ..preprocessing.elimination_tree import EliminationTree
from .sweep import Descent, Sweep, advance_cursor, descent_to, relax_downward, sweep_upward, vectors

#: So many columns are transposed at a time, so that their vectors stay in the processor's cache.
_TRANSPOSED_COLUMNS = 64


class Columns(NamedTuple):
    """The targets of a block. A target may stand in several columns."""

    descent: Descent
    slot: Ints  # column -> the index of its target among the distinct targets, by falling rank


def columns_of(tree: EliminationTree, ranks: Ints) -> Columns:
    """Prepare the columns whose targets have these ranks."""
    targets, index_among_rising = np.unique(ranks, return_inverse=True)
    return Columns(descent_to(tree, targets), slot=ints(len(targets) - 1 - index_among_rising))


def distance_block(
    hierarchy: Hierarchy, sources: Ints, columns: Columns, skips_lower_ranks: bool
) -> Floats:
    """Return the distances from the ranks ``sources`` to the columns.

    A block that ``skips_lower_ranks`` has inf wherever the target's rank is lower than the
    source's. Its sweeps end early, and a symmetric matrix has those entries at the mirrored
    positions.
    """

    def sweep_from(batch: Ints, by_slot: Floats) -> None:
        sweep = sweep_upward(hierarchy, batch)
        lowest_wanted = sweep.sources if skips_lower_ranks else vectors(1, 0)
        _collect_distances(hierarchy.down, sweep, columns.descent, lowest_wanted, by_slot)

    return swept_block(sources, columns, sweep_from)


def swept_block(
    sources: Ints, columns: Columns, sweep_from: Callable[[Ints, Floats], None]
) -> Floats:
    """Build a block with ``sweep_from(batch, by_slot)``, for up to `WIDTH` sources at a time.

    That function fills the vector of each slot in ``by_slot``. One spare vector follows them,
    which takes the writes of the vertices after the last target.
    """
    block = np.empty((len(sources), len(columns.slot)))
    by_slot = aligned((len(columns.slot) + 1) * WIDTH)
    for span in spans(len(sources), WIDTH):
        sweep_from(sources[span], by_slot)
        _transpose(by_slot, columns.slot, block[span])
    return block


@kernel
def _collect_distances(
    down: Side, sweep: Sweep, descent: Descent, lowest_wanted: Floats, by_slot: Floats
) -> None:
    """Run the descent, and fill ``by_slot`` with the distances to each target.

    A lane gets inf for the ranks below its entry of ``lowest_wanted``. Every vertex writes to the
    next free slot, but only a target moves on from it, which saves an unpredictable branch.
    """
    cursor = 0
    slot = 0
    for index in range(len(descent.ranks)):
        vertex = descent.ranks[index]
        wanted_lanes = load(lowest_wanted, 0) <= vertex
        if wanted_lanes == 0:
            break
        cursor = advance_cursor(sweep, cursor, vertex)
        distances = relax_downward(down, sweep, cursor, vertex)
        store(by_slot, slot * WIDTH, where(wanted_lanes, distances, np.inf))
        slot += descent.is_target[index]
    # These targets are left if no lane wanted them.
    for offset in range(slot * WIDTH, len(by_slot), WIDTH):
        store(by_slot, offset, np.inf)


@kernel
def _transpose(by_slot: Floats, slot: Ints, block: Floats) -> None:
    """Fill each entry of ``block`` from its row's lane in the vector of its column's slot."""
    for first_column in range(0, len(slot), _TRANSPOSED_COLUMNS):
        slots = slot.view(Index)[first_column : first_column + _TRANSPOSED_COLUMNS]
        for lane in range(len(block)):
            row = block[lane, first_column:]
            from_lane = by_slot[lane:]
            for column in range(np.uint64(len(slots))):
                row[column] = from_lane[np.uint64(slots[column] * WIDTH)]
