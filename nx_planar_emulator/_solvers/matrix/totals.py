"""Reducing each row of a distance matrix to one number, without holding the matrix.

The number is a `Total` to which a distance of 0 adds nothing, such as the sum or the maximum of the
row's finite entries. A sweep of a contraction hierarchy adds up its distances as it finds them.
Without a hierarchy, or with far more rows than columns, the matrix is computed in blocks instead.

Partial totals are always combined in the same order, so the threads have no effect on rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.row_totals import Formula, Total, swept_totals, terms_of
from ..._engines.hierarchy.queries.sweep import descent_to
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, Ints, distinct_of_both, mask_of
from ..._runtime.lanes import WIDTH
from ..._runtime.workers import Workers, spans
from ..costs import Job
from .distance_matrix import DistanceMatrix, SweepMatrix
from .preparation import make_matrix
from .streaming import connected_batches, stream_from_shorter_side

#: Up to this many rows for each column, sweeps that add up each row as they go are cheaper than
#: sweeps from the columns, whose blocks have to be written out and then added up.
SWEPT_ROWS = 4
#: The sweeps of one task pass about this many vertices in all.
TASK_SWEPT_VERTICES = 2**21
#: Starting a sweep takes about as long as passing this many vertices.
SWEEP_START_VERTICES = 2**10


class Totals(NamedTuple):
    values: Floats  # the total of each row; that of integers is exact up to 2**53
    reached: Floats  # for each row, how many columns a path leads to


def row_totals(
    network: Network,
    rows: Ints,
    columns: Ints,
    total: Total,
    workers: Workers,
    *,
    weights: Array | None = None,
    inward: bool = False,
) -> Totals:
    """Reduce the distances from each of the vertices ``rows`` to the vertices ``columns``.

    Neither list repeats a vertex. ``weights`` has a factor for each vertex as a column.
    With ``inward``, the distances are those from the columns to each row.
    """
    # From here on, rows and columns are indices into the terminals.
    terminals, rows, columns = distinct_of_both(rows, columns)
    job = Job(
        terminals,
        searches=min(len(rows), len(columns)),
        is_summed=len(rows) <= SWEPT_ROWS * len(columns),
    )
    matrix = make_matrix(network, job, "auto", workers)
    if inward:
        matrix = matrix.reversed()
    weights = np.ones(len(terminals)) if weights is None else weights[terminals].astype(np.float64)
    formula = Formula(total)

    totals = Totals(np.zeros(len(terminals)), np.zeros(len(terminals)))
    is_row = mask_of(len(terminals), rows)
    is_column = mask_of(len(terminals), columns)
    for batch in connected_batches(network.topology.graph, terminals):
        if matrix.rank is not None:
            batch = batch[matrix.rank[batch].argsort()]
        sources = batch[is_row[batch]]
        targets = batch[is_column[batch]]
        if job.is_summed and isinstance(matrix, SweepMatrix):
            source_ranks, target_ranks = matrix.rank[sources], matrix.rank[targets]
            found = totals_by_sweeps(
                matrix.hierarchy, source_ranks, target_ranks, weights[targets], formula, workers
            )
        else:
            found = _totals_of_blocks(matrix, sources, targets, weights[targets], formula, workers)
        totals.values[sources] = found.values
        totals.reached[sources] = found.reached
    return Totals(totals.values[rows], totals.reached[rows])


def totals_by_sweeps(
    hierarchy: Hierarchy,
    sources: Ints,
    targets: Ints,
    weights: Floats,
    formula: Formula,
    workers: Workers,
    cutoff: float = math.inf,
) -> Totals:
    """Sweep from rising ranks to some others. A target that is listed twice has both weights."""
    descent = descent_to(hierarchy.tree, targets)
    # A descent lists ranks from high to low, so negating them sorts them.
    index_in_descent = (-descent.ranks).searchsorted(-targets)
    weights = np.bincount(index_in_descent, weights, len(descent.ranks)).astype(np.float64)

    def sweep(task: slice) -> Floats:
        return swept_totals(hierarchy, sources[task], descent, formula, weights, cutoff)

    sweeps_per_task = 1 + TASK_SWEPT_VERTICES // (len(weights) + SWEEP_START_VERTICES)
    parts = workers.map(sweep, spans(len(sources), WIDTH * sweeps_per_task))
    return Totals(*np.hstack([np.empty((2, 0)), *parts]))


def _totals_of_blocks(
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    weights: Floats,
    formula: Formula,
    workers: Workers,
) -> Totals:
    """Reduce each block along its rows, and combine the results. ``weights`` goes by column."""
    combine = np.maximum if formula.total == Total.MAX else np.add

    def reduce(some_rows: Ints, some_columns: Ints, block: Array) -> tuple[Ints, Totals]:
        is_reached = block != matrix.far
        # An unreachable entry stands as a distance of 0, whose term is 0 in each of these totals.
        terms = terms_of(formula, np.where(is_reached, block, 0.0))
        terms *= weights[some_columns]
        return some_rows, Totals(combine.reduce(terms, axis=1), is_reached.sum(axis=1))

    values = np.zeros(len(rows))
    reached = np.zeros(len(rows))
    for some_rows, part in stream_from_shorter_side(matrix, rows, columns, reduce, workers):
        values[some_rows] = combine(values[some_rows], part.values)
        reached[some_rows] += part.reached
    return Totals(values, reached)
